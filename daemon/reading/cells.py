"""Reads the cells of a row, each as its column asks."""

import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import Any

from ...config.plant import MAX_AMOUNT, MAX_KW, UNIT_SECONDS, Plant
from . import vocabulary
from .amounts import SECONDS_IN
from .currencies import check_currency, currency_in
from .dialect import MOMENTS, Dialect
from .faults import Faults, Unreadable, quoted
from .headings import REMARK
from .layout import Layout
from .limits import MAX_QUANTITY, SPEEDS
from .moments import moment, read_stamp, zone_in
from .table import Cell, Line
from .words import Choice, Names, Status, bare, identifier

Reader = Callable[[Cell], Any]

DAY_ENDS = ("due", "due_latest", "deadline")
MONEY = ("revenue", "late_cost", "early_cost", "quote_cost")
# Where a dash is a value like any other, or too doubtful to be passed over.
LITERAL = ("order", "step", "quantity")
CHOICES = {
    "machine": Choice("machine state", vocabulary.MACHINE_STATES),
    "progress": Choice("state of progress", vocabulary.PROGRESS_STATES),
    "run": Choice("way of running", vocabulary.RUNS),
    "action": Choice("action", vocabulary.ACTIONS),
    "optional": Choice("answer", vocabulary.YES_NO),
}
SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|[A-ZÄ/0]+[!?]|#+)")
OTHER_SCALE = re.compile(r"\b(day|daily|tag|week|woche|min|minute|[kt]eur|k€|tsd|000s?)\b|/\s*d\b|[天万千]")


@dataclass
class Context:
    """What all the tables of one file are read with."""

    plant: Plant
    dialect: Dialect
    machines: Names
    products: Names
    routed: set[str]
    faults: Faults


class Cells:
    """The cells of one table. Exports repeat themselves, so each text is read once for each column."""

    def __init__(self, layout: Layout, context: Context) -> None:
        self.layout, self.context = layout, context
        self.readers = {column: self._reader(column) for column in layout.columns}
        self.known: dict[str, dict[str, Any]] = {column: {} for column in layout.columns}

    def read(self, line: Line, columns: Iterable[str], required: Collection[str] = ()) -> dict[str, Any] | None:
        """The values that are given, or None once the faults of the row are noted."""
        (number, cells), positions, faults = line, self.layout.columns, self.context.faults
        values, faults_before = {}, len(faults)
        for column in columns:
            cell = cells[positions[column]] if column in positions else ""
            try:
                value = None if cell == "" else self._value(column, cell)
            except Unreadable as unreadable:
                faults.add(self.layout.fault(number, column, unreadable.cause, unreadable.remedy))
                continue
            if value is not None:
                values[column] = value
            elif column in required:
                faults.add(self.layout.fault(number, column, "the cell is empty", "Fill it in, or remove the row."))
        return values if len(faults) == faults_before else None

    def _value(self, column: str, cell: Cell) -> Any:
        if not isinstance(cell, str):
            return self.readers[column](cell)
        known = self.known[column]
        if cell not in known:
            check_no_error(cell)
            is_empty = column not in LITERAL and cell.lower() in vocabulary.NO_VALUE
            is_name = is_empty and (cell in self.context.products.names or cell in self.context.machines.names)
            known[cell] = None if is_empty and not is_name else self.readers[column](cell)
        return known[cell]

    def _reader(self, column: str) -> Reader:
        context, heading = self.context, self.layout.heading(column)
        amounts, plant = context.dialect.amounts, context.plant
        if column in MOMENTS:
            zone, day_order = zone_in(heading) or plant.zone, context.dialect.day_order
            if self.layout.kind == "action":  # whether a date means its end depends on the action
                return lambda cell: (read_stamp(cell, day_order), zone)
            return lambda cell: moment(read_stamp(cell, day_order), zone, column in DAY_ENDS)
        if column in MONEY:
            return _bounded(lambda cell: _money(amounts.money(cell), heading, plant), 0, MAX_AMOUNT)
        if column in ("time", "fixed"):
            unit = _unit_in(heading) or UNIT_SECONDS[plant.time_unit]
            return lambda cell: amounts.duration(cell, unit)
        readers: dict[str, Reader] = {
            "quantity": _bounded(amounts.quantity, 1 / MAX_QUANTITY, MAX_QUANTITY),
            "speed": _bounded(lambda cell: amounts.factor(cell, "%" in heading), *SPEEDS),
            "kw": _bounded(lambda cell: amounts.measure(cell, ("kw",)), 0, MAX_KW),
            "machine": context.machines,
            "status": Status(plant.spelling.statuses),
            "state": CHOICES.get(self.layout.kind, identifier),
        }
        return readers.get(column) or CHOICES.get(column, identifier)


def check_no_error(cell: Cell) -> None:
    if isinstance(cell, str) and cell[:1] == "#" and SPREADSHEET_ERROR.fullmatch(cell):
        if cell == "#FORMULA!":
            raise Unreadable("the formula was never worked out", "Open the workbook in Excel, and save it again.")
        raise Unreadable(f"the spreadsheet shows the error {cell}", "Mend the formula, or type the value.")


def _bounded(reader: Reader, least: float, most: float) -> Reader:
    def read(cell: Cell) -> float:
        if not least <= (value := reader(cell)) <= most:
            start = "above 0, up" if 0 < least < 1e-3 else f"from {least:g}"
            raise Unreadable(f"{quoted(cell)} is out of range", f"Give a number {start} to {most:,.0f}.")
        return value

    return read


def _money(amount: float, heading: str, plant: Plant) -> float:
    """A heading such as "Late cost (USD per day)" changes what its numbers mean."""
    remarks = " ".join(REMARK.findall(heading))
    if OTHER_SCALE.search(remarks.lower()):
        raise Unreadable("the heading gives another scale", "Give amounts in whole currency, and rates per hour.")
    if currency := currency_in(remarks):
        check_currency(currency, plant.currency)
    return amount


def _unit_in(heading: str) -> int | None:
    words = map(bare, re.findall(r"[^\W\d_]+", heading[:200]))
    return next((SECONDS_IN[word] for word in words if word in SECONDS_IN), None)
