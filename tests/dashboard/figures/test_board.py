import json

from support.sites import PLANT, epoch

from retakt.dashboard.data.indexed_plan import Schedule
from retakt.dashboard.figures.board import plan_json


def test_the_board_is_sent_links_crews_setups_folds_and_only_the_signs_that_the_plan_has(shop):
    shop.write_plant("""
        timezone = "UTC"
        calendars.day.shifts = [{ from = "08:00", to = "16:00" }]
        resources.setters.count = 1
        machines.saw = { calendar = "day", setup_needs = { setters = 1 } }
        products.bolt.steps = [{ name = "cut", machines = { saw = 300 }, setup = 30 }]
    """)
    shop.drop({"order": "part", "product": "bolt", "parent": "whole"}, {"order": "whole", "product": "bolt"})
    board = json.loads(plan_json(Schedule(shop.run("08:00"))))
    assert [(order[0], order[-1]) for order in board["orders"]] == [("part", []), ("whole", [0])]
    assert board["resources"][0]["used"][0] == [epoch("08:00"), epoch("08:30"), 1, True]
    assert [epoch("16:00"), epoch("05 08:00")] in board["folds"]
    assert board["foldsAtFirst"]
    assert [look for look, _ in board["key"]] == ["setup", "closed", "full"]


def test_the_board_is_sent_the_moment_at_which_the_clocks_change(shop):
    shop.write_plant(PLANT.replace("UTC", "Europe/Berlin"))
    shop.order("A1", quantity=500)
    offsets = json.loads(plan_json(Schedule(shop.run("08:00"))))["clock"]["offsets"]
    assert offsets[-1] == [epoch("01:00") + 83 * 86400, 7200]  # 28 March
