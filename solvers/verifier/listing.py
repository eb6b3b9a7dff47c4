"""Does the plan list the right things? The other rules can be asked only of a plan that does."""

from collections import Counter
from collections.abc import Iterator

from ..plan import Operation, Plan
from ..problem import Problem, Task


def listing_faults(problem: Problem, plan: Plan) -> Iterator[str]:
    yield from only_optional_orders_are_rejected(problem, plan)
    yield from each_step_is_done_once(problem, plan)


def only_optional_orders_are_rejected(problem: Problem, plan: Plan) -> Iterator[str]:
    rejectable = {order.name for order in problem.orders if order.rejectable}
    for name, times in Counter(plan.rejected).items():
        if name not in rejectable:
            yield f"{name} may not be rejected"
        elif times > 1:
            yield f"{name} is rejected twice"


def each_step_is_done_once(problem: Problem, plan: Plan) -> Iterator[str]:
    listed = {(operation.order, operation.step): operation for operation in plan.operations}
    if len(listed) < len(plan.operations):
        times = Counter(operation[:2] for operation in plan.operations)
        yield from (f"{name}/{step} is listed twice" for (name, step), count in times.items() if count > 1)
    rejected = set(plan.rejected)
    for order in problem.orders:
        if order.name in rejected:
            continue
        if order.name not in plan.promises:
            yield f"{order.name} has no promise"
        for task in order.tasks:
            if fault := _misfit(task, listed.pop((order.name, task.step), None)):
                yield f"{order.name}/{task.step} {fault}"
    for name, step in listed:
        yield f"{name}/{step} is no step of an accepted order"


def _misfit(task: Task, operation: Operation | None) -> str | None:
    if operation is None:
        return "is missing"
    if task.started:
        return None if operation == task.started else "has started, and may not be changed"
    if operation.machine not in task.seconds:
        return f"cannot run on {operation.machine}"
    work = operation.work
    if len(work) == 1 and work[0][0] <= work[0][1]:
        return None
    edges = [edge for stretch in work for edge in stretch]
    if not edges or edges != sorted(set(edges)):
        return "has stretches of work that are empty, touching or out of order"
    return None
