"""Lays out what is left of a started operation, around shifts and breakdowns."""

from collections.abc import Iterator, Sequence

from ...config.plant import Plant, Run
from ...solvers.plan import Operation, Span
from ...solvers.timeline import DAY, duration, shifts, subtract, union, within

SEARCHED_DAYS = (4, 32, 400, 4000)


def carried_on(
    op: Operation, since: int, run: Run, plant: Plant, down: Sequence[Span], firm_start: bool = False
) -> Operation:
    """`op` with the same start and amount of work, as it goes on from `since`.

    A `firm_start` wins over the calendar, and over a breakdown that was thought to last through it.
    """
    if op.end <= since or op.machine not in plant.machines:
        return op
    done, since = within(op.work, op.start, since), max(since, op.start)
    left = duration(op.work) - duration(done)
    if firm_start:
        down = [(start, end) for start, end in down if not start < op.start < end]
        if not done:
            done, since, left = [(since, since + 1)], since + 1, left - 1
    if run != "pausable" and (not done or done[-1][1] == since):
        stop = min([since + left, *(start for start, _ in within(down, since, since + left))])
        done, since, left = [*done, (since, stop)], stop, left - (stop - since)
    if not left:
        return op._replace(work=tuple(union(done)))
    calendar = None if run == "unattended" else plant.calendar(op.machine)
    overtime = plant.seconds(calendar.overtime) if calendar else 0
    for period in _longer_and_longer(op.start, since + left):
        hours = shifts(calendar, plant.zone, period)
        if run != "pausable":
            rest = _first_fit(hours, overtime, down, since, left)
        else:
            hours = union([*hours, (op.start, hours[0][0] if hours else period[1])]) if firm_start else hours
            rest = _every_open_moment(subtract(within(hours, since, period[1]), down), left)
        if rest:
            return op._replace(work=tuple(union([*done, *rest])))
    # An edit of the calendar has left no shift for it. It has started all the same, so it runs to its end.
    start = max([since, *(end for _, end in down)])
    return op._replace(work=tuple(union([*done, (start, start + left)])))


def ended_at(op: Operation, end: int) -> Operation:
    """`op`, cut short or drawn out so that its last moment of work is `end`."""
    if end <= op.start:
        return op._replace(work=((end - 1, end),))
    *earlier, (last_start, _) = within(op.work, op.start, end)
    return op._replace(work=(*earlier, (last_start, end)))


def _longer_and_longer(start: int, earliest_end: int) -> Iterator[Span]:
    return ((start, earliest_end + days * DAY) for days in SEARCHED_DAYS)


def _every_open_moment(hours: Sequence[Span], left: int) -> list[Span]:
    work: list[Span] = []
    for start, end in hours:
        if left <= end - start:
            return [*work, (start, start + left)]
        work.append((start, end))
        left -= end - start
    return []


def _first_fit(hours: Sequence[Span], overtime: int, down: Sequence[Span], since: int, left: int) -> list[Span]:
    for opens, closes in hours:
        for start, _ in subtract([(max(opens, since), closes)], down):
            if start + left <= closes + overtime and not within(down, start, start + left):
                return [(start, start + left)]
    return []
