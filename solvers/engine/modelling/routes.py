"""The tasks not yet started as one network, in which each comes after all that it waits for."""

from dataclasses import replace
from graphlib import TopologicalSorter
from heapq import heappop, heappush
from itertools import pairwise

import numpy as np

from ....config.plant import Machine
from ...plan import Operation
from ...problem import MachineState, Order, Problem, Task
from ...timeline import duration, split
from ..tables import NEVER, NONE, TERMS, TOOL_HOLD, Table, table

# The name of a step, and of its machine, that no plant can have. It takes no time, and follows all other steps.
FINISH = ""


def normalised(problem: Problem) -> Problem:
    """Awaited orders come first, and each order ends with its last task: one with several ends gets a FINISH."""
    orders = [_with_finish(order, problem.now) for order in _awaited_first(problem.orders)]
    if not any(order.tasks[-1].step == FINISH for order in orders):
        return replace(problem, orders=tuple(orders))
    plant = problem.plant.model_copy(update={"machines": problem.plant.machines | {FINISH: Machine(unlimited=True)}})
    return replace(problem, plant=plant, orders=tuple(orders), machines={**problem.machines, FINISH: MachineState()})


def _awaited_first(orders: tuple[Order, ...]) -> list[Order]:
    if not any(task.links for order in orders for task in order.tasks):
        return list(orders)
    places = {order.name: j for j, order in enumerate(orders)}
    awaited = {
        j: {places[link.order] for task in order.tasks for link in task.links if link.order in places}
        for j, order in enumerate(orders)
    }
    sorter, free, found = TopologicalSorter(awaited), list[int](), []
    sorter.prepare()
    while sorter.is_active():
        for j in sorter.get_ready():
            heappush(free, j)
        sorter.done(j := heappop(free))
        found.append(orders[j])
    return found


def _with_finish(order: Order, now: int) -> Order:
    tasks = order.tasks
    if _is_a_plain_chain(tasks) or all(task.started for task in tasks):
        return order
    followed = {j for task, before in zip(tasks, order.predecessors(), strict=True) if not task.started for j in before}
    ends = [t.step for j, t in enumerate(tasks) if j not in followed and (not t.started or t.started.end > now)]
    if len(ends) == 1:
        return order
    return order._replace(tasks=(*tasks, Task(FINISH, {FINISH: 0}, "unattended", at_once=True, after=tuple(ends))))


def _is_a_plain_chain(tasks: tuple[Task, ...]) -> bool:
    """Nothing has started, and each task waits for the one listed before it."""
    for earlier, task in pairwise(tasks):
        if earlier.started or task.started or task.after not in (None, (earlier.step,)):
            return False
    return True


class Neighbours:
    """The tasks on one side of each task."""

    def __init__(self, tasks: Table, others: Table, size: int) -> None:
        self.counts = np.bincount(tasks, minlength=size)
        self.edges = np.append(0, np.cumsum(self.counts))
        self.ids = others[np.argsort(tasks, kind="stable")]

    def __getitem__(self, i: int) -> list[int]:
        return self.ids[self.edges[i] : self.edges[i + 1]].tolist()

    def only(self) -> Table:
        """For each task its one neighbour, or else NONE."""
        return np.where(self.counts == 1, np.append(self.ids, NONE)[self.edges[:-1]], NONE)


class Network:
    """Of a normalised problem. `steps` names the tasks; `before` and `after` list their neighbours.

    `started_before` has the started steps of its order that a task waits for. `arcs` is two rows, earlier and later.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.steps: list[tuple[Order, Task]] = []
        self.started_before: dict[int, list[Task]] = {}
        self._arcs: list[int] = []
        self._ended: dict[int, int] = {}
        self._holds: list[tuple[int, int, int]] = []
        self._ends: dict[str, int] = {}  # of the orders that have nothing left to start
        self._last: dict[str, int] = {}  # the last task of each other order
        self.counts = np.array([self._add(order) for order in problem.orders], np.int64)
        self.owners = np.repeat(np.arange(len(self.counts)), self.counts)
        self.arcs = earlier, later = np.array(self._arcs, np.int64).reshape(-1, 2).T
        self.before = Neighbours(later, earlier, len(self.steps))
        self.after = Neighbours(earlier, later, len(self.steps))

    def _add(self, order: Order) -> int:
        """Returns how many of its tasks have not started."""
        ids: dict[int, int] = {}
        steps, arcs, predecessors = self.steps, self._arcs, order.predecessors()
        for place, task in enumerate(order.tasks):
            if task.started:
                continue
            ids[place] = i = len(steps)
            steps.append((order, task))
            for j in predecessors[place]:
                if j in ids:
                    arcs += ids[j], i
                else:
                    self.started_before.setdefault(i, []).append(order.tasks[j])
            for link in task.links:
                if link.order in self._last:
                    arcs += self._last[link.order], i
                elif (end := self._ends.get(link.order, link.ended)) is not None:
                    self._ended[i] = max(self._ended.get(i, -NEVER), end - self.problem.now)
        if ids:
            self._last[order.name] = len(steps) - 1
        else:
            self._ends[order.name] = max(task.started.end for task in order.tasks if task.started)
        for place, task in enumerate(order.tasks) if self.problem.plant.resources else ():
            for tool, step in task.holds.items():
                last = releasing_place(order, place, step)
                if last in ids:
                    self._holds.append(
                        (list(self.problem.plant.resources).index(tool), ids.get(place, NONE), ids[last])
                    )
        return len(ids)

    def follows_a_step(self) -> Table:
        """For each task, whether it waits for a step of its own order."""
        (earlier, later), follows = self.arcs, np.zeros(len(self.steps), bool)
        follows[later[self.owners[earlier] == self.owners[later]]] = follows[list(self.started_before)] = True
        return follows

    def neighbours(self, tasks: Table) -> Table:
        """Each task's predecessors, then its successors. Also sets its rows in that."""
        (earlier, later), edges = self.arcs, self.before.edges + self.after.edges
        tasks["first_predecessor"], tasks["end_successor"] = edges[:-1], edges[1:]
        tasks["first_successor"] = edges[:-1] + self.before.counts
        return Neighbours(np.append(later, earlier), np.append(earlier, later), len(tasks)).ids

    def terms_and_holds(self) -> tuple[Table, Table]:
        now, tasks = self.problem.now, [task for _, task in self.steps]
        lots = np.array([task.transfer or 0 for task in tasks]) * self.follows_a_step()
        terms = table(
            TERMS,
            len(tasks),
            release=np.repeat([order.release - now for order in self.problem.orders], self.counts),
            handed_over=-NEVER,
            started_end=-NEVER,
            wait=[task.wait for task in tasks],
            max_wait=[NEVER if task.max_wait is None else task.max_wait for task in tasks],
            lot=lots,
            other_pieces=np.array([task.quantity for task in tasks]) - lots,
            volume=[task.size for task in tasks],
        )
        terms["handed_over"][list(self._ended)] = list(self._ended.values())
        for i, started in self.started_before.items():
            for earlier in started:
                assert earlier.started
                row, task = terms[i], tasks[i]
                row.started_end = max(row.started_end, earlier.started.end - now)
                row.handed_over = max(row.handed_over, self._handover(earlier, earlier.started, task) - now)
        waits_for_nothing = (terms["handed_over"] == -NEVER) & (self.before.counts == 0)
        terms["max_wait"][waits_for_nothing] = NEVER
        return terms, self._hold_table(terms)

    def _handover(self, earlier: Task, operation: Operation, task: Task) -> int:
        if task.transfer is None:
            return operation.end
        state = self.problem.machines.get(operation.machine, MachineState())
        rest = earlier.time_of(task.quantity - task.transfer, operation.machine, state.speed(operation.start))
        done, _ = split(operation.work, max(1, duration(operation.work) - rest))
        return done[-1][1] if done else operation.end

    def _hold_table(self, terms: Table) -> Table:
        takes = [(2 * hold[1], hold) for hold in self._holds if hold[1] != NONE]
        rows = sorted(takes + [(2 * hold[2] + 1, hold) for hold in self._holds])
        edges = np.searchsorted([place for place, _ in rows], np.arange(2 * len(terms) + 1))
        terms["first_take"], terms["first_release"], terms["end_release"] = edges[:-1:2], edges[1::2], edges[2::2]
        return np.array([hold for _, hold in rows], TOOL_HOLD)


def releasing_place(order: Order, place: int, step: str) -> int:
    """Where in its order the step is that ends a hold; the taker's own place if it has no such step."""
    return next((j for j, task in enumerate(order.tasks) if task.step == step), place)
