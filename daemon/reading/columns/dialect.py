"""How one file writes its numbers and dates, settled from all of it before any row is read."""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from ....config.plant import Plant
from ..table import Cell, Source
from ..values.amounts import Amounts, decimal_marks
from ..values.moments import day_orders
from .headings import DURATIONS, MOMENTS, PIECES, POWERS
from .layout import Column, Layout

MONEY = ("revenue", "late_cost", "early_cost", "quote_cost")
NUMBERS = (*PIECES, *DURATIONS, *MONEY, *POWERS, "speed", "kw", "price")
DATED = (*MOMENTS, "date")
DECIMAL_HINTS = {",": "decimal comma", ".": "decimal point"}
ORDER_HINTS = {"dmy": "day first", "mdy": "month first"}
FROM_1904 = "days from 1904"
# A heading may spell the order out: "Due (dd/mm/yyyy)".
ORDER_FORMS = {"dmy": re.compile(r"(?i)\b(dd?|tt)[/-]mm?[/-]"), "mdy": re.compile(r"(?i)\bmm?[/-]dd?[/-]")}


class Dialect(NamedTuple):
    """`hints` put it in words, for rows that are set aside and might not prove it by themselves."""

    amounts: Amounts
    day_order: str | None
    from_1904: bool
    notes: list[str]
    hints: list[str]


def settle_dialect(source: Source, layouts: list[Layout], plant: Plant) -> Dialect:
    """What the file proves goes before `[import]`. A file that proves both ways settles nothing."""
    hinted = {hint for layout in layouts for hint in layout.hints}
    marks = decimal_marks(_cells(layouts, NUMBERS)) or {mark for mark, hint in DECIMAL_HINTS.items() if hint in hinted}
    decimal = _settled(marks, None if source.is_json else plant.spelling.decimal)
    point_is_decimal = (source.is_json or source.delimiter == ",") and "," not in marks
    orders = day_orders(_cells(layouts, DATED))
    if orders and not source.delimiter:
        _check_not_half_converted(layouts)
    says = " ".join(column.says for layout in layouts for column in _columns(layout, DATED))
    orders = orders or {
        order for order, form in ORDER_FORMS.items() if form.search(says) or ORDER_HINTS[order] in hinted
    }
    day_order = _settled(orders, plant.spelling.dates)
    from_1904 = source.from_1904 or FROM_1904 in hinted
    notes = ["numbers have a decimal comma"] * (decimal == ",")
    hints = [FROM_1904] * from_1904
    if marks and decimal and not (decimal == "." and point_is_decimal):
        hints.append(DECIMAL_HINTS[decimal])
    if orders and day_order:
        notes.append(f"dates have the {ORDER_HINTS[day_order]}")
        hints.append(ORDER_HINTS[day_order])
    return Dialect(Amounts(decimal, point_is_decimal, plant.currency), day_order, from_1904, notes, hints)


def _check_not_half_converted(layouts: list[Layout]) -> None:
    """An Excel that expects the other order swaps day and month where it can, and leaves the rest as text."""
    for layout in layouts:
        for column in _columns(layout, DATED):
            cells = [cells[column.position] for _, cells in layout.lines]
            dates = [cell for cell in cells if isinstance(cell, date)]
            if any(day.day != day.month for day in dates) and all(day.day <= 12 for day in dates) and day_orders(cells):
                cause = "only the dates up to the 12th are real dates, so Excel may have swapped their day and month"
                raise layout.refusal(column, cause, "Send the original export, or enter the dates again.")


def _settled(proven: set[str], setting: str | None) -> str | None:
    return setting if not proven else next(iter(proven)) if len(proven) == 1 else None


def _columns(layout: Layout, names: Iterable[str]) -> list[Column]:
    columns = (layout.columns[name] for name in names if name in layout.columns)
    return [column.beside.get("day", column) for column in columns]


def _cells(layouts: list[Layout], names: Iterable[str]) -> Iterator[Cell]:
    for layout in layouts:
        for column in _columns(layout, names):
            yield from [cells[column.position] for _, cells in layout.lines]
