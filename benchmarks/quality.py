"""How good the plans are: against the best known cost, and against PyJobShop where it can model the shop."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from importlib.util import find_spec
from itertools import chain
from pathlib import Path
from statistics import mean
from threading import Event
from typing import NamedTuple

from retakt.solvers.plan import Plan
from retakt.solvers.problem import Problem
from retakt.solvers.settings import Settings
from retakt.solvers.solve import solve
from retakt.solvers.verifier import verify

from . import coupled, plants, rival
from .bench import Bench, Row, Table, spread
from .case import Case
from .factory import factory
from .public import BRANDIMARTE, TAILLARD, read_fjs, taillard
from .public_files import PUBLIC
from .trial import problem_of

SECONDS, PROVING_SECONDS = (1, 10), 20
NONE = "–"


class Entry(NamedTuple):
    name: str
    make: Callable[[], Case | Path]
    best: float | None = None
    to_prove: bool = False


def drawn(recipe: Callable[..., Case], *arguments: int, best: float | None = None, to_prove: bool = False) -> Entry:
    return Entry(" ".join(map(str, (recipe.__name__, *arguments))), partial(recipe, *arguments), best, to_prove)


class Comparison:
    """Retakt gets 1 s and 10 s, and PyJobShop 10 s. A table of the cases is followed by the suite's row of mean gaps.

    A gap is from the best known cost or, where none is known, from the best of the plans in its row.
    """

    def __init__(self, bench: Bench, title: str, entries: Sequence[Entry]) -> None:
        self.bench, self.title, self.seconds = bench, title, list(dict.fromkeys(map(bench.time, SECONDS)))
        solvers = [*(f"Retakt, {time:g} s" for time in self.seconds), f"PyJobShop, {self.seconds[-1]:g} s"]
        self.gaps: dict[str, list[list[float]]] = {solver: [] for solver in solvers}
        self.entries, self.unplanned = entries[: 1 if bench.quick else None], 0
        rows = [partial(self._measure, entry) for entry in self.entries]
        self.tables = (
            Table(title, ("case", "operations", "best known", *solvers), rows),
            Table("Mean gaps", ("suite", "cases", *solvers), [self._summary]),
        )

    def _measure(self, entry: Entry) -> Row:
        bench, case = self.bench, self.bench.folder(entry.name, entry.make())
        problem, seeds = problem_of(case), range(bench.seed, bench.seed + bench.seeds)
        best = self._proved(case) if entry.to_prove else entry.best
        solve(problem, Settings(iterations=100))  # loads the kernels
        costs = [[self._cost(problem, time, seed, best) for seed in seeds] for time in self.seconds]
        contested = bench.with_rival and rival.can_model(problem)
        theirs = rival.costs(case, self.seconds[-1], bench.threads, seeds) if contested else []
        costs.append(theirs if len(theirs) == len(seeds) else [])
        self.unplanned += contested and not costs[-1]
        reference = min(chain(*costs)) if best is None else best
        for gaps, runs in zip(self.gaps.values(), costs, strict=True):
            if runs and reference:
                gaps.append([(round(cost, 2) - round(reference, 2)) / abs(reference) for cost in runs])
        cells = (
            spread(runs, "{:,.2f}").replace(".00", "") if runs else "no plan" if contested else NONE for runs in costs
        )
        operations = sum(len(order.tasks) for order in problem.orders)
        return entry.name, f"{operations:,}", NONE if best is None else _amount(best), *cells

    def _cost(self, problem: Problem, seconds: float, seed: int, best: float | None) -> float:
        """A search ends once it has passed on a plan as good as the best known, which spares most of the time."""
        enough = Event()

        def note(plan: Plan) -> None:
            if best is not None and plan.cost <= best + 1e-6 and not verify(problem, plan).overrun:
                enough.set()

        settings = Settings(seconds=seconds, seed=seed, threads=self.bench.threads)
        verdict = verify(problem, solve(problem, settings, on_plan=note, should_stop=enough.is_set))
        assert best is None or not verdict.overrun, "a plan past a deadline cannot be compared"
        return verdict.costs["total"]

    def _proved(self, case: Path) -> float | None:
        if find_spec("ortools") is None:
            return None
        proof = self.bench.run(case, PROVING_SECONDS, "--solver", "exact")
        return proof.cost if proof.plan["search"]["proven_optimal"] else None

    def _summary(self) -> Row:
        means = ([mean(seed) for seed in zip(*gaps, strict=True)] for gaps in self.gaps.values())
        *ours, theirs = (spread(by_seed, "{:.2%}") if by_seed else NONE for by_seed in means)
        is_own = all(entry.best is None and not entry.to_prove for entry in self.entries)
        title = f"{self.title}, against the best plan of these runs" if is_own else self.title
        return title, str(len(self.entries)), *ours, theirs + f"; no plan for {self.unplanned}" * bool(self.unplanned)


def _amount(cost: float) -> str:
    return f"{cost:,.2f}".removesuffix(".00")


def optima(bench: Bench) -> Iterator[Table]:
    small = (plants.tou, 4, 3, 1), (plants.cooling, 8, 2, 1), (plants.precast, 6, 1), (plants.acceptance, 10, 1)
    entries = [drawn(plants.workshop, best=94), drawn(plants.weighted, best=12.2)]
    yield from Comparison(bench, "Proved optima", entries + [drawn(*case, to_prove=True) for case in small]).tables


def flow_shops(bench: Bench) -> Iterator[Table]:
    entries = [Entry(name, partial(taillard, name), instance.best) for name, instance in TAILLARD.items()]
    yield from Comparison(bench, "Taillard's flow shops", entries).tables


def flexible(bench: Bench) -> Iterator[Table]:
    entries = [drawn(plants.flexible, 20, 10, 1), drawn(plants.flexible, 30, 15, 1), drawn(plants.hybrid, 30, 5, 1)]
    yield from Comparison(bench, "Flexible job shops", entries).tables


def due_dates(bench: Bench) -> Iterator[Table]:
    recipes = (plants.tardiness, 1), (plants.tardiness, 2), (plants.common_due_date, 1), (plants.acceptance, 1)
    yield from Comparison(
        bench, "Due dates on one machine", [drawn(recipe, 50, seed) for recipe, seed in recipes]
    ).tables


def shops(bench: Bench) -> Iterator[Table]:
    cases = (plants.tou, 20, 6, 1), (plants.cooling, 40, 6, 1), (plants.precast, 30, 1), (factory, 60, 1)
    yield from Comparison(bench, "Shops with prices, shifts and cooling", [drawn(*case) for case in cases]).tables


def crews_and_moulds(bench: Bench) -> Iterator[Table]:
    crews = [drawn(coupled.crews, jobs, machines, 1) for jobs, machines in ((10, 8), (20, 8), (40, 12))]
    yield from Comparison(bench, "Setters and operators", crews).tables
    yield from Comparison(bench, "Moulds", [drawn(coupled.moulds, pieces, 1) for pieces in (20, 50)]).tables


def public_suite(bench: Bench, name: str, folder: Path) -> Iterator[Table]:
    suite = PUBLIC[name]
    entries = [
        Entry(" ".join(map(str, (stem, *more))), partial(suite.read, folder / suite.path.format(stem), *more), best)
        for (stem, *more), best in suite.best.items()
    ]
    yield from Comparison(bench, suite.title, entries).tables


def fjs_files(bench: Bench, folder: Path) -> Iterator[Table]:
    files = sorted(folder.glob("*.fjs"))
    entries = [Entry(file.stem, partial(read_fjs, file), BRANDIMARTE.get(file.stem.lower())) for file in files]
    yield from Comparison(bench, f"Flexible job shops in {folder.name}", entries).tables


def case_folders(bench: Bench, folders: Sequence[Path]) -> Iterator[Table]:
    yield from Comparison(bench, "Given cases", [Entry(folder.name, folder.resolve) for folder in folders]).tables
