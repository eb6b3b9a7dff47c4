"""The decisions of a plan as variables, and the way from a plan to their values and back."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Literal

from ..plan import Heat, Operation, Plan, Span
from ..problem import Order, Problem, Task
from ..timeline import union, within
from .algebra import Algebra, Moment, Term
from .grid import Grid


@dataclass(eq=False)
class Part:
    """A piece of a step's work that pauses only outside its `hours`. The tables have an entry for each machine.

    A step is one part, unless its setup needs other resources than the rest, or its last lot may have to wait.
    """

    kind: Literal["setup", "run", "last lot"]
    start: Moment
    end: Moment
    needs: Mapping[str, Mapping[str, float]]
    hours: Mapping[str, list[Span]]
    work: dict[str, Term] = field(default_factory=dict)


@dataclass(eq=False)
class Step:
    """A task that has not started. `on` has a literal for each machine, all false if the order is rejected.

    `leads` is `on`, but in an oven it is true for just one step of each load, which does the work for all.
    """

    order: Order
    task: Task
    accepted: Term
    before: list["Step"]
    start: Moment
    end: Moment
    on: dict[str, Term]
    leads: dict[str, Term]
    heat: dict[Heat, Term]
    parts: list[Part]
    # The latest handover that no plan can change, in seconds, and all of them together, in ticks.
    known_handover: int | None = None
    handover: Term = None
    ready: Term = 0
    # Ticks on each machine, with changeover and reheating, and those of the setup part; 0 where it does not lead.
    work: dict[str, Term] = field(default_factory=dict)
    setup: dict[str, Term] = field(default_factory=dict)
    # For machines whose sequence matters: a literal for each step that may come just before, or None for being first.
    follows: dict[str, dict["Step | None", Term]] = field(default_factory=dict)
    # For ovens: a literal for each step that may join the load that it leads.
    members: dict[str, dict["Step", Term]] = field(default_factory=lambda: defaultdict(dict))


class Model(Algebra):
    """`limits` says, for the planner, where the model allows less than the rules do. A proof needs it empty."""

    def __init__(self, problem: Problem, grid: Grid, until: dict[str, int], out_of_time: Callable[[], bool]) -> None:
        super().__init__(out_of_time)
        self.problem, self.plant, self.grid = problem, problem.plant, grid
        self.limits: set[str] = set()
        self.rejectable = problem.rejectable()
        self.accepted = {o.name: self.flag() if o.name in self.rejectable else self.true for o in problem.orders}
        self.routes = {order.name: self._route(order, grid.at(until[order.name])) for order in problem.orders}
        self.steps = [step for route in self.routes.values() for step in route]
        limited = [name for name, machine in self.plant.machines.items() if not machine.unlimited]
        self.queues = {machine: [step for step in self.steps if machine in step.on] for machine in limited}
        self.started: dict[str, list[Operation]] = defaultdict(list)
        for done in grid.past.loads:
            self.started[done.machine].append(done.operation)
        self.ends = {order.name: self._end(order) for order in problem.orders}
        self.promises = {order.name: self._promise(order) for order in problem.orders}

    def ticks(self, seconds: int) -> int:
        return seconds // self.grid.tick

    def paced(self, step: Step, machine: str, seconds_at: Callable[[str, float], int]) -> Term:
        """In ticks, a time that depends on the machine and on its speed at the step's start."""
        state = self.problem.machines[machine]
        if not state.slow:
            return self.ticks(seconds_at(machine, 1.0))
        spans = (period[:2] for period in state.slow)
        return step.start.level(self.grid.curve(lambda t: self.ticks(seconds_at(machine, state.speed(t))), spans))

    def time_of(self, pieces: float, step: Step, machine: str) -> Term:
        return self.paced(step, machine, partial(step.task.time_of, pieces))

    def cold_from(self, step: Step) -> Term:
        assert step.task.cooling
        handovers = [] if step.handover is None else [step.handover]
        return self.largest(self.grid.at(step.order.release), *handovers) + self.ticks(step.task.cooling.after)

    def free_from(self, machine: str) -> int:
        ends = (self.grid.at(operation.end) for operation in self.started[machine] if machine in self.queues)
        return max([0, *ends])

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
        leaders = {
            member: step
            for step in self.steps
            for members in step.members.values()
            for member, joins in members.items()
            if value(joins)
        }
        operations: list[Operation] = []
        for order in accepted:
            operations += [task.started for task in order.tasks if task.started]
            operations += [self._operation(step, leaders.get(step, step), value) for step in self.routes[order.name]]
        promises = {order.name: self.grid.moment(value(self.promises[order.name])) for order in accepted}
        return Plan(tuple(operations), promises, tuple(name for name in self.accepted if name not in promises))

    def _operation(self, step: Step, leader: Step, value: Callable[[Term], int]) -> Operation:
        def when(moment: Moment) -> int:
            return self.grid.moment(value(moment.tick))

        machine = next(machine for machine, literal in step.on.items() if value(literal))
        work = union(s for part in leader.parts for s in within(part.hours[machine], when(part.start), when(part.end)))
        heat = next((heat for heat, literal in step.heat.items() if value(literal)), None)
        stretches = tuple(work) or ((when(step.start), when(step.end)),)
        setup = value(leader.setup[machine]) * self.grid.tick
        return Operation(step.order.name, step.task.step, machine, stretches, heat, setup)

    def _route(self, order: Order, until: int) -> list[Step]:
        """Each step leaves room for the shortest work that must come before it, and after it."""
        before = order.predecessors()
        least = {i: self.ticks(self.grid.shortest(task)) for i, task in enumerate(order.tasks) if not task.started}
        latest_end = dict.fromkeys(least, until)
        for i in reversed(least):
            for earlier in (earlier for earlier in before[i] if earlier in least):
                room = least[i] if order.tasks[i].transfer is None else 0
                latest_end[earlier] = min(latest_end[earlier], latest_end[i] - room)
        route: dict[int, Step] = {}
        for i, ticks in least.items():
            task, planned = order.tasks[i], [route[earlier] for earlier in before[i] if earlier in route]
            ends = [self.grid.at(done.end) for earlier in before[i] if (done := order.tasks[earlier].started)]
            ends = [*ends, *(step.end.low for step in planned)] if task.transfer is None else []
            earliest = max([0, self.grid.at(order.release), *ends])
            start, end = Moment(self, earliest, latest_end[i] - ticks), Moment(self, earliest + ticks, latest_end[i])
            on = {machine: self.flag() for machine in task.seconds}
            leads = {m: self.flag() if self.plant.machines[m].capacity else chosen for m, chosen in on.items()}
            heat: dict[Heat, Term] = {"reheat": self.flag(), "hold": self.flag()} if task.cooling else {}
            parts = self._parts(task, start, end)
            route[i] = Step(order, task, self.accepted[order.name], planned, start, end, on, leads, heat, parts)
        return list(route.values())

    def _parts(self, task: Task, start: Moment, end: Moment) -> list[Part]:
        needs = {machine: self.problem.needs(machine, task) for machine in task.seconds}
        kinds: list[Literal["setup", "run", "last lot"]] = ["run"]
        if any(setup != run for setup, run in needs.values()):
            kinds.insert(0, "setup")
        if task.transfer is not None:
            kinds.append("last lot")
        parts = []
        for kind in kinds:
            wanted = {machine: setup if kind == "setup" else run for machine, (setup, run) in needs.items()}
            hours = {machine: self.grid.working_hours(machine, task.run, wanted[machine]) for machine in needs}
            since = start if kind == kinds[0] else Moment(self, start.low, end.high)
            parts.append(
                Part(kind, since, end if kind == kinds[-1] else Moment(self, start.low, end.high), wanted, hours)
            )
        return parts

    def _end(self, order: Order) -> Term:
        route = self.routes[order.name]
        inner = {earlier for step in route for earlier in step.before}
        ends = [step.end.tick for step in route if step not in inner]
        begun = [self.grid.at(task.started.end) for task in order.tasks if task.started]
        return self.largest(*ends, *begun)

    def _promise(self, order: Order) -> Term:
        """The one that binds, or else the cheapest, with the buffer added as far as the window allows."""
        if order.promised is not None:
            return self.grid.at(order.promised)
        first, end = self.grid.at(order.promise_from), self.ends[order.name]
        cheapest = end if order.late_cost >= order.quote_cost else -self.largest(-end, -first)
        wanted = cheapest + self.ticks(self.plant.seconds(self.plant.planning.buffer))
        if order.promise_until is not None:
            wanted = -self.largest(-wanted, -self.grid.at(order.promise_until))
        return self.largest(first, wanted)
