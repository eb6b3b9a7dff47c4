"""How fast the dashboard is, in Chromium on the same computer as the real daemon."""

import argparse
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil
from playwright.sync_api import Browser, Page, sync_playwright
from rich.console import Console
from rich.progress import track

from retakt.daemon.service import queries
from retakt.solvers.engine.cache import prepare

from .browser import launch
from .factory import factory
from .live_site import PATIENCE, LiveSite, busiest_machines, free_port

Figures = Iterator[tuple[str, str]]

GANTT = ".chart-schedule[data-drawn]"
# Notes when the chart has drawn each plan, by the computer's clock.
WATCH = """chart => {
    window.drawn = [];
    const note = () => drawn.push([+chart.dataset.drawn, Date.now() / 1000]);
    new MutationObserver(note).observe(chart, {attributeFilter: ["data-drawn"]});
}"""
REPEATS = 3
PAGES = 3
SEARCH_SECONDS = 10


class Served(NamedTuple):
    live: LiveSite
    address: str
    dashboard: psutil.Process


@contextmanager
def served(orders: int, folder: Path, seconds: float) -> Iterator[Served]:
    live, port = LiveSite(case := factory(orders, 1), folder), free_port()
    with live.running("--port", port, "--now", case.at(0), "--seconds", seconds) as daemon:
        live.settled_after(0)
        dashboard = next(child for child in daemon.children() if "retakt.dashboard" in child.cmdline())
        yield Served(live, f"http://127.0.0.1:{port}", dashboard)


def opened(browser: Browser, address: str) -> tuple[Page, float]:
    """A page with an empty cache, and the seconds until its chart was drawn."""
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.set_default_timeout(PATIENCE * 1000)
    time.sleep(1)
    began = time.monotonic()
    page.goto(address, wait_until="commit")
    page.locator(GANTT).evaluate(WATCH)
    return page, time.monotonic() - began


def spread(seconds: list[float]) -> str:
    return f"median {median(seconds):.2f} s, most {max(seconds):.2f} s"


def drawing(orders: int, browser: Browser, folder: Path) -> Figures:
    with served(orders, folder, 2) as (live, address, _):
        plan, paints = live.settled_after(0), []
        size = f"{plan['summary']['operations']:,} operations"
        for number in range(REPEATS):
            page, seconds = opened(browser, address)
            paints.append(seconds)
            if number < REPEATS - 1:
                page.close()
        yield f"{size}: first paint", spread(paints)
        waits = [wait for machine in busiest_machines(plan)[:REPEATS] for wait in _follow(page, live, machine)]
        yield f"{size}: plan published to drawn", spread(waits)
        yield f"{size}: another span drawn", spread([_show(page, span) for span in ("Week", "All", "8 h")])
        page.close()


def _follow(page: Page, live: LiveSite, machine: str) -> list[float]:
    """Breaks a machine. For each plan that follows, the wait until the page shows it or a later one."""
    before, published = queries.status(live.site).version, {}
    live.drop([{"machine": machine, "state": "down", "until": live.case.at(6)}])
    while (status := queries.status(live.site)).version == before or not queries.history(live.site, 1)[0]["settled"]:
        published[status.version or 0] = status.published or 0.0
        time.sleep(0.1)
    status = queries.status(live.site)
    published[status.version or 0] = status.published or 0.0
    page.locator(f'.chart-schedule[data-drawn="{status.version}"]').wait_for()
    drawn = page.evaluate("drawn")
    return [min(at for shown, at in drawn if shown >= new) - since for new, since in published.items() if new != before]


def _show(page: Page, span: str) -> float:
    page.locator(GANTT).evaluate("chart => { window.redrawn = new Promise(done => chart.once('plotly_react', done)) }")
    began = time.monotonic()
    page.get_by_text(span, exact=True).click()
    page.evaluate("redrawn.then(() => true)")
    return time.monotonic() - began


def quoting(browser: Browser, folder: Path) -> Figures:
    with served(200, folder, 2) as (_, address, _):
        page, waits = opened(browser, address)[0], []
        page.get_by_text("New order", exact=True).click()
        page.get_by_role("combobox", name="Product").fill("part1")
        page.get_by_role("option", name="part1", exact=True).click()
        for number in range(REPEATS):
            page.get_by_role("textbox", name="Order").press_sequentially(f"Q-{number}\n", delay=1000)  # as people type
            page.locator(".quote").wait_for(state="detached")
            began = time.monotonic()
            page.get_by_text("Try it first").click()
            page.locator(".quote").evaluate("() => true")
            waits.append(time.monotonic() - began)
        page.close()
    yield "200 orders: a quote, from click to answer", spread(waits)


def searching(browser: Browser, folder: Path) -> Figures:
    """Searches take turns with and without pages, so that a plan that is getting better favours neither."""
    speeds: dict[int, list[float]] = {0: [], PAGES: []}
    shares = []
    with served(200, folder, SEARCH_SECONDS) as (live, address, dashboard):
        for count in [*speeds] * REPEATS:
            pages = [opened(browser, address)[0] for _ in range(count)]
            before, began, used = live.settled_after(0), time.monotonic(), sum(dashboard.cpu_times()[:2])
            live.drop([{"action": "reschedule"}])
            search = live.settled_after(before["version"])["search"]
            speeds[count].append(search["iterations"] / search["seconds"])
            shares += [(sum(dashboard.cpu_times()[:2]) - used) / (time.monotonic() - began)] if pages else []
            for page in pages:
                page.close()
    yield f"200 orders: search speed with {PAGES} pages open", f"{median(speeds[PAGES]) / median(speeds[0]):.0%}"
    yield "  the dashboard's share of a core meanwhile", f"{median(shares):.1%}"


PARTS = {
    "small": partial(drawing, 200),
    "medium": partial(drawing, 1040),
    "large": partial(drawing, 10_300),
    "quote": quoting,
    "search": searching,
}


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks page", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS), help="the parts to run")
    names = parser.parse_args(argv).only
    prepare()
    with sync_playwright() as playwright, launch(playwright) as browser, tempfile.TemporaryDirectory() as scratch:
        for name in track(names, "Measuring", console=Console(stderr=True), transient=True, refresh_per_second=1):
            for what, figure in PARTS[name](browser, Path(scratch, name)):
                print(f"{what:<52}{figure}", flush=True)
