"""Edits made in the page lose nothing."""

import pytest

from retakt.config.load import PlantError, load_plant
from retakt.daemon.commands.convert import convert_plant
from retakt.daemon.drafting.saving import drop, plant_file_of
from retakt.daemon.service.plant_changes import save_plant, save_spelling
from retakt.daemon.site import SiteError


def test_an_edit_that_the_daemon_would_refuse_is_not_saved(shop):
    shop.order("A")
    shop.run("08:00")
    old = plant_file_of(shop.site)
    with pytest.raises(PlantError, match="open orders"):
        save_plant(shop.site, old, old.table | {"products": {}})
    assert plant_file_of(shop.site) == old


def test_a_workbook_is_not_saved_while_it_is_open_or_after_another_edit(shop):
    convert_plant(shop.site.plant, shop.root / "plant.xlsx")
    shop.site.plant.unlink()
    old, lock = plant_file_of(shop.site), shop.root / "~$plant.xlsx"
    lock.touch()
    with pytest.raises(SiteError, match="open in another program"):
        save_plant(shop.site, old, old.table | {"name": "first"})
    lock.unlink()
    assert save_plant(shop.site, old, old.table | {"name": "first"}).read_bytes() == old.data
    with pytest.raises(SiteError, match="edited meanwhile"):
        save_plant(shop.site, old, old.table | {"name": "second"})
    assert load_plant(shop.site.plant).name == "first"


def test_a_mapping_replaces_only_that_for_the_same_headings(shop):
    for columns in ({"Nr": "order", "Was": "ignore"}, {"Nr": "machine"}, {"Nr": "order", "Was": "product"}):
        save_spelling(shop.site, {"export": columns}, {})
    layouts = load_plant(shop.site.plant).spelling.layouts
    assert layouts == {"export": {"Nr": "order", "Was": "product"}, "export 2": {"Nr": "machine"}}


def test_a_file_goes_into_the_inbox_under_a_name_that_is_read(shop):
    names = [drop(shop.site, name, b"") for name in ("a.csv", "a.csv", r"..\..\b.csv", "~$c.xlsx", "d.tmp", "..")]
    assert names == ["a.csv", "a (2).csv", "b.csv", "_$c.xlsx", "d_tmp", "_"]


@pytest.mark.parametrize(("slow", "quick"), [("saw", "spare"), ("spare", "saw")])
def test_each_machine_is_planned_with_its_own_setup(shop, slow, quick):
    old = plant_file_of(shop.site)
    step = {"name": "cut", "machines": {"saw": 60, "spare": 60}, "setup": {slow: 90, quick: 15}}
    save_plant(shop.site, old, old.table | {"products": {"bolt": {"steps": [step]}}})
    shop.order("A", due="09:30")
    assert shop.run("08:00").place("A", "cut") == f"{quick} 08:00-09:15"
