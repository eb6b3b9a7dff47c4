"""A late or rejected order is given its largest true cause."""

from collections import Counter
from dataclasses import replace
from random import Random

import pytest
from support.problems import NIGHT_IS_CHEAP, at, cooling, dated, op, order, paced, plan, problem, state, task
from support.solving import problem_from, solved

from benchmarks.coupled import works
from benchmarks.reasons import shocked, trials
from retakt.solvers.problem import Link
from retakt.solvers.reasons import reasons
from retakt.solvers.verifier import appraise

CUT = task("cut", {"saw": 2})
ON_DAYS = {"saw": {"calendar": "day"}}


def why(shop, *operations, **more):
    return reasons(appraise(shop, plan(shop, *operations, **more))).get("A")


def test_an_order_on_time_needs_no_reason():
    assert why(problem(order("A", CUT, due=9)), op("A/cut", "saw", 7, 9)) is None


def test_a_part_that_nobody_gave_a_date_is_late_only_in_name():
    assert why(problem(order("A", CUT)), op("A/cut", "saw", 7, 9)).startswith("has no due date")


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
    assert why(shop, op("A/cut", "saw", 15, 16, 32, 33)) == (
        "needs 2 h of work by 17:00, but the shifts leave 1 h for it: saw is closed from 16:00"
    )


def test_a_wait_behind_other_orders_is_counted_in_working_hours():
    mine, long = order("A", CUT, release=8, due=10), task("cut", {"saw": 8})
    first = op("B/cut", "saw", 8, 16)
    shop = problem(mine, order("B", long), order("C", long), machines=ON_DAYS)
    queue = first, op("C/cut", "saw", 32, 40), op("A/cut", "saw", 56, 58)
    assert why(shop, *queue) == "waits 16 h for saw, which is overloaded"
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


WELD = task("weld", {"torch": 4})


def test_the_chain_leads_through_other_orders_to_the_bottleneck_and_to_a_breakdown():
    others = order("B", WELD), order("C", WELD, CUT)
    welds = op("B/weld", "torch", 0, 4), op("C/weld", "torch", 4, 8), op("C/cut", "saw", 8, 10)
    assert why(problem(order("A", CUT, due=9), *others), *welds, op("A/cut", "saw", 10, 12)) == (
        "waits 10 h for torch, which is overloaded"
    )
    broken = problem(order("A", CUT, due=7), others[1], states={"torch": state(0, 2)})
    assert why(broken, op("C/weld", "torch", 2, 6), op("C/cut", "saw", 6, 8), op("A/cut", "saw", 8, 10)).endswith(
        "overloaded"
    )
    broken = problem(order("A", CUT, due=9), others[1], states={"torch": state(0, 2)})
    assert why(broken, op("C/weld", "torch", 2, 6), op("C/cut", "saw", 6, 8), op("A/cut", "saw", 8, 10)) == (
        "waits 8 h for saw, behind work that waits 2 h for torch, down until 02:00"
    )


SET_UP = paced("cut", "saw", 1, 1, setup=1, setup_needs={"setters": 1})
SETTER = {"setters": {"count": 1}}


def test_a_crew_is_named_when_it_is_busy_away_or_off_shift():
    other = order("B", paced("mill", "mill", 1, 1, setup=3, setup_needs={"setters": 1}))
    late = op("A/cut", "saw", 3, 5, setup=1)
    busy = problem(order("A", SET_UP, due=2), other, resources=SETTER)
    assert why(busy, late, op("B/mill", "mill", 0, 4, setup=3)) == "waits 3 h for setters, in use for other work"
    away = replace(busy, orders=busy.orders[:1], count_changes={"setters": dated((0, 3, -1))})
    assert why(away, late) == "waits 3 h for setters, with some away until 03:00"
    by_day = problem(order("A", SET_UP, due=2), resources={"setters": {"count": {"day": 1}}})
    assert why(by_day, op("A/cut", "saw", 8, 10, setup=1)) == (
        "needs 2 h of work by 02:00, but the shifts leave 0 h for it: setters are off shift from 00:00"
    )


def test_a_pause_for_a_crew_is_named():
    shop = problem(order("A", CUT._replace(needs={"setters": 1}), due=2), resources=SETTER)
    away = replace(shop, count_changes={"setters": dated((1, 4, -1))})
    assert why(away, op("A/cut", "saw", 0, 1, 4, 5)) == "waits 3 h for setters, with some away until 04:00"


def test_a_tool_that_another_order_holds_is_named():
    holder = order("B", WELD._replace(holds={"jigs": "weld"}))
    shop = problem(order("A", CUT._replace(holds={"jigs": "cut"}), due=2), holder, resources={"jigs": {"count": 1}})
    assert (
        why(shop, op("B/weld", "torch", 0, 4), op("A/cut", "saw", 4, 6)) == "waits 4 h for jigs, in use for other work"
    )


def test_a_late_component_is_named_with_its_own_cause():
    shop = problem(
        order("A", CUT._replace(links=(Link("GEAR"),)), due=6), order("GEAR", WELD), states={"torch": state(0, 1)}
    )
    assert why(shop, op("GEAR/weld", "torch", 1, 5), op("A/cut", "saw", 5, 7)) == (
        "waits 5 h for GEAR, which waits 1 h for torch, down until 01:00"
    )


def test_a_fuller_load_is_named():
    shop = problem(order("A", CUT, due=2), order("B", CUT, release=3), machines={"saw": {"capacity": 2}})
    assert why(shop, DELAYED, op("B/cut", "saw", 3, 5)) == "waits 3 h for B to join its load in saw"


def test_the_cap_and_the_peak_are_named():
    orders = order("A", CUT._replace(kw=60), due=2), order("B", WELD._replace(kw=60))
    in_turn = op("B/weld", "torch", 0, 4), op("A/cut", "saw", 4, 6)
    assert why(problem(*orders, power={"max_kw": 100}), *in_turn) == "waits 4 h for room under the power cap"
    charged = problem(*orders, tariff={"demand": [{"price": 9}]})
    assert why(charged, *in_turn) == "waits 4 h so as not to raise the peak that is charged for"


def test_a_step_that_is_starved_of_pieces_passes_the_blame_on():
    steps = paced("cut", "saw", 4, 1), paced("bend", "press", 4, 1, transfer=1)
    shop = problem(order("A", *steps, due=5), states={"saw": state(2, 5)})
    assert (
        why(shop, op("A/cut", "saw", 0, 2, 5, 7), op("A/bend", "press", 1, 4, 7, 8))
        == "waits 3 h for saw, down until 05:00"
    )


def test_options_that_fall_together_say_so():
    orders = order("A", CUT._replace(links=(Link("B"),)), rejectable=True), order("B", WELD, rejectable=True)
    assert why(problem(*orders), rejected=["A", "B"]) == "is rejected together with B, which it waits for"


@pytest.mark.parametrize("bottleneck", ["laser", "brake", "weld"])
def test_removing_the_cause_that_is_named_helps_most(bottleneck, kernels):
    stages = "laser", "brake", "weld"

    def planned(twice_as_fast=None):
        chance = Random(1)
        hours = {m: (1.8 if m == bottleneck else 1) / (1 + (m == twice_as_fast)) for m in stages}
        routes = [[task(m, {m: chance.uniform(0.5, 1.5) * hours[m]}) for m in stages] for _ in range(20)]
        orders = [order(f"O{i}", *route, due=40 + 2 * i, late_cost=1) for i, route in enumerate(routes)]
        shop = problem(*orders, machines={m: {"calendar": "day"} for m in stages})
        return appraise(shop, solved(shop, "auto"))

    named = Counter(m for reason in reasons(planned()).values() for m in stages if m in reason)
    lateness = {m: planned(m).costs["lateness"] for m in stages}
    assert list(named) == [bottleneck] == [min(stages, key=lateness.get)]


def test_a_short_queue_is_not_blamed_for_what_a_busier_machine_decides():
    first = op("B/cut", "saw", 0, 2), op("A/cut", "saw", 2, 4)
    long = WELD._replace(seconds={"torch": 9 * 3600})
    assert why(problem(order("A", CUT, long, due=12), order("B", CUT)), *first, op("A/weld", "torch", 4, 13)) == (
        "takes 9 h on torch, which leaves no time for the 2 h that it queues"
    )
    shop = problem(order("A", CUT, WELD, due=7), order("B", CUT), order("C", task("weld", {"torch": 3.5})))
    welds = op("C/weld", "torch", 0, 3.5), op("A/weld", "torch", 4, 8)
    assert why(shop, *first, *welds) == "waits 3.5 h for torch, which is overloaded"


BAKE = task("bake", {"oven": 2}, kw=120)
CAPPED = "for oven, which the power cap keeps off until Wed 00:00"


def capped(*orders, **more):
    return replace(problem(*orders, **more), caps=dated((0, 48, 100)))


def test_work_that_is_put_off_is_blamed_on_what_blocks_its_later_step():
    by_day = {"setters": {"count": {"day": 1}}}
    late = op("A/cut", "saw", 32, 34, setup=1), op("A/bake", "oven", 48, 50)
    assert why(capped(order("A", SET_UP, BAKE, due=14), resources=by_day), *late) == f"waits 38 h {CAPPED}"
    broken = problem(order("A", SET_UP, BAKE, due=14), resources=by_day, states={"oven": state(0, 48)})
    assert why(broken, *late) == "waits 38 h for oven, down until Wed 00:00"


def test_an_order_behind_work_that_is_put_off_is_told_why_that_is():
    shop = capped(order("A", CUT, due=4), order("B", CUT, BAKE))
    queue = op("B/cut", "saw", 46, 48), op("B/bake", "oven", 48, 50), op("A/cut", "saw", 48, 50)
    assert why(shop, *queue) == f"waits 48 h for saw, behind work that waits 46 h {CAPPED}"


def test_a_part_is_put_off_because_its_assembly_is_blocked():
    box = order("BOX", BAKE._replace(links=(Link("B"),)))
    shop = capped(order("A", CUT, due=4), order("B", SET_UP), box, resources={"setters": {"count": {"day": 1}}})
    queue = op("B/cut", "saw", 39, 41, setup=1), op("BOX/bake", "oven", 48, 50), op("A/cut", "saw", 41, 43)
    assert why(shop, *queue) == f"waits 41 h for saw, behind work that waits 15 h {CAPPED}"


def test_a_short_outage_is_not_blamed_for_a_long_queue():
    shop = problem(order("A", CUT, due=2), order("B", task("cut", {"saw": 20})), states={"saw": state(0, 1)})
    assert why(shop, op("B/cut", "saw", 1, 21), op("A/cut", "saw", 21, 23)) == "waits 21 h for saw, which is overloaded"


def test_a_crew_is_not_blamed_for_the_hours_in_which_it_is_free():
    shop = problem(order("A", SET_UP, release=8, due=10), resources=SETTER)
    away = replace(shop, count_changes={"setters": dated((19, 20, -1))})
    assert why(away, op("A/cut", "saw", 20, 22, setup=1)) == "waits 11 h although saw is free"


def test_a_step_that_must_be_followed_soon_waits_for_its_followers_queue():
    shop = problem(order("A", CUT, WELD._replace(max_wait=3600), due=6), order("B", task("weld", {"torch": 20})))
    steps = op("B/weld", "torch", 0, 20), op("A/cut", "saw", 17, 19), op("A/weld", "torch", 20, 24)
    assert "for torch, " in why(shop, *steps)


def test_a_components_late_release_is_named():
    shop = problem(order("A", CUT._replace(links=(Link("GEAR"),)), due=8), order("GEAR", WELD, release=30))
    assert why(shop, op("GEAR/weld", "torch", 30, 34), op("A/cut", "saw", 34, 36)) == (
        "waits 34 h for GEAR, which is not released until Tue 06:00"
    )


def test_steps_that_overlap_count_a_night_and_an_absence_once():
    manned = {"needs": {"operators": 1}}
    steps = paced("cut", "saw", 4, 1, **manned), paced("bend", "press", 4, 1, transfer=1, **manned)
    shop = problem(order("A", *steps, release=14, due=20), resources={"operators": {"count": {"day": 2}}})
    assert why(shop, op("A/cut", "saw", 14, 16, 32, 34), op("A/bend", "press", 15, 16, 32, 35)) == (
        "needs 5 h of work by 20:00, but the shifts leave 2 h for it: operators are off shift from 16:00"
    )
    shop = problem(order("A", *steps, due=5), resources={"operators": {"count": 2}})
    away = replace(shop, count_changes={"operators": dated((2, 12, -2))})
    assert why(away, op("A/cut", "saw", 0, 2, 12, 14), op("A/bend", "press", 1, 2, 12, 15)) == (
        "waits 10 h for operators, with some away until 12:00"
    )


@pytest.mark.slow
def test_in_a_disrupted_works_the_lateness_falls_without_the_cause_that_is_named(tmp_path, kernels):
    shocks = dict(shocked(problem_from(works(9, 3), tmp_path), seed=3))
    del shocks["as it is"]
    found = [next(trials(shop, iterations=500, most=1)) for shop in shocks.values()]
    assert [trial.remedy for trial in found] == ["repair", "lift_the_cap", "bring_back", "release_now"]
    assert [trial for trial in found if trial.after > trial.before / 2] == []
