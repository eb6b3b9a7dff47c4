"""What a cell looks like, before anything is known of its column."""

import re
from datetime import time, timedelta

from ..faults import Unreadable
from ..table import Cell, Measure
from .amounts import Amounts
from .durations import read_duration
from .moments import read_stamp
from .pieces import read_pieces
from .time_units import TimeUnit
from .weeks import names_a_week
from .zones import find_zone

ANY_AMOUNTS = Amounts(".", True, "")
TIME_OF_DAY = re.compile(r"(?i)(?:上午|下午)? ?\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.?m\.?|uhr)?|\d\d? ?[ap]m")


def is_number(cell: Cell) -> bool:
    try:
        read_pieces(cell, ANY_AMOUNTS)
    except Unreadable:
        return False
    return True


def is_bare_number(cell: Cell) -> bool:
    return is_number(cell) and not ANY_AMOUNTS.number(cell)[1]


def is_duration(cell: Cell) -> bool:
    try:
        read_duration(cell, TimeUnit(1), ANY_AMOUNTS)
    except Unreadable:
        return False
    return True


def is_moment(cell: Cell) -> bool:
    """Also a number that could be Excel's or SAP's way to write a date."""
    try:
        read_stamp(cell, "dmy")
    except Unreadable:
        return names_a_week(cell)
    return True


def is_date(cell: Cell) -> bool:
    """A moment that can be nothing else."""
    return not isinstance(cell, Measure) and is_moment(cell) and not re.fullmatch(r"[\d,]+(\.\d+)?", str(cell))


def is_clock(cell: Cell) -> bool:
    if isinstance(cell, timedelta):
        return cell <= timedelta(days=1)
    return isinstance(cell, time) or (isinstance(cell, str) and bool(TIME_OF_DAY.fullmatch(cell)))


def is_zone(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) > 2 and find_zone(cell.lower()) is not None
