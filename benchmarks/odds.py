"""Do the odds come true? Orders are followed on the simulated floor, while more keep coming and the plan is remade."""

import argparse
import logging
import sys
import tempfile
import tomllib
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import chain
from multiprocessing import get_context
from operator import attrgetter
from pathlib import Path
from statistics import median
from typing import NamedTuple
from zoneinfo import ZoneInfo

from retakt.config.examples import FOLDER, sample_orders
from retakt.daemon.demo.floor import Habits
from retakt.daemon.planning.odds.reckoning import experience, forecasts, summed_up
from retakt.daemon.site import Site
from retakt.daemon.store.database import reading
from retakt.daemon.store.odds import Forecast
from retakt.solvers.engine.cache import prepare
from retakt.solvers.timeline import DAY, FOREVER

from . import coupled
from .bench import add_output_option, markdown, publish, spread
from .busy_site import BusySite, Life
from .case import MONDAY, Case
from .factory import factory
from .office import office
from .public_files import steps_of

LEVELS, ABOUT = (0.5, 0.7, 0.9), 0.05
CONFIDENCE = 0.9
# A site's first orders, which are given odds before it has much of a history.
EARLY = 100
# An order that has not ended so long after the last one came counts as late.
PATIENCE = 31 * DAY


class Followed(NamedTuple):
    number: int  # at its site
    forecasts: list[Forecast]
    safe_date: int  # as of its first plan
    end: int

    @property
    def is_on_time(self) -> bool:
        return self.end <= self.forecasts[0].promise


def example(name: str) -> Case:
    plant = tomllib.loads((FOLDER / f"{name}.toml").read_text(encoding="utf-8"))
    return Case(plant, [dict(order) for order in sample_orders(name, MONDAY)])


def unpowered(case: Case) -> Case:
    """With no price on electricity or on being early, a plan starts its work as soon as it can."""
    for machine in case.plant["machines"].values():
        for key in ("work_kw", "idle_kw", "startup_kwh"):
            machine.pop(key, None)
    for step in (step for step in steps_of(case) if "cooling" in step):
        step["cooling"] = step["cooling"] | {"hold_kw": 0}
    case.plant = {key: value for key, value in case.plant.items() if key not in ("tariff", "power", "objective")}
    return case


SITES: dict[str, Callable[[int], tuple[Case, Life]]] = {
    "forge": lambda seed: (factory(30, seed), Life(0.6, (36, 120), 3)),
    "plain-forge": lambda seed: (unpowered(factory(30, seed)), Life(0.62, (16, 96), 3)),
    "gear-works": lambda seed: (unpowered(coupled.works(30, seed)), Life(0.5, (36, 120), 4, iterations=500)),
    "toolroom": lambda _: (example("toolroom"), Life(0.5, (8, 36), 2, 15, (1, 5), Habits(time_spread=0.5))),
    "urea": lambda _: (example("urea"), Life(0.6, (6, 24), 2, 5, (1, 3), Habits(time_spread=0.15))),
    "gearbox": lambda _: (example("gearbox"), Life(0.5, (36, 120), 4, 20, (4, 16), iterations=500)),
}


def follow(folder: Path, case: Case, life: Life, orders: int, seed: int) -> list[Followed]:
    """The site's first so many accepted orders, each until it has truly ended."""
    case.plant.setdefault("planning", {})["tracking"] = "reported"
    case.plant["import"] = {"snapshot": ["open_orders*"]}
    given: dict[str, list[Forecast]] = {}
    dates = {}
    start = case.now.replace(tzinfo=ZoneInfo(case.plant["timezone"])).timestamp()
    with office(Site(case.write(folder)), start) as desk:
        site, live = BusySite(desk, case, life, seed), desk.live
        for plan in site.plans():
            with reading(desk.site.database) as db:
                known = experience(db, live.plant, live.state)
            found = forecasts(desk.floor, live.state, known)
            live.store.save_odds(*summed_up(desk.floor, plan["version"], known, found))
            for forecast in found:
                if forecast.order in given:
                    given[forecast.order].append(forecast)
                elif len(given) < orders:
                    given[forecast.order] = [forecast]
                    dates[forecast.order] = known.record.safe_date(forecast, CONFIDENCE)
            ends, last_came = site.floor.ends, max((own[0].at for own in given.values()), default=0)
            if len(given) == orders and (given.keys() <= ends.keys() or site.floor.now > last_came + PATIENCE):
                break
    return [Followed(n, own, dates[name], ends.get(name, FOREVER)) for n, (name, own) in enumerate(given.items())]


def outcomes(orders: Sequence[Followed], odds: Callable[[Forecast], float]) -> list[list[bool]]:
    """For each column, which of its orders came true. An order counts once for a level, if it was given about that."""
    given = ([o for o in orders if any(abs(odds(f) - level) <= ABOUT for f in o.forecasts)] for level in LEVELS)
    later = [order for order in orders if order.safe_date > order.forecasts[0].promise]
    on_time = ([order.is_on_time for order in some] for some in (orders, *given))
    return [*on_time, *([order.end <= order.safe_date for order in some] for some in (orders, later))]


def row(
    title: str, runs: Iterable[Sequence[Followed]], odds: Callable[[Forecast], float] = attrgetter("chance")
) -> list[str]:
    """`runs` has the orders of each seed."""
    return [title, *map(_share, zip(*(outcomes(orders, odds) for orders in runs), strict=True))]


def _share(runs: Sequence[list[bool]]) -> str:
    runs = [kept for kept in runs if kept]
    shares = [sum(kept) / len(kept) for kept in runs]
    return f"{spread(shares, '{:.0%}')} of {median(map(len, runs)):,.0f}" if shares else "none"


def _followed(site: str, orders: int, seed: int) -> list[Followed]:
    logging.getLogger("retakt").addHandler(logging.NullHandler())
    with tempfile.TemporaryDirectory() as scratch:
        found = follow(Path(scratch), *SITES[site](seed), orders, seed)
    print(*row(f"{site}, seed {seed}", [found]), sep="; ", file=sys.stderr, flush=True)
    return found


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks odds", description=__doc__)
    parser.add_argument("sites", nargs="*", metavar="SITE", help=f"any of {', '.join(SITES)} (default: all)")
    parser.add_argument("--orders", type=int, default=200, help="followed at each site")
    parser.add_argument("--seed", type=int, default=101, help="of the plants, the orders and the floor")
    parser.add_argument("--seeds", type=int, default=5, help="runs from that seed on, for median and range")
    add_output_option(parser)
    asked = parser.parse_args(argv)
    if unknown := set(asked.sites) - SITES.keys():
        parser.error(f"there is no site {min(unknown)}: choose from {', '.join(SITES)}")
    prepare()
    seeds = range(asked.seed, asked.seed + asked.seeds)
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:  # nothing here is timed
        started = {name: pool.map(partial(_followed, name, asked.orders), seeds) for name in asked.sites or SITES}
        sites = {name: list(runs) for name, runs in started.items()}
    every = [list(chain(*runs)) for runs in zip(*sites.values(), strict=True)]
    rows = [*(row(f"`{name}`", runs) for name, runs in sites.items()), row("all", every)]
    rows.append(row(f"the first {EARLY} of each", ([o for o in orders if o.number < EARLY] for orders in every)))
    rows.append([*row("all, by the runs alone", every, attrgetter("share"))[:-2], "", ""])
    headings = "site", "on time", *(f"given {level:.0%}" for level in LEVELS), "safe date kept", "if after the promise"
    publish(markdown("How the odds came true", headings, rows, ""), asked.into)
