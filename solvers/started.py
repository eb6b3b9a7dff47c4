"""The rest of started work, paused for the crews, tools and pieces that it lacks. The first to start comes first."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from .plan import Operation, Span
from .problem import Order, Problem, Task
from .timeline import DAY, Dated, Level, duration, split, subtract, union, within

SEARCHED_DAYS = (4, 32, 400)
Member = tuple[Order, Task, Operation]


def relaid(problem: Problem) -> Problem:
    """Pausable work goes on in its machine's open hours, and wherever it was to work outside them.

    Work that cannot pause stays as it is. So does work that nothing would let end; the verifier warns of both.
    """
    begun = [(order, task, task.started) for order in problem.orders for task in order.tasks if task.started]
    running = [member for member in begun if member[2].end > problem.now and member[2].machine in problem.machines]
    if not problem.plant.resources and all(task.transfer is None for _, task, _ in running):
        return problem
    floor = _Floor(problem, {op[:2]: op for _, _, op in begun})
    for load in sorted(_loads(problem, running), key=lambda load: (load[0][1].run == "pausable", load[0][2].start)):
        floor.lay(load)
    orders = (
        order._replace(tasks=tuple(t._replace(started=floor.begun.get((order.name, t.step))) for t in order.tasks))
        for order in problem.orders
    )
    return replace(problem, orders=tuple(orders))


def _loads(problem: Problem, running: Sequence[Member]) -> list[list[Member]]:
    def place(member: Member) -> tuple[object, ...]:
        op = member[2]
        return op.machine, op.work, () if problem.plant.machines[op.machine].capacity else op[:2]

    return [list(load) for _, load in groupby(sorted(running, key=place), place)]


class _Floor:
    def __init__(self, problem: Problem, begun: dict[tuple[str, str], Operation]) -> None:
        self.problem, self.now, self.begun = problem, problem.now, begun
        self.taken: dict[str, list[Dated]] = {name: [] for name in problem.plant.resources}

    def lay(self, load: Sequence[Member]) -> None:
        order, task, op = load[0]
        needs = self.problem.needs(op.machine, *(task for _, task, _ in load))
        work = list(op.work)
        if task.run == "pausable" and (needs.setup or needs.run or task.transfer is not None):
            ends = (max(op.end, self._last_lot_from(order, task)) + days * DAY for days in SEARCHED_DAYS)
            work = next(filter(None, (self._work(load[0], *needs, until) for until in ends)), work)
        for _, _, member in load:
            self.begun[member[:2]] = member._replace(work=tuple(work))
        for part, wanted in zip(split(work, op.setup), needs, strict=True):
            for name, amount in wanted.items():
                self.taken[name] += [(start, end, -amount) for start, end in part]

    def _work(
        self, member: Member, in_setup: Mapping[str, float], in_run: Mapping[str, float], until: int
    ) -> list[Span] | None:
        """None if it cannot end by `until`. Its needs change when its setup ends, and its last lot may have to wait."""
        order, task, op = member
        state, period, total = self.problem.machines[op.machine], (self.now, until), duration(op.work)
        hours = subtract(union([*self.problem.shifts(op.machine, period), *op.work]), state.down)
        last_lot = task.time_of(task.transfer or 0, op.machine, state.speed(op.start))
        parts = (
            (op.setup, in_setup, self.now),
            (total - last_lot, in_run, self.now),
            (total, in_run, self._last_lot_from(order, task)),
        )
        work = within(op.work, op.start, self.now)
        for done, needs, earliest in parts:
            since = max(earliest, work[-1][1] if work else op.start)
            short = union(s for name, amount in needs.items() for s in self._spare(name, until).below(amount, *period))
            work += split(subtract(within(hours, since, until), short), done - duration(work))[0]
            if duration(work) < min(done, total):
                return None
        return union(work)

    def _spare(self, name: str, until: int) -> Level:
        return Level([*self.problem.count(name, (self.now, until)).over(self.now, until), *self.taken[name]])

    def _last_lot_from(self, order: Order, task: Task) -> int:
        if task.transfer is None:
            return self.now
        before = (order.tasks[i].step for i in order.predecessors()[order.tasks.index(task)])
        ends = (op.end + task.wait for step in before if (op := self.begun.get((order.name, step))))
        return max([self.now, *ends])
