"""`exact` proves the papers' optima, and claims no more than it has shown."""

import sys
from dataclasses import replace
from random import Random

import pytest
from pytest import approx
from support.problems import NIGHT_IS_CHEAP, op, order, problem, state, task
from support.random_shops import disrupted, random_problem
from support.solving import solved

from benchmarks import plants
from benchmarks.factory import factory
from benchmarks.trial import problem_of
from retakt.solvers.exact import improve, misfit
from retakt.solvers.settings import Settings
from retakt.solvers.solve import repair
from retakt.solvers.verifier import verify

algebra = pytest.importorskip("retakt.solvers.exact.algebra", reason="the extra `exact` is not installed")

AMPLE = 10**6
CUT = task("cut", {"saw": 2})


@pytest.mark.parametrize(("recipe", "optimum"), [(plants.workshop, 94), (plants.weighted, 12.2)])
def test_the_published_optima_are_proved(recipe, optimum, tmp_path):
    plan = solved(problem_of(recipe().write(tmp_path)), "exact", iterations=AMPLE)
    assert (plan.cost, plan.search.lower_bound) == approx((optimum, optimum), abs=0.001)
    assert (plan.search.proven_optimal, plan.search.notes) == (True, ())


@pytest.mark.parametrize(
    "case", [plants.tou(3, 2, 1), plants.cooling(5, 2, 1), plants.precast(3, 1), plants.acceptance(6, 1)]
)
def test_auto_agrees_with_the_proof_on_each_kind_of_shop(case, tmp_path):
    shop = problem_of(case.write(tmp_path))
    proof = solved(shop, "exact", iterations=AMPLE)
    assert proof.search.proven_optimal
    assert solved(shop, "auto", iterations=50_000).cost == approx(proof.cost, abs=0.01)


def test_no_plan_of_autos_is_below_a_bound_and_none_is_made_worse():
    bounded = 0
    for seed in range(4):
        chance = Random(seed)
        shop = random_problem(chance, 2)
        shop = disrupted(chance, shop, repair(shop))
        rival = solved(shop, "auto")
        plan = improve(shop, Settings(iterations=1000, threads=1), rival)
        verify(shop, plan)
        if plan.search.lower_bound is not None:
            bounded += 1
            assert plan.search.lower_bound <= plan.cost <= rival.cost + 0.001
    assert bounded


def test_a_second_that_saves_a_dear_start_up_is_not_lost_to_the_grid():
    saw = {"saw": {"startup_kwh": 100}}
    shop = problem(order("A", CUT, due=9, early_cost=1, late_cost=99), machines=saw, tariff=NIGHT_IS_CHEAP)
    plan = solved(shop, "exact", iterations=AMPLE)
    assert plan.operations == (op("A/cut", "saw", 6 - 1 / 3600, 8 - 1 / 3600),)
    assert plan.search.proven_optimal


def test_a_horizon_that_might_hide_a_better_plan_is_named_and_proves_nothing():
    december = {"price": 3, "bands": [{"from": "00:00", "to": "24:00", "months": [12], "price": 1}]}
    search = solved(problem(order("A", CUT._replace(kw=10)), tariff=december), "exact", iterations=AMPLE).search
    assert (search.proven_optimal, search.lower_bound) == (False, approx(20))
    assert "Plans that end after 2027-01-07 02:00 were not considered." in search.notes


def test_a_rule_that_is_modelled_only_in_part_is_named():
    route = order("A", CUT, task("cure", {"kiln": 1}, at_once=True), due=3, late_cost=1)
    shop = problem(route, machines={"kiln": {"unlimited": True}}, states={"kiln": state(2, 5)})
    plan = solved(shop, "exact", iterations=AMPLE)
    assert (plan.cost, plan.search.proven_optimal) == (approx(3), False)
    assert "at_once" in plan.search.notes[0]


def test_a_shop_that_is_too_large_keeps_its_plan_and_says_so(monkeypatch, tmp_path):
    monkeypatch.setattr(algebra, "MOST_VARIABLES", 500)
    shop = problem_of(factory(10, 1).write(tmp_path))
    start = repair(shop)
    plan = improve(shop, Settings(seconds=60), start)
    assert (plan.operations, plan.search.proven_optimal) == (start.operations, False)
    assert "use auto" in plan.search.notes[0]


def test_it_passes_better_plans_on_and_stops_when_asked(tmp_path):
    shop, passed_on = problem_of(plants.hybrid(15, 4, 1).write(tmp_path)), []
    first = repair(shop)
    late = tuple(o._replace(work=((o.start + 3600, o.end + 3600),)) for o in first.operations)
    start = replace(first, operations=late, cost=first.cost + 60)
    plan = improve(shop, Settings(seconds=3600, threads=1), start, passed_on.append, lambda: bool(passed_on))
    assert verify(shop, plan).costs["total"] <= verify(shop, passed_on[0]).costs["total"] < start.cost


def test_without_or_tools_the_remedy_is_given(monkeypatch):
    assert misfit(problem()) is None
    monkeypatch.setitem(sys.modules, "ortools", None)
    assert "pip install ortools" in misfit(problem())
