"""A late or rejected order is given its largest true cause."""

import pytest
from support.problems import NIGHT_IS_CHEAP, at, cooling, op, order, plan, problem, state, task

from retakt.solvers.reasons import reasons
from retakt.solvers.verifier import appraise

CUT = task("cut", {"saw": 2})
ON_DAYS = {"saw": {"calendar": "day"}}


def why(shop, *operations, **more):
    return reasons(appraise(shop, plan(shop, *operations, **more))).get("A")


def test_an_order_on_time_needs_no_reason():
    assert why(problem(order("A", CUT, due=9)), op("A/cut", "saw", 7, 9)) is None


def test_downtime_is_named_with_its_end_in_plant_time():
    shop = problem(order("A", CUT, due=8, release=5.5), now=5, states={"saw": state(5, 8.5)}, timezone="Europe/Berlin")
    assert why(shop, op("A/cut", "saw", 8.5, 10.5)) == "waits 3 h for saw, down until 09:30"


def test_a_breakdown_that_paused_started_work_is_named():
    paused = op("A/cut", "saw", 0, 1, 30, 31)
    shop = problem(order("A", CUT._replace(started=paused), due=2), now=2, states={"saw": state(1, 30)})
    assert why(shop, paused) == "waits 29 h for saw, down until Tue 06:00"


def test_time_too_short_before_downtime_counts_as_downtime():
    shop = problem(order("A", CUT._replace(run="whole"), due=2), states={"saw": state(1, 1.5)})
    assert why(shop, op("A/cut", "saw", 1.5, 3.5)) == "waits 1.5 h for saw, down until 01:30"


def test_closed_shifts_are_blamed_rather_than_downtime_within_them():
    shop = problem(order("A", CUT, release=15, due=17), machines=ON_DAYS, states={"saw": state(17, 31)})
    assert why(shop, op("A/cut", "saw", 15, 16, 32, 33)) == "loses 16 h to closed shifts"


def test_other_orders_are_blamed_also_for_the_nights_spent_behind_them():
    mine, long = order("A", CUT, release=8, due=10), task("cut", {"saw": 8})
    first = op("B/cut", "saw", 8, 16)
    shop = problem(mine, order("B", long), order("C", long), machines=ON_DAYS)
    queue = first, op("C/cut", "saw", 32, 40), op("A/cut", "saw", 56, 58)
    assert why(shop, *queue) == "waits 32 h for saw, behind other orders, the last being C"
    alone = problem(mine, order("B", long))
    assert why(alone, first, op("A/cut", "saw", 16, 18)) == "waits 8 h for saw, taken by B until 16:00"


def test_a_late_release_is_named_when_it_outweighs_the_waits():
    tight = problem(order("A", CUT, release=4, due=4.5), states={"saw": state(4, 5)})
    assert why(tight, op("A/cut", "saw", 5, 7)) == "released 04:00, too late for its 2 h of work"
    overdue = problem(order("A", CUT, due=-20))
    assert why(overdue, op("A/cut", "saw", 0, 2)) == "released 00:00, but already due 2027-01-03 04:00"


@pytest.mark.parametrize(("late_cost", "claim"), [(1, ", which saves more than being late costs"), (1000, "")])
def test_cheap_power_is_said_to_pay_only_when_it_does(late_cost, claim):
    shop = problem(order("A", CUT._replace(kw=50), due=20, late_cost=late_cost, release=18), tariff=NIGHT_IS_CHEAP)
    assert why(shop, op("A/cut", "saw", 22, 24)) == f"waits 4 h for cheaper power on saw{claim}"


DELAYED = op("A/cut", "saw", 3, 5)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"pinned_start": at(3)}, "waits 3 h because cut is pinned to 03:00"),
        ({"frozen": True, "current": DELAYED}, "waits 3 h because cut is frozen at 03:00"),
        ({"settled": DELAYED}, "waits 3 h to keep cut where it was planned before"),
        ({}, "waits 3 h although saw is free"),
    ],
)
def test_a_wait_on_a_free_machine_is_explained(change, reason):
    assert why(problem(order("A", CUT._replace(**change), due=2)), DELAYED) == reason


def test_time_lost_before_now_is_named():
    assert why(problem(order("A", CUT, due=2), now=3), DELAYED) == "has already waited 3 h for saw"


def test_changeovers_and_reheating_are_named():
    setup = {"saw": {"changeover": {"default": 0.5}}}
    shop = problem(order("A", CUT, due=2), machines=setup, states={"saw": state(family="brass")})
    assert why(shop, op("A/cut", "saw", 0, 2.5)) == "needs 30 min to set saw up"
    cold = problem(order("A", CUT._replace(cooling=cooling(0, 4, 0)), due=2), now=1)
    assert why(cold, op("A/cut", "saw", 1, 7, heat="reheat")) == "needs 4 h of reheating before cut"


def test_an_order_past_its_deadline_has_a_reason_although_it_keeps_its_promise():
    shop = problem(order("A", CUT, promised=9, deadline=4), states={"saw": state(0, 3)})
    assert why(shop, DELAYED) == "waits 3 h for saw, down until 03:00"


def test_a_rejection_tells_the_impossible_from_the_unprofitable():
    def rejected(deadline):
        option = order("A", CUT, rejectable=True, revenue=1200, deadline=deadline)
        return why(problem(option, machines=ON_DAYS, currency="EUR"), rejected=["A"])

    assert rejected(9) == "cannot end by its deadline, 09:00, even with the machines to itself"
    assert rejected(10).endswith("its deadline, 10:00, and costs less than the 1,200.00 EUR it earns")
    assert rejected(None) == "would cost more than the 1,200.00 EUR it earns"


def test_downtime_is_named_also_if_the_step_could_have_started_before_it():
    shop = problem(order("A", CUT, due=3), now=1, states={"saw": state(0.5, 6)})
    assert why(shop, op("A/cut", "saw", 6, 8)) == "waits 5 h for saw, down until 06:00"
