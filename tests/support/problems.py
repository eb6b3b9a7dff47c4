"""Small problems and plans, written in hours from Monday 2027-01-04 00:00 UTC. Nothing costs unless a test says so."""

from datetime import UTC, datetime

from retakt.config.plant import Plant
from retakt.solvers.plan import Operation, Plan
from retakt.solvers.problem import Cooling, MachineState, Order, Problem, Task, Times

MONDAY = int(datetime(2027, 1, 4, tzinfo=UTC).timestamp())
DAY_SHIFT = {"day": {"shifts": [{"from": "08:00", "to": "16:00"}], "overtime": 2, "overtime_cost": 10}}
NIGHT_IS_CHEAP = {"price": 3, "bands": [{"name": "night", "from": "22:00", "to": "06:00", "price": 1}]}


def seconds(hours):
    return round(hours * 3600)


def at(hours):
    return None if hours is None else MONDAY + seconds(hours)


def spans(*hours):
    """spans(1, 2, 5, 6) is 01:00 to 02:00 and 05:00 to 06:00."""
    return tuple((at(start), at(end)) for start, end in zip(hours[::2], hours[1::2], strict=True))


def cooling(after, reheat, hold_kw):
    return Cooling(seconds(after), seconds(reheat), hold_kw)


def task(step, hours, **more):
    return Task(step, {machine: seconds(time) for machine, time in hours.items()}, **more)


def paced(step, machine, quantity, each, setup=0, **more):
    """A task of so many pieces, which take `each` hours."""
    times = Times(3600 * (setup + each * quantity), 3600 * setup, 3600 * each)
    return Task(step, {machine: round(times.work)}, quantity=quantity, times={machine: times}, **more)


def dated(*entries):
    return tuple((at(start), at(end), value) for start, end, value in entries)


def order(name, *tasks, family="steel", release=0, due=None, due_latest=None, promised=None, deadline=None, **more):
    window = at(release if due is None else due), at(due if due_latest is None else due_latest)
    return Order(name, family, tasks, at(release), *window, at(promised), at(deadline), **more)


def state(*down, **more):
    return MachineState(down=spans(*down), **more)


def problem(*orders, now=0, machines=None, states=None, prices=(), objective=None, **plant):
    """Machines that the orders name need not be listed."""
    named = {machine: {} for order in orders for task in order.tasks for machine in task.seconds}
    table = {"timezone": "UTC", "time_unit": "h", "calendars": DAY_SHIFT, "machines": named | (machines or {})}
    shop = Plant.model_validate(table | {"objective": {"move": 0, "reassign": 0} | (objective or {})} | plant)
    return Problem(shop, at(now), orders, dict.fromkeys(shop.machines, MachineState()) | (states or {}), dated(*prices))


def op(name, machine, *hours, heat=None, setup=0):
    """op("A/cut", "saw", 1, 2) cuts order A from 01:00 to 02:00."""
    return Operation(*name.split("/"), machine, spans(*hours), heat, seconds(setup))


def plan(problem, *operations, rejected=(), **promises):
    """Promises that are not given are the settled ones, or the start of the window."""
    usual = {o.name: o.promised or o.promise_from for o in problem.orders if o.name not in rejected}
    return Plan(operations, usual | {name: at(hours) for name, hours in promises.items()}, tuple(rejected))
