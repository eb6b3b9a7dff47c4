"""Reads the cells of a row, each as its column asks."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from itertools import islice
from typing import Any

from ....config.plant import MAX_AMOUNT, MAX_KW, UNIT_SECONDS, Plant
from .. import vocabulary
from ..faults import MAX_FAULTS, Faults, Unreadable, quoted
from ..limits import MAX_NAME_LENGTH, MAX_QUANTITY, SPEEDS
from ..table import Cell, Line
from ..values.amounts import SECONDS_IN, Amounts
from ..values.currencies import check_currency, currency_in
from ..values.moments import moment_reader, read_stamp, zone_in
from ..values.words import Choice, Names, Status, bare, identifier, spreadsheet_error
from .dialect import MOMENTS, Dialect
from .headings import REMARK
from .layout import Layout

Reader = Callable[[Cell], Any]
Values = dict[str, Any]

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
    """The cells of one table. They are read a column at a time, and each different one only once."""

    def __init__(self, layout: Layout, context: Context) -> None:
        self.layout, self.context = layout, context
        self.readers = {column: self._reader(column) for column in layout.columns}

    def read(self, lines: list[Line], columns: Collection[str], required: Collection[str] = ()) -> list[Values | None]:
        """For each line the values that it gives for these columns, or None where its faults have been noted."""
        table, faults = [], {}
        for column in columns:
            position = self.layout.columns[column]
            cells = [line[1][position] for line in lines]
            known, is_sound = self._distinct(column, cells, column in required)
            table.append(list(map(known.__getitem__, cells)))
            unreadable = ((at, value) for at, value in enumerate(table[-1]) if isinstance(value, Unreadable))
            for at, value in () if is_sound else islice(unreadable, MAX_FAULTS + 1):
                faults[at, position] = self.layout.fault(lines[at][0], column, value.cause, value.remedy)
        self.context.faults.add(*(faults[cell] for cell in sorted(faults)))
        unsound = {at for at, _ in faults}
        return [
            None if at in unsound else {c: value for c, value in zip(columns, row, strict=True) if value is not None}
            for at, row in enumerate(zip(*table, strict=True) if table else [()] * len(lines))
        ]

    def _distinct(self, column: str, cells: list[Cell], is_required: bool) -> tuple[dict[Cell, Any], bool]:
        """Each cell's value, None or `Unreadable`, and whether none is that. It gives up once a refusal is full."""
        names = {*self.context.products.names, *self.context.machines.names}
        blanks = {""} if column in LITERAL else vocabulary.NO_VALUE - names
        known, reader, failures = dict.fromkeys(cells), self.readers[column], 0
        for cell in known:
            try:
                if cell not in blanks:
                    known[cell] = reader(cell)
                elif is_required:
                    raise Unreadable("the cell is empty", "Fill it in, or remove the row.")
            except Unreadable as unreadable:
                known[cell], failures = spreadsheet_error(cell) or unreadable, failures + 1
                if failures > MAX_FAULTS:
                    break
        return known, not failures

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
