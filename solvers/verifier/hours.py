"""When each machine can work: its shifts and their overtime, less its downtime."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence

from ...config.plant import Run
from ..plan import Span
from ..problem import Problem
from ..timeline import shifts, subtract, within


class Hours:
    """One machine over `period`. `open` is the part of its shifts in which it is not down."""

    def __init__(self, period: Span, shifts: list[Span], overtime: int, down: Sequence[Span]) -> None:
        self.shifts, self.overtime, self.down = shifts, overtime, down
        self.open = subtract(shifts, down)
        self.up = subtract([period], down)

    def starts(self, run: Run) -> list[Span]:
        """When work may begin."""
        return self.up if run == "unattended" else self.open

    def end_of_work(self, run: Run, start: int, seconds: int) -> int | None:
        """None if so much work cannot begin at `start`."""
        if not within(self.starts(run), start, start + 1):
            return None
        if run != "pausable":
            end = start + seconds
            overruns = run == "whole" and end > next(_from(self.shifts, start))[1] + self.overtime
            return None if overruns or within(self.down, start, end) else end
        for opens, closes in _from(self.open, start):
            if seconds <= closes - opens:
                return opens + seconds
            seconds -= closes - opens
        return None

    def first_fit(self, run: Run, ready: int, seconds: int) -> Span | None:
        """The earliest start from `ready` on, and its end."""
        for start, _ in _from(self.starts(run), ready):
            if (end := self.end_of_work(run, start, seconds)) is not None:
                return start, end
            if run == "pausable":
                break
        return None


def machine_hours(problem: Problem, period: Span) -> dict[str, Hours]:
    plant = problem.plant
    calendars = {
        name: (shifts(c, plant.zone, period), plant.seconds(c.overtime)) for name, c in plant.calendars.items()
    }
    always = [period], 0
    return {
        name: Hours(period, *(calendars[machine.calendar] if machine.calendar else always), problem.machines[name].down)
        for name, machine in plant.machines.items()
    }


def _from(spans: Sequence[Span], moment: int) -> Iterator[Span]:
    for i in range(bisect_right(spans, moment, key=lambda span: span[1]), len(spans)):
        yield max(moment, spans[i][0]), spans[i][1]
