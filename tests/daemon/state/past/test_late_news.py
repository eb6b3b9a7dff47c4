"""What was only assumed gives way to any fact, as far as it must and no further."""

import pytest
from support.sites import PLANT, brief


@pytest.fixture
def quiet_weeks(shop):
    """One order each on the 4th, the 6th and the 11th, all taken to be finished."""
    for name, day in (("A", "04"), ("B", "06"), ("C", "11")):
        shop.order(name)
        shop.run(f"{day} 08:00")
    assert shop.run("15 08:00").names == []
    return shop


@pytest.mark.parametrize(
    "row",
    [
        {"machine": "saw", "state": "down", "from": "08:20", "until": "08:30"},
        {"order": "A", "step": "cut", "state": "finished", "at": "09:01"},
        {"order": "A", "step": "cut", "state": "started", "at": "10:00"},
    ],
)
def test_idle_time_absorbs_a_small_delay_that_is_reported_late(quiet_weeks, row):
    quiet_weeks.drop(row)
    assert quiet_weeks.run("15 09:00").names == []


def test_only_what_no_longer_fits_before_now_comes_back(quiet_weeks):
    quiet_weeks.machine("press", "down", "08:00", until="15 07:30")
    plan = quiet_weeks.run("15 09:00")
    assert plan.names == ["B", "C"]
    assert plan.place("B", "form") == "press 15 08:30-15 09:30"
    assert plan.place("C", "cut") == "saw 11 08:00-11 09:00"


def test_a_report_on_one_machine_leaves_the_others_past_alone(shop):
    shop.write_plant(PLANT + '[products.nut]\nsteps = [{ name = "drill", machines = { spare = 300 } }]\n')
    shop.order("A")
    shop.order("N", product="nut")
    shop.run("08:00")
    shop.machine("saw", "down", "08:10", until="11:00")
    assert shop.run("10:00").place("N", "drill") == "spare 08:00-13:00"


@pytest.mark.parametrize("replan", [None, "08:05", "12:30"])
def test_an_order_postponed_after_its_assumed_end_is_planned_anew(shop, replan):
    shop.order("A", release="08:00")
    shop.run("08:00")
    if replan:
        shop.run(replan)
    shop.order("A", release="06 08:00")
    assert shop.run("05 07:00").place("A", "cut") == "saw 06 08:00-06 09:00"


def test_a_start_that_was_only_assumed_gives_way_to_a_later_release(shop):
    shop.order("A", release="08:00")
    shop.run("08:00")
    shop.order("A", release="06 08:00")
    assert shop.run("08:10").place("A", "cut") == "saw 06 08:00-06 09:00"
    assert shop.run("13:00").place("A", "form") == "press 06 09:00-06 10:00"


def test_a_reported_start_stays_when_the_release_moves_and_the_planner_is_told(shop):
    shop.order("A", release="08:00")
    shop.report("A", "cut", "started")
    shop.run("08:00")
    shop.order("A", release="06 08:00")
    plan = shop.run("08:10")
    assert plan.place("A", "cut") == "saw 08:00-09:00"
    assert plan.tells("A has a later release now, but was reported as started")


@pytest.mark.parametrize("reported", [False, True])
def test_pieces_added_after_a_step_has_ended_go_through_that_step_too(shop, reported):
    shop.order("A")
    shop.run("08:00")
    if reported:
        shop.report("A", "cut", "finished", at="09:00")
        shop.run("09:00")
    shop.order("A", quantity=3)
    plan = shop.run("09:01")
    assert plan.place("A", "cut") == "saw 08:00-09:00 09:01-11:01"
    assert plan.place("A", "form") == "press 11:01-14:01"


def test_fewer_pieces_shorten_the_step_that_runs(shop):
    shop.order("A", quantity=5)
    shop.run("08:00")
    shop.order("A", quantity=2)
    assert shop.run("08:30").place("A", "cut") == "saw 08:00-10:00"


def test_more_pieces_bring_back_an_order_that_had_only_finished_by_the_plan(shop):
    shop.order("A")
    shop.run("08:00")
    shop.run("12:00")
    shop.order("A", quantity=2)
    plan = shop.run("13:00")
    assert plan.place("A", "cut") == "saw 08:00-09:00 13:00-14:00"
    assert plan.tells("A had finished by the plan, but now has more pieces")


@pytest.mark.parametrize("again", [{"release": "05 00:00"}, {"quantity": 9}, {"due": "08 12:00"}])
def test_an_order_reported_finished_stays_so_whatever_an_export_says(shop, again):
    shop.order("A", release="08:00")
    shop.run("08:00")
    shop.report("A", "form", "finished", at="10:00")
    shop.run("10:05")
    shop.order("A", **{"release": "08:00"} | again)
    plan = shop.run("05 06:00")
    assert (plan.names, plan.tells("A came again, but had finished")) == ([], True)


def test_an_older_export_does_not_reopen_an_order_that_came_as_done(shop):
    shop.order("A", status="open")
    shop.run("08:00")
    shop.order("A", status="done")
    shop.run("08:30")
    shop.order("A", status="open")
    plan = shop.run("08:35")
    assert (plan.names, plan.tells("A came as open, but had been sent as done")) == ([], True)


def test_an_id_used_again_is_a_new_order_on_its_products_route(shop):
    shop.drop({"order": "A", "product": "bolt"}, {"order": "B", "product": ""})
    shop.drop({"order": "B", "step": "skim", "machine": "spare", "time": 5})
    shop.run("08:00")
    shop.run("20 08:00")
    shop.order("A", "B", quantity=2)
    plan = shop.run("2027-02-15T08:00")
    assert sorted(plan.places) == [("A", "cut"), ("A", "form"), ("B", "cut"), ("B", "form")]


def test_a_planners_promise_outlives_a_change_of_revenue_and_is_never_lost_untold(shop):
    shop.order("A", release="12:00", revenue=500)
    shop.act("promise", "A", at="12 12:00")
    shop.run("08:00")
    shop.order("A", release="12:00", revenue=501, notes="call first")
    assert brief(shop.run("08:10").promises["A"]) == "12 12:00"
    shop.order("A", release="12:00", quantity=2)
    plan = shop.run("08:20")
    assert (brief(plan.promises["A"]), plan.tells("the planner's promise no longer holds")) == ("16:00", True)


def test_reports_on_a_cancelled_order_count_when_it_comes_back(shop):
    shop.order("A")
    shop.run("08:00")
    shop.order("A", status="cancelled")
    shop.run("08:30")
    shop.report("A", "cut", "finished", at="08:50")
    assert shop.run("09:00").tells("The reports on A are kept, but it is cancelled")
    shop.order("A", status="open")
    plan = shop.run("11:00")
    assert (plan.operation("A", "cut")["state"], plan.place("A", "form")) == ("finished", "press 11:00-12:00")


def test_a_step_that_takes_no_time_waits_for_no_shift(shop):
    mornings = '[calendars.am]\nshifts = [{ from = "06:00", to = "09:00" }]\n'
    shop.write_plant(PLANT.replace("press = 60,", "press = 0,").replace("press]", 'press]\ncalendar = "am"') + mornings)
    shop.order("A", release="10:00")
    assert shop.run("08:00").place("A", "form") == "press 11:00-11:00"


@pytest.mark.parametrize("replan", [False, True])
def test_an_action_on_an_order_that_has_finished_by_the_plan_is_refused(shop, replan):
    shop.order("A")
    shop.run("08:00")
    if replan:
        shop.run("11:00")
    shop.act("change", "A", quantity=5)
    assert shop.run("12:00", refused=1).names == []
    assert "A is no longer open: it is finished" in shop.errors()
