"""Reads the cells of a table, each as its column asks."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from typing import Any, TypeVar

from ....config.plant import MAX_AMOUNT, MAX_KW
from ....config.rows import POWER
from ..faults import Refused, Unreadable, quoted
from ..limits import MAX_NAME_LENGTH, MAX_QUANTITY, SPEEDS
from ..table import Cell, Line
from ..values import spellings
from ..values.amounts import Amounts
from ..values.currencies import check_currency, currency_in
from ..values.lists import holds_in, names_in, needs_in
from ..values.weeks import monday_of
from ..values.words import Choice, Names, States, Status, free_text, identifier, spreadsheet_error
from .context import Context
from .dialect import MONEY
from .headings import DURATIONS, MAPPED, MOMENTS, PIECES, REMARK, stem
from .layout import Layout
from .misfits import is_fragile, is_optional, warning_for
from .moment_cells import MomentCells
from .unit_cells import WithUnit, duration_reader, pieces_reader, with_unit

Reader = Callable[[Any], Any]
Values = dict[str, Any]
Made = TypeVar("Made")

# Where a dash is a value like any other, or too doubtful to be passed over.
LITERAL = ("order", "step", "quantity")
YES_NO = Choice("answer", spellings.YES_NO)
STATES = Choice("machine state", spellings.MACHINE_STATES)
PROGRESS = Choice("state of progress", spellings.PROGRESS_STATES, spellings.SAP_PROGRESS_STATES)
WORDS: dict[str, Reader] = {
    "run": Choice("way of running", spellings.RUNS),
    "action": Choice("action", spellings.ACTIONS),
    **dict.fromkeys(("optional", "at_once", "per_order", "closed", "cancelled"), lambda cell: YES_NO(cell) == "yes"),
    **dict.fromkeys(("customer", "priority", "notes"), free_text),
}
STEP_NUMBER = re.compile(r"(?i)(?:(?:op|ag|afo)[ .-]?)?\d+(?:\.\d{1,2})?[a-z]?")
OTHER_SCALE = re.compile(r"\b(day|daily|tag|week|woche|min|minute|[kt]eur|k€|tsd|000s?)\b|/\s*d\b|[天万千]")


class Cells:
    """The cells of one table. They are read a column at a time, and each different one only once."""

    def __init__(self, layout: Layout, context: Context) -> None:
        self.layout, self.context = layout, context
        self._readers: dict[str, Reader] = {}
        self._joiners: dict[str, Callable[[list[Cell]], Any]] = {}
        self._known: dict[str, dict[Any, Any]] = {}
        self._names = {*context.products.names, *context.machines.names}
        for name in list(layout.columns):
            self._prepare(name)

    def use(self, name: str, reader: Reader) -> None:
        self._readers[name], self._known[name] = reader, {}

    def read(self, lines: list[Line], names: Iterable[str], required: Collection[str] = ()) -> list[Values | None]:
        """For each line the values that it gives for these columns, or None where its faults have been noted."""
        names = [name for name in names if name in self.layout.columns]
        table, faults, most = [], {}, self.context.faults.most
        for name in names:
            values = self._values(name, lines, most)
            table.append(values)
            if Unreadable in map(type, values) or (name in required and None in values):
                empty = Unreadable("the cell is empty", "Fill it in, or remove the row.") if name in required else None
                for at, value in enumerate(values):
                    if isinstance(problem := empty if value is None else value, Unreadable):
                        faults[at, self.layout.columns[name].position] = self.layout.fault(lines[at][0], name, problem)
        self.context.faults.add(*(faults[cell] for cell in sorted(faults)))
        unsound = {at for at, _ in faults}
        return [
            None if at in unsound else {c: value for c, value in zip(names, row, strict=True) if value is not None}
            for at, row in enumerate(zip(*table, strict=True) if table else [()] * len(lines))
        ]

    def make(
        self, lines: list[Line], found: Iterable[Values | None], rows_of: Callable[[Values], Iterable[Made]]
    ) -> Iterator[tuple[int, Made]]:
        """What `rows_of` makes of each sound line, with the line's number. What it cannot read becomes a fault."""
        for (number, _), values in zip(lines, found, strict=True):
            try:
                yield from [(number, row) for row in rows_of(values)] if values is not None else ()
            except Unreadable as unreadable:
                self.context.faults.add(self.layout.fault(number, "", unreadable))

    def _values(self, name: str, lines: list[Line], most: float) -> list[Any]:
        """Each line's value, None or `Unreadable`. It stops at the line where more than `most` cells have failed."""
        position, join = self.layout.columns[name].position, self._joiners.get(name)
        cells = [join(line[1]) for line in lines] if join else [line[1][position] for line in lines]
        blanks = {""} if name in LITERAL else spellings.NO_VALUE - self._names
        known, reader, failures = self._known[name], self._readers[name], 0
        for cell in dict.fromkeys(cells):
            if cell not in known:
                try:
                    known[cell] = None if cell in blanks else reader(cell)
                except Unreadable as unreadable:
                    error = spreadsheet_error(cell.cell if isinstance(cell, WithUnit) else cell)
                    known[cell], failures = error or Unreadable(*unreadable.words), failures + 1
                    if failures > most:
                        return list(map(known.__getitem__, cells[: cells.index(cell) + 1]))
        return list(map(known.__getitem__, cells))

    def _prepare(self, name: str) -> None:
        layout = self.layout
        if not is_optional(layout, name, bool(self.context.plant.resources)):
            self.use(name, self._reader(name))
            return
        try:
            self.use(name, self._reader(name))
            values = [value for value in self._values(name, layout.lines, 1000) if value is not None]
            misfits = [value.cause for value in values if isinstance(value, Unreadable)]
            one_is_enough = is_fragile(layout, name, self.context.plant.spelling.bad_rows == "set_aside")
            cause = misfits[0] if misfits and (one_is_enough or len(misfits) == len(values)) else ""
        except Refused as refused:
            cause = refused.faults[0].cause
        if cause:
            self.pass_over(name, cause)

    def pass_over(self, name: str, cause: str) -> None:
        column = self.layout.columns.pop(name)
        self.layout.passed_over[column] = warning_for(column, name, cause)
        self.layout.pass_over(column, self.layout.passed_over[column])

    def _reader(self, name: str) -> Reader:
        layout, context, column = self.layout, self.context, self.layout.columns[name]
        if name in MOMENTS:
            moments = MomentCells(layout, name, context)
            if column.beside:
                self._joiners[name] = moments.cell
            return moments.reader()
        if name in PIECES and name != "per" and "quantity" in layout.columns and not column.beside:
            column.beside = dict(layout.columns["quantity"].beside)
        if unit := column.beside.get("unit") or column.beside.get("shared unit"):
            self._joiners[name] = with_unit(column, unit)
        if name in DURATIONS:
            return duration_reader(layout, name, context)
        if name in PIECES:
            least = 1 / MAX_QUANTITY if name == "quantity" else -MAX_QUANTITY if name == "left" else 0
            return _bounded(pieces_reader(layout, name, context), least, MAX_QUANTITY)
        if name in MONEY:
            return _money_reader(context.dialect.amounts, column.says)
        return self._number_reader(name) or self._name_reader(name) or WORDS.get(name, identifier)

    def _number_reader(self, name: str) -> Reader | None:
        amounts, says = self.context.dialect.amounts, self.layout.columns[name].says
        if name in ("kw", "cooling_hold_kw"):
            scale = 1000 if re.search(r"\bMW\b", says) else 0.001 if re.search(r"\bW\b", says) else 1
            return _bounded(lambda cell: amounts.measure(cell, ("kw",)) * scale, 0, MAX_KW)
        return {
            "speed": _bounded(lambda cell: amounts.factor(cell, "%" in says), *SPEEDS),
            "size": _bounded(lambda cell: amounts.measure(cell, ()), 0, MAX_QUANTITY),
            "count": _bounded(lambda cell: amounts.measure(cell, ()), 0, 1e6),
            "version": _bounded(lambda cell: amounts.measure(cell, ()), 0, 1e15),
            "year": _bounded(lambda cell: amounts.measure(cell, ()), 0, 9999),
            "week": lambda cell: monday_of(cell, self.context.now.date()) and cell,
        }.get(name)

    def _name_reader(self, name: str) -> Reader | None:
        context, plant, kind = self.context, self.context.plant, self.layout.kind
        match name:
            case "machine":
                callable_off = [*plant.calendars, *plant.resources, POWER]
                others = {"action": callable_off, "machine": [*plant.groups, *plant.resources]}
                return context.machines.including(others.get(kind, plant.groups))
            case "product":
                return context.products.define if kind == "route" else context.products
            case "calendar":
                return Names("calendar", plant.calendars, "" if plant.calendars else "Add it to plant.toml.")
            case "resource":
                return context.machines.including(plant.resources, "machine or resource" * bool(plant.resources))
            case "needs" | "setup_needs" | "holds":
                resources = Names("resource", plant.resources, "" if plant.resources else "Add it to plant.toml.")
                return lambda cell: (holds_in if name == "holds" else needs_in)(cell, resources)
            case "number" if stem(self.layout.heading(name)) == name and self.layout.rank(name) != MAPPED:
                return _step_number
            case "number" | "line":
                return _numeral
            case "after":
                return identifier if kind == "action" else names_in
            case "status":
                return Status(plant.spelling.statuses)
            case "state":
                return states_of(kind, plant.spelling.statuses)
        return None


def states_of(kind: str, statuses: Mapping[str, str]) -> States:
    """The states of machines, or of steps, with the words that `import.statuses` adds."""
    if kind == "machine":
        return States(STATES, statuses, {})
    return States(PROGRESS, statuses, {"open": "waiting", "done": "finished", "cancelled": "cancelled"})


def _numeral(cell: Cell) -> str:
    return re.sub(r"(?<=\d)\.0$", "", identifier(cell))


def _step_number(cell: Cell) -> str:
    """A column headed just Number may number anything."""
    if not STEP_NUMBER.fullmatch(number := _numeral(cell)):
        raise Unreadable(f"{quoted(cell)} is not an operation number", "Write it like 10 or OP10.")
    return number


def _bounded(reader: Reader, least: float, most: float) -> Reader:
    def read(cell: Any) -> float:
        if not least <= (value := reader(cell)) <= most:
            start = "above 0, up" if 0 < least < 1e-3 else f"from {max(0, least):g}"
            shown = cell.cell if isinstance(cell, WithUnit) else cell
            raise Unreadable(f"{quoted(shown)} is out of range", f"Give a number {start} to {most:,.0f}.")
        return value

    return read


def _money_reader(amounts: Amounts, heading: str) -> Reader:
    """A heading such as "Late cost (USD per day)" changes what its numbers mean."""
    remarks = " ".join(REMARK.findall(heading[:MAX_NAME_LENGTH])) or heading
    has_other_scale, currency = OTHER_SCALE.search(remarks.lower()), currency_in(remarks)

    def read(cell: Cell) -> float:
        if has_other_scale:
            raise Unreadable("the heading gives another scale", "Give amounts in whole currency, and rates per hour.")
        if currency:
            check_currency(currency, amounts.currency)
        return amounts.money(cell)

    return _bounded(read, 0, MAX_AMOUNT)
