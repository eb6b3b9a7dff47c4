"""With `tracking = "reported"`, nothing starts or ends without a report."""

import pytest
from support.sites import PLANT, REPORTED, brief


@pytest.fixture
def floor(shop):
    shop.write_plant(REPORTED)
    shop.order("A", due="10:00")
    shop.order("B", due="11:00")
    shop.run("08:00")
    return shop


def test_work_that_nobody_starts_slips_in_its_turn_at_no_cost_of_change(floor):
    plan = floor.run("05 08:00")
    assert [plan.place(order, "cut") for order in "AB"] == ["saw 05 08:00-05 09:00", "saw 05 09:00-05 10:00"]
    assert plan.operation("A", "cut")["slipped"]
    assert not any(op["started"] for op in plan["operations"])
    assert (plan["costs"]["changes"], plan["changes"]["moved"]) == (0, 0)
    assert brief(plan.promises["A"]) == "10:00"


def test_a_step_that_has_slipped_for_over_a_day_is_named_until_it_is_reported(floor):
    assert not floor.run("20:00").tells("Due to start")
    assert floor.run("05 08:30").tells("Due to start for over a day, with no report: A cut. If")
    floor.report("A", "cut", "finished", at="05 08:35")
    assert not floor.run("05 08:40").tells("Due to start")


def test_a_step_past_its_end_is_overdue_and_needs_the_grace_again_and_again(floor):
    floor.report("A", "cut", "started", at="08:00")
    assert not floor.run("08:30").operation("A", "cut")["overdue"]
    for now, end in (("09:05", "09:15"), ("09:20", "09:30"), ("12:01", "12:15")):
        plan = floor.run(now)
        assert plan.place("A", "cut") == f"saw 08:00-{end}"
        assert brief(plan.operation("B", "cut")["start"]) == end
        assert plan.operation("A", "cut")["overdue"]
        assert plan.tells("Overdue, with no report of the end: A cut")
        assert plan["costs"]["changes"] == 0


def test_an_order_stays_until_its_last_step_is_reported_or_it_comes_as_done(floor):
    floor.report("A", "form", "started", at="09:00")
    assert floor.run("20 08:00").names == ["A", "B"]
    floor.report("A", "form", "finished", at="10:10")
    floor.order("B", status="done")
    assert floor.run("20 08:10").names == []


def test_a_start_on_a_busy_machine_pauses_what_was_there_however_far_it_had_come(floor):
    floor.report("A", "cut", "started", at="08:00")
    floor.report("B", "cut", "started", at="08:50")
    plan = floor.run("08:55")
    assert plan.place("A", "cut") == "saw 08:00-08:50 09:50-10:00"
    assert plan.operation("A", "cut")["state"] == "paused"


def test_a_switch_to_reported_keeps_what_was_assumed_until_then(shop):
    shop.order("A", due="10:00")
    shop.order("B", due="11:00")
    shop.run("08:00")
    shop.write_plant(REPORTED)
    assert shop.run("10:30").names == ["B"]
    assert shop.run("14:00").operation("B", "form")["overdue"]
    shop.write_plant(PLANT)
    shop.run("14:05")
    assert shop.run("15:00").names == []


def test_a_report_that_ends_steps_which_nobody_reported_is_told(floor):
    floor.report("B", "form", "finished")
    assert floor.run("06 08:00").tells("ends 1.0 h of work (cut) that nobody reported")


def test_work_on_an_order_that_was_closed_is_told_but_its_last_reports_are_not(floor):
    floor.order("A", "B", status="done")
    floor.run("12:00")
    floor.report("A", "form", "finished", at="11:00")
    floor.report("A", "cut", "started", at="08:00")
    floor.report("A", "cut", "finished", at="09:00")
    floor.report("B", "cut", "started")
    plan = floor.run("13:00")
    assert (plan.tells("The reports on B are kept, but it is done"), plan.tells("on A are kept")) == (True, False)


def test_a_breakdown_with_no_end_is_brought_up_after_a_day(floor):
    floor.machine("saw", "down")
    assert floor.run("09:00")["warnings"] == []
    assert floor.run("05 10:00").tells("with no end given")
