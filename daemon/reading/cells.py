"""Reads the cells of a row, each as its column asks."""

import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import Any

from ...config.plant import MAX_AMOUNT, MAX_KW, UNIT_SECONDS, Plant
from . import vocabulary
from .amounts import SECONDS_IN, Amounts
from .currencies import check_currency, currency_in
from .dialect import MOMENTS, Dialect
from .faults import Faults, Unreadable, quoted
from .headings import REMARK
from .layout import Layout
from .limits import MAX_NAME_LENGTH, MAX_QUANTITY, SPEEDS
from .moments import moment_reader, read_stamp, zone_in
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


class Column(dict[Cell, Any]):
    """The value of each cell, or None if it has none. Exports repeat themselves, so each is read only once."""

    def __init__(self, position: int, reader: Reader, blanks: Collection[str]) -> None:
        super().__init__({"": None})
        self.position, self.reader, self.blanks = position, reader, blanks

    def __missing__(self, cell: Cell) -> Any:
        if isinstance(cell, str) and not "1" <= cell[0] <= "9":
            check_no_error(cell)
            if cell.lower() in self.blanks:
                return self.setdefault(cell, None)
        value = self[cell] = self.reader(cell)
        return value


class Cells:
    """The cells of one table."""

    def __init__(self, layout: Layout, context: Context) -> None:
        self.layout, self.context = layout, context
        names = {name.lower() for name in (*context.products.names, *context.machines.names)}
        self.columns = {
            name: Column(position, self._reader(name), () if name in LITERAL else vocabulary.NO_VALUE - names)
            for name, position in layout.columns.items()
        }

    def read(self, line: Line, names: Iterable[str], required: Collection[str] = ()) -> dict[str, Any] | None:
        """The values that the row gives for these columns, or None once its faults are noted."""
        (number, cells), columns = line, self.columns
        values, is_sound = {}, True
        for name in names:
            column = columns[name]
            try:
                if (value := column[cells[column.position]]) is not None:
                    values[name] = value
                elif name in required:
                    raise Unreadable("the cell is empty", "Fill it in, or remove the row.")
            except Unreadable as unreadable:
                self.context.faults.add(self.layout.fault(number, name, unreadable.cause, unreadable.remedy))
                is_sound = False
        return values if is_sound else None

    def _reader(self, column: str) -> Reader:
        context, heading = self.context, self.layout.heading(column)
        amounts, plant = context.dialect.amounts, context.plant
        if column in MOMENTS:
            zone, day_order = zone_in(heading) or plant.zone, context.dialect.day_order
            if self.layout.kind == "action":  # whether a date means its end depends on the action
                return lambda cell: (read_stamp(cell, day_order), zone)
            return moment_reader(zone, day_order, day_end=column in DAY_ENDS)
        if column in MONEY:
            return _money_reader(amounts, heading)
        if column in ("time", "fixed"):
            unit = _unit_in(heading) or UNIT_SECONDS[plant.time_unit]
            return lambda cell: amounts.duration(cell, unit)
        readers: dict[str, Reader] = {
            "quantity": _bounded(amounts.quantity, 1 / MAX_QUANTITY, MAX_QUANTITY),
            "speed": _bounded(lambda cell: amounts.factor(cell, "%" in heading), *SPEEDS),
            "kw": _bounded(lambda cell: amounts.measure(cell, ("kw",)), 0, MAX_KW),
            "machine": context.machines,
            "product": context.products.define if self.layout.kind == "route" else context.products,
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


def _money_reader(amounts: Amounts, heading: str) -> Reader:
    """A heading such as "Late cost (USD per day)" changes what its numbers mean."""
    remarks = " ".join(REMARK.findall(heading[:MAX_NAME_LENGTH]))
    has_other_scale, currency = OTHER_SCALE.search(remarks.lower()), currency_in(remarks)

    def read(cell: Cell) -> float:
        if has_other_scale:
            raise Unreadable("the heading gives another scale", "Give amounts in whole currency, and rates per hour.")
        if currency:
            check_currency(currency, amounts.currency)
        return amounts.money(cell)

    return _bounded(read, 0, MAX_AMOUNT)


def _unit_in(heading: str) -> int | None:
    words = map(bare, re.findall(r"[^\W\d_]+", heading[:MAX_NAME_LENGTH]))
    return next((SECONDS_IN[word] for word in words if word in SECONDS_IN), None)
