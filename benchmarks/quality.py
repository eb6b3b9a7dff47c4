"""How good the plans are: against the best known cost, and against PyJobShop where it can model the shop."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from importlib.util import find_spec
from itertools import chain
from pathlib import Path
from statistics import mean, median
from typing import NamedTuple

from . import coupled, plants, rival
from .bench import Bench, Row, Table
from .case import Case
from .factory import factory
from .public import BRANDIMARTE, TAILLARD, read_fjs, taillard
from .public_files import PUBLIC
from .trial import problem_of

PROVING_SECONDS = 20
NONE = "–"


class Entry(NamedTuple):
    name: str
    make: Callable[[], Case | Path]
    best: float | None = None
    to_prove: bool = False


def drawn(recipe: Callable[..., Case], *arguments: int, best: float | None = None, to_prove: bool = False) -> Entry:
    return Entry(" ".join(map(str, (recipe.__name__, *arguments))), partial(recipe, *arguments), best, to_prove)


class Comparison:
    """Retakt gets each of the `seconds`, and PyJobShop the last.

    A gap is from the best known cost or, where none is known, from the best of the plans in its row.
    """

    def __init__(self, bench: Bench, title: str, seconds: Sequence[float], entries: Sequence[Entry]) -> None:
        self.bench, self.seconds = bench, list(dict.fromkeys(map(bench.time, seconds)))
        solvers = [*(f"Retakt, {time:g} s" for time in self.seconds), f"PyJobShop, {self.seconds[-1]:g} s"]
        self.gaps: dict[str, list[float]] = {solver: [] for solver in solvers}
        headings = "case", "operations", "best known", *(heading for solver in solvers for heading in (solver, "gap"))
        rows = [partial(self._measure, entry) for entry in entries[: 1 if bench.quick else None]]
        self.table = Table(title, headings, rows, self._summary)

    def _measure(self, entry: Entry) -> Row:
        bench, case = self.bench, self.bench.folder(entry.name, entry.make())
        best = self._proved(case) if entry.to_prove else entry.best
        trials = [[seeded.run(case, time) for seeded in bench.each_seed()] for time in self.seconds]
        if best is None and trials[-1][0].plan["search"]["proven_optimal"]:
            best = trials[-1][0].cost
        contested = bench.with_rival and rival.can_model(problem_of(case))
        theirs = rival.cost(case, self.seconds[-1], bench.threads) if contested else None
        costs = [*([trial.cost for trial in runs] for runs in trials), [] if theirs is None else [theirs]]
        reference = min(min(runs) for runs in costs if runs) if best is None and theirs is not None else best
        results = [
            self._result(solver, runs, reference) if runs else ("no plan" if contested else NONE, NONE)
            for solver, runs in zip(self.gaps, costs, strict=True)
        ]
        operations = f"{trials[0][0].plan['summary']['operations']:,}"
        return entry.name, operations, NONE if best is None else _amount(best), *chain.from_iterable(results)

    def _proved(self, case: Path) -> float | None:
        if find_spec("ortools") is None:
            return None
        proof = self.bench.run(case, PROVING_SECONDS, "--solver", "exact")
        return proof.cost if proof.plan["search"]["proven_optimal"] else None

    def _result(self, solver: str, costs: Sequence[float], reference: float | None) -> tuple[str, str]:
        """The median, with the range if there is one."""
        least, cost, most = min(costs), median(costs), max(costs)
        told = _amount(cost) + (f" ({_amount(least)} to {_amount(most)})" if most - least >= 0.01 else "")
        if not reference:
            return told, NONE
        self.gaps[solver].append(100 * (round(cost, 2) - round(reference, 2)) / abs(reference))
        return told, f"{self.gaps[solver][-1]:.2f}%"

    def _summary(self) -> str:
        means = [f"{solver}: {mean(gaps):.2f}% over {len(gaps)}" for solver, gaps in self.gaps.items() if gaps]
        return f"Mean gaps. {'. '.join(means)}." if means else ""


def _amount(cost: float) -> str:
    return f"{cost:,.2f}".removesuffix(".00")


def optima(bench: Bench) -> Iterator[Table]:
    small = (plants.tou, 4, 3, 1), (plants.cooling, 8, 2, 1), (plants.precast, 6, 1), (plants.acceptance, 10, 1)
    entries = [drawn(plants.workshop, best=94), drawn(plants.weighted, best=12.2)]
    yield Comparison(bench, "Proved optima", [2], entries + [drawn(*case, to_prove=True) for case in small]).table


def flow_shops(bench: Bench) -> Iterator[Table]:
    entries = [Entry(name, partial(taillard, name), instance.best) for name, instance in TAILLARD.items()]
    yield Comparison(bench, "Taillard's flow shops", [10], entries).table


def flexible(bench: Bench) -> Iterator[Table]:
    entries = [drawn(plants.flexible, 20, 10, 1), drawn(plants.flexible, 30, 15, 1), drawn(plants.hybrid, 30, 5, 1)]
    yield Comparison(bench, "Flexible job shops", (1, 10), entries).table


def due_dates(bench: Bench) -> Iterator[Table]:
    recipes = (plants.tardiness, 1), (plants.tardiness, 2), (plants.common_due_date, 1), (plants.acceptance, 1)
    yield Comparison(
        bench, "Due dates on one machine", [10], [drawn(recipe, 50, seed) for recipe, seed in recipes]
    ).table


def shops(bench: Bench) -> Iterator[Table]:
    cases = (plants.tou, 20, 6, 1), (plants.cooling, 40, 6, 1), (plants.precast, 30, 1), (factory, 60, 1)
    yield Comparison(bench, "Shops with prices, shifts and cooling", [10], [drawn(*case) for case in cases]).table


def crews_and_moulds(bench: Bench) -> Iterator[Table]:
    crews = [drawn(coupled.crews, jobs, machines, 1) for jobs, machines in ((10, 8), (20, 8), (40, 12))]
    yield Comparison(bench, "Setters and operators", (1, 10), crews).table
    yield Comparison(bench, "Moulds", [10], [drawn(coupled.moulds, pieces, 1) for pieces in (20, 50)]).table


def public_suite(bench: Bench, name: str, folder: Path) -> Iterator[Table]:
    suite = PUBLIC[name]
    entries = [
        Entry(" ".join(map(str, (stem, *more))), partial(suite.read, folder / suite.path.format(stem), *more), best)
        for (stem, *more), best in suite.best.items()
    ]
    yield Comparison(bench, suite.title, (1, 10), entries).table


def fjs_files(bench: Bench, folder: Path) -> Iterator[Table]:
    files = sorted(folder.glob("*.fjs"))
    entries = [Entry(file.stem, partial(read_fjs, file), BRANDIMARTE.get(file.stem.lower())) for file in files]
    yield Comparison(bench, f"Flexible job shops in {folder.name}", (1, 10), entries).table


def case_folders(bench: Bench, folders: Sequence[Path]) -> Iterator[Table]:
    yield Comparison(bench, "Given cases", [10], [Entry(folder.name, folder.resolve) for folder in folders]).table
