"""Switches off each of the annealer's special terms and stages in turn, on the cases in which it can act."""

import argparse
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from functools import cache, partial
from pathlib import Path
from statistics import mean, median
from typing import NamedTuple
from unittest.mock import patch
from zoneinfo import ZoneInfo

from retakt.daemon.site import Site
from retakt.solvers.problem import Problem
from retakt.solvers.settings import Settings
from retakt.solvers.solve import solve
from retakt.solvers.timeline import HOUR
from retakt.solvers.verifier import verify

from . import coupled, plants
from .bench import Row, Table, add_output_option, measure, spread
from .factory import factory
from .live_site import busiest_machines
from .office import office
from .trial import problem_of

OF_ONE_STEP = (plants.tardiness, 50, 1), (plants.common_due_date, 50, 1), (plants.cooling, 40, 6, 1)
IN_LINE = ((plants.precast, 30, 1),)
OVERBOOKED = (plants.acceptance, 50, 1), (plants.tou, 20, 6, 1)
SMALL, LARGE, HUGE = (((factory, orders, 1),) for orders in (60, 200, 1000))
METERED = (coupled.peak, 12, 4, 1), (coupled.works, 30, 1)
SHOCKS = ("breakdown", 26), ("breakdown", 52)
ROUTED = (*SMALL, *LARGE, *HUGE, METERED[1], *SHOCKS)
ALL = (*OF_ONE_STEP, *IN_LINE, *OVERBOOKED, *SMALL, *LARGE, *HUGE, *METERED, *SHOCKS)

Spec = tuple[object, ...]


class Switch(NamedTuple):
    cases: tuple[Spec, ...]
    values: Mapping[str, object]  # by their names in `solvers.auto`


def _nothing(*_: object) -> Iterator[None]:
    return iter(())


SWITCHES = {
    "nothing": Switch(ALL, {}),
    "reluctance to accept": Switch(
        (*SMALL, *LARGE, *HUGE, METERED[1]), {"cycles.RELUCTANCE": 0.0, "cycles.RELUCTANCE_IN_HASTE": 0.0}
    ),
    "overtaking": Switch(ROUTED, {"annealing.chain.OVERTAKING_SHARE": 0.0}),
    "more time for moves that gain": Switch(ALL, {"annealing.chain.EQUAL_SHARE": 1.0}),
    "rescues": Switch(ROUTED, {"cycles.RESCUE_SHARE": 0.0, "recovery.mending.RESCUING_SHARE": 0.0}),
    "recovery": Switch(SHOCKS, {"cycles.Annealing._recover": _nothing}),
    "second repair": Switch(SHOCKS, {"recovery.first_aid.matched_up": lambda _: None}),
    "descent before the first plan": Switch(SHOCKS, {"recovery.first_aid.TURNS": 0}),
    "probing of ceilings": Switch(METERED, {"cycles.Annealing._probe": _nothing}),
    "refining cycles": Switch(ALL, {"cycles.REFINING_SHARE": 0.0}),
    "zones": Switch((*LARGE, *HUGE, *SHOCKS), {"cycles.SHARED_ABOVE": 10**9}),
    "polish": Switch(ALL, {"search.polish": lambda *_: None}),
}


def after_a_breakdown(folder: Path, hour: int) -> Problem:
    """`factory 200 1` is planned well, and then its busiest machine is down for eight hours."""
    case = factory(200, 1)
    start = int(case.now.replace(tzinfo=ZoneInfo(case.plant["timezone"])).timestamp())
    with office(Site(case.write(folder)), start) as desk:
        desk.take(case.orders)
        busiest = busiest_machines(desk.replan(1_000_000))[0]
        desk.clock.catch_up(start + hour * HOUR)
        desk.take([{"machine": busiest, "state": "down", "until": case.at(hour + 8)}])
        return desk.live.situation().problem


class Ablation:
    """All the runs of one case and seed follow each other, as the machine's speed drifts."""

    def __init__(self, scratch: Path, switches: Mapping[str, Switch], seconds: float, seeds: int) -> None:
        self._scratch, self._switches, self._seconds, self._seeds = scratch, switches, seconds, seeds
        self._rises = cache(self._measure)

    def row(self, name: str) -> Row:
        cases = self._switches[name].cases
        rises = [self._rises(spec)[name] for spec in cases]
        most, where = max(zip(map(median, rises), map(_name, cases), strict=True))
        by_seed = [mean(seed) for seed in zip(*rises, strict=True)]
        print(
            name,
            *(f"{_name(c)} {median(r):+.2%}" for c, r in zip(cases, rises, strict=True)),
            sep="; ",
            file=sys.stderr,
        )
        return name, str(len(cases)), spread(by_seed, "{:+.2%}"), f"{most:+.2%}, `{where}`"

    def _measure(self, spec: Spec) -> dict[str, list[float]]:
        problem = self._problem(spec)
        solve(problem, Settings(iterations=1000))  # loads the kernels
        usual, costs = [], {name: [] for name, switch in self._switches.items() if spec in switch.cases}
        for seed in range(1, self._seeds + 1):
            usual.append(self._cost(problem, seed, {}))
            for name, found in costs.items():
                found.append(self._cost(problem, seed, self._switches[name].values))
        return {name: [cost / mean(usual) - 1 for cost in found] for name, found in costs.items()}

    def _problem(self, spec: Spec) -> Problem:
        (recipe, *arguments), folder = spec, self._scratch / _name(spec)
        if isinstance(recipe, Path):
            return problem_of(recipe)
        return (
            problem_of(recipe(*arguments).write(folder)) if callable(recipe) else after_a_breakdown(folder, *arguments)
        )

    def _cost(self, problem: Problem, seed: int, values: Mapping[str, object]) -> float:
        with ExitStack() as patches:
            for target, value in values.items():
                patches.enter_context(patch(f"retakt.solvers.auto.{target}", value))
            return verify(problem, solve(problem, Settings(seconds=self._seconds, seed=seed))).costs["total"]


def _name(spec: Spec) -> str:
    return " ".join(word.name if isinstance(word, Path) else str(getattr(word, "__name__", word)) for word in spec)


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks ablation", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=SWITCHES, default=list(SWITCHES), metavar="SWITCH")
    parser.add_argument("--cases", type=Path, nargs="+", metavar="FOLDER", help="instead of each switch's own")
    parser.add_argument("--seconds", type=float, default=1)
    parser.add_argument("--seeds", type=int, default=5)
    add_output_option(parser)
    asked = parser.parse_args(argv)
    with tempfile.TemporaryDirectory() as scratch:
        given = tuple((folder,) for folder in asked.cases or ())
        switches = {name: Switch(given or SWITCHES[name].cases, SWITCHES[name].values) for name in asked.only}
        ablation = Ablation(Path(scratch), switches, asked.seconds, asked.seeds)
        headings = "switched off", "cases", "cost", "most, on"
        rows = [partial(ablation.row, name) for name in asked.only]
        measure([Table(f"Each part of the annealer, {asked.seconds:g} s", headings, rows)], asked.into)
