"""The start and end that each row of a series gives, however its columns spell them."""

import re
from collections import defaultdict
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from itertools import pairwise
from zoneinfo import ZoneInfo

from ..columns.context import Context
from ..columns.headings import MAPPED, stem
from ..columns.layout import Layout
from ..columns.moment_cells import from_1904, zone_of
from ..faults import Unreadable, quoted
from ..table import Cell, Line
from ..values.moments import Stamp, read_stamp
from ..values.shapes import is_clock
from ..values.split_moments import Split, in_zone, joined

# "A - B", "00:00-01:00", and ISO 8601's "A/B".
RANGE = re.compile(r" (?:[-–—]|to|bis) |[-–~](?<=^\d\d:\d\d.)|[-–~](?<=^\d:\d\d.)|/(?=\d{4}-\d\d-)")
HOURS = re.compile(r"(\d\d?) ?[-–] ?(\d\d?)(?: ?(?:h|uhr))?", re.IGNORECASE)
COUNTED = re.compile(r"(?:he|h|hour|q|p)? ?(\d{1,3})(?:\.0)?[ab*]?", re.IGNORECASE)
# Exports that name no zone, known by a piece of a heading: AEMO's market time, and SMARD's German time.
MARKET_ZONES = {"settlementdate": "Australia/Brisbane", "aufloesung": "Europe/Berlin"}
ENDS, FROM_ONE, FROM_ZERO = "times end their periods", "periods count from 1", "periods count from 0"
DAY, HOUR = timedelta(days=1), timedelta(hours=1)


class Stamps:
    """`are_ends` says that each row gives only the end of its period."""

    def __init__(self, layout: Layout, context: Context) -> None:
        self.layout, self.dialect = layout, context.dialect
        self.name = "from" if "from" in layout.columns else "until"
        self.column = layout.columns[self.name]
        if "date" in layout.columns:
            _fill_down(layout.lines, layout.columns["date"].position)
        self.zone = self._zone() or context.plant.zone
        # ENTSO-E puts the day first, also in a file of one day that could not prove it.
        self.day_order = "dmy" if stem(self.column.heading) == "mtu" else context.dialect.day_order
        self.length = next(
            (timedelta(minutes=int(m[1])) for h in layout.hints if (m := re.match(r"(\d{1,6}) min", h))), None
        )
        is_counted = "date" in layout.columns and layout.holds(self.column, lambda cell: _count(cell) is not None)
        self.first = self._first_number() if is_counted else None
        self.last_of_day = self._last_numbers() if is_counted else {}
        self.are_ends = not is_counted and (self.name == "until" or ENDS in layout.hints or self._reach_24())
        if self.are_ends:
            layout.hints.add(ENDS)
            self.column.remark = ", ".join(filter(None, ("each time ends its period", self.column.remark)))

    def read(self, cells: list[Cell]) -> tuple[Stamp, Stamp | None]:
        layout, cell = self.layout, cells[self.column.position]
        day, end = layout.cell(cells, "date"), layout.cell(cells, "until") if self.name == "from" else ""
        if self.first is not None:
            return self._counted(cell, day, cells)
        if isinstance(cell, str):
            if day != "" and (hours := HOURS.fullmatch(cell)):
                cell, end = f"{hours[1]}:00", f"{hours[2]}:00"
            elif len(halves := RANGE.split(cell)) == 2:
                cell, end = halves
        start = self._stamp(cell, day, cells, self.name)
        if end == "":
            return start, None
        try:
            until = self._stamp(end, start.wall.date(), cells, "until" if "until" in layout.columns else self.name)
        except Unreadable as unreadable:
            raise Unreadable(*unreadable.words, "until" * ("until" in layout.columns)) from None
        passes_midnight = until.wall <= start.wall - HOUR and is_clock(end)
        return start, until._replace(wall=until.wall + DAY) if passes_midnight else until

    def _stamp(self, cell: Cell, day: Cell, cells: list[Cell], name: str) -> Stamp:
        if self.dialect.from_1904:
            cell, day = from_1904(cell), from_1904(day)
        beside = {role: cells[column.position] for role, column in self.layout.columns[name].beside.items()}
        if "clock" in beside:
            stamp = joined(Split(cell, beside["clock"], ""), self.day_order)
        elif day != "" and (is_clock(cell) or (isinstance(cell, str) and re.match(r"\d\d?:\d\d", cell))):
            stamp = joined(Split(day, cell, ""), self.day_order)
        else:
            stamp = read_stamp(cell, self.day_order)
        return in_zone(stamp, beside.get("zone", ""))

    def _zone(self) -> tzinfo | None:
        layout = self.layout
        named = [zone_of(layout, layout.columns[name]) for name in ("from", "until", "date") if name in layout.columns]
        headings = "".join(stem(column.heading) for column in layout.found)
        headings = "" if "settlementperiod" in headings else headings
        implied = (ZoneInfo(zone) for piece, zone in MARKET_ZONES.items() if piece in headings)
        return next(filter(None, named), None) or next(implied, None)

    def _reach_24(self) -> bool:
        """No period starts at 24:00."""
        if "until" in self.layout.columns or self.layout.rank("from") == MAPPED:
            return False
        cells = (cells[self.column.position] for _, cells in self.layout.lines)
        return any(
            cell == DAY or (isinstance(cell, str) and "24:00" in cell and re.fullmatch(r"(\S+[ T])?24:00(:00)?", cell))
            for cell in cells
        )

    def _first_number(self) -> int:
        """Whether the first period of a day is number 0 or number 1."""
        layout, column = self.layout, self.column
        numbers = {_count(cells[column.position]) for _, cells in layout.lines} - {None}
        most = max(number or 0 for number in numbers)
        is_hours = re.search("hour|hr|^he$|stunde|小时", stem(column.heading)) and not re.search(
            "quarter|half|viertel", stem(column.heading)
        )
        minutes = 60 if most <= 25 and (is_hours or most >= 23) else {46: 30, 47: 30, 48: 30, 50: 30}.get(most)
        minutes = minutes or (15 if most in (91, 92, 95, 96, 99, 100) else 5 if most in (287, 288) else None)
        self.length = self.length or (timedelta(minutes=minutes) if minutes else None)
        if self.length is None:
            raise layout.refusal(column, "the periods are numbered, and their length is not clear", "Send whole days.")
        if 0 in numbers or FROM_ZERO in layout.hints or (layout.rank(self.name) == MAPPED and self.name == "from"):
            first = 0
        elif (
            self.name == "until"
            or FROM_ONE in layout.hints
            or most * self.length >= DAY
            or numbers == set(range(1, 24))
        ):
            first = 1
        else:
            remedy = f'Set {column.mapping("until")} in plant.toml if it is from 0:00, or "from" if it is from 1:00.'
            raise layout.refusal(column, "it is not clear whether hour 1 is from 0:00 or from 1:00", remedy)
        layout.hints.add(FROM_ONE if first else FROM_ZERO)
        column.remark = f"number {first} starts at 0:00"
        return first

    def _last_numbers(self) -> dict[Cell, int]:
        last: dict[Cell, int] = defaultdict(int)
        for _, cells in self.layout.lines:
            day = self.layout.cell(cells, "date")
            last[day] = max(last[day], _count(cells[self.column.position]) or 0)
        return last

    def _counted(self, cell: Cell, day: Cell, cells: list[Cell]) -> tuple[Stamp, Stamp | None]:
        number, first, length = _count(cell), self.first or 0, self.length or HOUR
        if number is None or not timedelta() <= (number - first) * length <= DAY + HOUR - length:
            raise Unreadable(f"{quoted(cell)} is no period of a day", f"Give its number, counted from {first}.")
        midnight = self._stamp(day, "", cells, self.name)
        zone, wall = midnight.zone or self.zone, datetime.combine(midnight.wall, time.min)
        begins, ends = (at.replace(tzinfo=zone).astimezone(UTC) for at in (wall, wall + DAY))
        # When the clocks change, a day's periods are either counted through, or named by the clock.
        if (self.last_of_day[day] - first + 1) * length != ends - begins:
            if (number - first) * length >= DAY:
                raise Unreadable(f"that day has no period {number}", "Remove the row.")
            return Stamp(wall + (number - first) * length, zone=midnight.zone), None
        since = (begins + (number - first) * length).astimezone(zone)
        return Stamp(since.replace(tzinfo=None), zone=zone, fold=since.fold), None


def _fill_down(lines: list[Line], position: int) -> None:
    """A day may be named only in its first row."""
    for (_, above), (_, cells) in pairwise(lines):
        cells[position] = above[position] if cells[position] == "" else cells[position]


def _count(cell: Cell) -> int | None:
    found = None if isinstance(cell, date | time | timedelta) else COUNTED.fullmatch(str(cell))
    return int(found[1]) if found else None
