"""Lays work out in time, around shifts, stops and the absence of a whole crew.

Who had a crew that was only short is not known, so that pauses nothing here.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ....solvers.plan import Span
from ....solvers.problem import Problem, Task
from ....solvers.timeline import DAY, duration, split, subtract, union, within

SEARCHED_DAYS = (4, 32, 400, 4000)


class Work(NamedTuple):
    """What is left of a task on a machine. The first `setup` of its `seconds` need the setup's crew."""

    task: Task
    machine: str
    seconds: int
    setup: int = 0


class Hours:
    def __init__(self, frame: Problem) -> None:
        self._frame = frame
        self._shifts: dict[str, tuple[Span, list[Span]]] = {}

    def laid(self, work: Work, since: int, *, at_work: bool = False, firm_from: int | None = None) -> tuple[Span, ...]:
        """Its earliest stretches. A step that cannot pause goes on if it is `at_work` already.

        Work that was seen at `firm_from` wins over the calendar, and over a stop that was thought to last through it.
        """
        task, machine, amount, _ = work
        if amount <= 0 or machine not in self._frame.machines:
            return ((since, since + max(0, amount)),)
        down: Sequence[Span] = self._frame.machines[machine].down
        if firm_from is not None:
            down = [(start, end) for start, end in down if not start < firm_from < end]
        first: list[Span] = []
        if task.run != "pausable" and at_work:
            stop = min([since + amount, *(start for start, _ in within(down, since, since + amount))])
            first, since, amount = [(since, stop)], stop, amount - (stop - since)
        for days in SEARCHED_DAYS if amount else ():
            period = since, since + amount + days * DAY
            if task.run == "pausable":
                rest = self._in_open_hours(work, period, down, firm_from)
            else:
                rest = self._first_fit(task, machine, period, down, amount)
            if duration(rest) == amount:
                return tuple(union([*first, *rest]))
        # An edit of the calendar has left no shift for it. It has started all the same, so it runs to its end.
        start = max([since, *(end for _, end in down)])
        return tuple(union([*first, (start, start + amount)]))

    def open(self, task: Task, machine: str, start: int, end: int) -> list[Span]:
        """The hours in which it can have been worked on."""
        if start >= end or machine not in self._frame.machines:
            return within([(start, end)], start, end)
        needs = self._frame.needs(machine, task).run
        hours = [(start, end)] if task.run == "unattended" else self._staffed(machine, needs, (start, end))
        return subtract(hours, self._frame.machines[machine].down)

    def first_start(self, work: Work, since: int) -> int:
        """When its machine is open, and the crew and the tools are there that it takes to begin."""
        task, machine, amount, setup = work
        if not amount or machine not in self._frame.machines:
            return since
        needs = self._frame.needs(machine, task)
        wanted = {**dict.fromkeys(task.holds, 1.0), **(needs.setup if setup else needs.run)}
        for days in SEARCHED_DAYS:
            period = since, since + days * DAY
            hours = [period] if task.run == "unattended" else self._shifts_of(machine, period)
            if free := subtract(hours, union([*self._absent(wanted, period), *self._frame.machines[machine].down])):
                return free[0][0]
        return since

    def followed(self, work: Work, planned: Sequence[Span], since: int) -> tuple[Span, ...] | None:
        """A plan may pause a step for a crew or for pieces, which we cannot work out here. So its stretches stand up to
        the first stop or absence that they run into. None for a step whose work only its machine decides."""
        frame, (task, machine, _, setup) = self._frame, work
        if task.run != "pausable" or machine not in frame.machines or not duration(planned):
            return None
        needs, period = frame.needs(machine, task), (since, planned[-1][1])
        if task.transfer is None and not any(needs):
            return None
        in_the_way = [
            span
            for part, wanted in zip(split(planned, setup), needs, strict=True)
            for span in subtract(part, subtract(self._staffed(machine, wanted, period), frame.machines[machine].down))
        ]
        if not in_the_way:
            return tuple(planned)
        stop = in_the_way[0][0]
        done = duration(kept := within(planned, since, stop))
        rest = Work(task, machine, duration(planned) - done, max(0, setup - done))
        return tuple(union([*kept, *self.laid(rest, stop)]))

    def _in_open_hours(self, work: Work, period: Span, down: Sequence[Span], firm_from: int | None) -> list[Span]:
        task, machine, amount, setup = work
        laid: list[Span] = []
        for so_far, wanted in zip((min(setup, amount), amount), self._frame.needs(machine, task), strict=True):
            if so_far > duration(laid):
                hours = self._staffed(machine, wanted, (min(period[0], firm_from or period[0]), period[1]))
                if firm_from is not None:
                    hours = union([*hours, (firm_from, hours[0][0] if hours else period[1])])
                ahead = within(hours, laid[-1][1] if laid else period[0], period[1])
                laid += split(subtract(ahead, down), so_far - duration(laid))[0]
                if duration(laid) < so_far:
                    return []
        return laid

    def _first_fit(self, task: Task, machine: str, period: Span, down: Sequence[Span], amount: int) -> list[Span]:
        plant = self._frame.plant
        calendar = plant.calendar(machine)
        overtime = plant.seconds(calendar.overtime) if calendar else 0
        for opens, closes in [period] if task.run == "unattended" else self._shifts_of(machine, period):
            for start, _ in subtract([(opens, closes)], down):
                if start + amount <= closes + overtime and not within(down, start, start + amount):
                    return [(start, start + amount)]
        return []

    def _staffed(self, machine: str, wanted: Mapping[str, float], period: Span) -> list[Span]:
        return subtract(self._shifts_of(machine, period), self._absent(wanted, period))

    def _absent(self, wanted: Mapping[str, float], period: Span) -> list[Span]:
        known = (name for name in wanted if name in self._frame.plant.resources)
        return union(span for name in known for span in self._frame.count(name, period).below(wanted[name], *period))

    def _shifts_of(self, machine: str, period: Span) -> list[Span]:
        (first, last), shifts = self._shifts.get(machine) or ((period[1], period[0]), [])
        if period[0] < first or period[1] > last:
            wider = min(first, period[0] - DAY), max(last, period[1] + 7 * DAY)
            shifts = self._frame.shifts(machine, wider)
            self._shifts[machine] = wider, shifts
        return within(shifts, *period)
