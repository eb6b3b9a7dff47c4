"""The costs of a plan but for its electricity, one function to each."""

from ..timeline import HOUR, duration, subtract, within
from ..verifier.costs import overtime as overtime_of
from ..verifier.power import draws
from .algebra import Term
from .model import Model


def _hourly(model: Model, rate: float, ticks: Term) -> None:
    model.charge(rate * model.grid.tick / HOUR, ticks)


def started_work(model: Model) -> None:
    """Its power and overtime, which no plan can change."""
    past = model.grid.past
    model.charge(model.plant.objective.energy * sum(draw.cost for draw in draws(past)) + overtime_of(past), 1)


def delivery(model: Model) -> None:
    """Lateness, earliness and quoting, or the lost revenue."""
    for order in model.problem.orders:
        accepted, promise, end = model.accepted[order.name], model.promises[order.name], model.ends[order.name]
        quoted = promise - model.grid.at(order.promise_from)
        for rate, ticks in (
            (order.late_cost, end - promise),
            (order.early_cost, promise - end),
            (order.quote_cost, quoted),
        ):
            if rate:
                _hourly(model, rate, model.excess(ticks, accepted))
        if order.name in model.rejectable:
            model.charge(order.revenue, 1 - accepted)


def overtime(model: Model) -> None:
    for step in (step for step in model.steps if step.task.run == "whole"):
        for machine, chosen in step.leads.items():
            calendar, shifts = model.plant.calendar(machine), model.grid.hours[machine].shifts
            if calendar and calendar.overtime and calendar.overtime_cost:
                closed = model.grid.is_within(subtract(model.grid.always, shifts))
                _hourly(
                    model, calendar.overtime_cost, model.excess(step.end.area(closed) - step.start.area(closed), chosen)
                )


def makespan(model: Model) -> None:
    if weight := model.plant.objective.makespan:
        begun = (model.grid.at(operation.end) for started in model.started.values() for operation in started)
        last = model.integer(max([0, *begun]), model.grid.at(model.grid.end))
        for step in model.steps:
            model.require(last >= step.end.tick, step.accepted)
        _hourly(model, weight, last)


def max_load(model: Model) -> None:
    if weight := model.plant.objective.max_load:
        loads: list[Term] = [0]
        for machine, queue in model.queues.items():
            left = (within(operation.work, model.grid.now, operation.end) for operation in model.started[machine])
            loads.append(model.ticks(sum(map(duration, left))) + sum(step.work[machine] for step in queue))
        _hourly(model, weight, model.largest(*loads))


def changes(model: Model) -> None:
    weights = model.plant.objective
    for step in model.steps:
        if settled := step.task.settled:
            shift = step.start.tick - model.grid.at(settled.start)
            if weights.move:
                _hourly(model, weights.move, model.excess(shift, step.accepted) + model.excess(-shift, step.accepted))
            model.charge(weights.reassign, sum(on for machine, on in step.on.items() if machine != settled.machine))


COSTS = started_work, delivery, overtime, makespan, max_load, changes
