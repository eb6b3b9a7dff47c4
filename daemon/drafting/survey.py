"""What each table of a user's files holds, and what each of its columns is taken for."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import PurePath
from typing import Literal, NamedTuple

from ...config.names import folded
from ...config.plant import Plant
from ...config.spelling import AUTO, IGNORE
from ..reading import Refused
from ..reading.columns.header import find_layout, unrecognised
from ..reading.columns.headings import GUESSED, LOOSE, MAPPED, by_heading, spaced
from ..reading.columns.layout import Column, Layout
from ..reading.faults import Unreadable
from ..reading.formats.opening import open_file
from ..reading.table import Cell, Source, Table
from ..reading.tables import assign, mapping_for
from ..reading.values.moments import read_stamp
from ..reading.values.spellings import NO_VALUE
from .log_columns import assign_log_columns
from .telltales import guesses

# A file for the inbox (which may be a routing), a log of past production, a list of machines, or nothing to read.
Use = Literal["file", "log", "machines", "nothing"]
GUESSED_IN_A_FILE = ("order", "product", "step", "number", "machine", "time", "setup", "quantity", "due")
OF_MACHINES = {"group": r"group|cent(er|re)|gruppe|组|工作中心", "efficiency": r"efficien|leistungsgrad|效率"}
OF_MACHINES["kw"] = r"\bkw\b|power|leistung|功率"
# This share of a log's rows is dated in the past.
MOSTLY = 0.85


class Choice(NamedTuple):
    """What the user has said of a table: its use, and our column for some of its headings."""

    use: Use | None = None
    columns: Mapping[str, str] = {}


@dataclass(frozen=True)
class Surveyed:
    """`mapping` has the headings that were guessed or chosen. With a `problem`, the table cannot be read so."""

    file: str
    source: Source
    layout: Layout
    use: Use
    mapping: Mapping[str, str] = field(default_factory=dict)
    problem: Refused | None = None

    @property
    def key(self) -> tuple[str, str]:
        return self.file, self.layout.table.name

    @property
    def name(self) -> str:
        return f"{self.file}, {self.layout.table.sheet}" if len(self.source.tables) > 1 else self.file

    @property
    def label(self) -> str:
        """For its entry in `import.layouts`."""
        return " ".join([PurePath(self.file).stem, *[self.layout.table.name] * (len(self.source.tables) > 1)])

    @property
    def headings(self) -> list[str]:
        return [column.written for column in self.layout.found]

    @property
    def read_as(self) -> list[str]:
        """For each column one of ours, IGNORE, or AUTO if it completes another, as a unit or a time of day does."""
        ours = {column: name for name, column in self.layout.columns.items()}
        beside = {other for column in ours for other in column.beside.values()}

        def one(column: Column) -> str:
            if not self.problem or column in ours:
                name = ours.get(column, AUTO if column in beside else IGNORE)
                return f"{name} ({column.stated})" if column.stated and column in ours else name
            return self.mapping.get(column.written) or (AUTO if column.claims else IGNORE)

        return list(map(one, self.layout.found))

    @property
    def doubted(self) -> dict[str, str]:
        """The headings that the inbox reads as a guess, and warns of until someone has confirmed them."""
        columns = self.layout.columns.items() if self.use == "file" and not self.problem else ()
        return {column.written: name for name, column in columns if column.claims.get(name) == GUESSED}

    @property
    def for_these_headings(self) -> dict[str, str]:
        """An entry of `import.layouts`. It lists every heading, so that it applies to no other kind of table."""
        return {heading: self.mapping.get(heading, AUTO) for heading in self.headings if heading}


def survey(
    name: str,
    data: bytes,
    plant: Plant,
    now: datetime,
    choices: Mapping[tuple[str, str], Choice],
    use: Use | None = None,
) -> Iterator[Surveyed]:
    """Without a `use`, each table has the likeliest. Raises Refused if the file cannot be opened."""
    source = open_file(name, data, plant, (), by_heading(plant.spelling.columns))
    for table in (table for table in source.tables if table.lines):
        choice = choices.get((name, table.name), Choice(use))
        ways = _Ways(name, source, table, plant, choice.columns, is_for_a_draft=use is None)
        yield ways.taken_for(choice.use) if choice.use else ways.likeliest(now)


@dataclass
class _Ways:
    file: str
    source: Source
    table: Table
    plant: Plant
    chosen: Mapping[str, str]
    is_for_a_draft: bool

    def likeliest(self, now: datetime) -> Surveyed:
        file, log = self.taken_for("file"), self.taken_for("log")
        if not log.problem and _is_a_log(log.layout, None if file.problem else file.layout, now):
            return log
        if file.problem and not (machines := self.taken_for("machines")).problem and _is_a_list(machines.layout):
            return machines
        return file

    def taken_for(self, use: Use) -> Surveyed:
        plain = self._laid_out(use, self.chosen)
        if use != "file":
            return plain
        guessed = _guessed(self._layout(self.chosen))
        if (
            plain.problem
            and self.is_for_a_draft
            and (ways := self._with_steps(self._layout({**guessed, **self.chosen})))
        ):
            return ways._laid_out(use, {**guessed, **self.chosen})
        if not guessed:
            return plain
        bold = self._laid_out(use, guessed | dict(self.chosen))
        read = {column.written for column in bold.layout.columns.values()}
        gains_product = "product" in bold.layout.columns.keys() - plain.layout.columns.keys()
        gains_steps = (plain.layout.kind, bold.layout.kind) == ("order", "operation")
        if plain.problem or (not bold.problem and (gains_product or gains_steps)):
            kept = {heading: name for heading, name in guessed.items() if heading in read or bold.problem}
            return self._laid_out(use, kept | dict(self.chosen))
        return plain

    def _with_steps(self, layout: Layout) -> "_Ways | None":
        """In a routing that names no steps, each row is one, called after its machine."""
        claims = {name: column for column in layout.found for name in column.claims}
        if not {"product", "machine"} <= claims.keys() or claims.keys() & {"step", "order"} or not layout.lines:
            return None
        width, is_numbered = len(layout.found), "number" in claims
        lines = [line for line in self.table.lines if layout.table.place(line[0]) == layout.header_place]
        header: list[Cell] = [*(column.heading for column in layout.found), "step", *["number"] * (not is_numbered)]
        rows = [
            (number, [*cells[:width], cells[claims["machine"].position], *[number] * (not is_numbered)])
            for number, cells in layout.lines
        ]
        titles = [line for line in self.table.lines if line[0] < lines[0][0]]
        return replace(self, table=replace(self.table, lines=[*titles, (lines[0][0], header), *rows]))

    def _layout(self, mapping: Mapping[str, str]) -> Layout:
        """Of a copy, as reading changes a table's cells."""
        table = replace(self.table, lines=[(number, list(cells)) for number, cells in self.table.lines])
        mapped = by_heading(self.plant.spelling.columns) | mapping_for(table, self.plant) | by_heading(mapping)
        return find_layout(table, {heading: name for heading, name in mapped.items() if name != AUTO})

    def _laid_out(self, use: Use, mapping: Mapping[str, str]) -> Surveyed:
        layout, kept = self._layout(mapping), mapping_for(self.table, self.plant)
        earlier = {c.written: kept[folded(c.written)] for c in layout.found if folded(c.written) in kept}
        found = Surveyed(self.file, self.source, layout, use, {**earlier, **mapping})
        try:
            if use == "log":
                assign_log_columns(layout)
            elif use == "machines":
                _assign_machine_columns(layout)
            elif use == "file" and not layout.kind:
                raise unrecognised(layout)
            elif use == "file":
                assign(layout, self.plant)
        except Refused as refused:
            return replace(found, problem=refused)
        return found


def _guessed(layout: Layout) -> dict[str, str]:
    """For the headings that the reader does not know, each column that no other heading stands for."""
    lacking = [name for name in GUESSED_IN_A_FILE if not any(name in column.claims for column in layout.found)]
    guessed = {}
    if "step" in lacking and any("order" in column.claims for column in layout.found):
        guessed = {column.written: "number" for column in layout.found if column.claims.keys() == {"number"}}
    for column in (column for column in layout.found if not column.claims and not column.is_ignored):
        if (name := next(guesses(layout, column, GUESSED_IN_A_FILE), None)) in lacking:
            guessed[column.written] = name
            lacking.remove(name)
    return guessed


def _assign_machine_columns(layout: Layout) -> None:
    layout.kind = "machine"
    for column in layout.found:
        if not column.claims and not column.is_ignored and "machine" in guesses(layout, column, ["machine"]):
            column.claims = {"machine": LOOSE}
    if not (named := [column for column in layout.found if "machine" in column.claims]):
        raise layout.refusal(None, "no column names a machine", "Say which one does.")
    layout.columns["machine"] = min(named, key=lambda column: column.claims["machine"])
    for name, pattern in sorted(OF_MACHINES.items(), key=lambda item: item[0] == "kw"):
        said = [column for column in layout.unread() if column.claims.get(name) == MAPPED]
        likely = [
            c for c in layout.unread() if re.search(pattern, spaced(c.heading)) and "idle" not in spaced(c.heading)
        ]
        if said or likely:
            layout.columns[name] = column = (said or likely)[0]
            column.claims[name] = MAPPED


def _is_a_list(layout: Layout) -> bool:
    names = [layout.cell(cells, "machine") for _, cells in layout.lines]
    has_work = any(column.claims.keys() & {"order", "product", "step", "state"} for column in layout.found)
    return len(set(names)) == len(names) and not has_work


def _is_a_log(log: Layout, file: Layout | None, now: datetime) -> bool:
    """`file` is how the inbox would take it. A list of operations has dates too, but not only past ones."""
    when = next((name for name in ("finished", "at", "started") if name in log.columns), None)
    if when is None:  # only hours, which the headings may call actual ones
        is_actual = re.search(r"\b(actual|act|booked|labou?r|ist)\b|istzeit|实际", spaced(log.heading("time")))
        return bool(is_actual) and "order" in log.columns and not (file and "due" in file.columns)
    has_length = "time" in log.columns or {"started", "finished"} <= log.columns.keys()
    if file is None or file.kind == "progress":
        return True
    if file.kind == "route":
        return "order" in log.columns or "done" in log.columns or when == "finished"
    if file.kind == "order":
        orders = [log.cell(cells, "order") for _, cells in log.lines]
        return len(set(orders)) < MOSTLY * len(orders) and (has_length or "due" not in file.columns)
    if file.kind != "operation" or (when != "finished" and "due" in file.columns):
        return False
    column = log.columns[when]
    day = column.beside.get("day", column).position
    has_due = "due" in file.columns and file.columns["due"].position != column.position
    share = MOSTLY if has_due or "setup" in file.columns else 0.5
    is_dated = sum(cells[day] not in NO_VALUE for _, cells in log.lines) >= MOSTLY * len(log.lines)
    return is_dated and sum(_is_past(cells[day], now) for _, cells in log.lines) >= share * len(log.lines)


def _is_past(cell: Cell, now: datetime) -> bool:
    for order in ("dmy", "mdy") if cell not in NO_VALUE else ():
        with suppress(Unreadable):
            if read_stamp(cell, order).wall.date() <= now.date():
                return True
    return False
