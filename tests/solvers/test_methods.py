"""The published methods: their results on the papers' examples, their parameters, and their operators."""

import numpy as np
import pytest
from support.problems import order, problem, task
from support.solving import problem_from, solved

from benchmarks import plants
from retakt.solvers import methods
from retakt.solvers.methods import genetic
from retakt.solvers.methods.trials import Chance
from retakt.solvers.problem import Link
from retakt.solvers.solve import misfit
from retakt.solvers.verifier import verify

ENOUGH = 10**8
CUT_THEN_FORM = order("A", task("cut", {"saw": 1}), task("form", {"press": 1, "hammer": 2}))
FORM_THEN_CUT = order("B", task("form", {"press": 1}), task("cut", {"saw": 1}))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("solver", "case", "published"), [("iga-ts", plants.workshop, 95), ("ga-ts", plants.weighted, 16.1)]
)
def test_a_method_matches_its_paper_and_stops_by_its_own_rule(tmp_path, solver, case, published):
    plan = solved(problem_from(case(), tmp_path), solver, iterations=ENOUGH)
    assert round(plan.cost, 2) <= published
    assert plan.search.iterations < ENOUGH


def test_ga_vns_finds_what_exact_proves(tmp_path):
    pytest.importorskip("ortools")
    shop = problem_from(plants.cooling(6, 2, 1), tmp_path)
    proof = solved(shop, "exact", iterations=None, seconds=120)
    assert proof.search.proven_optimal
    assert solved(shop, "ga-vns", iterations=ENOUGH).cost == pytest.approx(proof.cost)


def test_the_last_two_stages_of_ehts_lower_the_bill(tmp_path):
    def bill(**stages):
        shop = problem_from(plants.tou(10, 6, 1), tmp_path, ehts={"tabu_iterations": 20, **stages})
        return verify(shop, solved(shop, "ehts", iterations=ENOUGH)).bill

    assert bill() < bill(energy_adjustment=False, due_date_configuration=False)


@pytest.mark.parametrize(
    ("solver", "case", "searches"),
    [
        ("ga-vns", plants.cooling(12, 3, 1), ("both", "ga", "vns")),
        ("iga-ts", plants.hybrid(8, 3, 1), ("both", "ga", "greedy")),
        ("ga-ts-precast", plants.precast(15, 1), ("both", "ga", "tabu")),
    ],
)
def test_each_baseline_is_a_search_of_its_own(tmp_path, solver, case, searches):
    shops = [problem_from(case, tmp_path, **{solver: {"search": search}}) for search in searches]
    assert len({solved(shop, solver, iterations=3000).operations for shop in shops}) == len(searches)


@pytest.mark.parametrize(
    ("solver", "shop", "words"),
    [
        ("ga-vns", problem(CUT_THEN_FORM), "plans orders of one step, but order A has 2"),
        ("ehts", problem(CUT_THEN_FORM), "step form of order A can run on 2"),
        ("iga-ts", problem(CUT_THEN_FORM, FORM_THEN_CUT), "needs work to flow one way"),
        ("ga-ts", problem(CUT_THEN_FORM, same_order=True), "same_order = true forbids"),
        ("ga-ts", problem(CUT_THEN_FORM, solvers={"ga-ts": {"populaton": 9}}), "did you mean population?"),
        ("ga-ts", problem(CUT_THEN_FORM, solvers={"ga-ts": {"mutation": 2}}), "solvers.ga-ts.mutation"),
    ],
)
def test_a_method_says_why_it_does_not_fit(solver, shop, words):
    assert words in misfit(solver, shop)


@pytest.mark.parametrize("solver", methods.METHODS)
def test_no_method_takes_rules_that_its_encoding_cannot_express(solver):
    cut, form = task("cut", {"saw": 1}), task("form", {"press": 1})
    shops = {
        "links": problem(order("A", cut), order("B", cut._replace(links=(Link("A"),)))),
        "network": problem(order("A", cut, form._replace(after=()))),
        "transfer lot": problem(order("A", cut, form._replace(transfer=2))),
        "loads": problem(order("A", cut), machines={"saw": {"capacity": 2}}),
    }
    assert [words for words, shop in shops.items() if words not in methods.misfit(solver, shop)] == []


@pytest.mark.parametrize("name", ["job", "position", "two_point", "order"])
def test_crossovers_mix_permutations_into_permutations(name):
    chance, children = Chance(1), set()
    for _ in range(50):
        one, other = np.arange(8), np.arange(8)[::-1].copy()
        getattr(genetic, f"{name}_crossover")(chance, one, other)
        assert sorted(one) == sorted(other) == list(range(8))
        children.add(tuple(one))
    assert len(children) > 10
