"""Lays work out in time, around shifts, stops and the absence of a whole crew."""

from collections.abc import Sequence

from ....solvers.plan import Span
from ....solvers.problem import Problem, Task
from ....solvers.timeline import DAY, duration, split, subtract, union, within

SEARCHED_DAYS = (4, 32, 400, 4000)


class Hours:
    def __init__(self, frame: Problem) -> None:
        self._frame = frame
        self._shifts: dict[str, tuple[Span, list[Span]]] = {}

    def work(
        self, task: Task, machine: str, since: int, amount: int, *, at_work: bool = False, firm_from: int | None = None
    ) -> tuple[Span, ...]:
        """The earliest stretches for `amount` seconds. A step that cannot pause goes on if it is `at_work` already.

        Work that was seen at `firm_from` wins over the calendar, and over a stop that was thought to last through it.
        """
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
                rest = split(subtract(self._open(task, machine, period, firm_from), down), amount)[0]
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
        hours = [(start, end)] if task.run == "unattended" else self._open(task, machine, (start, end), None)
        return subtract(hours, self._frame.machines[machine].down)

    def followed(self, task: Task, machine: str, planned: Sequence[Span], since: int) -> tuple[Span, ...] | None:
        """A plan may pause a step for a crew or for pieces, which we cannot work out here. So its stretches stand up to
        the first stop or absence that they run into. None for a step whose work only its machine decides."""
        frame = self._frame
        if task.run != "pausable" or machine not in frame.machines or not duration(planned):
            return None
        if task.transfer is None and not any(frame.needs(machine, task)):
            return None
        period = since, planned[-1][1]
        is_as_planned = not frame.count_changes and not frame.shift_changes
        hours = self._shifts_of(machine, period) if is_as_planned else self._open(task, machine, period, None)
        if not (in_the_way := subtract(planned, subtract(hours, frame.machines[machine].down))):
            return tuple(planned)
        stop = in_the_way[0][0]
        kept = within(planned, since, stop)
        return tuple(union([*kept, *self.work(task, machine, stop, duration(planned) - duration(kept))]))

    def _open(self, task: Task, machine: str, period: Span, firm_from: int | None) -> list[Span]:
        since = period[0] if firm_from is None else min(firm_from, period[0])
        hours = self._shifts_of(machine, (since, period[1]))
        for name, amount in self._frame.needs(machine, task).run.items():
            if name in self._frame.plant.resources:
                hours = subtract(hours, self._frame.count(name, (since, period[1])).below(amount, since, period[1]))
        if firm_from is not None:
            hours = union([*hours, (firm_from, hours[0][0] if hours else period[1])])
        return within(hours, *period)

    def _first_fit(self, task: Task, machine: str, period: Span, down: Sequence[Span], amount: int) -> list[Span]:
        plant = self._frame.plant
        calendar = plant.calendar(machine)
        overtime = plant.seconds(calendar.overtime) if calendar else 0
        for opens, closes in [period] if task.run == "unattended" else self._shifts_of(machine, period):
            for start, _ in subtract([(opens, closes)], down):
                if start + amount <= closes + overtime and not within(down, start, start + amount):
                    return [(start, start + amount)]
        return []

    def _shifts_of(self, machine: str, period: Span) -> list[Span]:
        (first, last), shifts = self._shifts.get(machine) or ((period[1], period[0]), [])
        if period[0] < first or period[1] > last:
            wider = min(first, period[0] - DAY), max(last, period[1] + 7 * DAY)
            shifts = self._frame.shifts(machine, wider)
            self._shifts[machine] = wider, shifts
        return within(shifts, *period)
