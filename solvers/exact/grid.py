"""The model's time: whole ticks from now, each as long as the shop's own figures allow."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from ..plan import Plan, Span
from ..problem import Problem
from ..timeline import DAY, PriceCurve
from ..verifier.hours import machine_hours

MOST_PRICE_DECIMALS = 6


class Curve(NamedTuple):
    """A step function of ticks: `levels[i]` holds from `edges[i]` on. The first edge is 0."""

    edges: tuple[int, ...]
    levels: tuple[int, ...]

    def at(self, tick: int) -> int:
        return self.levels[bisect_right(self.edges, tick) - 1]

    def area(self, tick: int) -> int:
        """From 0 to `tick`."""
        ends = (*self.edges[1:], tick)
        return sum(level * max(0, min(tick, b) - a) for a, b, level in zip(self.edges, ends, self.levels, strict=True))


class Grid:
    """Every duration and date of the problem and of `plan` is a whole number of ticks of `tick` seconds."""

    def __init__(self, problem: Problem, plan: Plan, end: int, coarse: bool) -> None:
        self.now, self.end = problem.now, end
        period = self.now, end + DAY
        self.hours = machine_hours(problem, period)
        self.prices = PriceCurve(problem.plant, problem.prices, period)
        self.priced = bool(problem.plant.objective.energy) and any(self.prices.prices)
        exact = (
            d for d in range(MOST_PRICE_DECIMALS + 1) if all(abs(p - round(p, d)) < 1e-12 for p in self.prices.prices)
        )
        decimals = next(exact, None)
        self.rounds_prices = self.priced and decimals is None
        self.price_unit = 10.0 ** -(MOST_PRICE_DECIMALS if decimals is None else decimals)
        offsets = (date - self.now for date in self._dates(problem, plan) if date is not None)
        self.tick = (math.gcd(*_durations(problem), *offsets) or 1) if coarse else 1

    def at(self, moment: int) -> int:
        """The first tick that is not before `moment`."""
        return -((self.now - moment) // self.tick)

    def moment(self, tick: int) -> int:
        return self.now + tick * self.tick

    def price(self, moment: int) -> int:
        """In `price_unit`."""
        return round(self.prices.at(moment) / self.price_unit)

    def curve(self, level: Callable[[int], int], spans: Iterable[Span] = (), priced: bool = False) -> Curve:
        """`level` is given moments. It changes only at the edges of `spans` and, if `priced`, with the price."""
        moments = {self.now, *(edge for span in spans for edge in span), *(self.prices.edges if priced else ())}
        steps: list[tuple[int, int]] = []
        for moment in sorted(moment for moment in moments if self.now <= moment <= self.end + self.tick):
            if not steps or level(moment) != steps[-1][1]:
                steps.append((self.at(moment), level(moment)))
        return Curve(*zip(*steps, strict=True))

    def _dates(self, problem: Problem, plan: Plan) -> Iterator[int | None]:
        yield from (edge for edge in self.prices.edges if self.priced and edge < self.end + DAY)
        for hours in self.hours.values():
            edges = (edge for span in (*hours.shifts, *hours.down) for edge in span)
            yield from (edge for edge in edges if self.now < edge < self.end + DAY)
        yield from (max(self.now, edge) for operation in plan.operations for span in operation.work for edge in span)
        for order in problem.orders:
            yield from (order.promise_from, order.promise_until, order.promised, order.deadline)
            ready = order.release
            for task in order.tasks:
                if task.started:
                    ready = task.started.end
                    continue
                yield max(self.now, ready + (task.cooling.after if task.cooling else 0))
                yield from (max(self.now, ready), task.pinned_start, task.settled.start if task.settled else None)
                yield task.current.start if task.current else None


def covers(spans: Sequence[Span], moment: int) -> bool:
    i = bisect_right(spans, moment, key=lambda span: span[0])
    return i > 0 and moment < spans[i - 1][1]


def costs_can_jump(problem: Problem) -> bool:
    """Whether one second can make a leap of difference. If not, some best plan lies on the coarsest grid.

    With machines and sequences chosen, the timing is then a network flow problem, which has a whole-numbered optimum.
    """
    tasks = [task for order in problem.orders for task in order.tasks if not task.started]
    used = {machine for task in tasks for machine in task.seconds}
    machines = problem.plant.machines
    stops = any(machines[m].calendar or machines[m].startup_kwh is not None or problem.machines[m].down for m in used)
    return stops or any(task.cooling or task.frozen for task in tasks)


def _durations(problem: Problem) -> Iterator[int]:
    plant = problem.plant
    yield plant.seconds(plant.planning.buffer)
    yield from (plant.seconds(calendar.overtime) for calendar in plant.calendars.values())
    yield from (plant.seconds(time) for machine in plant.machines.values() for time in machine.changeover.values())
    for task in (task for order in problem.orders for task in order.tasks if not task.started):
        yield from task.seconds.values()
        yield from (task.cooling.after, task.cooling.reheat) if task.cooling else ()
