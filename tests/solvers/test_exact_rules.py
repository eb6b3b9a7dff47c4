"""`exact` on crews, tools, networks, ovens and power: from a poor plan to an optimum that can be checked by hand."""

from dataclasses import replace

import pytest
from support.problems import dated, op, order, paced, plan, problem, state, task

from retakt.solvers.exact import improve
from retakt.solvers.problem import Link
from retakt.solvers.settings import Settings
from retakt.solvers.verifier import verify

pytest.importorskip("ortools")

HOUR = 3600
SOON = {"objective": {"makespan": 1}}
ONE = {"crew": {"count": 1}}


def best(shop, *poor, **more):
    found = improve(shop, Settings(iterations=10**6, threads=1), plan(shop, *poor, **more))
    verify(shop, found)
    return found


def proved(shop, *poor, **more):
    found = best(shop, *poor, **more)
    assert (found.search.proven_optimal, found.search.notes) == (True, ())
    return pytest.approx(found.cost, abs=0.006)


def test_one_setter_sets_up_one_machine_at_a_time():
    orders = [order(m, paced("s", m, 2, 1, setup=1, setup_needs={"crew": 1}, run="whole")) for m in "AB"]
    poor = op("A/s", "A", 0, 3, setup=1), op("B/s", "B", 5, 8, setup=1)
    assert proved(problem(*orders, resources=ONE, **SOON), *poor) == 4


def test_work_pauses_while_its_crew_is_away_and_idles_meanwhile():
    cut = paced("cut", "saw", 2, 1, setup=1, needs={"crew": 1}, setup_needs={"crew": 0})
    shop = problem(order("A", cut), resources=ONE, machines={"saw": {"idle_kw": 0.25}}, tariff={"price": 1}, **SOON)
    away = replace(shop, count_changes={"crew": dated((0, 2, -1), (3, 4, -1))})
    assert proved(away, op("A/cut", "saw", 9, 12, setup=1)) == 5 + 0.25


def test_pausing_for_other_work_is_out_of_reach_and_said_to_be():
    orders = [order(m, task("s", {m: 1}, needs={"crew": 1})) for m in "AB"]
    found = best(problem(*orders, resources=ONE, **SOON), op("A/s", "A", 0, 1), op("B/s", "B", 5, 6))
    assert (found.cost, found.search.proven_optimal) == (2, False)
    assert found.search.notes[0] == "Work was not paused to let other work have its crew or tool."


def test_a_tool_is_held_until_its_step_ends():
    route = task("cast", {"bed": 1}, holds={"crew": "strip"}), task("strip", {"crane": 1}, wait=2 * HOUR)
    poor = (
        op("A/cast", "bed", 0, 1),
        op("A/strip", "crane", 4, 5),
        op("B/cast", "bed", 6, 7),
        op("B/strip", "crane", 9, 10),
    )
    assert proved(problem(order("A", *route), order("B", *route), resources=ONE, **SOON), *poor) == 8


def test_branches_run_side_by_side_and_a_linked_option_is_taken_with_the_order_that_needs_it():
    part = order("A", task("x", {"a": 2}), task("y", {"b": 3}, after=()), rejectable=True)
    whole = order("B", task("z", {"a": 1}, links=(Link("A"),)), rejectable=True, revenue=10)
    assert proved(problem(part, whole, **SOON), rejected=["A", "B"]) == 4


def test_max_wait_beats_any_cost():
    route = order("A", task("x", {"a": 1}), task("y", {"b": 1}, max_wait=HOUR))
    found = best(problem(route, states={"b": state(0, 5)}, **SOON), op("A/x", "a", 0, 1), op("A/y", "b", 5, 6))
    assert found.operations == (op("A/x", "a", 3, 4), op("A/y", "b", 5, 6))


def test_transfer_lots_overlap_along_a_route_and_the_last_one_waits():
    steps = paced("x", "a", 4, 1), paced("y", "b", 4, 0.5, transfer=1), paced("z", "c", 4, 1, transfer=2)
    found = best(problem(order("A", *steps), **SOON), op("A/x", "a", 0, 4), op("A/y", "b", 4, 6), op("A/z", "c", 6, 10))
    assert found.operations[1:] == (op("A/y", "b", 1, 2.5, 4, 4.5), op("A/z", "c", 2, 4, 4.5, 6.5))
    assert found.search.proven_optimal


def test_an_oven_is_filled_so_that_long_work_shares_a_load():
    jobs = {"A": (4, 6), "B": (4, 4), "C": (1, 4), "D": (1, 6)}
    orders = [order(name, task("bake", {"oven": hours}, size=size)) for name, (hours, size) in jobs.items()]
    poor = [op(f"{name}/bake", "oven", 5 * i, 5 * i + jobs[name][0]) for i, name in enumerate(jobs)]
    shop = problem(*orders, machines={"oven": {"capacity": 10, "work_kw": 2}}, tariff={"price": 1}, **SOON)
    assert proved(shop, *poor) == 5 + 2 * 5


def test_a_step_waits_for_its_machine_to_be_fast_again():
    shop = problem(order("A", task("cut", {"saw": 2})), states={"saw": state(slow=dated((0, 1, 0.25)))}, **SOON)
    assert proved(shop, op("A/cut", "saw", 0, 8)) == 3


def test_an_operation_of_no_time_waits_for_no_shift():
    shop = problem(order("A", task("x", {"a": 2}), task("y", {"b": 0})), states={"b": state(1, 9)}, **SOON)
    assert proved(shop, op("A/x", "a", 0, 2), op("A/y", "b", 9, 9)) == 2


HEATS = [order(m, task("heat", {m: 1}, kw=100), deadline=2) for m in "AB"]
IN_TURN = op("A/heat", "A", 0, 1), op("B/heat", "B", 1, 2)


def test_the_cap_on_the_mean_lets_work_run_together_across_two_intervals():
    assert proved(problem(*HEATS, power={"interval": 60, "base_kw": 10, "max_kw": 160}, **SOON), *IN_TURN) == 1.25


@pytest.mark.parametrize(("price", "cost"), [(0.001, 1 + 0.08), (1, 1.4)])
def test_a_demand_charge_is_weighed_against_time(price, cost):
    shop = problem(*HEATS, power={"interval": 60}, tariff={"demand": [{"price": price, "floor_kw": 120}]}, **SOON)
    assert proved(shop, *IN_TURN) == cost


def test_idling_that_is_cheaper_than_a_start_up_counts_under_the_cap():
    machines = {"A": {"idle_kw": 50, "startup_kwh": 60}}
    warm = order("A", task("x", {"A": 1}), task("y", {"A": 1}, wait=HOUR), deadline=3)
    other = order("B", task("heat", {"B": 1}, kw=100), release=1)
    shop = problem(warm, other, machines=machines, power={"interval": 60, "max_kw": 100}, **SOON)
    assert proved(shop, op("A/x", "A", 0, 1), op("A/y", "A", 2, 3), op("B/heat", "B", 4, 5)) == 3
    late = best(
        replace(shop, orders=(warm, other._replace(promise_until=other.release, late_cost=1))),
        op("A/x", "A", 0, 1),
        op("A/y", "A", 2, 3),
        op("B/heat", "B", 4, 5),
    )
    assert late.operations[-1] == op("B/heat", "B", 1.5, 2.5)
