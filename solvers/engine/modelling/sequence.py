"""The one sequence of orders that a `same_order` plant follows, read from a plan."""

from collections import defaultdict
from collections.abc import Mapping
from heapq import heapify, heappop, heappush
from itertools import pairwise

from ...plan import Operation
from ...problem import Problem


def locked_orders(problem: Problem) -> list[int]:
    """The current sequence up to the last order that has started. These keep their places for good."""
    if not problem.plant.same_order:
        return []
    current = {
        (order.name, task.step): task.current for order in problem.orders for task in order.tasks if task.current
    }
    sequence = sequence_of(problem, current)
    while sequence and not any(task.started for task in problem.orders[sequence[-1]].tasks):
        sequence.pop()
    return sequence


def machines_closed_to(problem: Problem, locked: list[int]) -> dict[str, set[str]]:
    """For each locked order, the limited machines on which a later one has already started."""
    closed, taken = {}, set[str]()
    limited = {name for name, machine in problem.plant.machines.items() if not machine.unlimited}
    for order in (problem.orders[j] for j in reversed(locked)):
        closed[order.name] = taken
        taken = taken | (limited & {task.started.machine for task in order.tasks if task.started})
    return closed


def sequence_of(problem: Problem, hints: Mapping[tuple[str, str], Operation]) -> list[int]:
    """The orders that have started or have hints, as every machine takes them; begun orders as early as that allows."""
    queues: dict[str, list[tuple[bool, int, int]]] = defaultdict(list)
    urgency: dict[int, tuple[bool, int, int]] = {}
    for j, order in enumerate(problem.orders):
        for task in order.tasks:
            if op := task.started or hints.get((order.name, task.step)):
                urgency.setdefault(j, (not task.started, op.start, j))
                if op.machine in problem.plant.machines and not problem.plant.machines[op.machine].unlimited:
                    queues[op.machine].append((not task.started, op.start, j))
    later: dict[int, list[int]] = defaultdict(list)
    waits = dict.fromkeys(urgency, 0)
    for queue in queues.values():
        for (*_, first), (*_, second) in pairwise(sorted(queue)):
            if first != second:
                later[first].append(second)
                waits[second] += 1
    free = [urgency[j] for j, count in waits.items() if not count]
    heapify(free)
    sequence = []
    while waits:
        # Reports from the floor can contradict each other; then the order that began first goes first.
        j = (heappop(free) if free else min(urgency[j] for j in waits))[-1]
        sequence.append(j)
        del waits[j]
        for second in later[j]:
            if second in waits:
                waits[second] -= 1
                if not waits[second]:
                    heappush(free, urgency[second])
    return sequence
