"""The decisions of a plan as variables, and the way from a plan to their values and back."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from ..plan import Heat, Operation, Plan
from ..problem import Order, Problem, Task
from ..timeline import within
from .algebra import Algebra, Moment, Term
from .grid import Grid


@dataclass(eq=False)
class Step:
    """A task that has not started. `on` has a literal for each machine, all false if the order is rejected."""

    order: Order
    task: Task
    accepted: Term
    before: "Step | None"
    ready: Term
    start: Moment
    end: Moment
    on: dict[str, Term]
    heat: dict[Heat, Term]
    # Ticks on each machine, with changeover and reheating; 0 on the machines that it does not use.
    work: dict[str, Term] = field(default_factory=dict)
    # For machines whose sequence matters: a literal for each step that may come just before, or None for being first.
    follows: dict[str, dict["Step | None", Term]] = field(default_factory=dict)


class Model(Algebra):
    """`limits` says, for the planner, where the model allows less than the rules do. A proof needs it empty."""

    def __init__(self, problem: Problem, grid: Grid, until: dict[str, int], out_of_time: Callable[[], bool]) -> None:
        super().__init__(out_of_time)
        self.problem, self.plant, self.grid = problem, problem.plant, grid
        self.limits: set[str] = set()
        self.accepted = {order.name: self.flag() if order.rejectable else self.true for order in problem.orders}
        self.routes = {order.name: self._route(order, grid.at(until[order.name])) for order in problem.orders}
        self.steps = [step for route in self.routes.values() for step in route]
        limited = [name for name, machine in self.plant.machines.items() if not machine.unlimited]
        self.queues = {machine: [step for step in self.steps if machine in step.on] for machine in limited}
        self.started: dict[str, list[Operation]] = defaultdict(list)
        for task in (task for order in problem.orders for task in order.tasks):
            if task.started:
                self.started[task.started.machine].append(task.started)
        self.promises = {order.name: self._promise(order) for order in problem.orders}

    def ticks(self, seconds: int) -> int:
        return seconds // self.grid.tick

    def free_from(self, machine: str) -> int:
        ends = (self.grid.at(operation.end) for operation in self.started[machine] if machine in self.queues)
        return max([0, *ends])

    def end(self, order: Order) -> Term:
        last = order.tasks[-1].started
        return self.grid.at(last.end) if last else self.routes[order.name][-1].end.tick

    def values(self, plan: Plan) -> Iterator[tuple[Term, int]]:
        """The variables that decide `plan`, with their values."""
        places = {(operation.order, operation.step): operation for operation in plan.operations}
        for step in self.steps:
            place = places.get((step.order.name, step.task.step))
            yield from ((literal, bool(place and place.machine == machine)) for machine, literal in step.on.items())
            yield from ((literal, bool(place and place.heat == heat)) for heat, literal in step.heat.items())
            if place:
                yield step.start.tick, self.grid.at(place.start)

    def plan(self, value: Callable[[Term], int]) -> Plan:
        accepted = [order for order in self.problem.orders if value(self.accepted[order.name])]
        operations: list[Operation] = []
        for order in accepted:
            operations += [task.started for task in order.tasks if task.started]
            operations += [self._operation(step, value) for step in self.routes[order.name]]
        promises = {order.name: self.grid.moment(value(self.promises[order.name])) for order in accepted}
        return Plan(tuple(operations), promises, tuple(name for name in self.accepted if name not in promises))

    def _operation(self, step: Step, value: Callable[[Term], int]) -> Operation:
        machine = next(machine for machine, literal in step.on.items() if value(literal))
        span = self.grid.moment(value(step.start.tick)), self.grid.moment(value(step.end.tick))
        work = within(self.grid.hours[machine].open, *span) if step.task.run == "pausable" else [span]
        heat = next((heat for heat, literal in step.heat.items() if value(literal)), None)
        return Operation(step.order.name, step.task.step, machine, tuple(work), heat)

    def _route(self, order: Order, until: int) -> list[Step]:
        begun = [task.started for task in order.tasks if task.started]
        tasks, accepted = order.tasks[len(begun) :], self.accepted[order.name]
        ready: Term = self.grid.at(begun[-1].end if begun else order.release)
        least = [self.ticks(min(task.seconds.values())) for task in tasks]
        earliest, latest = max(0, ready), until - sum(least)
        route: list[Step] = []
        for task, ticks in zip(tasks, least, strict=True):
            start, end = Moment(self, earliest, latest), Moment(self, earliest + ticks, latest + ticks)
            on = {machine: self.flag() for machine in task.seconds}
            heat: dict[Heat, Term] = {"reheat": self.flag(), "hold": self.flag()} if task.cooling else {}
            route.append(Step(order, task, accepted, route[-1] if route else None, ready, start, end, on, heat))
            ready, earliest, latest = end.tick, earliest + ticks, latest + ticks
        return route

    def _promise(self, order: Order) -> Term:
        """The one that binds, or else the cheapest, with the buffer added as far as the window allows."""
        if order.promised is not None:
            return self.grid.at(order.promised)
        first, end = self.grid.at(order.promise_from), self.end(order)
        cheapest = end if order.late_cost >= order.quote_cost else -self.largest(-end, -first)
        wanted = cheapest + self.ticks(self.plant.seconds(self.plant.planning.buffer))
        if order.promise_until is not None:
            wanted = -self.largest(-wanted, -self.grid.at(order.promise_until))
        return self.largest(first, wanted)
