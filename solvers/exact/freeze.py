"""The freeze: a frozen step stays, unless it has lost its place or a neighbour has pushed it."""

from collections.abc import Iterator
from itertools import pairwise

from ..plan import Operation
from ..problem import Task
from ..timeline import within
from ..verifier.freeze import depends_on_other_machines
from .algebra import Term
from .grid import covers
from .model import Model, Step
from .parts import latest_end


def frozen_work_stays(model: Model) -> None:
    steps = {(step.order.name, step.task.step): step for step in model.steps}
    places = sorted(
        (task.current.machine, task.current.start, order.name, number, task)
        for order in model.problem.orders
        for number, task in enumerate(order.tasks)
        if task.current and task.current.machine in model.queues
    )
    was_behind = {(b[2], b[4].step): (a[2], a[4]) for a, b in pairwise(places) if a[0] == b[0]}
    for key, step in steps.items():
        if not (step.task.frozen and (place := step.task.current)) or _has_lost_its_place(model, step, place):
            continue
        was = model.grid.placed.get(key)
        if was and depends_on_other_machines(model.grid.floor, was, place):
            _stays_if_it_did(model, step, place, was.operation)
            continue
        places_before = step.order.predecessors()[step.order.tasks.index(step.task)]
        neighbours = [(step.order.name, step.order.tasks[i]) for i in places_before]
        is_not_ready = model.only_if(step.ready > model.grid.at(place.start))
        ways = [_stays(model, step, place), is_not_ready, _does_not_fit(model, step, place)]
        for name, task in neighbours + ([was_behind[key]] if key in was_behind else []):
            ways += _pushes(model, task, steps.get((name, task.step)), place)
        ways += _follower_cannot_start(model, step, place)
        model.cp.add_bool_or(ways).only_enforce_if(step.accepted)


def _stays_if_it_did(model: Model, step: Step, place: Operation, repaired: Operation) -> None:
    """The repair has found out which of the steps that share a crew, a tool, a load or the cap can stay."""
    if (repaired.machine, repaired.start) == (place.machine, place.start):
        model.cp.add_implication(step.accepted, _stays(model, step, place))
    else:
        model.limits.add(
            "Of the frozen steps that compete for a crew, a tool, an oven or power, the same ones were kept."
        )


def _has_lost_its_place(model: Model, step: Step, place: Operation) -> bool:
    task, grid = step.task, model.grid
    if task.at_once or place.machine not in step.on or within(grid.hours[place.machine].down, place.start, place.end):
        return True
    return max(grid.moment(model.free_from(place.machine)), step.order.release, task.pinned_start or 0) > place.start


def _stays(model: Model, step: Step, place: Operation) -> Term:
    if place.machine not in step.on:
        return ~model.true
    start = model.grid.at(place.start)
    return model.all_of(step.on[place.machine], step.start.reached(start), ~step.start.reached(start + 1))


def _pushes(model: Model, task: Task, step: Step | None, place: Operation) -> Iterator[Term]:
    was = task.current
    if task.started:
        moved = was and (was.machine, was.start) != (task.started.machine, task.started.start)
        if moved or task.started.end > place.start:
            yield model.true
    elif step:
        if step.order.name in model.rejectable:
            model.limits.add("A frozen step behind a rejected order was not allowed to move with the work before that.")
        yield model.all_of(step.accepted, step.end.reached(model.grid.at(place.start) + 1))
        if was:
            yield model.all_of(step.accepted, ~_stays(model, step, was))


def _does_not_fit(model: Model, step: Step, place: Operation) -> Term:
    run, machine, start = step.task.run, place.machine, model.grid.at(place.start)
    if not covers(model.grid.hours[machine].starts(run), place.start):
        return step.on[machine]
    if run == "pausable":
        return ~model.true
    latest = latest_end(model, machine, run).at(start)
    too_long = model.only_if(start + step.work[machine] > latest)
    return too_long if latest <= model.grid.at(model.grid.end) else ~model.true


def _follower_cannot_start(model: Model, step: Step, place: Operation) -> Iterator[Term]:
    """Only where the step has no changeover or reheating, and the follower could start on none of its machines."""
    hours, seconds = model.grid.hours, step.task.seconds[place.machine]
    end = hours[place.machine].end_of_work(step.task.run, place.start, seconds)
    chain = [step]
    for later in model.routes[step.order.name]:
        if not (later.task.at_once and any(earlier in chain for earlier in later.before)):
            continue
        chain.append(later)
        task = later.task
        if task.pinned_start or any(len(hours[m].starts(task.run)) > 1 or hours[m].down for m in task.seconds):
            model.limits.add(
                "A frozen step was moved for the sake of an at_once step only where that plainly could not start."
            )
        if end and step in later.before:
            fits = (hours[m].end_of_work(task.run, end + task.wait, time) for m, time in task.seconds.items())
            yield from () if any(fits) else [model.only_if(step.work[place.machine] == model.ticks(seconds))]
