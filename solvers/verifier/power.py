"""Every draw of electricity that a plan makes from now on."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Literal

from ..plan import Span
from ..timeline import HOUR, union
from .floor import Floor

Use = Literal["working", "idle", "startup", "holding", "off"]
SAME_COST = 1e-9


@dataclass(slots=True)
class Draw:
    """Energy taken evenly from `start` to `end`. A start-up takes no time, and a machine switched off no energy."""

    machine: str
    use: Use
    start: int
    end: int
    kwh: float
    cost: float


def draws(floor: Floor) -> list[Draw]:
    gaps = (_between_work(floor, machine) for machine in floor.queues)
    return list(chain(_working(floor), _holding(floor), *gaps))


def off_gaps(floor: Floor, power: Iterable[Draw]) -> dict[str, list[Span]]:
    gaps: dict[str, list[Span]] = {machine: [] for machine in floor.plant.machines}
    for draw in power:
        if draw.use == "off":
            gaps[draw.machine].append((draw.start, draw.end))
    return gaps


def _working(floor: Floor) -> Iterator[Draw]:
    per_kw = floor.prices.per_kw
    for step in floor.loads:
        if step.work_left and (kw := floor.kw(step)):
            for start, end in step.work_left:
                yield Draw(step.machine, "working", start, end, kw * (end - start) / HOUR, kw * per_kw(start, end))


def _holding(floor: Floor) -> Iterator[Draw]:
    for step in floor.steps:
        if step.operation.heat == "hold" and (cooling := step.task.cooling):
            since = max(floor.now, step.cold_from or floor.now)
            if since < step.start:
                hours, per_kw = (step.start - since) / HOUR, floor.prices.per_kw(since, step.start)
                yield Draw(
                    step.machine, "holding", since, step.start, cooling.hold_kw * hours, cooling.hold_kw * per_kw
                )


def _between_work(floor: Floor, name: str) -> Iterator[Draw]:
    """A machine that is off starts up. One that is on idles through a gap, unless a new start-up is cheaper."""
    machine = floor.plant.machines[name]
    kwh, prices = machine.startup_kwh or 0.0, floor.prices
    is_on, free_from = floor.problem.machines[name].on, floor.now
    for start, end in union([stretch for step in floor.queues[name] for stretch in step.work_left]):
        startup_cost = kwh and kwh * prices.at(start)
        if not is_on:
            yield Draw(name, "startup", start, start, kwh, startup_cost)
        elif free_from < start:
            idle_cost = machine.idle_kw * prices.per_kw(free_from, start)
            if machine.startup_kwh is not None and startup_cost < idle_cost - SAME_COST:
                yield Draw(name, "off", free_from, start, 0.0, 0.0)
                yield Draw(name, "startup", start, start, kwh, startup_cost)
            else:
                yield Draw(name, "idle", free_from, start, machine.idle_kw * (start - free_from) / HOUR, idle_cost)
        is_on, free_from = True, end
