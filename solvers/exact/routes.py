"""The rules of orders: their routes, cooling, pins and deadlines."""

from ..timeline import within
from .algebra import Term
from .model import Model, Step


def each_step_is_done_once_and_in_order(model: Model) -> None:
    for step in model.steps:
        model.require(sum(step.on.values()) == step.accepted)
        model.require(step.start.tick >= step.ready, step.accepted)
        # The times of a rejected order mean nothing, and are not worth searching.
        model.require(step.start.tick + step.end.tick == step.start.low + step.end.low, ~step.accepted)


def at_once_steps_do_not_wait(model: Model) -> None:
    for step in model.steps:
        if step.task.at_once and step.task is not step.order.tasks[0]:
            for machine in step.on:
                (_follows_planned_work if step.before else _follows_started_work)(model, step, machine)


def _follows_planned_work(model: Model, step: Step, machine: str) -> None:
    grid, ways = model.grid, [model.only_if(step.start.tick == step.ready)]
    for since, until in within(grid.hours[machine].down, grid.now, grid.end):
        model.limits.add("An at_once step that meets downtime was made to start as soon as the machine is back.")
        ways.append(waits := model.only_if(step.ready < grid.at(until)))
        model.require(step.ready + step.work[machine] > grid.at(since), waits)
        model.require(step.start.tick <= _first_start(model, step, machine, until), waits)
    model.cp.add_bool_or(ways).only_enforce_if(step.on[machine])


def _follows_started_work(model: Model, step: Step, machine: str) -> None:
    ready = model.grid.moment(max(0, step.ready))
    model.require(step.start.tick <= _first_start(model, step, machine, ready), step.on[machine])


def _first_start(model: Model, step: Step, machine: str, ready: int) -> int:
    task = step.task
    longest = task.seconds[machine] + (task.cooling.reheat if task.cooling else 0)
    fit = model.grid.hours[machine].first_fit(task.run, max(ready, task.pinned_start or ready), longest)
    return model.grid.at(fit[0] if fit else model.grid.end)


def cold_pieces_are_reheated_or_held(model: Model) -> None:
    for step in model.steps:
        if not step.task.cooling:
            continue
        cold, limit = model.flag(), step.ready + model.ticks(step.task.cooling.after)
        if not step.before and _cold_from(step) < model.grid.now:
            model.require(cold == step.accepted)
            if not (step.task.current and step.task.current.heat == "hold"):
                model.require(step.heat["hold"] == 0)
        else:
            model.require(step.start.tick > limit, cold)
            model.require(step.start.tick <= limit, ~cold, step.accepted)
            model.cp.add_implication(cold, step.accepted)
        model.require(sum(step.heat.values()) == cold)


def _cold_from(step: Step) -> int:
    """In seconds, for the first step that has not started: the past need not lie on the grid."""
    assert step.task.cooling
    ends = [task.started.end for task in step.order.tasks if task.started]
    return (ends[-1] if ends else step.order.release) + step.task.cooling.after


def pins_and_deadlines_are_kept(model: Model) -> list[Term]:
    """As far as they can be. Returns what is to be minimised before any cost: the first three fields of a Standing."""
    missed, past_pins, past_deadlines = [], [], []
    for step in model.steps:
        if step.task.pinned_start is not None:
            delay = step.start.tick - model.grid.at(step.task.pinned_start)
            model.require(delay >= 0, step.accepted)
            missed.append(model.flag())
            model.require(delay == 0, step.accepted, ~missed[-1])
            past_pins.append(model.excess(delay, step.accepted))
    for order in model.problem.orders:
        if order.deadline is not None:
            overrun, accepted = model.end(order) - model.grid.at(order.deadline), model.accepted[order.name]
            if order.rejectable:
                model.require(overrun <= 0, accepted)
            else:
                past_deadlines.append(model.excess(overrun, accepted))
    return [sum(missed), sum(past_pins), sum(past_deadlines)]
