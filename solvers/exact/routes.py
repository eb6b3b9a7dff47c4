"""The rules of orders: their routes, links, waits, cooling, pins and deadlines."""

from ..timeline import within
from .algebra import Moment, Term
from .model import Model, Step
from .parts import lies_in


def each_step_is_done_once(model: Model) -> None:
    for step in model.steps:
        model.require(sum(step.on.values()) == step.accepted)
        # The times of a rejected order mean nothing, and are not worth searching.
        model.require(step.start.tick + step.end.tick == step.start.low + step.end.low, ~step.accepted)


def awaited_orders_are_accepted(model: Model) -> None:
    for step in model.steps:
        for link in step.task.links:
            model.cp.add_implication(step.accepted, model.accepted.get(link.order, model.true))


def steps_start_when_ready(model: Model) -> None:
    grid = model.grid
    for step in model.steps:
        known = [done.hands_over(step.task) for done in grid.started_before(step.order, step.task)]
        varying = [_handover(model, earlier, step) for earlier in step.before]
        for link in step.task.links:
            if model.routes.get(link.order):
                varying.append(model.ends[link.order])
            elif (end := grid.past.ends.get(link.order, link.ended)) is not None:
                known.append(end)
        step.known_handover, step.ready = max(known, default=None), grid.at(step.order.release)
        if known or varying:
            step.handover = model.largest(*map(grid.at, known), *varying)
            step.ready = model.largest(step.ready, step.handover + model.ticks(step.task.wait))
        model.require(step.start.tick >= step.ready, step.accepted)


def _handover(model: Model, earlier: Step, step: Step) -> Term:
    """With a transfer lot: the moment from which `earlier` has only the time of the other pieces left."""
    if step.task.transfer is None:
        return earlier.end.tick
    pieces, moment = step.task.quantity - step.task.transfer, Moment(model, earlier.start.low, earlier.end.high)
    in_last_lot = pieces < (earlier.task.transfer or 0)
    part = next(part for part in earlier.parts if part.kind == ("last lot" if in_last_lot else "run"))
    for machine, chosen in earlier.on.items():
        has_pieces = earlier.task.time_of(pieces, machine) > 0
        if has_pieces and model.plant.machines[machine].capacity:
            model.limits.add("A transfer lot was taken to leave an oven only with its whole load.")
        if not has_pieces or model.plant.machines[machine].capacity:
            model.require(moment.tick == earlier.end.tick, chosen)
            continue
        left = model.time_of(pieces, earlier, machine)
        if earlier.task.transfer and not in_last_lot:
            left -= model.time_of(earlier.task.transfer, earlier, machine)
        is_open = model.grid.is_within(part.hours[machine])
        model.require(part.end.area(is_open) - moment.area(is_open) == left, chosen)
        lies_in(model, moment.tick - 1, part.hours[machine], chosen)
    return moment.tick


def at_once_steps_do_not_wait(model: Model) -> None:
    for step in model.steps:
        if step.task.at_once and (step.before or model.grid.started_before(step.order, step.task)):
            for machine in step.on:
                (_follows_started_work if isinstance(step.ready, int) else _follows_planned_work)(model, step, machine)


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
    """Crews and the cap may be in the way too, as far as they were in the plan that the search began with."""
    task, grid = step.task, model.grid
    longest = max(task.work(machine, speed) for speed in model.problem.machines[machine].speeds) + (
        task.cooling.reheat if task.cooling else 0
    )
    fit = grid.hours[machine].first_fit(task.run, max(ready, task.pinned_start or ready), longest)
    was = grid.placed.get((step.order.name, task.step)) if model.plant.resources or model.problem.is_capped else None
    return grid.at(max(fit[0] if fit else grid.end, was.start if was else 0))


def cold_pieces_are_reheated_or_held(model: Model) -> None:
    for step in model.steps:
        if not step.task.cooling:
            continue
        cold, limit = model.flag(), model.cold_from(step)
        # In seconds, since the past need not lie on the grid.
        known_limit = max(step.order.release, step.known_handover or 0) + step.task.cooling.after
        if isinstance(limit, int) and known_limit < model.grid.now:
            model.require(cold == step.accepted)
            if not (step.task.current and step.task.current.heat == "hold"):
                model.require(step.heat["hold"] == 0)
        else:
            model.require(step.start.tick > limit, cold)
            model.require(step.start.tick <= limit, ~cold, step.accepted)
            model.cp.add_implication(cold, step.accepted)
        model.require(sum(step.heat.values()) == cold)


def pins_and_deadlines_are_kept(model: Model) -> list[Term]:
    """As far as they can be. Returns what is to be minimised before any cost: the first three fields of a Score."""
    missed, past_pins, past_deadlines = [], [], []
    for step in model.steps:
        if step.task.pinned_start is not None:
            delay = step.start.tick - model.grid.at(step.task.pinned_start)
            model.require(delay >= 0, step.accepted)
            missed.append(model.flag())
            model.require(delay == 0, step.accepted, ~missed[-1])
            past_pins.append(model.excess(delay, step.accepted))
        if step.task.max_wait is not None and step.handover is not None:
            waited = step.start.tick - step.handover
            past_deadlines.append(model.excess(waited - model.ticks(step.task.max_wait), step.accepted))
    for order in model.problem.orders:
        if order.deadline is not None:
            overrun, accepted = model.ends[order.name] - model.grid.at(order.deadline), model.accepted[order.name]
            if order.name in model.rejectable:
                model.require(overrun <= 0, accepted)
            else:
                past_deadlines.append(model.excess(overrun, accepted))
    return [sum(missed), sum(past_pins), sum(past_deadlines)]
