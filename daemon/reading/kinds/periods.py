"""The period of each row of a series, through clock changes and gaps."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, time, timedelta, tzinfo
from itertools import pairwise
from statistics import median_low
from typing import Any

from ..columns.context import Context
from ..faults import Fault, Unreadable
from ..table import Cell
from ..values.moments import Stamp, skipped_hour
from .stamps import DAY, HOUR, Stamps

SECOND, MINUTE = timedelta(seconds=1), timedelta(minutes=1)


@dataclass
class Period:
    """`value` is None where it is unknown; such a row still ends the one before it."""

    line: int
    place: str
    since: datetime
    until: datetime | None
    value: Any


def read_periods(
    stamps: Stamps, context: Context, value_of: Callable[[list[Cell]], Any], is_metered: bool = False
) -> list[Period]:
    """By their start. A price lasts until the next, but a reading only for the meter's interval."""
    layout, periods = stamps.layout, list[Period]()
    stamped, has_holes = _stamped(stamps, context, value_of)
    if stamped and stamped[0][1].wall > stamped[-1][1].wall:
        stamped.reverse()
    for line, start, end, value in stamped:
        try:
            if since := _since(start, stamps.zone, periods[-1].since if periods else None, value is not None):
                until = end and _until(start, since, end, stamps.zone)
                until = until and _rounded_up(since, until)
                periods.append(Period(line, layout.table.place(line), since, until, value))
        except Unreadable as unreadable:
            has_holes = True
            context.faults.add(layout.fault(line, stamps.name, unreadable))
    periods.sort(key=lambda period: period.since)
    _close(periods, stamps, has_holes or is_metered or bool(layout.shifted_lines))
    if periods and not periods[-1].until and not context.faults:
        cause = "one row alone does not say how long it lasts"
        context.faults.add(Fault(periods[0].place, "", cause, "Give its start and end, in columns from and until."))
    return periods


def _stamped(
    stamps: Stamps, context: Context, value_of: Callable[[list[Cell]], Any]
) -> tuple[list[tuple[int, Stamp, Stamp | None, Any]], bool]:
    """Each row's line, start, end if it has one, and value; and whether a row's time could not be read."""
    layout, stamped, has_holes = stamps.layout, [], False
    for line, cells in layout.lines:
        try:
            value = value_of(cells)
        except Unreadable as unreadable:
            value = None
            context.faults.add(layout.fault(line, "price", unreadable))
        try:
            stamped.append((line, *stamps.read(cells), value))
        except Unreadable as unreadable:
            has_holes = True
            context.faults.add(layout.fault(line, stamps.name, unreadable))
    return stamped, has_holes


def _since(start: Stamp, zone: tzinfo, previous: datetime | None, is_known: bool) -> datetime | None:
    """Of an hour that comes twice, the rows give first the one and then the other."""
    instants = start.instants(zone)
    if len(instants) == 1:
        return instants[0]
    if not instants and is_known:
        raise skipped_hour(start)
    later = (instant for instant in instants if previous is None or instant > previous)
    return next(later, instants[-1]) if instants else None


def _until(start: Stamp, since: datetime, end: Stamp, zone: tzinfo) -> datetime | None:
    """At a clock change, exports write an end by the clock of its start, or by the new one, or (SMARD) wrongly."""
    instants = end.instants(zone)
    if len(instants) == 1 and timedelta() < instants[0] - since == end.wall - start.wall:
        return instants[0]
    by_old_clock = end.wall.replace(tzinfo=since.tzinfo)
    instants = instants or [by_old_clock]
    if end.zone is None and len(start.instants(zone)) == 2:
        last_second = (by_old_clock - timedelta(seconds=1)).astimezone(start.zone or zone)
        instants = [by_old_clock] * (last_second.utcoffset() == since.utcoffset()) + instants
    until = next((instant for instant in instants if instant > since), None)
    if until is None and (since + HOUR).astimezone(zone).utcoffset() == since.astimezone(zone).utcoffset():
        raise Unreadable("the period does not end after it starts", "Correct from or until.")
    return until


def _rounded_up(since: datetime, until: datetime) -> datetime:
    """An end of 08:59:59 or 08:59 is the last moment of a period that lasts until 09:00."""
    rest = -(until - since) % (5 * MINUTE)
    return until + rest if rest == SECOND or (rest == MINUTE and until.minute % 15 == 14) else until


def _close(periods: list[Period], stamps: Stamps, has_holes: bool) -> None:
    """Gives an end to the periods that have none. A row next to one that is lost does not take over its time."""
    unended = [period for period in periods if not period.until]
    gaps = [after - before for before, after in pairwise(dict.fromkeys(period.since for period in periods))]
    usual = stamps.length or (median_low(gaps) if gaps else None)
    if not unended or not usual:
        return
    stamps.layout.hints.add(f"{usual // MINUTE} min each")
    if stamps.length:
        for period in unended:
            period.since -= usual * stamps.are_ends
            period.until = period.since + usual
    elif stamps.are_ends:
        _count_back(periods)
    else:
        _end_at_the_next(periods, usual if has_holes else timedelta.max, stamps.zone if usual < DAY else None)


def _end_at_the_next(periods: list[Period], longest: timedelta, zone: tzinfo | None) -> None:
    """The last row lasts as long as the one before it.

    `zone` is given for a series of hours. There the last row, and one before a day with no row, end by midnight.
    """
    following = dict(pairwise(dict.fromkeys(period.since for period in periods)))
    length = timedelta()
    for period in periods:
        since, later = period.since, following.get(period.since)
        if not period.until:
            period.until = since + min(later - since if later else length, longest)
            if zone and period.until - since > HOUR:
                midnight = datetime.combine(since.astimezone(zone) + DAY, time.min, zone)
                if not later or later >= midnight + DAY:
                    period.until = min(period.until, midnight.astimezone(since.tzinfo))
        if later:
            length = period.until - since


def _count_back(periods: list[Period]) -> None:
    """For files that stamp the end of each period. A row that is left out does not stretch the next one."""
    ends = list(dict.fromkeys(period.since for period in periods))
    gaps = [after - before for before, after in pairwise(ends)]
    lengths = {}
    for index, end in enumerate(ends if gaps else ()):
        own = max(0, index - 1)
        around = gaps[max(0, own - 1) : own] + gaps[own + 1 : own + 2]
        lengths[end] = min(gaps[own], max(around, default=gaps[own]))
    for period in periods if gaps else ():
        period.since, period.until = period.since - lengths[period.since], period.since
