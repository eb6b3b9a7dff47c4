"""How fast the dashboard is, in Chromium on the same computer as the real daemon."""

import argparse
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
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

from .bench import add_output_option, in_seconds, markdown, publish, spread
from .browser import launch
from .factory import factory
from .live_site import PATIENCE, LiveSite, busiest_machines, free_port

Figures = Iterator[tuple[str, str]]

BOARD = ".board[data-drawn]"
# In the page's own time, which begins when it is asked for: the frame after the board's first, and when it can be used.
WATCH = """new MutationObserver(() => {
    const board = document.querySelector(".board[data-drawn]");
    if (!board) return;
    window.painted ??= new Promise(done => requestAnimationFrame(() => setTimeout(() => done(performance.now()))));
    if (board.closest("#root")) window.ready ??= performance.now();
    (window.drawn ??= {})[board.dataset.drawn] ??= Date.now() / 1000;
}).observe(document, {subtree: true, childList: true, attributeFilter: ["data-drawn"]})"""
# A turn of the wheel in every frame, to and fro.
PAN = """async ({board}) => {
    const times = [];
    for (let frame = 0; frame <= 120; frame++) {
        board.canvas.dispatchEvent(new WheelEvent("wheel", {deltaX: frame % 40 < 20 ? 6 : -6}));
        times.push(await new Promise(requestAnimationFrame));
    }
    return times.slice(1).map((time, i) => time - times[i]);
}"""
# The middle of each bar in view that will not start meanwhile.
BARS = """({board: {view, plan, canvas, now}}) => {
    const {x, y} = canvas.getBoundingClientRect();
    const boxes = plan.orders.flatMap(order => order.ops).filter(op => op.start > now + 3600).map(op => view.box(op));
    return boxes.filter(box => box.x > view.gutter && box.x + box.width < view.width - 200 && box.width > 12
        && box.y > view.head && box.y + box.height < view.height).map(b => [x + b.x + 6, y + b.y + b.height / 2]);
}"""
TIME_THE_TRIAL = """() => {
    window.tried = new Promise(done => addEventListener("pointerup", ({timeStamp}) => {
        const look = () => document.querySelector(".move") && done(performance.now() - timeStamp);
        new MutationObserver(look).observe(document, {subtree: true, childList: true});
        setTimeout(done, 30000);
    }, {once: true, capture: true}));
}"""
REPEATS = 5
PAGES = 3
WARM_UP_SECONDS = 3  # the solver loads from when the pointer first comes onto the board
SEARCH_SECONDS = 10


class Served(NamedTuple):
    live: LiveSite
    address: str
    dashboard: psutil.Process


Task = Callable[[Browser, Served], Figures]


@contextmanager
def served(orders: int, folder: Path, seconds: float) -> Iterator[Served]:
    live, port = LiveSite(case := factory(orders, 1), folder), free_port()
    with live.running("--port", port, "--now", case.at(0), "--seconds", seconds) as daemon:
        live.settled_after(0)
        dashboard = next(child for child in daemon.children() if "retakt.dashboard" in child.cmdline())
        yield Served(live, f"http://127.0.0.1:{port}", dashboard)


def opened(browser: Browser, address: str) -> tuple[Page, float, float]:
    """A page with an empty cache; the seconds until its first screen was painted, and until its buttons worked."""
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.set_default_timeout(PATIENCE * 1000)
    page.add_init_script(WATCH)
    page.goto(address, wait_until="commit")
    page.locator(f"#root {BOARD}").wait_for()
    return page, page.evaluate("painted") / 1000, page.evaluate("ready") / 1000


def drawing(orders: int, tasks: Sequence[Task], browser: Browser, folder: Path) -> Figures:
    with served(orders, folder, 1) as site:
        operations = site.live.settled_after(0)["summary"]["operations"]
        give_up = time.monotonic() + PATIENCE
        while not queries.odds(site.live.site) and time.monotonic() < give_up:
            time.sleep(0.1)
        for task in tasks:
            yield from ((f"{operations:,} operations: {what}", figure) for what, figure in task(browser, site))


def painting(browser: Browser, site: Served) -> Figures:
    paints, readies = [], []
    for _ in range(REPEATS):
        page, painted, ready = opened(browser, site.address)
        paints.append(painted)
        readies.append(ready)
        page.close()
    yield "first paint", in_seconds(paints)
    yield "buttons work", in_seconds(readies)


def panning(browser: Browser, site: Served) -> Figures:
    with opened(browser, site.address)[0] as page:
        for span in ("Auto", "All"):
            page.get_by_label("Span").select_option(span)
            frames = page.locator(BOARD).evaluate(PAN)
            yield f"a frame in panning, span {span}", spread(frames, unit="ms")


def dragging(browser: Browser, site: Served) -> Figures:
    with opened(browser, site.address)[0] as page:
        bars, waits = page.locator(BOARD).evaluate(BARS), []
        page.mouse.move(*bars[0])
        time.sleep(WARM_UP_SECONDS)
        for turn in range(REPEATS):
            bars = page.locator(BOARD).evaluate(BARS)  # a trial may have moved the board
            x, y = bars[turn * len(bars) // REPEATS]
            page.mouse.move(x, y)
            page.mouse.down()
            page.mouse.move(x + 150, y, steps=3)
            page.evaluate(TIME_THE_TRIAL)
            page.mouse.up()
            waits.append(page.evaluate("tried") / 1000)
            assert page.locator(".move .tile").count(), page.locator(".move").inner_text()
            page.keyboard.press("Escape")
            page.locator(".move").wait_for(state="detached")
    yield "a dropped bar's trial", in_seconds(waits)


def following(browser: Browser, site: Served) -> Figures:
    with opened(browser, site.address)[0] as page:
        machines = busiest_machines(site.live.settled_after(0))[:REPEATS]
        waits = [wait for machine in machines for wait in _follow(page, site.live, machine)]
    yield "plan published to drawn", in_seconds(waits)


def _follow(page: Page, live: LiveSite, machine: str) -> list[float]:
    """Breaks a machine. For each plan that follows, the wait until the page shows it or a later one."""
    before, published = queries.status(live.site).version, {}
    live.drop([{"machine": machine, "state": "down", "until": live.case.at(6)}])
    while (status := queries.status(live.site)).version == before or not queries.history(live.site, 1)[0]["settled"]:
        published[status.version or 0] = status.published or 0.0
        time.sleep(0.1)
    status = queries.status(live.site)
    published[status.version or 0] = status.published or 0.0
    page.locator(f'.board[data-drawn="{status.version}"]').wait_for()
    drawn = [(int(version), at) for version, at in page.evaluate("drawn").items()]
    return [min(at for shown, at in drawn if shown >= new) - since for new, since in published.items() if new != before]


def quoting(browser: Browser, folder: Path) -> Figures:
    with served(200, folder, 2) as (_, address, _):
        page, waits = opened(browser, address)[0], []
        page.locator("#root").get_by_text("New order", exact=True).click()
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
    yield "200 orders: a quote, from click to answer", in_seconds(waits)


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
    yield "the dashboard's share of a core meanwhile", f"{median(shares):.1%}"


PARTS = {
    "paint": partial(drawing, 225, (painting, dragging)),
    "pan": partial(drawing, 2200, (panning,)),
    "small": partial(drawing, 225, (following,)),
    "large": partial(drawing, 10_300, (painting, panning, following)),
    "quote": quoting,
    "search": searching,
}


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks page", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS), help="the parts to run")
    add_output_option(parser)
    asked = parser.parse_args(argv)
    names = asked.only
    prepare()
    with sync_playwright() as playwright, launch(playwright) as browser, tempfile.TemporaryDirectory() as scratch:
        for name in track(names, "Measuring", console=Console(stderr=True), transient=True, refresh_per_second=1):
            figures = PARTS[name](browser, Path(scratch, name))
            publish(markdown("The page", ("what", "measured"), figures, ""), asked.into)
