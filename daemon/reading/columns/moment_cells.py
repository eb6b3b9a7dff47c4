"""Reads a column of dates or moments, with the columns beside it."""

import re
from collections.abc import Callable
from datetime import datetime, time, timedelta, tzinfo
from typing import Any

from ..faults import quoted
from ..table import Cell
from ..values.moments import Stamp, moment, moment_reader, read_stamp
from ..values.shapes import is_clock
from ..values.spellings import NO_VALUE
from ..values.split_moments import Split, joined
from ..values.weeks import monday_of, names_a_week
from ..values.zones import zone_in
from .captions import zone_for
from .context import Context
from .headings import OURS, REMARK
from .layout import Column, Layout

DAY_ENDS = ("due", "due_latest", "deadline")
# Where these have no time of day, the date that they share with another column says nothing of them.
OPTIONAL_CLOCKS = ("until", "started", "finished")
MIDNIGHT = re.compile(r"(?i)(?:^|[^T]+ )(?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?am)$|0+(?:\.0)?$(?<!\S{7})")
WHOLE_DAYS = "midnights are dates"
DAYS_TO_1904 = 1462
REPORT_TIMES = ("at", "started", "finished")


class Day(datetime):
    """The start of a day, in a report that does not say at what time of it."""


def zone_of(layout: Layout, column: Column) -> tzinfo | None:
    """The zone that its heading, its mapping or the table's title names."""
    headings = [column.stated, column.heading, *(other.says for other in column.beside.values())]
    zone = next(filter(None, map(zone_in, headings)), None) or zone_for(layout.captions)
    if zone:
        column.remark = f"in {zone}"
    elif column.stated and not re.search(r"(?i)local|dd|mm", column.stated):
        remedy = "In import.columns, name one such as UTC, +01:00 or Europe/Berlin."
        raise layout.refusal(column, f"{quoted(column.stated)} is not a known time zone", remedy)
    elif not column.stated and re.search(r"\b[A-Z]{1,3}T\b", " ".join(REMARK.findall(column.heading))):
        name = next(name for name, ours in layout.columns.items() if ours is column)
        mapping = column.mapping(f"{name} (America/Chicago)")
        layout.warn(f"the zone in {quoted(column.heading)} is taken for plant time. If it is not, name it: {mapping}.")
    return zone


def from_1904(cell: Cell) -> Cell:
    """Such a workbook's dates that have lost their format."""
    return cell + DAYS_TO_1904 if isinstance(cell, int | float) and 10_000 <= cell < 100_000 else cell


class MomentCells:
    def __init__(self, layout: Layout, name: str, context: Context) -> None:
        self.layout, self.name, self.context, self.column = layout, name, context, layout.columns[name]
        self.zone = zone_of(layout, self.column) or context.plant.zone
        self.day_end = name in DAY_ENDS
        self.is_reported = name in REPORT_TIMES and layout.kind in ("progress", "operation")
        self.drops_time = (self.day_end or self.is_reported) and self._midnights_are_dates()
        if self.drops_time:
            layout.hints.add(WHOLE_DAYS)
            meaning = "the end of its day" if self.day_end else "some time on its day"
            layout.note(f"every time in {quoted(self.column.heading)} is 0:00, so each means {meaning}")

    def cell(self, cells: list[Cell]) -> Split | str:
        """For a column that has others beside it."""
        own, beside = cells[self.column.position], {role: cells[c.position] for role, c in self.column.beside.items()}
        own, day, clock = (
            "" if cell in NO_VALUE else cell for cell in (own, beside.get("day", ""), beside.get("clock", ""))
        )
        if "day" in beside and (is_clock(own) or (own == "" and self.name not in OPTIONAL_CLOCKS)):
            own, clock = day, own
        if own == "" and (clock == "" or MIDNIGHT.match(str(clock))):
            return ""
        return Split(own, clock, beside.get("zone", ""))

    def reader(self) -> Callable[[Any], Any]:
        if self.layout.kind == "action":  # whether a date means its end depends on the action
            return lambda cell: (self._stamp(cell), self.zone)
        quickly = moment_reader(self.zone, self.context.dialect.day_order, self.day_end)
        is_plain = not (self.column.beside or self.drops_time or self.context.dialect.from_1904)

        def read(cell: Any) -> datetime:
            may_be_a_day = self.is_reported and not (isinstance(cell, str) and ":" in cell)
            if is_plain and not may_be_a_day and not (isinstance(cell, str) and len(cell) < 14 and names_a_week(cell)):
                return quickly(cell)
            found = moment(stamp := self._stamp(cell), self.zone, self.day_end)
            return Day.combine(found, found.timetz()) if self.is_reported and not stamp.has_time else found

        return read

    def _stamp(self, cell: Any) -> Stamp:
        dialect, cells = self.context.dialect, cell if isinstance(cell, Split) else Split(cell, "", "")
        if names_a_week(cells.day):
            monday = monday_of(cells.day, self.context.now.date())
            return read_stamp(monday + timedelta(days=6 * (self.day_end or self.name == "until")), None)
        stamp = joined(cells._replace(day=from_1904(cells.day)) if dialect.from_1904 else cells, dialect.day_order)
        return stamp._replace(has_time=False) if self.drops_time and stamp.wall.time() == time.min else stamp

    def _midnights_are_dates(self) -> bool:
        """ERP systems keep dates as moments, and export them with a time of 0:00."""
        layout, column = self.layout, self.column
        if WHOLE_DAYS in layout.hints and layout.is_correction:
            return True
        if clock := column.beside.get("clock"):
            return all(MIDNIGHT.match(str(cell)) for cell in layout.sample(clock))
        if column.heading.lower() == self.name and layout.rank(self.name) <= OURS:
            return False
        filled = 0
        for _, cells in layout.lines:
            if (cell := cells[column.position]) not in NO_VALUE:
                if not (isinstance(cell, str) and " " in cell and MIDNIGHT.match(cell)):
                    return False
                filled += 1
        return filled > 1
