"""What started work leaves for the search: when machines are free, what it uses and draws, and a fixed cost."""

from collections import defaultdict
from collections.abc import Iterable

from ...plan import Operation, Span
from ...problem import Problem, Task
from ...timeline import HOUR, Dated, duration, split, subtract, union, within
from .calendars import Calendars
from .routes import releasing_place

SAME_COST = 1e-9


class Past:
    """`free` and `load`, in seconds from now, have the machines that still have started work to do.

    `draws` in kW and `uses` by resource are in epoch seconds. A start-up draws all its energy in one second.
    """

    def __init__(self, problem: Problem, calendars: Calendars) -> None:
        self.problem, self._calendars = problem, calendars
        self.draws: list[Dated] = []
        self.uses: dict[str, list[Dated]] = defaultdict(list)
        self._stretches: dict[str, list[Span]] = defaultdict(list)
        self._bill = self._overtime = 0.0
        started = [(task, task.started) for order in problem.orders for task in order.tasks if task.started]
        self.end = max([problem.now, *(operation.end for _, operation in started)]) - problem.now
        for operation, tasks in self._loads(started):
            self._work(operation, tasks)
        for name, spans in self._stretches.items():
            if not problem.plant.machines[name].unlimited:
                self._gaps(name, spans)
        self._holds()
        self.free = {name: max(end for _, end in spans) - problem.now for name, spans in self._stretches.items()}
        self.load = {name: duration(spans) for name, spans in self._stretches.items()}
        self.cost = problem.plant.objective.energy * self._bill + self._overtime

    def _loads(self, started: list[tuple[Task, Operation]]) -> Iterable[tuple[Operation, list[Task]]]:
        """What is still under way, on machines that the plant has. Outside ovens, each task is a load of its own."""
        loads: dict[object, tuple[Operation, list[Task]]] = {}
        for task, operation in started:
            machine = self.problem.plant.machines.get(operation.machine)
            if machine and operation.end > max(self.problem.now, operation.start):
                key = (operation.machine, operation.work) if machine.capacity else operation
                loads.setdefault(key, (operation, []))[1].append(task)
        return loads.values()

    def _work(self, operation: Operation, tasks: list[Task]) -> None:
        problem, name = self.problem, operation.machine
        ahead = within(operation.work, *self._calendars.period)
        kw = max(problem.plant.machines[name].work_kw if task.kw is None else task.kw for task in tasks)
        self._stretches[name] += ahead
        self.draws += [(start, end, kw) for start, end in ahead]
        self._bill += kw * sum(self._calendars.curve.per_kw(*span) for span in ahead)
        if tasks[0].run != "unattended" and (calendar := problem.plant.calendar(name)):
            self._overtime += calendar.overtime_cost * duration(subtract(ahead, self._calendars.shifts(name))) / HOUR
        for needs, spans in zip(problem.needs(name, *tasks), split(operation.work, operation.setup), strict=True):
            for resource, amount in needs.items():
                self.uses[resource] += [(start, end, amount) for start, end in spans]

    def _gaps(self, name: str, spans: list[Span]) -> None:
        machine, curve = self.problem.plant.machines[name], self._calendars.curve
        is_on, free, kwh = self.problem.machines[name].on, self.problem.now, machine.startup_kwh or 0
        for start, end in union(spans):
            idle, startup = machine.idle_kw * curve.per_kw(free, start), kwh * curve.at(start)
            if not is_on or (free < start and machine.startup_kwh is not None and startup < idle - SAME_COST):
                self._bill += startup
                self.draws.append((start, start + 1, HOUR * kwh))
            elif free < start:
                self._bill += idle
                self.draws.append((free, start, machine.idle_kw))
            is_on, free = True, end

    def _holds(self) -> None:
        """Those that end with a step not yet started are the decoder's to book."""
        for order in self.problem.orders if self.problem.plant.resources else ():
            for place, task in enumerate(order.tasks):
                for tool, step in task.holds.items():
                    if task.started and (last := order.tasks[releasing_place(order, place, step)].started):
                        self.uses[tool].append((task.started.start, last.end, 1))
