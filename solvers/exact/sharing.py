"""Crews and tools: at every moment, all uses are within what started work leaves of the count."""

from collections.abc import Iterator
from typing import NamedTuple

from ..timeline import within
from .algebra import Term, whole_units
from .model import Model, Step


class Use(NamedTuple):
    step: Step | None  # None for a tool that started work has taken
    interval: Term
    amount: float


def uses_are_within_the_count(model: Model) -> None:
    grid = model.grid
    for name, spare in grid.spare.items():
        uses = [*_needs(model, name), *_holds(model, name)]
        if not uses:
            continue
        if len({use.step for use in uses}) > 1 and any(_can_pause_for(step, name) for step in model.steps):
            model.limits.add("Work was not paused to let other work have its crew or tool.")
        levels = [(grid.at(a), grid.at(b), max(0.0, n)) for a, b, n in spare.over(grid.now, grid.end + grid.tick)]
        most = max(count for *_, count in levels)
        uses += [
            Use(None, model.cp.new_fixed_size_interval_var(start, end - start, ""), most - count)
            for start, end, count in levels
            if count < most
        ]
        unit = whole_units([most, *(use.amount for use in uses)])
        model.cp.add_cumulative([u.interval for u in uses], [round(u.amount * unit) for u in uses], round(most * unit))


def _can_pause_for(step: Step, name: str) -> bool:
    return step.task.run == "pausable" and any(name in needs for part in step.parts for needs in part.needs.values())


def _needs(model: Model, name: str) -> Iterator[Use]:
    """A part uses nothing in its pauses, so it has an interval in each stretch of its hours."""
    grid = model.grid
    for step in model.steps:
        for part in step.parts:
            for machine in (machine for machine, needs in part.needs.items() if name in needs):
                for span in within(part.hours[machine], grid.moment(part.start.low), grid.moment(part.end.high)):
                    start, end = (moment.clamped(*map(grid.at, span)) for moment in (part.start, part.end))
                    yield Use(step, model.interval(start, end, step.leads[machine]), part.needs[machine][name])


def _holds(model: Model, name: str) -> Iterator[Use]:
    for order in model.problem.orders:
        steps = {step.task.step: step for step in model.routes[order.name]}
        for task in order.tasks:
            if last := steps.get(task.holds.get(name, "")):
                start = max(0, model.grid.at(task.started.end)) if task.started else steps[task.step].start.tick
                yield Use(steps.get(task.step), model.interval(start, last.end.tick, last.accepted), 1)
