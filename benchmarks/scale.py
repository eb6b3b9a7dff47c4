"""How speed, time and memory go with the size of the shop, and what heeding prices saves."""

import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median

from retakt.solvers.settings import Settings

from .bench import Bench, Row, Table
from .factory import factory
from .trial import problem_of

SEARCH_SECONDS = 10
QUICK_ORDERS = 20
REPEATS = 5


def _factory(bench: Bench, orders: int) -> Path:
    return bench.folder(f"factory {orders}", factory(orders, 1))


def _sizes(bench: Bench, *orders: int) -> tuple[int, ...]:
    return (QUICK_ORDERS,) if bench.quick else orders


def scale(bench: Bench) -> Iterator[Table]:
    seconds = bench.time(SEARCH_SECONDS)
    headings = "orders", "operations", "moves a second", "wall time", "outside the search", "peak memory"
    rows = [partial(_growth, bench, orders) for orders in _sizes(bench, 100, 1000, 2000, 5000, 10_000)]
    yield Table(f"Growth of `factory`, {seconds:g} s", headings, rows)
    headings = "orders", "cost, one thread", "cost, two threads", "change", "moves, two to one"
    rows = [partial(_threads, bench, orders) for orders in _sizes(bench, 200, 1000)]
    yield Table(f"One thread against two, {seconds:g} s", headings, rows)
    rows = [partial(_overhead, bench), *(partial(_stopping, bench, orders) for orders in _sizes(bench, 100, 1000))]
    yield Table(f"Delays, over {REPEATS} runs", ("delay", "median", "longest"), rows)


def _growth(bench: Bench, orders: int) -> Row:
    trial = bench.run(_factory(bench, orders), bench.time(SEARCH_SECONDS))
    search = trial.plan["search"]
    return (
        f"{orders:,}",
        f"{trial.plan['summary']['operations']:,}",
        f"{search['iterations'] / max(search['seconds'], 1e-3):,.0f}",
        f"{trial.wall:.1f} s",
        f"{trial.wall - search['seconds']:.1f} s",
        f"{trial.memory / 1e6:,.0f} MB",
    )


def _threads(bench: Bench, orders: int) -> Row:
    one, two = (bench.run(_factory(bench, orders), bench.time(SEARCH_SECONDS), threads=count) for count in (1, 2))
    moves = two.plan["search"]["iterations"] / max(1, one.plan["search"]["iterations"])
    return f"{orders:,}", f"{one.cost:,.0f}", f"{two.cost:,.0f}", f"{two.cost / one.cost - 1:+.1%}", f"{moves:.2f}"


def _overhead(bench: Bench) -> Row:
    trials = [bench.run(_factory(bench, QUICK_ORDERS), 0.1) for _ in range(REPEATS)]
    added = [trial.wall - trial.plan["search"]["seconds"] for trial in trials]
    return f"`run --once` beyond its search, {QUICK_ORDERS} orders", f"{median(added):.2f} s", f"{max(added):.2f} s"


def _stopping(bench: Bench, orders: int) -> Row:
    """From the request to the plan, in `solve` itself: the command line has no way to ask."""
    from retakt.solvers.solve import solve

    problem, delays = problem_of(_factory(bench, orders)), []
    for repeat in range(REPEATS):
        asked = time.monotonic() + bench.time(SEARCH_SECONDS) * (0.1 + 0.03 * repeat)
        settings = Settings(seconds=60, seed=bench.seed, threads=bench.threads)
        solve(problem, settings, should_stop=lambda asked=asked: time.monotonic() >= asked)
        delays.append(1000 * (time.monotonic() - asked))
    return f"stopping a search, {orders:,} orders", f"{median(delays):.0f} ms", f"{max(delays):.0f} ms"


def prices(bench: Bench) -> Iterator[Table]:
    headings = "case", "bill", "with `energy = 0`", "saving", "same sequences, as early as possible", "saving"
    rows = [partial(_saving, bench, orders) for orders in _sizes(bench, 60)]
    yield Table(f"The bill, {bench.time(SEARCH_SECONDS):g} s", headings, rows)


def _saving(bench: Bench, orders: int) -> Row:
    heedless = factory(orders, 1)
    heedless.plant["objective"]["energy"] = 0
    cases = _factory(bench, orders), bench.folder("heedless", heedless)
    aware, unaware = (bench.run(case, bench.time(SEARCH_SECONDS)).plan["summary"] for case in cases)
    others = unaware["bill"], aware["baseline_bill"]
    savings = (text for other in others for text in (f"{other:,.0f}", f"{1 - aware['bill'] / other:.1%}"))
    return f"factory {orders} 1", f"{aware['bill']:,.0f}", *savings
