"""The one sequence of orders that a `same_order` plant follows, read from a plan."""

from collections import defaultdict
from collections.abc import Mapping
from heapq import heappop, heappush
from itertools import pairwise, takewhile

from ...plan import Operation
from ...problem import Problem

# Whether it is still to start, its start and end, and the place of its order.
Turn = tuple[bool, int, int, int]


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
    """The orders that have started or have hints, as every machine takes them; begun orders as early as that allows.

    Reports from the floor can contradict the hints, and then the reports hold. If they contradict each other, the
    order that began first goes first.
    """
    queues, urgency = _queues(problem, hints)
    later: dict[int, list[int]] = defaultdict(list)
    waits = dict.fromkeys(urgency, 0)
    for queue in queues.values():
        for (*_, first), (*_, second) in pairwise(queue):
            if first != second:
                later[first].append(second)
                waits[second] += 1
    begun = {machine: [j for waiting, *_, j in queue if not waiting] for machine, queue in queues.items()}
    places = {order.name: j for j, order in enumerate(problem.orders)}

    def may_come(j: int) -> bool:
        """Whether all orders have come that started work, or a link, puts ahead of it."""

        def is_open(machine: str, has_started: bool) -> bool:
            ahead = takewhile(lambda other: other != j or not has_started, begun.get(machine, ()))
            return all(other == j or other not in waits for other in ahead)

        return all(
            is_open(task.started.machine, has_started=True)
            if task.started
            else any(is_open(machine, has_started=False) for machine in task.seconds)
            and all(places.get(link.order) not in waits for link in task.links)
            for task in problem.orders[j].tasks
        )

    free, sequence = sorted(urgency[j] for j, count in waits.items() if not count), []
    while waits:
        if free and may_come(free[0][-1]):
            j = heappop(free)[-1]
        else:
            by_turn = sorted(waits, key=lambda j: (waits[j] > 0, urgency[j]))
            j = next(filter(may_come, by_turn), min(waits, key=urgency.__getitem__))
            free = sorted(entry for entry in free if entry[-1] != j)
        sequence.append(j)
        del waits[j]
        for second in later[j]:
            if second in waits:
                waits[second] -= 1
                if not waits[second]:
                    heappush(free, urgency[second])
    return sequence


def _queues(
    problem: Problem, hints: Mapping[tuple[str, str], Operation]
) -> tuple[dict[str, list[Turn]], dict[int, Turn]]:
    """The turns on each limited machine, sorted; and each order's first turn."""
    queues: dict[str, list[Turn]] = defaultdict(list)
    firsts: dict[int, Turn] = {}
    for j, order in enumerate(problem.orders):
        for task in order.tasks:
            if op := task.started or hints.get((order.name, task.step)):
                firsts.setdefault(j, (not task.started, op.start, op.end, j))
                if op.machine in problem.plant.machines and not problem.plant.machines[op.machine].unlimited:
                    queues[op.machine].append((not task.started, op.start, op.end, j))
    return {machine: sorted(queue) for machine, queue in queues.items()}, firsts
