"""The model's time: whole ticks from now, each as long as the shop's own figures allow."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...config.plant import Run
from ..meter import interval_start
from ..plan import Plan, Span
from ..problem import Order, Problem, Task
from ..timeline import DAY, Level, PriceCurve, subtract, union, within
from ..verifier.floor import Floor, Placed
from ..verifier.hours import machine_hours
from ..verifier.sharing import usages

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
    """What is given. Every duration and date of the problem and of `plan` is a whole number of ticks of `tick` seconds.

    `past` is the floor with its started work alone, and `spare` what that leaves of each resource.
    """

    def __init__(self, problem: Problem, plan: Plan, end: int, coarse: bool) -> None:
        self.problem, self.now, self.end = problem, problem.now, end
        period = self.now, end + DAY
        self.always = [period]
        self.hours = machine_hours(problem, period)
        self.floor, self.past = Floor(problem, plan), _started_work(problem)
        self.placed = {(step.order.name, step.task.step): step for step in self.floor.steps}
        self.spare = {
            name: Level(
                [*problem.count(name, period).over(*period), *((a, b, -n) for a, b, n in use.used.over(*period))]
            )
            for name, use in usages(self.past).items()
        }
        self.prices = PriceCurve(problem.plant, problem.prices, period)
        self.metered = is_metered(problem)
        self.priced = bool(problem.plant.objective.energy or self.metered) and any(self.prices.prices)
        self.counts_power = self.priced or self.metered
        exact = (
            d for d in range(MOST_PRICE_DECIMALS + 1) if all(abs(p - round(p, d)) < 1e-12 for p in self.prices.prices)
        )
        decimals = next(exact, None)
        self.rounds_prices = self.priced and decimals is None
        self.price_unit = 10.0 ** -(MOST_PRICE_DECIMALS if decimals is None else decimals)
        offsets = (date - self.now for date in self._dates(problem, plan) if date is not None)
        self.tick = (math.gcd(*self._durations(), *offsets) or 1) if coarse else 1

    def at(self, moment: int) -> int:
        """The first tick that is not before `moment`."""
        return -((self.now - moment) // self.tick)

    def moment(self, tick: int) -> int:
        return self.now + tick * self.tick

    def kw(self, task: Task, machine: str) -> float:
        return self.problem.plant.machines[machine].work_kw if task.kw is None else task.kw

    def shortest(self, task: Task) -> int:
        return min(
            task.work(machine, speed) for machine in task.seconds for speed in self.problem.machines[machine].speeds
        )

    def started_before(self, order: Order, task: Task) -> list[Placed]:
        """The started steps that `task` waits for."""
        step = self.placed.get((order.name, task.step))
        return [earlier for earlier in step.before if earlier.task.started] if step else []

    def working_hours(self, machine: str, run: Run, needs: Mapping[str, float]) -> list[Span]:
        """Outside these, work pauses: its machine is closed or down, or what it needs is short whatever the plan."""
        if run != "pausable":
            return self.always
        short = union(
            span for name, amount in needs.items() for span in self.spare[name].below(amount, *self.always[0])
        )
        return subtract(self.hours[machine].open, short)

    def has_stops(self, spans: Sequence[Span]) -> bool:
        return within(spans, self.now, self.end + self.tick) != [(self.now, self.end + self.tick)]

    def is_within(self, spans: Sequence[Span]) -> Curve:
        return self.curve(lambda moment: int(covers(spans, moment)), spans)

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
        spans = [span for hours in self.hours.values() for span in (*hours.shifts, *hours.down)]
        spans += [period[:2] for state in problem.machines.values() for period in state.slow]
        edges = [edge for span in spans for edge in span] + [e for level in self.spare.values() for e in level.edges]
        edges += self.prices.edges if self.priced else ()
        yield from (edge for edge in edges if self.now < edge < self.end + DAY)
        yield interval_start(problem.plant, self.now) if self.metered else None
        yield from (max(self.now, edge) for operation in plan.operations for span in operation.work for edge in span)
        for order in problem.orders:
            yield from (order.promise_from, order.promise_until, order.promised, order.deadline)
            for task in (task for task in order.tasks if not task.started):
                yield from (task.pinned_start, *(place.start for place in (task.settled, task.current) if place))
                known = [order.release, *(self.past.ends.get(link.order, link.ended) for link in task.links)]
                known += [t for done in self.started_before(order, task) for t in (done.end, done.hands_over(task))]
                yield from (max(self.now, moment + delay) for moment in known if moment for delay in _delays(task))

    def _durations(self) -> Iterator[int]:
        plant = self.problem.plant
        yield plant.seconds(plant.planning.buffer)
        yield 60 * plant.power.interval * self.metered
        yield from (plant.seconds(calendar.overtime) for calendar in plant.calendars.values())
        yield from (plant.seconds(time) for machine in plant.machines.values() for time in machine.changeover.values())
        for order in self.problem.orders:
            lots = {n for task in order.tasks if task.transfer for n in (task.transfer, task.quantity - task.transfer)}
            for task in (task for task in order.tasks if not task.started):
                yield from (*_delays(task), task.cooling.reheat if task.cooling else 0)
                for pace in (
                    (machine, speed) for machine in task.seconds for speed in self.problem.machines[machine].speeds
                ):
                    yield from (task.work(*pace), task.setup(*pace), *(task.time_of(n, *pace) for n in lots))


def _delays(task: Task) -> tuple[int, ...]:
    """What counts from its handover."""
    return 0, task.wait, task.max_wait or 0, task.cooling.after if task.cooling else 0


def _started_work(problem: Problem) -> Floor:
    begun = [order._replace(tasks=tuple(task for task in order.tasks if task.started)) for order in problem.orders]
    past = replace(problem, orders=tuple(order for order in begun if order.tasks))
    operations = tuple(task.started for order in begun for task in order.tasks if task.started)
    return Floor(past, Plan(operations, {order.name: problem.now for order in begun}))


def is_metered(problem: Problem) -> bool:
    return problem.is_capped or bool(problem.plant.tariff.demand and problem.plant.objective.energy)


def covers(spans: Sequence[Span], moment: int) -> bool:
    i = bisect_right(spans, moment, key=lambda span: span[0])
    return i > 0 and moment < spans[i - 1][1]


def costs_can_jump(problem: Problem) -> bool:
    """Whether one second can make a leap of difference. If not, some best plan lies on the coarsest grid.

    With machines and sequences chosen, the timing is then a network flow problem, which has a whole-numbered optimum.
    """
    tasks = [task for order in problem.orders for task in order.tasks if not task.started]
    used = {machine for task in tasks for machine in task.seconds}
    machines, states = [problem.plant.machines[m] for m in used], [problem.machines[m] for m in used]
    return bool(
        any(machine.calendar or machine.startup_kwh is not None for machine in machines)
        or any(state.down or state.slow or state.shift_changes for state in states)
        or any(task.cooling or task.frozen for task in tasks)
        or any(None not in resource.teams for resource in problem.plant.resources.values())
        or problem.count_changes
        or is_metered(problem)
    )
