"""Every draw of electricity that a plan makes from now on."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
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


def draws(floor: Floor) -> Iterator[Draw]:
    yield from _working(floor)
    yield from _holding(floor)
    for machine in floor.queues:
        yield from _between_work(floor, machine)


def off_gaps(floor: Floor, power: Iterable[Draw]) -> dict[str, list[Span]]:
    gaps: dict[str, list[Span]] = {machine: [] for machine in floor.plant.machines}
    for draw in power:
        if draw.use == "off":
            gaps[draw.machine].append((draw.start, draw.end))
    return gaps


def _steady(floor: Floor, machine: str, use: Use, kw: float, start: int, end: int) -> Draw:
    return Draw(machine, use, start, end, kw * (end - start) / HOUR, kw * floor.prices.per_kw(start, end))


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
                yield _steady(floor, step.machine, "holding", cooling.hold_kw, since, step.start)


def _between_work(floor: Floor, name: str) -> Iterator[Draw]:
    """A machine that is off starts up. One that is on idles through a gap, unless a new start-up is cheaper."""
    machine = floor.plant.machines[name]
    kwh = machine.startup_kwh or 0.0
    is_on, free_from = floor.problem.machines[name].on, floor.now
    for start, end in union(stretch for step in floor.queues[name] for stretch in step.work_left):
        startup_cost = kwh and kwh * floor.prices.at(start)
        if not is_on:
            yield Draw(name, "startup", start, start, kwh, startup_cost)
        elif free_from < start:
            idle = _steady(floor, name, "idle", machine.idle_kw, free_from, start)
            if machine.startup_kwh is not None and startup_cost < idle.cost - SAME_COST:
                yield Draw(name, "off", free_from, start, 0.0, 0.0)
                yield Draw(name, "startup", start, start, kwh, startup_cost)
            else:
                yield idle
        is_on, free_from = True, end
