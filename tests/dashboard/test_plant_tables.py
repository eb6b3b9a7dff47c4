"""The tables of the Plant view, without a browser."""

import pytest

from retakt.daemon.drafting.saving import plant_file_of
from retakt.dashboard.setup.differences import Clash, merged
from retakt.dashboard.setup.sheets import Sheets


def test_rows_added_at_the_end_of_the_routes_go_to_their_place(shop):
    table = plant_file_of(shop.site).table
    sheets = Sheets.of(table, "")
    assert sheets.declared().table == table
    rows = [("", "cut", "spare", "70"), ("15", "file", "saw", "5"), ("", "pack", "spare", "1")]
    added = [dict(zip(("position", "step", "machine", "time"), row, strict=True), product="bolt") for row in rows]
    sheets.rows["Routes"] = [*sheets.rows["Routes"], *added]
    steps = sheets.declared().plant().products["bolt"].steps
    assert [step.name for step in steps] == ["cut", "file", "form", "pack"]
    assert steps[0].machines == {"saw": 60, "spare": 70}


def test_two_edits_are_joined_unless_they_change_the_same_value():
    base = {"machines": {"saw": {"work_kw": 1}, "drill": {}}}
    mine = {"machines": {"saw": {"work_kw": 2}}}
    theirs = {"machines": {"saw": {"work_kw": 1, "idle_kw": 3}, "drill": {}}, "name": "Works"}
    assert merged(base, mine, theirs) == {"machines": {"saw": {"work_kw": 2, "idle_kw": 3}}, "name": "Works"}
    with pytest.raises(Clash):
        merged(base, mine, {"machines": {"saw": {"work_kw": 1}, "drill": {"work_kw": 5}}})
