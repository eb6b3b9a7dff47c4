"""Disruptions in a plant with a setter, a mould, an oven, an assembly and a meter."""

import io

import openpyxl
import pytest
import tomli
from support.commands import command
from support.sites import brief

from retakt.config.plant_file import PlantFile

WORKS = """
timezone = "UTC"
[calendars.day]
shifts = [{ from = "08:00", to = "16:00", days = "mon-fri" }]
[resources]
setters = { count = { day = 1 } }
moulds = { count = 1 }
[machines]
lathe = { calendar = "day", setup_needs = { setters = 1 }, work_kw = 100 }
mill = { calendar = "day", setup_needs = { setters = 1 }, work_kw = 100 }
bench = { calendar = "day" }
oven = { capacity = 2 }
[products]
gear = { steps = [{ name = "turn", machines = { lathe = 60 }, setup = 30 }] }
case = { steps = [{ name = "face", machines = { mill = 60 }, setup = 30 }] }
box = { steps = [{ name = "fit", machines = { bench = 60 } }] }
tile = { steps = [{ name = "fire", machines = { oven = 0 }, fixed = 120, run = "unattended" }] }
[products.slab]
steps = [{ name = "cast", machines = { bench = 30 }, holds = { moulds = "strip" } }, { name = "strip", machines = { bench = 30 }, wait = 120 }]
"""  # noqa: E501
DEMAND = "[[tariff.demand]]\nprice = 10\n"


@pytest.fixture
def works(shop):
    shop.write_plant(WORKS)
    return shop


def gearbox(works):
    works.drop(
        {"order": "G", "product": "gear", "parent": "BOX", "due": "09:30", "late_cost": 1},
        {"order": "BOX", "product": "box", "due": "10:30"},
    )
    return works.run("08:00")


@pytest.mark.slow
def test_a_setter_calls_in_sick(works):
    works.order("G", product="gear", release="09:00", due="10:30")
    works.run("08:00")
    works.drop({"resource": "setters", "state": "down", "until": "12:00"})
    plan = works.run("08:30")
    assert (plan.place("G", "turn"), plan.operation("G", "turn")["setup_s"]) == ("lathe 12:00-13:30", 1800)
    assert "setter" in plan.order("G")["reason"]
    works.drop({"resource": "setters", "state": "up"})
    assert works.run("10:00").place("G", "turn") == "lathe 10:00-11:30"


def test_a_setup_under_way_pauses_while_its_setter_is_away_also_if_that_is_told_late(works):
    works.order("G", product="gear")
    works.run("08:00")
    works.drop({"resource": "setters", "state": "down", "from": "08:10", "until": "10:00"})
    assert works.run("09:45").place("G", "turn") == "lathe 08:00-08:10 10:00-11:20"
    assert works.run("10:30").place("G", "turn") == "lathe 08:00-08:10 10:00-11:20"


def test_a_mould_breaks(works):
    works.order("S1", "S2", product="slab")
    first, second = (order["order"] for order in sorted(works.run("08:00")["orders"], key=lambda order: order["end"]))
    works.drop({"resource": "moulds", "state": "down", "from": "11:00", "until": "05 08:00"})
    plan = works.run("09:00")
    assert (plan.place(first, "strip"), plan.place(second, "cast")) == ("bench 10:30-11:00", "bench 05 08:00-05 08:30")


@pytest.mark.slow
def test_a_saturday_shift_is_added_and_taken_away(works):
    works.order("G", product="gear", release="09 00:00", due="09 12:00")
    assert works.run("08 15:00").place("G", "turn") == "lathe 11 08:00-11 09:30"
    saturday = {"calendar": "day", "from": "09 06:00", "until": "09 12:00"}
    works.drop(saturday | {"state": "open"})
    assert works.run("08 15:10").place("G", "turn") == "lathe 09 10:30-09 12:00"
    works.drop(saturday | {"state": "closed"})
    assert works.run("08 15:20").place("G", "turn") == "lathe 11 08:00-11 09:30"


@pytest.mark.parametrize("now", ["09:00", "09:45", "12:00"])
def test_a_component_runs_late(works, now):
    assert gearbox(works).place("BOX", "fit") == "bench 09:30-10:30"
    works.run(now)
    works.machine("lathe", "down", "09:00", until="13:00")
    plan = works.run(now)
    assert (plan.place("BOX", "fit"), plan.order("BOX")["after"]) == ("bench 13:30-14:30", ["G"])
    assert "G" in plan.order("BOX")["reason"]


def test_a_link_to_a_cancelled_order_binds_nothing_and_a_circle_is_refused(works):
    gearbox(works)
    works.drop({"order": "G", "after": "BOX"})
    works.run("08:00", refused=1)
    assert "closes a circle" in works.errors()
    works.drop({"order": "G", "status": "cancelled"}, {"order": "BOX", "product": "box", "due": "09:10"})
    assert works.run("08:10").place("BOX", "fit") == "bench 08:10-09:10"


def test_an_order_that_waits_for_a_rejected_one_is_set_aside(works):
    works.order("G", product="gear", optional="yes", deadline="08:30")
    works.run("08:00")
    works.order("BOX", product="box")
    works.drop({"order": "BOX", "after": "G"})
    assert works.run("08:10").tells("BOX is set aside: it waits for G, which is rejected")


def test_an_oven_fails_with_a_load_inside_and_nothing_joins_it(works):
    works.order("T1", "T2", product="tile")
    works.run("08:00")
    works.machine("oven", "down", until="11:00")
    works.order("T3", product="tile")
    plan = works.run("09:00")
    assert [plan.place(name, "fire") for name in ("T1", "T2")] == ["oven 08:00-09:00 11:00-12:00"] * 2
    assert plan.place("T3", "fire") == "oven 12:00-14:00"


def test_the_workbook_has_a_list_for_each_crew_and_the_ovens_loads(works):
    works.order("T1", "T2", product="tile")
    works.order("G", product="gear")
    works.run("08:00")
    book = openpyxl.load_workbook(io.BytesIO((works.site.outbox / "schedule.xlsx").read_bytes()))
    assert [row[2:7] for row in book["setters"].iter_rows(min_row=2, values_only=True)] == [
        ("lathe", "setup", 1, "G", "turn")
    ]
    loads = [(row[0], row[3], row[8]) for row in book["Loads oven"].iter_rows(min_row=2, values_only=True)]
    assert sorted(loads) == [(1, "T1", "2 of 2"), (1, "T2", "2 of 2")]


def test_a_lot_that_is_too_big_is_listed_load_by_load(works):
    works.order("T", product="tile", quantity=3)
    assert works.run("08:00")["warnings"] == []
    book = openpyxl.load_workbook(io.BytesIO((works.site.outbox / "schedule.xlsx").read_bytes()))
    rows = book["Loads oven"].iter_rows(min_row=2, values_only=True)
    assert [(row[0], row[1].hour, row[2].hour, row[5], row[8]) for row in rows] == [
        ("1 (1/2)", 8, 10, 2, "2 of 2"),
        ("1 (2/2)", 10, 12, 1, "1 of 2"),
    ]
    assert [row[6] for row in book["oven"].iter_rows(min_row=2, values_only=True)] == ["in 2 loads"]


def test_a_piece_that_is_too_big_and_a_cap_that_is_too_low_are_warned_of(works):
    works.write_plant(WORKS.replace("fixed = 120,", "fixed = 120, size = 3,"))
    works.order("T", product="tile")
    works.order("G", product="gear")
    works.drop({"from": "08:00", "until": "12:00", "max_kw": 0.15})
    plan = works.run("08:00")
    assert plan.tells("One piece of T has a size of 3 in the step fire, but oven holds 2.")
    assert plan.tells("The cap of 0.15 kW from 08:00 until 12:00 is too low for work on lathe, which takes the site")


@pytest.mark.parametrize(
    ("row", "why"),
    [
        ({"resource": "setters", "state": "down", "until": "12:00"}, "too many setters are away then"),
        ({"from": "09:00", "until": "12:00", "max_kw": 20}, "the power cap of 20 kW leaves no room for it"),
        ({"order": "G", "after": "T"}, "it waits for T, which is not over by then"),
        ({"action": "pin", "order": "C", "step": "face", "at": "09:00"}, "setters are in use for "),
    ],
)
def test_a_missed_pin_names_what_is_in_its_way(works, row, why):
    works.drop(*({"order": name[0].upper(), "product": name} for name in ("gear", "case", "tile")))
    works.drop(row)
    works.act("pin", "G", step="turn", at="09:00")
    assert works.run("08:00").tells(f"cannot be kept: {why}")


def test_a_missed_pin_names_the_crew_that_is_off_shift_or_the_order_that_an_earlier_step_waits_for(works):
    works.write_plant(WORKS.replace('lathe = { calendar = "day",', "lathe = {"))
    works.drop(*({"order": name[0].upper(), "product": name} for name in ("gear", "slab", "tile")))
    works.drop({"order": "S", "after": "T"})
    works.act("pin", "G", step="turn", at="20:00")
    works.act("pin", "S", step="strip", at="11:00")
    plan = works.run("08:00")
    assert plan.tells("too few setters are on shift then")
    assert plan.tells("it waits for T, which is not over by then")


def test_a_curtailment_call_delays_starts_and_warns_of_what_runs(works):
    works.order("G", product="gear")
    works.order("C", product="case", release="09:00")
    works.run("08:00")
    works.drop({"from": "09:00", "until": "11:00", "max_kw": 50})
    plan = works.run("08:30")
    assert (plan.place("G", "turn"), plan.place("C", "face")) == ("lathe 08:00-09:30", "mill 10:52:30-12:22:30")
    assert plan.tells("50 kW")


def test_an_order_that_can_never_fit_under_the_cap_is_told_when_its_file_comes(works):
    works.write_plant(WORKS + "[power]\nmax_kw = 300\n")
    path = works.drop({"product": "ingot", "step": "melt", "machine": "oven", "time": 60, "kw": 900})
    assert "300" in command("check", works.root, path, exits=1)


def test_the_peak_so_far_is_the_plans_until_the_meter_speaks_and_starts_afresh_each_month(works):
    def so_far(plan):
        return {peak["period"]: peak["so_far_kw"] for peak in plan["peaks"]}

    works.write_plant(WORKS + DEMAND)
    works.order("G", product="gear", due="09:30", late_cost=1e5)
    assert works.run("08:00")["costs"]["demand"] == 1000
    works.order("C", product="case", release="05 08:00")
    plan = works.run("12:00")
    assert (so_far(plan), plan["costs"]["demand"]) == ({"2027-01": 100}, 0)
    works.drop({"from": "08:00", "until": "12:00", "metered_kw": 80})
    plan = works.run("13:00")
    assert (so_far(plan), plan["costs"]["demand"]) == ({"2027-01": 80}, 200)
    works.order("next", product="gear")
    plan = works.run("2027-02-01T08:00")
    assert (so_far(plan), brief(plan["now"])) == ({"2027-02": 0}, "01 08:00")


@pytest.mark.parametrize(
    ("reports", "now", "work"),
    [
        ([("T1", "started", "08:02"), ("T2", "started", "08:06")], "08:10", "08:02-10:02"),
        ([("T2", "started", "09:30")], "09:35", "09:30-11:30"),
        ([("T1", "finished", "11:30")], "11:35", "08:00-11:30"),
        ([("T1", "started", "08:00"), ("T1", "finished", "09:00")], "09:05", "08:00-09:00"),
    ],
)
@pytest.mark.parametrize("replan", [False, True])
def test_a_report_on_one_member_moves_its_whole_load(works, reports, now, work, replan):
    works.write_plant(WORKS.replace('"unattended" }', '"unattended" }, { name = "pack", machines = { bench = 300 } }'))
    works.order("T1", "T2", product="tile")
    works.run("08:00")
    if replan:
        works.run(now)
    for order, state, at in reports:
        works.report(order, "fire", state, at=at)
    for plan in (works.run(now), works.run(now)):
        assert [plan.place(name, "fire") for name in ("T1", "T2")] == [f"oven {work}"] * 2
        assert len(plan["loads"]) <= 1


def test_the_time_left_for_one_member_holds_for_its_load_and_a_later_start_pauses_it_with_a_word(works):
    works.order("T1", "T2", product="tile")
    for name in ("T1", "T2"):
        works.report(name, "fire", "started")
    works.run("08:00")
    works.report("T1", "fire", remaining=180)
    assert works.run("08:30").place("T2", "fire") == "oven 08:00-11:30"
    works.order("T3", product="tile")
    works.report("T3", "fire", "started")
    assert works.run("09:00").tells("Paused, as other work started on its machine: T1 fire, T2 fire")


def test_a_tool_that_breaks_in_use_has_a_remedy_that_works_and_one_on_hold_is_told(works):
    works.order("S", product="slab")
    works.run("08:00")
    works.drop({"resource": "moulds", "state": "down", "until": "13:00"})
    assert works.run("08:10").tells("report the step that took the missing one as scrapped")
    works.report("S", "cast", "scrapped")
    plan = works.run("08:15")
    assert (plan.place("S", "cast"), plan["warnings"]) == ("bench 13:00-13:30", [])
    works.act("hold", "S")
    assert works.run("14:00").tells("S is out of the plan, so its one of moulds counts as free")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ({"order": "G2", "product": "gear", "parent": "B0X"}, "The parent B0X is not known"),
        ({"order": "G", "status": "cancelled"}, "BOX waited for an order that is now cancelled"),
        ({"resource": "setters", "state": "down", "count": 5}, "5 of setters are away, but the plant has 1"),
    ],
)
def test_a_likely_slip_is_told(works, row, words):
    assert gearbox(works)["warnings"] == []
    works.drop(row)
    assert works.run("08:10").tells(words)


def test_a_count_at_the_end_of_the_shift_leaves_the_rest_for_the_next(works):
    works.order("B", product="box", quantity=10)
    works.report("B", "fit", "started")
    works.run("08:00")
    works.report("B", "fit", at="16:00", done=8)
    assert works.run("16:05").place("B", "fit") == "bench 08:00-16:00 05 08:00-05 10:00"


def test_an_order_that_is_scrapped_in_the_oven_does_not_end_its_load(works):
    works.order("T1", "T2", product="tile", due="10:00")
    assert works.run("08:00").place("T2", "fire") == "oven 08:00-10:00"
    works.report("T1", "fire", at="08:30", scrap=1)
    assert works.run("08:40").place("T2", "fire") == "oven 08:00-10:00"


def test_two_absences_from_one_moment_are_two_people_and_a_later_file_replaces_them(works):
    works.write_plant(WORKS.replace("day = 1", "day = 2"))
    works.order("G", product="gear", due="09:30")
    away = {"resource": "setters", "state": "down", "from": "08:00"}
    for _ in range(2):
        works.drop(away | {"until": "10:00"}, away | {"until": "12:00"})
        plan = works.run("08:00")
        assert (plan.place("G", "turn"), plan.tells("replaces")) == ("lathe 10:00-11:30", False)
    works.drop(away | {"until": "14:00"})
    plan = works.run("08:10")
    assert (plan.place("G", "turn"), plan.tells("replaces an earlier one")) == ("lathe 08:10-09:40", True)


@pytest.mark.parametrize(
    ("row", "start", "warning"),
    [
        ({"resource": "setters", "count": 0}, "08:00", "has the count 0, and changes nothing"),
        ({"machine": "lathe", "count": 2}, "10:00", "a count is for a crew or tool"),
    ],
)
def test_a_count_that_cannot_take_effect_is_told(works, row, start, warning):
    works.order("G", product="gear", due="09:30")
    works.drop(row | {"state": "down", "until": "10:00"})
    plan = works.run("08:00")
    assert plan.place("G", "turn").startswith(f"lathe {start}")
    assert plan.tells(warning)


def test_an_unlink_that_lifts_nothing_is_told(works):
    gearbox(works)
    works.act("unlink", "G", after="BOX")
    assert works.run("08:05").tells("G has no such link to lift")


@pytest.mark.parametrize("part_is_reported", [False, True])
def test_an_assembly_that_starts_before_its_part_is_finished_is_told(works, part_is_reported):
    gearbox(works)
    part = [{"order": "G", "step": "turn", "state": "finished"}] * part_is_reported
    works.drop({"order": "BOX", "step": "fit", "state": "started"}, *part)
    assert works.run("09:20").tells("BOX was reported at work, but an order that it waits for") != part_is_reported


def test_a_renamed_tool_is_still_held_by_the_order_that_has_started(works):
    works.order("S1", "S2", product="slab")
    first, second = (order["order"] for order in sorted(works.run("08:00")["orders"], key=lambda order: order["end"]))
    works.write_plant(WORKS.replace("moulds", "forms"))
    works.order(second, product="slab", due="09:00", late_cost=1000)
    plan = works.run("08:40")
    assert (plan.place(first, "strip"), plan.place(second, "cast")) == ("bench 10:30-11:00", "bench 11:00-11:30")


def test_what_a_renamed_crew_or_calendar_loses_is_told(works):
    works.drop({"product": "pin", "step": "file", "machine": "bench", "time": 10, "needs": "setters"})
    works.drop({"resource": "setters", "state": "down", "until": "12:00"})
    works.drop({"calendar": "day", "state": "closed", "from": "05 08:00", "until": "05 16:00"})
    works.order("P", product="pin")
    works.run("08:00")
    works.write_plant(WORKS.replace("setters", "fitters").replace("day", "early").replace("earlys", "days"))
    plan = works.run("08:10")
    assert plan.tells("setters is gone, and with it its absences and its place in route files.")
    assert plan.tells("day is gone, and with it its extra shifts and closures.")


def test_a_second_plant_workbook_under_another_name_is_told_what_to_be_called(works, tmp_path):
    gearbox(works)
    other = tmp_path / "plant_v2.xlsx"
    other.write_bytes(PlantFile.of("plant.xlsx", tomli.loads(WORKS)).data)
    assert "name it plant.xlsx" in " ".join(command("whatif", works.root, other, exits=1).split())
