"""How one file writes its numbers and dates, settled from all of it before any row is read."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from ....config.plant import Plant
from ..faults import Fault, Refused, shown
from ..table import Cell, Source
from ..values.amounts import Amounts, decimal_marks
from ..values.moments import day_orders
from .layout import Layout

NUMBERS = ("quantity", "revenue", "late_cost", "early_cost", "quote_cost", "speed", "time", "fixed", "kw", "price")
MOMENTS = ("release", "due", "due_latest", "deadline", "from", "until", "at", "date")


class Dialect(NamedTuple):
    amounts: Amounts
    day_order: str | None
    notes: list[str]


def settle_dialect(source: Source, layouts: list[Layout], plant: Plant) -> Dialect:
    """What the file proves goes before `[import]`. A file that proves both ways settles nothing."""
    marks = decimal_marks(_cells(layouts, NUMBERS))
    decimal = _settled(marks, None if source.is_json else plant.spelling.decimal)
    point_is_decimal = (source.is_json or source.delimiter == ",") and "," not in marks
    orders = day_orders(_cells(layouts, MOMENTS))
    if orders and not source.delimiter:
        _check_not_half_converted(layouts)
    day_order = _settled(orders, plant.spelling.dates)
    notes = ["numbers have a decimal comma"] * (decimal == ",")
    if orders and day_order:
        notes.append(f"dates have the {'day' if day_order == 'dmy' else 'month'} first")
    return Dialect(Amounts(decimal, point_is_decimal, plant.currency), day_order, notes)


def _check_not_half_converted(layouts: list[Layout]) -> None:
    """An Excel that expects the other order swaps day and month where it can, and leaves the rest as text."""
    for layout in layouts:
        for column in (column for column in MOMENTS if column in layout.columns):
            cells = list(_cells([layout], [column]))
            dates = [cell for cell in cells if isinstance(cell, date)]
            if any(day.day != day.month for day in dates) and all(day.day <= 12 for day in dates) and day_orders(cells):
                cause = "only the dates up to the 12th are real dates, so Excel may have swapped their day and month"
                remedy = "Send the original export, or enter the dates again."
                raise Refused([Fault(layout.header_place, shown(layout.heading(column)), cause, remedy)])


def _settled(proven: set[str], setting: str | None) -> str | None:
    return setting if not proven else next(iter(proven)) if len(proven) == 1 else None


def _cells(layouts: list[Layout], columns: Iterable[str]) -> Iterator[Cell]:
    for layout in layouts:
        for position in (layout.columns[column] for column in columns if column in layout.columns):
            yield from [cells[position] for _, cells in layout.lines]
