"""What the freeze binds, as far as that is known before any plan is made."""

from typing import TYPE_CHECKING

import numpy as np

from ...problem import Order, Task
from ...timeline import within
from ..tables import NEVER, NONE

if TYPE_CHECKING:
    from .model import Model


def link_frozen(model: "Model") -> None:
    """Chains the frozen tasks, each with the task before it on its machine, and notes which cannot stay."""
    tasks, state, problem = model.shop.tasks, model.shop.state, model.problem
    until = tasks["current_start"][tasks["frozen"]].max(initial=-NEVER)
    soon = np.flatnonzero((tasks["current_machine"] != NONE) & (tasks["current_start"] <= until))
    # Started work parts those that stood on either side of it, as it does a step that is to be done again.
    begun = [task.current for order in problem.orders for task in order.tasks if task.started and task.current]
    places = [
        (op.start - problem.now, op.end - problem.now, model.machine_ids.get(op.machine, NONE), NONE) for op in begun
    ]
    places += [(tasks[i].current_start, tasks[i].current_end, tasks[i].current_machine, i) for i in soon.tolist()]
    latest: dict[int, int] = {}
    for start, _, machine, i in sorted(places, key=lambda place: place[:2]):
        if i != NONE and not model.shop.machines[machine].unlimited:
            ahead = latest.get(machine, NONE)
            is_mate = ahead != NONE and tasks[ahead].current_start == start and model.shop.machines[machine].capacity
            tasks[i].current_before = tasks[ahead].current_before if is_mate else ahead
        latest[machine] = i
    tasks["watched"][soon] = True
    for i in np.flatnonzero(tasks["frozen"]).tolist():
        tasks[i].next_frozen, state.first_frozen = state.first_frozen, i
        tasks[i].blocked = _cannot_stay(model, *model.steps[i])
        tasks["watched"][[i, *model.network.before[i]]] = True


def _cannot_stay(model: "Model", order: Order, task: Task) -> bool:
    was, problem = task.current, model.problem
    if was is None or task.at_once or was.machine not in task.seconds:
        return True
    free = problem.now + model.shop.ops[len(model.steps) + model.machine_ids[was.machine]].end
    is_down = within(problem.machines[was.machine].down, was.start, was.end)
    return max(free, order.release) > was.start or bool(is_down)


def excuse_displaced(model: "Model") -> bool:
    """Frees the frozen tasks that the plan has moved, if they share anything with other machines. True if any are."""
    tasks, ops = model.shop.tasks, model.shop.ops[: len(model.steps)]
    moved = (ops["machine"] != tasks["current_machine"]) | (ops["start"] != tasks["current_start"])
    held = tasks["frozen"] & ~tasks["blocked"] & (ops["machine"] != NONE)
    excused = [i for i in np.flatnonzero(moved & held).tolist() if _shares(model, i)]
    tasks["blocked"][excused] = True
    return bool(excused)


def _shares(model: "Model", i: int) -> bool:
    task = model.steps[i][1]
    machine = model.problem.plant.machines.get(task.current.machine) if task.current else None
    return bool(
        model.problem.is_capped
        or (machine and (machine.capacity or machine.needs or machine.setup_needs))
        or any((task.needs, task.setup_needs, task.holds))
        or any(model.steps[j][1].at_once and _shares(model, j) for j in model.network.after[i])
    )
