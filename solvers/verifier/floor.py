"""A plan laid over its problem: each operation beside its task, along its route and in its machine's queue."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import takewhile
from operator import attrgetter
from typing import NamedTuple

from ..plan import Operation, Plan, Span
from ..problem import Order, Problem, Task
from ..timeline import DAY, PriceCurve, within
from .hours import machine_hours


@dataclass(slots=True, eq=False)
class Placed:
    """One step in its place. It is `ready` when the step before it ends, or at its order's release."""

    order: Order
    task: Task
    operation: Operation
    machine: str
    start: int
    end: int
    ready: int
    work_left: Sequence[Span]
    before: "Placed | None"
    changeover: int = 0

    def __str__(self) -> str:
        return f"{self.order.name}/{self.task.step} on {self.machine}"

    @property
    def reheat(self) -> int:
        return self.task.cooling.reheat if self.task.cooling and self.operation.heat == "reheat" else 0

    @property
    def cold_from(self) -> int | None:
        return self.ready + self.task.cooling.after if self.task.cooling else None


class Delivery(NamedTuple):
    order: Order
    end: int
    promise: int


class Floor:
    """`queues` has the limited machines only, each with its started work first."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plant, self.now = problem, problem.plant, problem.now
        listed = {(operation.order, operation.step): operation for operation in plan.operations}
        rejected = set(plan.rejected)
        self.rejected = [order for order in problem.orders if order.name in rejected]
        accepted = [order for order in problem.orders if order.name not in rejected]
        self.routes = {order.name: self._route(order, listed) for order in accepted}
        self.deliveries = [Delivery(o, self.routes[o.name][-1].end, plan.promises[o.name]) for o in accepted]
        self.steps = [step for route in self.routes.values() for step in route]
        self.unstarted = [step for step in self.steps if not step.task.started]
        self.last_end = max(self.now, max((step.end for step in self.steps), default=self.now))
        self.period = self.now - DAY, self.last_end + DAY
        self.queues = self._queues()
        self.hours = machine_hours(problem, self.period)

    def followers(self, step: Placed) -> list[Placed]:
        """The steps that follow `step`, each at once."""
        route = self.routes[step.order.name]
        return list(takewhile(lambda later: later.task.at_once, route[route.index(step) + 1 :]))

    def kw(self, step: Placed) -> float:
        return self.plant.machines[step.machine].work_kw if step.task.kw is None else step.task.kw

    @cached_property
    def prices(self) -> PriceCurve:
        return PriceCurve(self.plant, self.problem.prices, self.period)

    def _route(self, order: Order, listed: dict[tuple[str, str], Operation]) -> list[Placed]:
        route: list[Placed] = []
        before, ready = None, order.release
        for task in order.tasks:
            operation = listed[order.name, task.step]
            machine, work = operation.machine, operation.work
            start, end = work[0][0], work[-1][1]
            left = work if start >= self.now else within(work, self.now, end)
            before, ready = Placed(order, task, operation, machine, start, end, ready, left, before), end
            route.append(before)
        return route

    def _queues(self) -> dict[str, list[Placed]]:
        queues: dict[str, list[Placed]] = {name: [] for name, m in self.plant.machines.items() if not m.unlimited}
        started = [step for step in self.steps if step.task.started]
        for step in (*sorted(started, key=attrgetter("start")), *sorted(self.unstarted, key=attrgetter("start"))):
            if step.machine in queues:
                queues[step.machine].append(step)
        changeover = cache(self.plant.changeover)
        for machine, queue in queues.items():
            family = self.problem.machines[machine].family
            for step in queue:
                if not step.task.started:
                    step.changeover, family = changeover(machine, family, step.order.family), step.order.family
        return queues
