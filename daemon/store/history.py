"""What really happened at a site, from its records."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...config.plant import Plant
from ...solvers.timeline import union, within
from ..state import downtime
from ..state.actuals import Actual, actuals, reported_end
from ..state.model import State, StateReport
from ..state.shop import Shop
from .records import Records


class Delivered(NamedTuple):
    """`end` is None unless the floor reported it. `done_by` is when the order came as done, or left a snapshot."""

    order: str
    first_promise: int
    end: int | None
    done_by: int | None


class Downtime(NamedTuple):
    machine: str
    state: str
    start: int
    end: int


@dataclass(frozen=True)
class History:
    since: int
    until: int
    orders: list[Delivered]
    steps: list[Actual]
    downtime: list[Downtime]


def history(records: Records, plant: Plant, state: State, since: int) -> History:
    orders = [
        Delivered(o.name, o.first_promise, reported_end(o), None if o.outcome == "finished" else o.closed_at)
        for o in records.delivered(since)
        if o.first_promise is not None
    ]
    stops = list(all_downtime(records, plant, state, since))
    return History(since, state.latest, orders, all_actuals(records, plant, state, since), stops)


def all_actuals(records: Records, plant: Plant, state: State, since: int) -> list[Actual]:
    """Of the orders that closed since then, and of the open ones."""
    reported = {name: order for name, order in state.orders.items() if order.reports and not order.outcome}
    shop = Shop(plant, replace(state, orders=reported), state.latest)
    return [*records.actuals(since), *(actual for order in reported.values() for actual in actuals(shop, order))]


def all_downtime(records: Records, plant: Plant, state: State, since: int) -> Iterator[Downtime]:
    reports: dict[str, dict[tuple[str, int], StateReport]] = {}
    working = ((name, report) for name, known in state.stops.items() for report in known.reports)
    for name, report in (*records.old_stops(), *working):
        reports.setdefault(name, {})[report[:2]] = report
    for name in (name for name in reports if name not in plant.resources):
        in_time = sorted(reports[name].values(), key=lambda report: report.since)
        blocks = downtime.blocks(in_time, state.latest, plant.repair_seconds)
        for kind in ("down", "maintenance"):
            spans = union((block.start, block.end) for block in blocks if block.state == kind)
            yield from (Downtime(name, kind, *span) for span in within(spans, since, state.latest))
