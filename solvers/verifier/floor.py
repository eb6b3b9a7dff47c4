"""A plan laid over its problem: each operation beside its task, along its route and in its machine's queue."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from ..plan import Operation, Plan, Span
from ..problem import Needs, Order, Problem, Task
from ..timeline import DAY, FOREVER, PriceCurve, duration, split, within
from .hours import machine_hours

NO_NEEDS = Needs({}, {})
_END, _IN_TIME = attrgetter("end"), attrgetter("start", "end")


@dataclass(slots=True, eq=False)
class Placed:
    """One step in its place. `handover` is None if it waits for nothing, and `load` is empty outside ovens."""

    order: Order
    task: Task
    operation: Operation
    machine: str
    start: int
    end: int
    speed: float
    work_left: Sequence[Span]
    before: Sequence["Placed"]
    ready: int
    handover: int | None = None
    load: Sequence["Placed"] = ()
    changeover: int = 0

    def __str__(self) -> str:
        return f"{self.order.name}/{self.task.step} on {self.machine}"

    @property
    def members(self) -> Sequence["Placed"]:
        """Itself, and what works together with it."""
        return self.load or (self,)

    @property
    def reheat(self) -> int:
        return self.task.cooling.reheat if self.task.cooling and self.operation.heat == "reheat" else 0

    @property
    def cold_from(self) -> int | None:
        return max(self.order.release, self.handover or 0) + self.task.cooling.after if self.task.cooling else None

    @property
    def setup(self) -> int:
        """The length of its setup part."""
        if self.task.started:
            return self.operation.setup
        return self.changeover + max(member.task.setup(self.machine, self.speed) for member in self.members)

    @property
    def last_lot(self) -> Span | None:
        """With a transfer lot: when the work before its last pieces is done, and when those may begin."""
        if self.task.transfer is None or not self.before:
            return None
        work = self.operation.work
        head, _ = split(work, duration(work) - self.task.time_of(self.task.transfer, self.machine, self.speed))
        return head[-1][1] if head else self.start, max(earlier.end for earlier in self.before) + self.task.wait

    def hands_over(self, to: Task) -> int:
        if to.transfer is None:
            return self.end
        work = self.operation.work
        rest = self.task.time_of(to.quantity - to.transfer, self.machine, self.speed)
        done, _ = split(work, max(1, duration(work) - rest))
        return done[-1][1] if done else self.end


class Delivery(NamedTuple):
    order: Order
    end: int
    promise: int


class Floor:
    """In `loads` and `queues`, a load's first member stands for it; outside ovens, every step is a load of its own.

    `queues` has the limited machines only, each with its started work first.
    """

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plant, self.now = problem, problem.plant, problem.now
        self._work_kw = {name: machine.work_kw for name, machine in self.plant.machines.items()}
        self._slow = {name: state for name, state in problem.machines.items() if state.slow}
        listed = {(operation.order, operation.step): operation for operation in plan.operations}
        rejected = set(plan.rejected)
        self.rejected = [order for order in problem.orders if order.name in rejected]
        accepted = [order for order in problem.orders if order.name not in rejected]
        self.routes = {order.name: self._route(order, listed) for order in accepted}
        self.ends = {name: max(map(_END, route)) for name, route in self.routes.items()}
        self.deliveries = [Delivery(order, self.ends[order.name], plan.promises[order.name]) for order in accepted]
        self.steps = [step for route in self.routes.values() for step in route]
        self.unstarted = [step for step in self.steps if not step.task.started]
        self.last_end = max([self.now, *self.ends.values()])
        self.period = self.now - DAY, self.last_end + DAY
        self.hours = machine_hours(problem, self.period)
        self._hand_over()
        self.queues = self._queues()
        self.loads = [step for step in self.steps if not step.load or step is step.load[0]]

    def followers(self, step: Placed) -> list[Placed]:
        """The steps that start at once after `step`."""
        return [later for later in self.routes[step.order.name] if later.task.at_once and step in later.before]

    def kw(self, step: Placed) -> float:
        """Of its whole load."""
        usual = self._work_kw[step.machine]
        if not step.load:
            return usual if step.task.kw is None else step.task.kw
        return max(usual if member.task.kw is None else member.task.kw for member in step.load)

    def needs(self, step: Placed) -> Needs:
        """Of its whole load."""
        if not self.plant.resources:
            return NO_NEEDS
        return self.problem.needs(step.machine, *(member.task for member in step.members))

    def released(self, step: Placed, tool: str) -> int:
        """When the tool that `step` takes is free again."""
        last = step.task.holds[tool]
        return next((later.end for later in self.routes[step.order.name] if later.task.step == last), step.end)

    @cached_property
    def prices(self) -> PriceCurve:
        return PriceCurve(self.plant, self.problem.prices, self.period, self.now)

    def _route(self, order: Order, listed: dict[tuple[str, str], Operation]) -> list[Placed]:
        route: list[Placed] = []
        name, release, now = order.name, order.release, self.now
        for task, places in zip(order.tasks, order.predecessors(), strict=True):
            operation = listed[name, task.step]
            machine, work = operation.machine, operation.work
            start, end = work[0][0], work[-1][1]
            speed = self._slow[machine].speed(start) if machine in self._slow else 1.0
            left = work if now <= start < end else within(work, max(start, now), end)
            before = (route[places[0]],) if len(places) == 1 else [route[place] for place in places]
            left = left if machine in self._work_kw else ()
            route.append(Placed(order, task, operation, machine, start, end, speed, left, before, release))
        return route

    def _hand_over(self) -> None:
        for step in self.steps:
            task, handover = step.task, -FOREVER
            for earlier in step.before:
                if (end := earlier.end if task.transfer is None else earlier.hands_over(task)) > handover:
                    handover = end
            for link in task.links:
                handover = max(handover, self.ends.get(link.order, link.ended or -FOREVER))
            if handover != -FOREVER:
                step.handover = handover
                if handover + task.wait > step.ready:
                    step.ready = handover + task.wait

    def _queues(self) -> dict[str, list[Placed]]:
        waiting: dict[str, list[Placed]] = defaultdict(list)
        started: dict[str, list[Placed]] = defaultdict(list)
        for step in self.steps:
            (started if step.task.started else waiting)[step.machine].append(step)
        queues = {}
        for name, machine in self.plant.machines.items():
            if not machine.unlimited:
                queue = sorted(started[name], key=_IN_TIME) + sorted(waiting[name], key=_IN_TIME)
                queues[name] = list(_loads(queue)) if machine.capacity else queue
                if machine.changeover:
                    self._change_over(name, queues[name])
        return queues

    def _change_over(self, machine: str, queue: list[Placed]) -> None:
        changeover, family = cache(partial(self.plant.changeover, machine)), self.problem.machines[machine].family
        for step in queue:
            if not step.task.started:
                step.changeover, family = changeover(family, step.order.family), step.order.family
                for member in step.load:
                    member.changeover = step.changeover


def _loads(queue: list[Placed]) -> Iterator[Placed]:
    """An operation of no time is in no load. Started work is one load only as far as it really works together."""
    for _, together in groupby(queue, lambda s: (s.start, s.start == s.end, s.task.started and s.operation.work)):
        load = list(together)
        if load[0].start == load[0].end:
            yield from load
            continue
        for member in load:
            member.load = load
        yield load[0]
