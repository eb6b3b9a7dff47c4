"""Each rule through `solve`, on shops so small that the best plan is plain to see."""

import pytest
from pytest import approx
from support.problems import NIGHT_IS_CHEAP, at, cooling, op, order, problem, state, task
from support.solving import solved

from retakt.solvers.baseline import baselines
from retakt.solvers.problem import Unplannable
from retakt.solvers.solve import SOLVERS, repair
from retakt.solvers.verifier import appraise, verify

CUT, BEND = task("cut", {"saw": 2}), task("bend", {"press": 1})
ON_DAYS = {"saw": {"calendar": "day"}}
SOON = {"makespan": 1}


# Only these are expected to find the best plan: the published methods search less than the whole model.
@pytest.fixture(params=[name for name in SOLVERS if name in ("auto", "exact")])
def best(request):
    return lambda shop: solved(shop, request.param)


def work(plan):
    return set(plan.operations)


def test_steps_follow_their_release_and_each_other_on_the_quickest_machine(best):
    shop = problem(order("A", task("cut", {"saw": 2, "laser": 1}), BEND, release=3), objective=SOON)
    assert work(best(shop)) == {op("A/cut", "laser", 3, 4), op("A/bend", "press", 4, 5)}


def test_among_equal_costs_earlier_starts_win(best):
    assert work(best(problem(order("A", CUT, due=50, late_cost=1)))) == {op("A/cut", "saw", 0, 2)}


def test_the_dearer_order_goes_first_unless_the_machine_is_unlimited(best):
    orders = order("A", CUT, due=2, late_cost=1), order("B", CUT, due=2, late_cost=5)
    assert work(best(problem(*orders))) == {op("B/cut", "saw", 0, 2), op("A/cut", "saw", 2, 4)}
    assert best(problem(*orders, machines={"saw": {"unlimited": True}})).cost == 0


@pytest.mark.parametrize(
    ("run", "hours"), [("pausable", (15, 16, 32, 35)), ("whole", (32, 36)), ("unattended", (15, 19))]
)
def test_the_three_ways_of_running(best, run, hours):
    shop = problem(order("A", task("cut", {"saw": 4}, run=run)), now=15, machines=ON_DAYS, objective=SOON)
    assert work(best(shop)) == {op("A/cut", "saw", *hours)}


@pytest.mark.parametrize(("late_cost", "hours", "cost"), [(5, (15, 17), 10), (0.1, (32, 34), 1.7)])
def test_overtime_is_worked_when_it_is_cheaper_than_lateness(best, late_cost, hours, cost):
    plan = best(problem(order("A", CUT._replace(run="whole"), due=17, late_cost=late_cost), now=15, machines=ON_DAYS))
    assert (work(plan), plan.cost) == ({op("A/cut", "saw", *hours)}, approx(cost))


@pytest.mark.parametrize(("run", "hours"), [("pausable", (0, 1, 3, 4)), ("unattended", (3, 5))])
def test_nothing_works_on_a_machine_that_is_down(best, run, hours):
    shop = problem(order("A", CUT._replace(run=run)), states={"saw": state(1, 3)}, objective=SOON)
    assert work(best(shop)) == {op("A/cut", "saw", *hours)}


def test_families_are_grouped_to_save_changeovers(best):
    orders = order("A", CUT), order("B", CUT, family="brass"), order("C", CUT)
    machines, states = {"saw": {"changeover": {"default": 1}}}, {"saw": state(family="brass")}
    plan = best(problem(*orders, machines=machines, states=states, objective=SOON))
    assert plan.cost == approx(7)
    assert op("B/cut", "saw", 0, 2) in work(plan)


def test_a_step_waits_so_that_the_next_can_follow_at_once(best):
    route = order("A", CUT, task("cure", {"kiln": 1}, at_once=True))
    shop = problem(route, machines={"kiln": {"unlimited": True, "calendar": "day"}}, objective=SOON)
    assert work(best(shop)) == {op("A/cut", "saw", 6, 8), op("A/cure", "kiln", 8, 9)}


@pytest.mark.parametrize(("hold_kw", "end", "heat"), [(1, 7, "hold"), (9, 8, "reheat")])
def test_the_cheaper_of_holding_and_reheating_is_chosen(best, hold_kw, end, heat):
    hot = order("A", CUT._replace(cooling=cooling(1, 1, hold_kw), kw=10))
    shop = problem(hot, states={"saw": state(0, 5)}, tariff={"price": 1})
    assert work(best(shop)) == {op("A/cut", "saw", 5, end, heat=heat)}


def test_a_piece_that_is_cold_already_is_reheated(best):
    shop = problem(order("A", CUT._replace(cooling=cooling(1, 1, 0))), now=2, objective=SOON)
    assert work(best(shop)) == {op("A/cut", "saw", 2, 5, heat="reheat")}


def test_work_waits_for_cheap_power_and_the_baseline_does_not(best):
    shop = problem(order("A", CUT._replace(kw=10), due=40, late_cost=9), now=12, tariff=NIGHT_IS_CHEAP)
    plan = best(shop)
    assert (work(plan), plan.cost) == ({op("A/cut", "saw", 22, 24)}, approx(20))
    assert appraise(shop, baselines(shop, plan).as_early_as_possible).bill == approx(60)


def test_work_seeks_out_negative_prices(best):
    shop = problem(order("A", CUT._replace(kw=10), due=9, late_cost=9), tariff={"price": 1}, prices=[(5, 7, -2)])
    assert best(shop).cost == approx(-40)


def test_work_is_run_together_to_save_a_start_up(best):
    saw = {"saw": {"idle_kw": 5, "startup_kwh": 8}}
    orders = order("A", CUT, due=8, late_cost=9), order("B", CUT, release=6, due=8, late_cost=9)
    plan = best(problem(*orders, machines=saw, tariff={"price": 1}))
    assert (work(plan), plan.cost) == ({op("A/cut", "saw", 4, 6), op("B/cut", "saw", 6, 8)}, approx(8))


def test_work_starts_late_to_avoid_earliness(best):
    assert work(best(problem(order("A", CUT, due=10, early_cost=1, late_cost=1)))) == {op("A/cut", "saw", 8, 10)}


def test_the_load_is_spread(best):
    either = task("cut", {"saw": 2, "shear": 3})
    assert best(problem(order("A", either), order("B", either), objective={"max_load": 1})).cost == approx(3)


@pytest.mark.parametrize(("due_latest", "quote_cost", "promise"), [(9, 1, 2), (1.5, 1, 1.5), (9, 7, 1)])
def test_the_promise_is_the_cheapest_date_in_its_window(best, due_latest, quote_cost, promise):
    shop = problem(order("A", CUT, due=1, due_latest=due_latest, late_cost=5, quote_cost=quote_cost))
    assert best(shop).promises == {"A": at(promise)}


def test_a_new_promise_gets_the_buffer_and_a_settled_one_stays(best):
    terms = {"due": 1, "due_latest": 9, "late_cost": 5, "quote_cost": 1}
    shop = problem(order("A", CUT, **terms), order("B", BEND, promised=7, **terms), planning={"buffer": 3})
    assert best(shop).promises == {"A": at(5), "B": at(7)}


def test_options_that_do_not_fit_or_do_not_pay_are_rejected(best):
    def option(name, step, revenue):
        return order(name, step, rejectable=True, deadline=3, revenue=revenue)

    orders = option("A", CUT, 50), option("B", CUT, 80), option("C", BEND._replace(kw=20), 10)
    plan = best(problem(*orders, tariff={"price": 1}))
    assert (set(plan.rejected), plan.cost) == ({"A", "C"}, approx(60))


def test_fewer_hours_past_a_deadline_beat_any_cost(best):
    shop = problem(order("A", CUT, deadline=1), order("B", CUT, due=2, late_cost=1000))
    plan = best(shop)
    assert (verify(shop, plan).past_deadline, plan.cost) == ({"A": 3600}, approx(2000))


def test_same_order_forbids_the_overtaking_that_would_pay(best):
    first = order("A", task("cut", {"saw": 1}), task("dry", {"rack": 5}), BEND, due=7, late_cost=1)
    second = order("B", task("cut", {"saw": 1}), BEND, release=1, due=3, late_cost=1)
    assert best(problem(first, second)).cost == approx(0)
    assert best(problem(first, second, same_order=True)).cost == approx(2)


def test_started_work_stays_and_keeps_its_machine(best):
    running = op("A/cut", "saw", 0, 5)
    shop = problem(order("A", CUT._replace(started=running)), order("B", CUT, due=3, late_cost=9), now=1)
    assert work(best(shop)) == {running, op("B/cut", "saw", 5, 7)}


@pytest.mark.parametrize(("frozen", "move", "start"), [(False, 0, 2), (True, 0, 1), (False, 100, 1)])
def test_a_rush_order_yields_to_the_freeze_and_to_the_cost_of_change(best, frozen, move, start):
    place = op("A/cut", "saw", 1, 3)
    planned = order("A", CUT._replace(current=place, settled=place, frozen=frozen))
    shop = problem(planned, order("B", CUT, due=2, late_cost=9), objective={"move": move})
    assert op("A/cut", "saw", start, start + 2) in work(best(shop))


@pytest.mark.parametrize(("reassign", "place"), [(1, ("shear", 0, 2)), (9, ("saw", 4, 6))])
def test_a_breakdown_moves_frozen_work_and_to_another_machine_if_that_pays(best, reassign, place):
    was = op("A/cut", "saw", 0, 2)
    step = task("cut", {"saw": 2, "shear": 2}, current=was, settled=was, frozen=True)
    shop = problem(order("A", step), states={"saw": state(0, 4)}, objective=SOON | {"reassign": reassign})
    assert work(best(shop)) == {op("A/cut", *place)}


def test_a_pin_is_kept_at_any_cost_and_reported_if_it_cannot_be(best):
    orders = order("A", CUT._replace(pinned_start=at(1))), order("B", CUT, due=2, late_cost=1000)
    assert op("A/cut", "saw", 1, 3) in work(best(problem(*orders)))
    broken = problem(*orders, states={"saw": state(0, 4)})
    assert verify(broken, best(broken)).missed_pins == (("A", "cut"),)


def test_a_repair_only_pushes_work_later():
    first, second = op("A/cut", "saw", 1, 3), op("B/cut", "saw", 9, 11)
    orders = order("A", CUT._replace(current=first)), order("B", CUT._replace(current=second))
    assert work(repair(problem(*orders, states={"saw": state(0, 4)}))) == {op("A/cut", "saw", 4, 6), second}


def test_an_order_that_fits_no_shift_is_named():
    shop = problem(order("A", CUT), order("B", task("cut", {"saw": 11}, run="whole")), machines=ON_DAYS)
    with pytest.raises(Unplannable) as refusal:
        solved(shop, "auto")
    assert list(refusal.value.reasons) == ["B"]
