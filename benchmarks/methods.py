"""Repeats each paper's main comparison, with `auto` beside it: on one thread, for as long as the method took."""

import argparse
import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import mean, median
from typing import NamedTuple

from retakt.solvers import methods
from retakt.solvers.budget import Budget
from retakt.solvers.engine.incumbent import Incumbent
from retakt.solvers.engine.repair import repaired
from retakt.solvers.plan import Plan
from retakt.solvers.problem import Problem
from retakt.solvers.settings import Settings
from retakt.solvers.solve import solve
from retakt.solvers.verifier import verify

from . import plants
from .bench import Row, Table, add_output_option, measure, spread
from .case import Case
from .trial import problem_of

Parameters = Mapping[str, object]
LONGEST_SECONDS = 60
SHORT_TIMES = 0.1, 0.3
# The paper's 0.8 s would make this one table take an hour. --paper-time restores it.
SECONDS_PER_PIECE = 0.04


class Paper(NamedTuple):
    """`cases` take a seed. Those in `endless` have no stopping rule of their own, and get the method's time.

    With `by_revenue`, the figure is the net revenue, and the baselines must keep each order's due date.
    """

    method: str
    cases: Mapping[str, Callable[[int], Case]]
    baselines: Mapping[str, Parameters]
    endless: tuple[str, ...] = ()
    by_revenue: bool = False


def _sizes(recipe: Callable[..., Case], *sizes: tuple[int, ...]) -> dict[str, Callable[[int], Case]]:
    return {" ".join(map(str, (recipe.__name__, *size))): partial(recipe, *size) for size in sizes}


FIRST_STAGE = {"energy_adjustment": False, "due_date_configuration": False}
WITH_TAIL = FIRST_STAGE | {"start": "random", "extra_neighbours": 0}
PAPERS = (
    Paper(
        "ehts",
        _sizes(plants.tou, (10, 6), (30, 8), (50, 10)),
        {"stage 1": FIRST_STAGE, "tabu with tail": WITH_TAIL, "plain tabu": WITH_TAIL | {"rejected_tail": False}},
        by_revenue=True,
    ),
    Paper(
        "ga-ts",
        {"weighted": lambda _: plants.weighted()} | _sizes(plants.flexible, (10, 6), (20, 10)),
        {"GA alone": {"tabu_iterations": 0}},
    ),
    Paper(
        "ga-vns",
        _sizes(plants.cooling, (8, 2), (20, 3), (40, 6)),
        {
            "GA alone": {"search": "ga"},
            "VNS alone": {"search": "vns", "shake": False},
            "no shake": {"shake": False},
            "cheaper heat": {"heat": "cheaper"},
        },
    ),
    Paper(
        "iga-ts",
        {"workshop": lambda _: plants.workshop()} | _sizes(plants.hybrid, (10, 5), (15, 5)),
        {"GA alone": {"search": "ga"}, "iterated greedy": {"search": "greedy"}},
        endless=("iterated greedy",),
    ),
    Paper(
        "ga-ts-precast",
        _sizes(plants.precast, (20,), (50,), (70,)),
        {
            "GA alone": {"search": "ga", "population": 80, "crossover": 0.9},
            "tabu alone": {"search": "tabu", "extra_neighbours": 5},
        },
    ),
)


def _due_dates_fixed(problem: Problem) -> Problem:
    return replace(problem, orders=tuple(order._replace(promise_until=order.promise_from) for order in problem.orders))


class Comparison:
    """Medians over the seeds of the searches. The summary gives each rival's mean distance from the method."""

    def __init__(self, paper: Paper, asked: argparse.Namespace, scratch: Path) -> None:
        self.paper, self.asked, self.scratch = paper, asked, scratch
        self.gaps: dict[str, list[float]] = defaultdict(list)
        self.bill_gaps: dict[str, list[float]] = defaultdict(list)
        self.rejected: Counter[str] = Counter()
        self.runs = self.auto_no_worse = 0
        title = f"`{paper.method}`: {'net revenue' if paper.by_revenue else 'cost'}"
        headings = "case", "seconds", paper.method, *paper.baselines, "auto"
        rows = [partial(self._row, name) for name in list(paper.cases)[: 1 if asked.quick else None]]
        self.table = Table(title, headings, rows, self._summary)

    def _row(self, name: str) -> Row:
        runs = [self._run(name, seed) for seed in range(1, self.asked.seeds + 1)]
        seconds, *figures = zip(*runs, strict=True)
        return (
            name,
            f"{median(seconds):.1f}",
            *(spread(each, "{:,.1f}" if max(each) < 100 else "{:,.0f}") for each in figures),
        )

    def _run(self, name: str, seed: int) -> Sequence[float]:
        paper = self.paper
        problem = problem_of(paper.cases[name](1).write(self.scratch / name))
        plan, seconds = self._own_plan(problem, {}, seed, LONGEST_SECONDS)
        plans = {paper.method: plan}
        for rival, parameters in paper.baselines.items():
            time = seconds if rival in paper.endless else LONGEST_SECONDS
            plans[rival], _ = self._own_plan(
                _due_dates_fixed(problem) if paper.by_revenue else problem, parameters, seed, time
            )
        plans["auto"] = solve(problem, Settings("auto", seconds, seed=seed, threads=1))
        verdicts = {rival: verify(problem, plan) for rival, plan in plans.items()}
        revenue = sum(order.revenue for order in problem.orders)
        costs = {rival: verdict.costs["total"] for rival, verdict in verdicts.items()}
        figures = {rival: revenue - cost if paper.by_revenue else cost for rival, cost in costs.items()}
        bills = {rival: verdicts[rival].bill / len(plan.promises) for rival, plan in plans.items()}
        self.rejected.update({rival: len(plan.rejected) for rival, plan in plans.items()})
        for rival in list(plans)[1:]:
            self.gaps[rival].append(figures[rival] / figures[paper.method] - 1)
            if paper.by_revenue:
                self.bill_gaps[rival].append(bills[rival] / bills[paper.method] - 1)
        self.runs += 1
        self.auto_no_worse += round(costs["auto"], 2) <= round(costs[paper.method], 2)
        return seconds, *figures.values()

    def _own_plan(self, problem: Problem, parameters: Parameters, seed: int, seconds: float) -> tuple[Plan, float]:
        """`solve` would return the repaired plan where that is better, which hides how weak a baseline is."""
        method = self.paper.method
        if method == "ga-ts-precast" and not self.asked.paper_time:
            parameters = {**parameters, "seconds_per_order": SECONDS_PER_PIECE}
        problem = replace(problem, plant=problem.plant.model_copy(update={"solvers": {method: parameters}}))
        model = repaired(problem)
        budget = Budget(Settings(method, seconds, seed=seed, threads=1))
        plan = methods.improve(method, Incumbent(model, budget), budget, warm=False).own_plan()
        assert plan, f"{method} made no plan in {seconds:g} s"
        return plan, budget.seconds

    def _summary(self) -> str:
        def listed(gaps: Mapping[str, list[float]]) -> str:
            return ", ".join(f"{rival} {mean(each):+.1%}" for rival, each in gaps.items())

        rejected = ", ".join(f"{rival} {count}" for rival, count in self.rejected.items())
        bills = f" Bill per accepted order: {listed(self.bill_gaps)}. Rejected: {rejected}." if self.bill_gaps else ""
        auto = f"`auto` was no worse in {self.auto_no_worse} of {self.runs} runs."
        return f"Against `{self.paper.method}`: {listed(self.gaps)}.{bills} {auto}"


def _in_a_hurry(paper: Paper, seeds: int, scratch: Path) -> Row:
    """For each time: on how many cases the median cost of `auto` is above the method's, and its worst distance."""
    problems = [problem_of(make(1).write(scratch / name)) for name, make in paper.cases.items()]

    def cost(problem: Problem, solver: str, seconds: float) -> float:
        solve(problem, Settings(solver, iterations=100, threads=1))  # loads the kernels
        plans = (solve(problem, Settings(solver, seconds, seed=seed + 1, threads=1)) for seed in range(seeds))
        return round(median(verify(problem, plan).costs["total"] for plan in plans), 2)

    cells = []
    for seconds in SHORT_TIMES:
        gaps = [cost(problem, "auto", seconds) / cost(problem, paper.method, seconds) - 1 for problem in problems]
        cells.append(f"{sum(gap > 0 for gap in gaps)} of {len(gaps)}; at worst {max(gaps):+.2%}")
    return f"`{paper.method}`", *cells


def main(argv: list[str]) -> None:
    names = [paper.method for paper in PAPERS]
    parser = argparse.ArgumentParser("python -m benchmarks methods", description=__doc__)
    parser.add_argument("--only", choices=names, nargs="+", default=names, metavar="METHOD", help=", ".join(names))
    parser.add_argument("--seeds", type=int, default=5, help="of the searches (default: 5)")
    parser.add_argument("--paper-time", action="store_true", help="give ga-ts-precast its 0.8 s for each piece")
    parser.add_argument("--quick", action="store_true", help="one small case of each paper, to try the command")
    add_output_option(parser)
    asked = parser.parse_args(argv)
    with tempfile.TemporaryDirectory() as scratch:
        papers = [paper for paper in PAPERS if paper.method in asked.only]
        tables = [Comparison(paper, asked, Path(scratch)).table for paper in papers]
        rows = [partial(_in_a_hurry, paper, asked.seeds, Path(scratch)) for paper in papers]
        headings = "method", *(f"{seconds:g} s" for seconds in SHORT_TIMES)
        measure([*tables, Table("Cases that `auto` loses at short times", headings, rows)], asked.into)
