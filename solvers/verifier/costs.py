"""The costs of a plan, one function to each."""

from ..timeline import HOUR, duration, subtract
from .floor import Floor


def costs(floor: Floor, bill: float, demand_charges: float) -> dict[str, float]:
    parts = {"energy": floor.plant.objective.energy * bill}
    for cost in (lateness, earliness, quoting, lost_revenue, overtime, makespan, max_load, changes):
        parts[cost.__name__] = float(cost(floor))
    parts["demand"] = floor.plant.objective.energy * demand_charges
    return {"total": sum(parts.values()), **parts}


def lateness(floor: Floor) -> float:
    return sum(order.late_cost * max(0, end - promise) for order, end, promise in floor.deliveries) / HOUR


def earliness(floor: Floor) -> float:
    return sum(order.early_cost * max(0, promise - end) for order, end, promise in floor.deliveries) / HOUR


def quoting(floor: Floor) -> float:
    # A planner may promise a date before the window, which earns nothing back.
    return sum(order.quote_cost * max(0, promise - order.promise_from) for order, _, promise in floor.deliveries) / HOUR


def lost_revenue(floor: Floor) -> float:
    return sum(order.revenue for order in floor.rejected)


def overtime(floor: Floor) -> float:
    calendars = {machine: floor.plant.calendar(machine) for machine in floor.plant.machines}
    rates = {machine: calendar.overtime_cost for machine, calendar in calendars.items() if calendar}
    total = 0.0
    for step in floor.loads if any(rates.values()) else ():
        # Pausable work keeps to its shifts, unless a report says otherwise.
        may_overrun = step.task.run == "whole" or (step.task.started and step.task.run == "pausable")
        if may_overrun and (rate := rates.get(step.machine)):
            total += rate * duration(subtract(step.work_left, floor.hours[step.machine].shifts))
    return total / HOUR


def makespan(floor: Floor) -> float:
    return floor.plant.objective.makespan * (floor.last_end - floor.now) / HOUR


def max_load(floor: Floor) -> float:
    if not floor.plant.objective.max_load:
        return 0.0
    loads = (duration(stretch for step in queue for stretch in step.work_left) for queue in floor.queues.values())
    return floor.plant.objective.max_load * max(loads, default=0) / HOUR


def changes(floor: Floor) -> float:
    weights, seconds, reassigned = floor.plant.objective, 0, 0
    for step in floor.unstarted:
        if (settled := step.task.settled) and settled != step.operation:
            seconds += abs(step.start - settled.start)
            reassigned += step.machine != settled.machine
    return weights.move * seconds / HOUR + weights.reassign * reassigned
