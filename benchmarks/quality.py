"""How good the plans are: against the best known cost, and against PyJobShop where it can model the shop."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from . import coupled, plants, rival
from .bench import Bench, Row, Table
from .case import Case
from .factory import factory
from .public import BRANDIMARTE, TAILLARD, read_fjs, taillard
from .public_files import PUBLIC
from .trial import problem_of

HEADINGS = "case", "operations", "best known", "Retakt", "gap", "PyJobShop", "gap"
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
    """A gap is from the best known cost or, where none is known, from the better of the two plans."""

    def __init__(self, bench: Bench, title: str, seconds: float, entries: Sequence[Entry]) -> None:
        self.bench, self.seconds = bench, bench.time(seconds)
        self.gaps: dict[str, list[float]] = {"Retakt": [], "PyJobShop": []}
        rows = [partial(self._measure, entry) for entry in entries[: 1 if bench.quick else None]]
        self.table = Table(f"{title}, {self.seconds:g} s", HEADINGS, rows, self._summary)

    def _measure(self, entry: Entry) -> Row:
        bench, case = self.bench, self.bench.folder(entry.name, entry.make())
        best = self._proved(case) if entry.to_prove else entry.best
        trial = bench.run(case, self.seconds)
        if best is None and trial.plan["search"]["proven_optimal"]:
            best = trial.cost
        contested = bench.with_rival and rival.can_model(problem_of(case))
        theirs = rival.cost(case, self.seconds, bench.threads) if contested else None
        reference = best if best is not None or theirs is None else min(trial.cost, theirs)
        return (
            entry.name,
            f"{trial.plan['summary']['operations']:,}",
            NONE if best is None else _amount(best),
            *self._result("Retakt", trial.cost, reference),
            *(
                ("no plan" if contested else NONE, NONE)
                if theirs is None
                else self._result("PyJobShop", theirs, reference)
            ),
        )

    def _proved(self, case: Path) -> float | None:
        if find_spec("ortools") is None:
            return None
        proof = self.bench.run(case, PROVING_SECONDS, "--solver", "exact")
        return proof.cost if proof.plan["search"]["proven_optimal"] else None

    def _result(self, solver: str, cost: float, reference: float | None) -> tuple[str, str]:
        if not reference:
            return _amount(cost), NONE
        self.gaps[solver].append(100 * (round(cost, 2) - round(reference, 2)) / abs(reference))
        return _amount(cost), f"{self.gaps[solver][-1]:.2f}%"

    def _summary(self) -> str:
        means = [f"{solver} {mean(gaps):.2f}% over {len(gaps)}" for solver, gaps in self.gaps.items() if gaps]
        return f"Mean gap: {', '.join(means)}." if means else ""


def _amount(cost: float) -> str:
    return f"{cost:,.2f}".removesuffix(".00")


def optima(bench: Bench) -> Iterator[Table]:
    small = (plants.tou, 4, 3, 1), (plants.cooling, 8, 2, 1), (plants.precast, 6, 1), (plants.acceptance, 10, 1)
    entries = [drawn(plants.workshop, best=94), drawn(plants.weighted, best=12.2)]
    yield Comparison(bench, "Proved optima", 2, entries + [drawn(*case, to_prove=True) for case in small]).table


def flow_shops(bench: Bench) -> Iterator[Table]:
    entries = [Entry(name, partial(taillard, name), instance.best) for name, instance in TAILLARD.items()]
    yield Comparison(bench, "Taillard's flow shops", 10, entries).table


def flexible(bench: Bench) -> Iterator[Table]:
    entries = [drawn(plants.flexible, 20, 10, 1), drawn(plants.flexible, 30, 15, 1), drawn(plants.hybrid, 30, 5, 1)]
    for seconds in (1, 10):
        yield Comparison(bench, "Flexible job shops", seconds, entries).table


def due_dates(bench: Bench) -> Iterator[Table]:
    recipes = (plants.tardiness, 1), (plants.tardiness, 2), (plants.common_due_date, 1), (plants.acceptance, 1)
    yield Comparison(bench, "Due dates on one machine", 10, [drawn(recipe, 50, seed) for recipe, seed in recipes]).table


def shops(bench: Bench) -> Iterator[Table]:
    cases = (plants.tou, 20, 6, 1), (plants.cooling, 40, 6, 1), (plants.precast, 30, 1), (factory, 60, 1)
    yield Comparison(bench, "Shops with prices, shifts and cooling", 10, [drawn(*case) for case in cases]).table


def crews_and_moulds(bench: Bench) -> Iterator[Table]:
    crews = [drawn(coupled.crews, jobs, machines, 1) for jobs, machines in ((10, 8), (20, 8), (40, 12))]
    for seconds in (1, 10):
        yield Comparison(bench, "Setters and operators", seconds, crews).table
    yield Comparison(bench, "Moulds", 10, [drawn(coupled.moulds, pieces, 1) for pieces in (20, 50)]).table


def public_suite(bench: Bench, name: str, folder: Path) -> Iterator[Table]:
    suite = PUBLIC[name]
    entries = [
        Entry(" ".join(map(str, (stem, *more))), partial(suite.read, folder / suite.path.format(stem), *more), best)
        for (stem, *more), best in suite.best.items()
    ]
    for seconds in (1, 10):
        yield Comparison(bench, suite.title, seconds, entries).table


def fjs_files(bench: Bench, folder: Path) -> Iterator[Table]:
    files = sorted(folder.glob("*.fjs"))
    entries = [Entry(file.stem, partial(read_fjs, file), BRANDIMARTE.get(file.stem.lower())) for file in files]
    for seconds in (1, 10):
        yield Comparison(bench, f"Flexible job shops in {folder.name}", seconds, entries).table


def case_folders(bench: Bench, folders: Sequence[Path]) -> Iterator[Table]:
    yield Comparison(bench, "Given cases", 10, [Entry(folder.name, folder.resolve) for folder in folders]).table
