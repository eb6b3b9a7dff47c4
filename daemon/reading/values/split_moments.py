"""A moment that is spread over several cells: a day, a time of day, a zone."""

import re
from datetime import datetime, time, timedelta
from typing import NamedTuple

from ..faults import Unreadable, quoted
from ..table import Cell
from .moments import Stamp, at_clock, read_stamp
from .zones import find_zone


class Split(NamedTuple):
    day: Cell
    clock: Cell
    zone: Cell


def joined(cells: Split, day_order: str | None) -> Stamp:
    if cells.day == "":
        raise Unreadable(f"the time {quoted(cells.clock)} has no date", "Fill in the date.")
    stamp = read_stamp(cells.day, day_order)
    if cells.clock != "":
        try:
            timed = at_clock(datetime.combine(stamp.wall, time.min), _clock_text(cells.clock))
        except (ValueError, OverflowError):
            raise Unreadable(f"{quoted(cells.clock)} is not a time of day", "Write it like 14:30.") from None
        stamp = timed._replace(zone=timed.zone or stamp.zone)
    return in_zone(stamp, cells.zone)


def in_zone(stamp: Stamp, zone: Cell) -> Stamp:
    if zone == "" or stamp.zone:
        return stamp
    if (found := find_zone(str(zone).lower())) is None:
        raise Unreadable(f"{quoted(zone)} is not a known time zone", "Write it like UTC, +01:00 or Europe/Berlin.")
    return stamp._replace(zone=found[0], fold=found[1])


def _clock_text(cell: Cell) -> str:
    """Excel counts a part of the day, SAP writes 080000, and people 800, 8 or 8.30."""
    if isinstance(cell, float) and 0 < cell < 1:
        cell = timedelta(seconds=round(cell * 86400))
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    text = str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).lower()
    if not text.isdecimal():
        return re.sub(r"^(\d\d?)\.([0-5]\d)( ?uhr)?$", r"\1:\2", text) if isinstance(cell, str) else text
    digits = text.zfill(len(text) + len(text) % 2).ljust(6, "0")
    return f"{digits[:2]}:{digits[2:4]}:{digits[4:]}"
