"""The search for a line that must reject orders."""

from dataclasses import replace
from statistics import median

import pytest
from support.problems import order, problem, task
from support.solving import problem_from, solved

from benchmarks import plants
from retakt.solvers.auto.overbooked import Sorter, is_overbooked_line
from retakt.solvers.engine.readout import read_plan
from retakt.solvers.engine.repair import load, repaired
from retakt.solvers.engine.tables import NEVER
from retakt.solvers.verifier import verify


def offer(name, hours, revenue):
    steps = task("cut", {"saw": hours}), task("form", {"press": 1})
    return order(name, *steps, due=5, deadline=5, rejectable=True, revenue=revenue)


def sorted_plan(shop, moves, temperature):
    model = repaired(shop)
    assert is_overbooked_line(model.shop)
    sorter = Sorter(model.shop, 1)
    sorter.sequence.sorting.temperature = temperature
    sorter.work(moves, NEVER)
    load(model.shop, sorter.choices())
    return read_plan(model, model.shop), sorter.sequence.sorting.best_cost


def test_one_long_order_is_traded_for_two_short_ones(kernels):
    shop = problem(offer("A", 4, 30), offer("B", 2, 20), offer("C", 2, 20), same_order=True)
    plan, _ = sorted_plan(shop, 100, temperature=1)
    assert (plan.rejected, verify(shop, plan).costs["total"]) == (("A",), 30)


def test_a_firm_order_is_kept_whatever_the_others_earn(kernels):
    firm = offer("A", 4, 0)._replace(rejectable=False)
    shop = problem(firm, offer("B", 2, 20), offer("C", 2, 20), same_order=True)
    plan, _ = sorted_plan(shop, 100, temperature=1)
    assert (plan.rejected, verify(shop, plan).past_deadline) == (("B", "C"), {})


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_its_own_cost_is_the_verifiers(seed, kernels, tmp_path):
    shop = problem_from(plants.tou(10, 6, seed), tmp_path)
    plan, cost = sorted_plan(shop, 2000, temperature=100)
    assert verify(shop, plan).costs["total"] == pytest.approx(cost)


def test_it_leaves_a_line_with_a_pin_to_the_engine(kernels):
    pinned = offer("A", 4, 30)
    shop = problem(pinned, offer("B", 2, 20), offer("C", 2, 20), same_order=True)
    pinned = pinned._replace(tasks=(pinned.tasks[0]._replace(pinned_start=shop.now), pinned.tasks[1]))
    assert not is_overbooked_line(repaired(replace(shop, orders=(pinned, *shop.orders[1:]))).shop)


def test_auto_is_ahead_of_ehts_after_as_many_moves(kernels, tmp_path):
    shop = problem_from(plants.tou(20, 6, 1), tmp_path)

    def usual_cost(solver):
        return median(solved(shop, solver, iterations=20_000, seed=seed).cost for seed in range(1, 6))

    assert usual_cost("auto") < usual_cost("ehts")
