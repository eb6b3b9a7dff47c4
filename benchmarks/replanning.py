"""How fast and how calmly the daemon replans, measured on the real process."""

import argparse
import logging
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from datetime import datetime
from itertools import cycle
from pathlib import Path
from statistics import median

import psutil
from rich.console import Console
from rich.progress import Progress

from retakt.daemon.document import Document
from retakt.daemon.service import queries
from retakt.daemon.service.site_copy import copy_of
from retakt.daemon.state.situation import situation
from retakt.daemon.store.database import reading
from retakt.solvers.engine.cache import prepare
from retakt.solvers.settings import Settings
from retakt.solvers.solve import solve
from retakt.solvers.verifier import verify

from .bench import add_output_option, in_seconds, markdown, publish, spread
from .coupled import works
from .factory import factory
from .live_site import RETAKT, LiveSite, busiest_machines, free_port
from .year import forge, simulate

Advance = Callable[[float], None]  # to this share of the part
Figures = Iterator[tuple[str, str]]

DROPS = 11
SHOCK_HOURS, SHOCK_SEEDS = (26, 52, 78), (1, 2, 3, 4, 5)
IDLE_SECONDS, REPEATS = 3, 5
STREAM_SECONDS = 2
DAYS = 365


def latency(scratch: Path, advance: Advance) -> Figures:
    """A breakdown of a busy machine, in a file that is renamed into the inbox. Every other one comes in mid-search."""
    for part, (recipe, orders) in enumerate(shops := ((factory, 200), (factory, 1000), (works, 900))):
        live, waits = LiveSite(case := recipe(orders, 1), scratch / str(orders)), []
        with live.running("--no-dashboard", "--now", case.at(0), "--seconds", 2):
            plan = live.settled_after(0)
            for number, machine in enumerate((busiest_machines(plan) * 2)[:DROPS]):
                advance((part + number / DROPS) / len(shops))
                earlier, dropped = plan["causes"], time.monotonic()
                live.rename_in([{"machine": machine, "state": "down", "until": case.at(12 + number)}])
                plan, repaired = live.wait_for(lambda plan, earlier=earlier: plan["causes"] != earlier)
                waits.append(repaired - dropped)
                if number % 2:
                    plan = live.settled_after(plan["version"] - 1)
                time.sleep(1 if number % 2 else 0.3)
        yield f"file to repaired plan, `{recipe.__name__}` of {orders:,} orders", in_seconds(waits)


def shock(scratch: Path, advance: Advance) -> Figures:
    """The busiest machine is down for eight hours and a rush order comes, on a plan that had 10 s."""
    live = LiveSite(case := factory(200, 1), scratch / "site")
    root, saved = live.site.root, scratch / "saved"
    live.command("run", "--once", "--now", case.at(0), "--seconds", 10)

    def outcome(*plans: Document) -> str:
        costs, moved = [plan["costs"]["total"] for plan in plans], [plan["changes"]["moved"] for plan in plans]
        return f"cost {spread(costs)}, {spread(moved)} operations moved"

    for number, hour in enumerate(SHOCK_HOURS):
        advance(number / len(SHOCK_HOURS))
        before, now = live.settled_after(0), case.at(hour)
        down = [{"machine": busiest_machines(before)[0], "state": "down", "until": case.at(hour + 8)}]
        rush = [{"order": f"rush {number}", "product": "part1", "quantity": 50, "due": case.at(hour + 24)}]
        live.drop(down)
        live.drop(rush)
        moment = int(datetime.fromisoformat(now).replace(tzinfo=queries.plant(live.site).zone).timestamp())
        with copy_of(live.site, moment) as what_if:
            for file in sorted(live.site.inbox.iterdir()):
                what_if.take(file.name, file.read_bytes())
        yield f"shock at hour {hour}: only pushing later", outcome(what_if.plan(what_if.state))
        problem, passed = situation(what_if.plant, what_if.state, moment).problem, []
        solve(problem, Settings(iterations=0), on_plan=passed.append)
        first = verify(problem, passed[0]).costs["total"]
        shutil.copytree(root, saved)
        for what, *flags in (
            ("10 s, --cold", "--seconds", 10, "--cold"),
            ("1 s from the current plan", "--seconds", 1),
        ):
            plans = []
            for seed in SHOCK_SEEDS:
                shutil.rmtree(root)
                shutil.copytree(saved, root)
                live.command("run", "--once", "--now", now, "--seed", seed, *flags)
                plans.append(live.settled_after(0))
            yield f"shock at hour {hour}: {what}", outcome(*plans)
        ratios = [first / plan["costs"]["total"] for plan in plans]
        yield f"shock at hour {hour}: the first plan's cost over that", spread(ratios, "{:.2f}")
        shutil.rmtree(saved)


def stream(scratch: Path, advance: Advance) -> Figures:
    """A new order every 0.3 s."""
    live, dropped = LiveSite(case := factory(200, 1), scratch), {}
    with live.running("--no-dashboard", "--now", case.at(0), "--seconds", STREAM_SECONDS):
        live.settled_after(0)
        for number in range(60):
            advance(number / 60)
            dropped[f"S{number}"] = time.time()
            live.drop([{"order": f"S{number}", "product": "part1", "due": case.at(200)}])
            time.sleep(0.3)
        live.wait_for(lambda plan: plan["settled"] and "S59" in {order["order"] for order in plan["orders"]})
    with reading(live.site.database) as db:
        settled = dict(db.execute('SELECT "order", published FROM promises JOIN plans USING (version)'))
    waits = [(settled[order] - moment) / STREAM_SECONDS for order, moment in dropped.items()]
    yield "promise settled under a stream of files", spread(waits, "{:.2f}", "times `seconds`")


def year(scratch: Path, advance: Advance) -> Figures:
    found = simulate(scratch, forge(1), DAYS, lambda day: advance(day / DAYS))
    yield f"{DAYS} days", f"{found.orders} orders, {found.reports} reports, {len(found.samples)} replans"
    yield "files refused in them", str(found.refused)
    yield "orders that the planner had to close", str(found.closed)
    yield "orders missing, work planned twice, promises moved", str(len(found.faults))
    for first in (0, DAYS - 30):
        month = [sample[1:] for sample in found.samples if first <= sample.day < first + 30]
        seconds, megabytes, orders = map(median, zip(*month, strict=True))
        figures = f"replan {1000 * seconds:.0f} ms, {megabytes:.0f} MB, {orders:.0f} open orders"
        yield f"days {first + 1} to {first + 30}, medians", figures


def service(scratch: Path, advance: Advance) -> Figures:
    """With the dashboard running, and no page open."""
    live, stops = LiveSite(case := factory(200, 1), scratch), []
    for part, stop in zip(range(REPEATS), cycle((signal.SIGINT, signal.SIGTERM))):
        with live.running("--port", free_port(), "--now", case.at(0), "--seconds", 1) as daemon:
            plan = live.settled_after(queries.status(live.site).version or 0)
            if not part:
                time.sleep(5)  # until the workbook's writer has ended
                shares = [_busy_share([daemon, *daemon.children()]) for _ in range(REPEATS)]
                yield "idle daemon and dashboard, share of a core", spread(shares, "{:.1%}")
                waits = [live.command("quote", "--product", "part1", "--quantity", 50) for _ in range(REPEATS)]
                yield "`retakt quote`, 200 orders", in_seconds(waits)
            live.command("reschedule")
            live.wait_for(lambda later, plan=plan: later["version"] > plan["version"])
            began = time.monotonic()
            daemon.send_signal(stop)
            daemon.wait()
            stops.append(time.monotonic() - began)
        advance((part + 1) / REPEATS)
    yield "stop on a signal, in mid-search", in_seconds(stops)


def _busy_share(processes: list[psutil.Process]) -> float:
    before = sum(sum(process.cpu_times()[:2]) for process in processes)
    time.sleep(IDLE_SECONDS)
    return (sum(sum(process.cpu_times()[:2]) for process in processes) - before) / IDLE_SECONDS


def commands(scratch: Path, advance: Advance) -> Figures:
    helps = []
    for _ in range(REPEATS):
        began = time.monotonic()
        subprocess.run([*RETAKT, "--help"], check=True, capture_output=True)
        helps.append(time.monotonic() - began)
    yield "`retakt --help`", in_seconds(helps)


PARTS = {part.__name__: part for part in (latency, shock, stream, year, service, commands)}
TITLES = {"shock": "After a shock", "year": "A year"}


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks replanning", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS), help="the parts to run")
    add_output_option(parser)
    asked = parser.parse_args(argv)
    names = asked.only
    logging.disable(logging.WARNING)
    with Progress(console=Console(stderr=True), transient=True) as bar, tempfile.TemporaryDirectory() as scratch:
        task = bar.add_task("compiling the search", total=len(names))
        prepare()
        for done, name in enumerate(names):
            bar.update(task, description=name, completed=done)
            figures = PARTS[name](
                Path(scratch, name), lambda share, done=done: bar.update(task, completed=done + share)
            )
            title = TITLES.get(name, "The daemon")
            publish(markdown(title, ("what", "measured"), figures, ""), asked.into)
