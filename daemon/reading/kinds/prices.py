"""Tables of electricity prices: each row's period, through clock changes and gaps."""

import re
from dataclasses import dataclass
from datetime import datetime, time, timedelta, tzinfo
from itertools import pairwise
from zoneinfo import ZoneInfo

from ....config.rows import PriceRow
from ..columns.cells import Context
from ..columns.headings import stem
from ..columns.layout import Layout
from ..faults import Fault, Unreadable
from ..table import Cell
from ..values.moments import Stamp, read_stamp, skipped_hour, zone_in
from .price_units import PriceReader

# "A - B", "00:00-01:00", and ISO 8601's "A/B".
RANGE = re.compile(r" (?:[-–—]|to|bis) |[-–~](?<=^\d\d:\d\d.)|/(?=\d{4}-\d\d-)")
TIME_OF_DAY = re.compile(r"\d\d?:\d\d")
# Exports that name no zone, known by a piece of a heading: AEMO's market time, and SMARD's German time.
MARKET_ZONES = {"settlementdate": "Australia/Brisbane", "aufloesung": "Europe/Berlin"}
HOUR = timedelta(hours=1)


@dataclass
class Period:
    """`price` is None where it is unknown; such a row still ends the one before it."""

    number: int
    place: str
    since: datetime
    until: datetime | None
    price: float | None


def read_periods(layout: Layout, context: Context) -> list[Period]:
    stamped = _stamped(layout, context)
    if stamped and stamped[0][1].wall > stamped[-1][1].wall:
        stamped.reverse()
    zone, periods = _zone(layout, context), list[Period]()
    for number, start, end, price in stamped:
        try:
            if since := _since(start, zone, periods[-1].since if periods else None, price):
                until = end and _until(start, since, end, zone)
                periods.append(Period(number, layout.table.place(number), since, until, price))
        except Unreadable as unreadable:
            context.faults.add(layout.fault(number, "from", unreadable.cause, unreadable.remedy))
    periods.sort(key=lambda period: period.since)
    if len({period.since for period in periods}) == 1 and not periods[0].until and not context.faults:
        cause = "one price alone does not say how long it lasts"
        context.faults.add(Fault(periods[0].place, "", cause, "Give its start and end, in columns from and until."))
    elif "from" in layout.columns:
        _end_at_the_next(periods)
    else:
        _count_back(periods)
    return periods


def price_rows(periods: list[Period], context: Context) -> list[tuple[str, PriceRow]]:
    """The known prices of a whole file, in order and without overlaps."""
    rows: list[tuple[str, PriceRow]] = []
    for period in sorted(periods, key=lambda period: period.since):
        if period.price is None or period.until is None:
            continue
        since = period.since
        if rows and since < rows[-1][1].until:
            place, last = rows[-1]
            if last.price != period.price:
                cause = f"{place} gives another price for {since.isoformat(' ', 'minutes')}"
                context.faults.add(Fault(period.place, "", cause, "Keep one of the two."))
                continue
            since = last.until
        if since < period.until:
            rows.append((period.place, PriceRow(since=since, until=period.until, price=period.price)))
    return rows


def _zone(layout: Layout, context: Context) -> tzinfo:
    headings = stem(layout.heading("until")) + "".join(stem(heading) for heading in layout.headings)
    implied = next((ZoneInfo(zone) for piece, zone in MARKET_ZONES.items() if piece in headings), None)
    named = (zone_in(layout.heading(column)) for column in ("from", "until", "date"))
    return next(filter(None, named), implied or context.plant.zone)


def _stamped(layout: Layout, context: Context) -> list[tuple[int, Stamp, Stamp | None, float | None]]:
    """Each row's number, start, end if it has one, and price. Where a file has only ends, they stand as starts."""
    prices = PriceReader(layout, context.dialect.amounts, context.plant)
    first = "from" if "from" in layout.columns else "until"
    # ENTSO-E puts the day first, also in a file of one day that could not prove it.
    day_order = "dmy" if stem(layout.heading(first)) == "mtu" else context.dialect.day_order
    stamped = []
    for number, cells in layout.lines:
        column = "price"
        try:
            price = prices.read(cells)
            column = first
            day = cells[layout.columns["date"]] if "date" in layout.columns else ""
            start_cell = cells[layout.columns[first]]
            end_cell = cells[layout.columns["until"]] if first == "from" and "until" in layout.columns else ""
            if isinstance(start_cell, str) and len(halves := RANGE.split(start_cell)) == 2:
                start_cell, end_cell = halves
            start = read_stamp(_on_day(start_cell, day, day_order), day_order)
            column = "until" if "until" in layout.columns else first
            stamped.append((number, start, _end(end_cell, start, day_order), price))
        except Unreadable as unreadable:
            fault = layout.fault(number, column, unreadable.cause, unreadable.remedy)
            # A wrong unit or currency is wrong in every row.
            if not any(earlier[1:] == fault[1:] for earlier in context.faults):
                context.faults.add(fault)
    return stamped


def _on_day(cell: Cell, day: Cell, day_order: str | None) -> Cell:
    is_time = isinstance(cell, time) or (isinstance(cell, str) and TIME_OF_DAY.match(cell))
    return f"{read_stamp(day, day_order).wall:%Y-%m-%d} {cell}" if is_time and day != "" else cell


def _end(cell: Cell, start: Stamp, day_order: str | None) -> Stamp | None:
    if cell == "":
        return None
    dated = _on_day(cell, start.wall.date(), day_order)
    end = read_stamp(dated, day_order)
    passes_midnight = dated is not cell and end.wall <= start.wall - HOUR
    return end._replace(wall=end.wall + timedelta(days=1)) if passes_midnight else end


def _since(start: Stamp, zone: tzinfo, previous: datetime | None, price: float | None) -> datetime | None:
    """Of an hour that comes twice, the rows give first the one and then the other."""
    instants = start.instants(zone)
    if len(instants) == 1:
        return instants[0]
    if not instants and price is not None:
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


def _end_at_the_next(periods: list[Period]) -> None:
    """The last row lasts as long as the one before it."""
    following = dict(pairwise(dict.fromkeys(period.since for period in periods)))
    length = None
    for period in periods:
        period.until = period.until or following.get(period.since) or (length and period.since + length) or None
        if period.until and period.since in following:
            length = period.until - period.since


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
