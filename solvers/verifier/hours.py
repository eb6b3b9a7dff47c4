"""When each machine can work: its shifts and their overtime, less its downtime."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import cache

from ...config.plant import Run
from ..plan import Span
from ..problem import Problem, ShiftChange, changed
from ..timeline import END, subtract, within


class Hours:
    """One machine over `period`. `open` is the part of its shifts in which it is not down."""

    def __init__(self, period: Span, shifts: list[Span], overtime: int, down: Sequence[Span]) -> None:
        self.shifts, self.overtime, self.down = shifts, overtime, down
        self.open = subtract(shifts, down)
        self.up = subtract([period], down)

    def starts(self, run: Run) -> list[Span]:
        """When work may begin."""
        return self.up if run == "unattended" else self.open

    def next_start(self, run: Run, ready: int) -> int | None:
        spans = self.starts(run)
        i = bisect_right(spans, ready, key=END)
        return max(ready, spans[i][0]) if i < len(spans) else None

    def end_of_work(self, run: Run, start: int, seconds: int) -> int | None:
        """None if so much work cannot begin at `start`."""
        if not seconds:
            return start
        spans, end = self.starts(run), start + seconds
        i = bisect_right(spans, start, key=END)
        if i == len(spans) or start < spans[i][0]:
            return None
        if end <= spans[i][1]:
            return end
        if run == "pausable":
            for j in range(i + 1, len(spans)):
                end += spans[j][0] - spans[j - 1][1]
                if end <= spans[j][1]:
                    return end
        elif run == "whole" and not within(self.down, start, end):
            closes = self.shifts[bisect_right(self.shifts, start, key=END)][1]
            return end if end <= closes + self.overtime else None
        return None

    def first_fit(self, run: Run, ready: int, seconds: int) -> Span | None:
        """The earliest start from `ready` on, and its end."""
        if not seconds:
            return ready, ready
        spans = self.starts(run)
        for i in range(bisect_right(spans, ready, key=END), len(spans)):
            start = max(ready, spans[i][0])
            if (end := self.end_of_work(run, start, seconds)) is not None:
                return start, end
            if run == "pausable":
                break
        return None


def machine_hours(problem: Problem, period: Span) -> dict[str, Hours]:
    """Machines with the same hours share them."""
    plant = problem.plant

    @cache
    def hours(calendar: str | None, shift_changes: tuple[ShiftChange, ...], down: tuple[Span, ...]) -> Hours:
        overtime = plant.seconds(plant.calendars[calendar].overtime) if calendar else 0
        return Hours(period, changed(usual[calendar], shift_changes, period), overtime, down)

    usual, states = {name: problem.calendar_shifts(name, period) for name in (None, *plant.calendars)}, problem.machines
    return {
        name: hours(m.calendar, states[name].shift_changes, states[name].down) for name, m in plant.machines.items()
    }
