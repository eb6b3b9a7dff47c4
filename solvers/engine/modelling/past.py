"""What started work leaves for the search: when each machine is free, and a cost that no plan can change."""

from collections import defaultdict
from typing import NamedTuple

from ...plan import Span
from ...problem import Problem
from ...timeline import HOUR, duration, subtract, union, within
from .calendars import Calendars


class Past(NamedTuple):
    """Seconds from now. `free` and `load` have the machines that still have started work to do."""

    free: dict[str, int]
    load: dict[str, int]
    cost: float


def weigh_past(problem: Problem, calendars: Calendars) -> Past:
    plant, curve = problem.plant, calendars.curve
    stretches: dict[str, list[Span]] = defaultdict(list)
    bill = overtime = 0.0
    for order in problem.orders:
        for task in order.tasks:
            if task.started and (ahead := within(task.started.work, *calendars.period)):
                machine = plant.machines[task.started.machine]
                stretches[task.started.machine] += ahead
                bill += (machine.work_kw if task.kw is None else task.kw) * sum(curve.per_kw(*span) for span in ahead)
                if task.run != "unattended" and machine.calendar:
                    outside = duration(subtract(ahead, calendars.shifts(machine.calendar)))
                    overtime += plant.calendars[machine.calendar].overtime_cost * outside / HOUR
    for name, spans in stretches.items():
        machine, on, free = plant.machines[name], problem.machines[name].on, problem.now
        for start, end in [] if machine.unlimited else union(spans):
            idle, startup = machine.idle_kw * curve.per_kw(free, start), (machine.startup_kwh or 0) * curve.at(start)
            if not on:
                bill += startup
            elif start > free:
                bill += idle if machine.startup_kwh is None else min(idle, startup)
            on, free = True, end
    return Past(
        free={name: max(end for _, end in spans) - problem.now for name, spans in stretches.items()},
        load={name: duration(spans) for name, spans in stretches.items()},
        cost=plant.objective.energy * bill + overtime,
    )
