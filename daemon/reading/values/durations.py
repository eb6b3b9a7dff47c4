"""Cells that hold a duration, or a rate that stands for one."""

import re
from datetime import datetime, time, timedelta
from typing import NamedTuple

from ....config.plant import MAX_DURATION_DAYS
from ..faults import Unreadable, quoted
from ..table import Cell, Measure
from .amounts import NUMBER, USUAL, Amounts, tidy
from .time_units import SECONDS_IN, Basis, TimeUnit, strict_time_unit
from .words import bare

PART = re.compile(rf"({NUMBER}) ?([^\W\d]+)\.? ?")
CLOCK = re.compile(r"([0-9]+):([0-5][0-9](?:[.,][0-9]+)?)(?::([0-5][0-9](?:\.[0-9]+)?))?(?: ?([^\W\d]+))?")
RATIO = re.compile(rf"({NUMBER}) ?([^\d.,].*(?:/|per |pro |je ).+|(?:/|per |pro |je ).+)")


class Work(NamedTuple):
    """`basis` is what the seconds are for, where the unit says so."""

    seconds: float
    basis: Basis


def read_duration(cell: Cell, unit: TimeUnit, amounts: Amounts) -> Work:
    """`unit` is what the column says, and the cell's own goes before it."""
    value, unit = _value_and_unit(cell, unit, amounts)
    if unit.is_rate and value <= 0:
        raise Unreadable(f"{quoted(cell)} is no possible rate", "Give one above 0.")
    seconds = (unit.seconds / value if unit.is_rate else unit.seconds * value) / unit.pieces
    if not 0 <= seconds <= MAX_DURATION_DAYS * 86400:
        raise Unreadable(f"{quoted(cell)} is no possible time", f"Give one from 0 to {MAX_DURATION_DAYS} days.")
    return Work(round(seconds, 9), unit.basis)


def reads_two_ways(cell: Cell, unit: TimeUnit) -> bool:
    """01:30 under a heading that says minutes is taken for minutes and seconds, as Odoo means it."""
    clock = CLOCK.fullmatch(cell) if isinstance(cell, str) else None
    return bool(clock and not clock[3] and not clock[4] and not unit.clock and unit.seconds == 60)


def _value_and_unit(cell: Cell, unit: TimeUnit, amounts: Amounts) -> tuple[float, TimeUnit]:
    if isinstance(cell, str) and USUAL.fullmatch(cell):
        return amounts.measure(cell, ()), unit
    if isinstance(cell, Measure):
        return cell.value, strict_time_unit(cell.unit).over(unit)
    if isinstance(cell, timedelta):
        return cell.total_seconds(), TimeUnit(1).over(unit)
    text = cell.isoformat() if isinstance(cell, time) else tidy(cell) if isinstance(cell, str) else ""
    if (seconds := _spelled_out(text, unit, amounts)) is not None:
        return seconds, TimeUnit(1).over(unit)
    if ratio := RATIO.fullmatch(text):
        return amounts.number(ratio[1])[0], strict_time_unit(ratio[2]).over(unit)
    if isinstance(cell, datetime) or re.search(r"[^0-9.,' +\-eE]", text):
        raise Unreadable(f"{quoted(cell)} is not a duration", "Write it like 90, 1.5 h or 01:30.")
    return amounts.measure(cell, ()), unit


def _spelled_out(text: str, unit: TimeUnit, amounts: Amounts) -> float | None:
    if clock := CLOCK.fullmatch(text):
        first = 3600 if clock[3] else SECONDS_IN.get(bare(clock[4])) if clock[4] else unit.clock or 3600
        if first in (60, 3600):
            return int(clock[1]) * first + float(clock[2].replace(",", ".")) * first / 60 + float(clock[3] or 0)
    # ISO 8601 writes PT1H30M. Before its T, an M would be months.
    text = re.sub(r"^P([0-9]+D)?(?:T|$)", r"\1", text)
    parts = PART.findall(text)
    if parts and not PART.sub("", text) and all(bare(word) in SECONDS_IN for _, word in parts):
        return sum(float(amounts.digits(digits)) * SECONDS_IN[bare(word)] for digits, word in parts)
    return None
