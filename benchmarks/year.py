"""A year at a forge whose floor does not follow the plan, with every plan checked against what really happened."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from random import Random
from typing import NamedTuple
from zoneinfo import ZoneInfo

import psutil

from retakt.daemon.demo.floor import Floor
from retakt.daemon.document import Document
from retakt.daemon.site import Site
from retakt.solvers.timeline import DAY, HOUR

from .case import Case, Table
from .factory import HOURS_PER_ORDER, factory
from .office import Office, office

HOURS_BETWEEN_REPLANS = 4
ITERATIONS = 2000
EXPORT_HOUR = 6
# The plant is closed at night and at weekends, and would fall ever further behind at the pace of its busy spell.
HOURS_BETWEEN_ORDERS = 1.8 * HOURS_PER_ORDER
HOURS_BETWEEN_BREAKDOWNS = 16


class Sample(NamedTuple):
    day: float
    seconds: float  # from the files to the stored plan
    megabytes: float
    open_orders: int


@dataclass
class Year:
    samples: list[Sample] = field(default_factory=list)
    orders: int = 0
    reports: int = 0
    refused: int = 0
    closed: int = 0  # by the planner
    faults: list[str] = field(default_factory=list)


class Audit:
    def __init__(self) -> None:
        self._promised: dict[str, str | None] = {}
        self._finished: set[tuple[object, object]] = set()

    def faults(self, plan: Document, floor: Floor, reports: list[Table]) -> Iterator[str]:
        self._finished |= {(row["order"], row["step"]) for row in reports if row["state"] == "finished"}
        accepted = {order["order"]: order["promise"] for order in plan["orders"] if order["status"] == "accepted"}
        yield from (f"{name} is open, but missing" for name in floor.orders.keys() - accepted.keys())
        for op in plan["operations"]:
            if (op["order"], op["step"]) in self._finished and op["state"] != "finished":
                yield f"{op['order']} {op['step']} is finished, but planned again"
            elif op["state"] == "finished":
                self._finished.add((op["order"], op["step"]))
        for name, promise in accepted.items():
            if self._promised.setdefault(name, promise) != promise:
                yield f"the promise of {name} has moved"


def forge(seed: int) -> Case:
    case = factory(30, seed)
    case.plant["planning"]["tracking"] = "reported"
    case.plant["import"] = {"snapshot": ["open_orders*"]}
    return case


def simulate(folder: Path, case: Case, days: int, on_day: Callable[[float], None] = lambda _: None) -> Year:
    zone, chance, year, audit = ZoneInfo(case.plant["timezone"]), Random(1), Year(), Audit()
    start = int(case.now.replace(tzinfo=zone).timestamp())
    with office(Site(case.write(folder)), start) as desk:
        floor, exported = Floor(desk.live.plant, start, seed=1), None
        for moment in range(start, start + days * DAY, HOURS_BETWEEN_REPLANS * HOUR):
            day, now = (moment - start) / DAY, datetime.fromtimestamp(moment, zone)
            on_day(day)
            floor.work_until(moment)
            desk.clock.catch_up(moment)
            numbers = range(year.orders, int(24 * day / HOURS_BETWEEN_ORDERS))
            orders = [_order(case, chance, number, now) for number in numbers] if day else case.orders
            breaks = chance.random() < HOURS_BETWEEN_REPLANS / HOURS_BETWEEN_BREAKDOWNS
            floor.book(orders)
            reports, revision, began = floor.reports(), desk.live.revision, time.perf_counter()
            for rows in (orders, reports, [_breakdown(case, chance, now)] if breaks else []):
                desk.take(rows)
            if now.hour >= EXPORT_HOUR and now.date() != exported:
                desk.take(list(floor.orders.values()), "open_orders.json")
                exported = now.date()
                if now.weekday() == 0:
                    year.closed += _close_forgotten(desk, floor)
            year.orders, year.reports = numbers.stop, year.reports + len(reports)
            if desk.live.revision != revision:
                plan = desk.replan(ITERATIONS)
                seconds, megabytes = time.perf_counter() - began, psutil.Process().memory_info().rss / 1e6
                year.samples.append(Sample(day, seconds, megabytes, len(plan["orders"])))
                floor.read(plan)
                year.faults += [f"day {day:.2f}: {fault}" for fault in audit.faults(plan, floor, reports)]
        year.refused = desk.intake.not_taken
    return year


def _close_forgotten(desk: Office, floor: Floor) -> int:
    """An order that came and went between two exports, and whose last report was lost, stays overdue until then."""
    state, now = desk.live.state, desk.live.now()
    gone = (order for order in state.orders.values() if not order.outcome and order.name not in floor.orders)
    rows = [{"order": order.name, "status": "done"} for order in gone if order.release < now - 7 * DAY]
    desk.take(rows)
    return len(rows)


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
