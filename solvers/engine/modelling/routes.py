"""The tasks not yet started as one network, in which each comes after all that it waits for."""

from dataclasses import replace
from graphlib import TopologicalSorter
from heapq import heappop, heappush
from itertools import accumulate, chain, pairwise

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
    places = {order.name: j for j, order in enumerate(orders)}
    awaited = {
        j: {places[link.order] for task in order.tasks for link in task.links if link.order in places}
        for j, order in enumerate(orders)
    }
    if not any(awaited.values()):
        return list(orders)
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
    if all(task.started for task in tasks) or _is_a_plain_chain(tasks):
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


class Network:
    """Of a normalised problem. `steps` names the tasks; `before` and `after` list their neighbours.

    `started_before` has the started steps of its order that each waits for. `arcs` is two rows, earlier and later.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.steps: list[tuple[Order, Task]] = []
        self.before: list[list[int]] = []
        self.started_before: list[list[Task]] = []
        self._ended: list[int] = []
        self._holds: list[tuple[int, int, int]] = []
        self._ends: dict[str, int] = {}  # of the orders that have nothing left to start
        self._last: dict[str, int] = {}  # the last task of each other order
        for order in problem.orders:
            self._add(order)
        self.after: list[list[int]] = [[] for _ in self.steps]
        for i, earlier in enumerate(self.before):
            for j in earlier:
                self.after[j].append(i)
        later = np.repeat(np.arange(len(self.steps)), list(map(len, self.before)))
        self.arcs = np.array([list(chain.from_iterable(self.before)), later], np.int64)

    def _add(self, order: Order) -> None:
        ids: dict[int, int] = {}
        for place, (task, before) in enumerate(zip(order.tasks, order.predecessors(), strict=True)):
            if task.started:
                continue
            ids[place] = len(self.steps)
            self.steps.append((order, task))
            self.before.append([])
            self.started_before.append([])
            self._ended.append(-NEVER)
            for j in before:
                if j in ids:
                    self.before[-1].append(ids[j])
                else:
                    self.started_before[-1].append(order.tasks[j])
            for link in task.links:
                if link.order in self._last:
                    self.before[-1].append(self._last[link.order])
                elif (end := self._ends.get(link.order, link.ended)) is not None:
                    self._ended[-1] = max(self._ended[-1], end - self.problem.now)
        if ids:
            self._last[order.name] = len(self.steps) - 1
        else:
            self._ends[order.name] = max(task.started.end for task in order.tasks if task.started)
        for place, task in enumerate(order.tasks) if self.problem.plant.resources else ():
            for tool, step in task.holds.items():
                last = releasing_place(order, place, step)
                if last in ids:
                    self._holds.append(
                        (list(self.problem.plant.resources).index(tool), ids.get(place, NONE), ids[last])
                    )

    def neighbours(self, tasks: Table) -> Table:
        """Also sets each task's rows in it."""
        lists = list(chain.from_iterable(zip(self.before, self.after, strict=True)))
        rows = list(accumulate(map(len, lists), initial=0))
        tasks["first_predecessor"], tasks["first_successor"] = rows[:-1:2], rows[1::2]
        tasks["end_successor"] = rows[2::2]
        return np.fromiter(chain.from_iterable(lists), np.int64)

    def terms_and_holds(self) -> tuple[Table, Table]:
        now, tasks = self.problem.now, [task for _, task in self.steps]
        lots = [
            task.transfer if task.transfer and (started or any(self.steps[j][0] is order for j in before)) else 0
            for (order, task), before, started in zip(self.steps, self.before, self.started_before, strict=True)
        ]
        terms = table(
            TERMS,
            len(tasks),
            release=[order.release - now for order, _ in self.steps],
            handed_over=self._ended,
            started_end=-NEVER,
            wait=[task.wait for task in tasks],
            max_wait=[NEVER if task.max_wait is None else task.max_wait for task in tasks],
            lot=lots,
            other_pieces=[task.quantity - lot for task, lot in zip(tasks, lots, strict=True)],
            volume=[task.size for task in tasks],
        )
        for i, started in enumerate(self.started_before):
            for earlier in started:
                assert earlier.started
                row, task = terms[i], tasks[i]
                row.started_end = max(row.started_end, earlier.started.end - now)
                row.handed_over = max(row.handed_over, self._handover(earlier, earlier.started, task) - now)
        waits_for_nothing = (terms["handed_over"] == -NEVER) & np.array([not ids for ids in self.before], bool)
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
