"""The tables of the Plant view, without a browser."""

import pytest

from retakt.daemon.drafting.saving import plant_file_of
from retakt.daemon.service.plant_changes import save_plant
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


def type_over(sheets, name, row, **cells):
    sheets.take(name, [each | cells if at == row else each for at, each in enumerate(sheets.rows[name])])


def test_routes_and_planned_work_follow_a_renamed_machine(shop):
    shop.order("A")
    shop.run("08:00")
    old = plant_file_of(shop.site)
    sheets = Sheets.of(old.table, "")
    for name in ("spare", "", "bandsw", "band saw"):  # on the way it has another's name, and none
        type_over(sheets, "Machines", 0, machine=name)
    assert sheets.declared().plant().machines["band saw"].was == "saw"
    save_plant(shop.site, old, sheets.declared().table)
    assert shop.run("08:30").place("A", "cut") == "band saw 08:00-09:00"
    type_over(sheets, "Machines", 0, machine="saw")
    assert sheets.declared().table == old.table


def test_an_unlikely_value_is_told_by_its_row(shop):
    sheets = Sheets.of(plant_file_of(shop.site).table, "")
    type_over(sheets, "Machines", 0, efficiency="70")
    assert "Machines, saw, efficiency: 70 makes saw 70 times as fast" in sheets.doubts(sheets.declared())
