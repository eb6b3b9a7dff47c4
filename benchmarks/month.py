"""Weeks of orders and breakdowns for one daemon, on a clock that races while it is idle and stands while it plans."""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from random import Random
from zoneinfo import ZoneInfo

from retakt.daemon.commands import console
from retakt.daemon.planning.options import Options
from retakt.daemon.service import queries
from retakt.daemon.service.clock import Clock
from retakt.daemon.service.loop import serve
from retakt.daemon.site import Site

from .case import Case, Table
from .factory import HOURS_PER_ORDER, factory
from .live_site import LiveSite

SPEED = 15 * 3600
SECONDS = 0.2
# The plant is closed at night and at weekends, and would fall ever further behind at the pace of its busy spell.
HOURS_BETWEEN_ORDERS = 1.3 * HOURS_PER_ORDER
HOURS_BETWEEN_BREAKDOWNS = 16


@dataclass
class Month:
    """Each replan adds (day, seconds from file to repaired plan, megabytes, open orders) to `samples`."""

    samples: list[tuple[float, float, float, int]] = field(default_factory=list)
    orders: int = 0
    breakdowns: int = 0
    plans: int = 0
    failures: int = 0
    promises_moved: int = 0


def simulate(folder: Path, days: int, on_day: Callable[[float], None]) -> Month:
    case, chance, month = factory(30, 1), Random(1), Month()
    live, zone = LiveSite(case, folder), ZoneInfo(case.plant["timezone"])
    start = case.now.replace(tzinfo=zone).timestamp()
    promised: dict[str, str | None] = {}
    with live.running(start, program=[sys.executable, "-m", __name__]) as daemon:
        plan = live.settled_after(0)
        while (day := (queries.status(live.site).now - start) / 86400) < days:
            on_day(day)
            now = datetime.fromtimestamp(start + day * 86400, zone)
            orders = range(month.orders, int(24 * day / HOURS_BETWEEN_ORDERS))
            breakdowns = range(month.breakdowns, int(24 * day / HOURS_BETWEEN_BREAKDOWNS))
            news = [[_order(case, chance, n, now) for n in orders], [_breakdown(case, chance, now) for _ in breakdowns]]
            if not any(news):
                time.sleep(0.01)
                continue
            month.orders, month.breakdowns, dropped = orders.stop, breakdowns.stop, time.monotonic()
            for rows in filter(None, news):
                live.drop(rows)
            version = plan["version"]
            _, repaired = live.wait_for(lambda later, version=version: later["version"] > version)
            plan = live.settled_after(version)
            month.samples.append((day, repaired - dropped, daemon.memory_info().rss / 1e6, len(plan["orders"])))
            for order in plan["orders"]:
                month.promises_moved += promised.setdefault(order["order"], order["promise"]) != order["promise"]
    month.plans, month.failures = plan["version"], live.log.read_text(encoding="utf-8").count(" error: ")
    return month


def _order(case: Case, chance: Random, number: int, now: datetime) -> Table:
    due = now + timedelta(hours=chance.randint(48, 144))
    order = {"order": f"M{number}", "product": chance.choice(list(case.plant["products"]))}
    order |= {"quantity": chance.randint(10, 80), "late_cost": 10, "due": due.isoformat(timespec="minutes")}
    if chance.random() < 0.3:
        last = (due + timedelta(days=3)).isoformat(timespec="minutes")
        order |= {"optional": "yes", "revenue": chance.randint(150, 1500), "due_latest": last, "deadline": last}
    return order


def _breakdown(case: Case, chance: Random, now: datetime) -> Table:
    """Reported up to two hours late."""
    since, until = (now + timedelta(minutes=chance.randint(*span)) for span in ((-120, 0), (120, 480)))
    times = {"from": since.isoformat(timespec="minutes"), "until": until.isoformat(timespec="minutes")}
    return {"machine": chance.choice(list(case.plant["machines"])), "state": "down", **times}


if __name__ == "__main__":
    console.set_up(verbose=False)
    serve(Site(Path(sys.argv[1])), Options(seconds=SECONDS), Clock(float(sys.argv[2]), SPEED, search_speed=0))
