"""Load against capacity: the hours that each machine, crew or tool has, and those that the plan takes."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple

from ...solvers.plan import Span
from ...solvers.timeline import Dated, duration, subtract, union, within
from .indexed_plan import Schedule, moment

LEAST_SHORTFALL = 15 * 60


class Hours:
    """Seconds of one machine or person, from sorted levels that do not overlap."""

    def __init__(self, levels: Iterable[Dated]) -> None:
        self._levels = list(levels)
        self._starts = [start for start, _, _ in self._levels]
        self._before = [0.0, *accumulate((end - start) * n for start, end, n in self._levels)]

    def until(self, moment: int) -> float:
        if not (count := bisect_right(self._starts, moment)):
            return 0
        start, end, n = self._levels[count - 1]
        return self._before[count - 1] + (min(moment, end) - start) * n

    def during(self, start: int, end: int) -> float:
        return self.until(end) - self.until(start)


class Shortfall(NamedTuple):
    """The orders promised `by` then need so many `seconds` more than there are."""

    seconds: float
    by: int


class Capacity(NamedTuple):
    """From now on. `share` is up to the end of the plan."""

    name: str
    available: Hours
    loaded: Hours
    share: float
    shortfall: Shortfall | None


def capacities(schedule: Schedule) -> list[Capacity]:
    """An unlimited machine has none."""
    machines = (_of_machine(schedule, name) for name, machine in schedule.machines.items() if not machine.unlimited)
    return [*machines, *(_of_resource(schedule, name) for name in schedule.resources)]


def bottleneck(schedule: Schedule) -> Capacity | None:
    loaded = (capacity for capacity in schedule.remember(capacities) if capacity.share)
    return max(loaded, key=lambda capacity: (round(capacity.share, 2), capacity.shortfall or ()), default=None)


def _of_machine(schedule: Schedule, name: str) -> Capacity:
    """Work outside its shifts, unattended or in overtime, adds to what it has. A load counts once."""
    machine, ahead = schedule.machines[name], (schedule.now, schedule.horizon)
    loads: dict[tuple[Span, ...], list[str]] = {}
    for op in schedule.queues[name]:
        if op.end > schedule.now:
            loads.setdefault(op.work, []).append(op.order)
    work = within(union(span for spans in loads for span in spans), *ahead)
    is_open = subtract([ahead], union([*machine.closed, *(stop[:2] for stop in machine.down)]))
    available, loaded = (Hours((*span, 1) for span in spans) for spans in (union([*is_open, *work]), work))
    needs = [(orders, duration(within(spans, *ahead))) for spans, orders in loads.items()]
    return _capacity(schedule, name, available, loaded, needs)


def _of_resource(schedule: Schedule, name: str) -> Capacity:
    resource = schedule.resources[name]
    needs = [
        ([use["order"]], use["amount"] * (moment(use["end"]) - max(schedule.now, moment(use["start"]))))
        for use in resource.uses
        if use["part"] != "hold"  # which goes on through closed hours
    ]
    return _capacity(schedule, name, Hours(resource.count_over_time), Hours(resource.used), needs)


def _capacity(
    schedule: Schedule, name: str, available: Hours, loaded: Hours, needs: Iterable[tuple[list[str], float]]
) -> Capacity:
    def promised(orders: list[str]) -> int:
        return max(schedule.now, min(schedule.orders[order].promise or schedule.horizon for order in orders))

    needed, worst = 0.0, Shortfall(0, 0)
    for promise, seconds in sorted((promised(orders), seconds) for orders, seconds in needs):
        needed += seconds
        if has := available.until(promise):  # what is due before it even opens says nothing of its capacity
            worst = max(worst, Shortfall(needed - has, promise))
    share = loaded.until(schedule.span[1]) / (available.until(schedule.span[1]) or 1)
    return Capacity(name, available, loaded, share, worst if worst.seconds >= LEAST_SHORTFALL else None)
