"""Tells the columns of a log by its cells alone, where its headings are in a language that we do not know."""

import re
from collections import Counter, defaultdict
from contextlib import suppress

from ..reading.columns.headings import GUESSED, spaced
from ..reading.columns.layout import Column, Layout
from ..reading.faults import Unreadable, quoted
from ..reading.table import Cell
from ..reading.values.moments import read_stamp
from ..reading.values.shapes import is_clock, is_number
from .telltales import ASIDES, is_stamp

ROWS = 2000


def guess_by_cells(layout: Layout) -> None:
    """Only for a table with a start and an end in each row."""
    known = set(layout.columns)
    stamps = [c for c in layout.unread() if not c.claims and layout.holds(c, _is_date_and_time)]
    if len(lacking := [name for name in ("started", "finished") if name not in known]) == len(stamps):
        layout.columns |= zip(lacking, stamps, strict=True)
    if {"started", "finished"} <= layout.columns.keys() and "order" not in known:
        _guess_names(layout)
    elif {"started", "finished", "machine"} <= layout.columns.keys() and known.isdisjoint(("step", "number")):
        _guess_step(layout)
    if guessed := {name: column for name, column in layout.columns.items() if name not in known}:
        for name, column in guessed.items():
            column.claims[name] = GUESSED
        each = ", ".join(f"{quoted(column.heading)} is {name}" for name, column in guessed.items())
        layout.warn(f"by their cells alone, {each}.")


def _is_date_and_time(cell: Cell) -> bool:
    with suppress(Unreadable):
        return is_stamp(cell) and not is_clock(cell) and read_stamp(cell, "dmy").has_time
    return False


def _guess_step(layout: Layout) -> None:
    """A machine mostly does one step, and an order goes through several."""
    rows, machine, order = layout.lines[:ROWS], layout.columns["machine"], layout.columns["order"]

    def share_told_by(other: Column, column: Column) -> float:
        counts: dict[Cell, Counter[Cell]] = defaultdict(Counter)
        for _, cells in rows:
            counts[cells[other.position]][cells[column.position]] += 1
        return sum(max(its.values()) for its in counts.values()) / len(rows)

    for column in layout.unread():
        is_free = not column.claims and layout.sample(column) and not re.search(ASIDES, spaced(column.heading))
        if is_free and share_told_by(machine, column) > 0.8 > share_told_by(order, column):
            layout.columns.setdefault("step", column)


def _guess_names(layout: Layout) -> None:
    """An order has a few rows. Its product and quantity stay the same in them, and its step and machine do not."""
    rows = [cells for _, cells in layout.lines[:ROWS]]
    free = [c for c in layout.unread() if not c.claims and layout.sample(c) and not layout.holds(c, _is_date_and_time)]

    def variety(column: Column) -> int:
        return len({cells[column.position] for cells in rows})

    repeating = [column for column in free if len(rows) / 50 < variety(column) < len(rows) * 0.7]
    ordered = max(repeating, key=variety, default=None)
    if ordered is None or any(variety(c) >= variety(ordered) for n, c in layout.columns.items() if n == "product"):
        return

    def is_steady(column: Column) -> bool:
        values = defaultdict(set)
        for cells in rows:
            values[cells[ordered.position]].add(cells[column.position])
        return sum(len(its) > 1 for its in values.values()) <= len(values) / 20

    layout.columns["order"] = ordered
    for column in sorted((c for c in free if c is not ordered and variety(c) > 1), key=variety):
        if layout.holds(column, is_number):
            names = ["quantity"] * is_steady(column)
        else:
            names = ["product"] if is_steady(column) else ["step", "machine"]
        if name := next((name for name in names if name not in layout.columns), None):
            layout.columns[name] = column
