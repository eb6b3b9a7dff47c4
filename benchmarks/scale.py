"""How speed, time and memory go with the size of the shop, and what heeding prices saves."""

import os
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import cycle
from pathlib import Path
from statistics import median
from unittest.mock import patch

from retakt.solvers.settings import Settings

from . import plants
from .bench import Bench, Row, Table, spread
from .case import Case
from .factory import factory
from .trial import problem_of, run_once

SEARCH_SECONDS, GROWTH_SECONDS = 10, 3
TWO_TO_ONE = 0.6
QUICK_ORDERS = 20
CACHE = "NUMBA_CACHE_DIR"


def _factory(bench: Bench, orders: int) -> Path:
    return bench.folder(f"factory {orders}", factory(orders, 1))


def _sizes(bench: Bench, *orders: int) -> tuple[int, ...]:
    return (QUICK_ORDERS,) if bench.quick else orders


def scale(bench: Bench) -> Iterator[Table]:
    headings = "orders", "operations", "moves a second", "outside the search", "peak memory"
    rows = [partial(_growth, bench, orders) for orders in _sizes(bench, 100, 1000, 10_000)]
    yield Table(f"Growth of `factory`, {bench.time(GROWTH_SECONDS):g} s", headings, rows)


def _growth(bench: Bench, orders: int) -> Row:
    trials = bench.runs(_factory(bench, orders), bench.time(GROWTH_SECONDS))
    searches = [trial.plan["search"] for trial in trials]
    return (
        f"{orders:,}",
        spread([trial.plan["summary"]["operations"] for trial in trials]),
        spread([search["iterations"] / max(search["seconds"], 1e-3) for search in searches]),
        spread([trial.wall - trial.plan["search"]["seconds"] for trial in trials], "{:.1f}", "s"),
        spread([trial.memory / 1e6 for trial in trials], unit="MB"),
    )


def threads(bench: Bench) -> Iterator[Table]:
    seconds = bench.time(SEARCH_SECONDS)
    cases = (plants.tou, 50, 10), (plants.cooling, 100, 8), (factory, 60), (factory, 200), (factory, 1000)
    headings = "case", f"one thread, {seconds:g} s", f"two threads, {TWO_TO_ONE * seconds:g} s", "change"
    rows = [partial(_threads, bench, *case) for case in cases[: 1 if bench.quick else None]]
    yield Table("One thread against two", headings, rows)


def _threads(bench: Bench, recipe: Callable[..., Case], *sizes: int) -> Row:
    name, seconds = " ".join(map(str, (recipe.__name__, *sizes, 1))), bench.time(SEARCH_SECONDS)
    case = bench.folder(name, recipe(*sizes, 1))
    one, two = ([t.cost for t in bench.runs(case, time, n)] for time, n in ((seconds, 1), (TWO_TO_ONE * seconds, 2)))
    return name, spread(one), spread(two), f"{median(two) / median(one) - 1:+.2%}"


def start(bench: Bench) -> Iterator[Table]:
    rows = [partial(_overhead, bench, compiled) for compiled in (False, True)]
    rows += [partial(_stopping, bench, orders) for orders in _sizes(bench, 1000)]
    rows += [] if bench.quick else [partial(_refusing, bench, 100_000)]
    yield Table("Starting and stopping", ("delay", "measured"), rows)


def _overhead(bench: Bench, compiled: bool) -> Row:
    added = []
    for seeded in bench.each_seed():
        with tempfile.TemporaryDirectory() as empty, patch.dict(os.environ, {} if compiled else {CACHE: empty}):
            trial = seeded.run(_factory(bench, QUICK_ORDERS), 0.1)
        added.append(trial.wall - trial.plan["search"]["seconds"])
    what = (
        f"`run --once` beyond its search, {QUICK_ORDERS} orders" if compiled else "a new machine's first searched plan"
    )
    return what, spread(added, "{:.1f}", "s")


def _refusing(bench: Bench, orders: int) -> Row:
    """In an export for the plant of `factory 1000`."""
    case = factory(1000, 1)
    case.orders = [order | {"order": f"F{number}"} for number, order in zip(range(orders), cycle(case.orders))]
    folder = bench.folder("too many", case)
    trials = [run_once(folder, exits=1) for _ in range(bench.seeds)]
    return f"`run --once` refusing {orders:,} orders", spread([trial.wall for trial in trials], "{:.1f}", "s")


def _stopping(bench: Bench, orders: int) -> Row:
    """From the request to the plan, in `solve` itself: the command line has no way to ask."""
    from retakt.solvers.solve import solve

    problem, delays = problem_of(_factory(bench, orders)), []
    for repeat in range(bench.seeds):
        asked = time.monotonic() + bench.time(SEARCH_SECONDS) * (0.1 + 0.03 * repeat)
        settings = Settings(seconds=60, seed=bench.seed, threads=bench.threads)
        solve(problem, settings, should_stop=lambda asked=asked: time.monotonic() >= asked)
        delays.append(1000 * (time.monotonic() - asked))
    return f"stopping a search, {orders:,} orders", spread(delays, unit="ms")


def prices(bench: Bench) -> Iterator[Table]:
    headings = "case", "bill", "with `energy = 0`", "saving", "same sequences, as early as possible", "saving"
    rows = [partial(_saving, bench, orders) for orders in _sizes(bench, 60)]
    yield Table(f"The bill, {bench.time(SEARCH_SECONDS):g} s", headings, rows)


def _saving(bench: Bench, orders: int) -> Row:
    heedless = factory(orders, 1)
    heedless.plant["objective"]["energy"] = 0
    cases = _factory(bench, orders), bench.folder("heedless", heedless)
    aware, unaware = ([t.plan["summary"] for t in bench.runs(case, bench.time(SEARCH_SECONDS))] for case in cases)
    bills, others = [s["bill"] for s in aware], ([s["bill"] for s in unaware], [s["baseline_bill"] for s in aware])
    savings = (text for other in others for text in (spread(other), f"{1 - median(bills) / median(other):.1%}"))
    return f"factory {orders} 1", spread(bills), *savings
