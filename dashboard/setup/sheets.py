"""A plant as tables to type in. They are the sheets of plant.xlsx, and are read by the same code."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from ...config.language import mark, tr
from ...config.load import Declared, declared_in_book
from ...config.mistakes import PlantError
from ...config.shorthand import Toml
from ...config.workbook.book import SHEETS, book_of
from ...config.workbook.changeovers import Changeovers
from ...config.workbook.notes import note_on
from ...config.workbook.routes import Routes
from ...config.workbook.sheet import REMARKS
from ...config.workbook.shop import Machines, Shifts, Tariff
from ..style.markup import Html, note, tag

Rows = list[dict[str, str]]
NAMES = {
    "Machines": mark("Machines"),
    "Shifts and holidays": mark("Shifts and holidays"),
    "Routes": mark("Routes"),
    "Changeovers": mark("Changeovers"),
    "Crews and tools": mark("Crews and tools"),
    "Tariff": mark("Tariff"),
    "Settings": mark("Settings"),
}
# Rows can be added only at the end of a table, so a route's steps are put in order by a number.
POSITION = "position"
# A machine's name when its table was filled. It is not shown.
FIRST_NAME = "first name"
ROW_PIXELS, MOST_ROWS = 32, 11
MOST_MISTAKES = 8


@dataclass
class Sheets:
    """`rows` are as typed so far. `revision` tells the editors of one set of tables from those of the one before."""

    revision: str
    headings: dict[str, list[str]] = field(default_factory=dict)
    rows: dict[str, Rows] = field(default_factory=dict)
    _given: dict[str, Rows] = field(default_factory=dict)
    _in_routes_as: dict[str, str] = field(default_factory=dict)  # by first name
    _opened_with: dict[str, Rows] = field(default_factory=dict)
    _read: tuple[dict[str, Rows], Declared | PlantError] | None = None

    @classmethod
    def of(cls, table: Toml, revision: str) -> "Sheets":
        sheets = cls(revision)
        for name, (header, *lines) in book_of(table).items():
            sheets.headings[name] = [str(heading) for heading in header if heading != REMARKS]
            cells = (zip(map(str, header), map(str, line), strict=True) for line in lines)
            sheets.rows[name] = [{heading: cell for heading, cell in row if heading != REMARKS} for row in cells]
        sheets.headings[Routes.name].insert(1, POSITION)
        steps: dict[str, list[str]] = {}
        for row in sheets.rows[Routes.name]:
            its = steps.setdefault(row["product"], [])
            its += [row["step"]] * (row["step"] not in its)
            row[POSITION] = str(10 * len(its))
        for row in sheets.rows[Machines.name]:
            row[FIRST_NAME] = sheets._in_routes_as[row["machine"]] = row["machine"]
        sheets._given = dict(sheets.rows)
        return sheets

    def keep_typed(self, earlier: "Sheets") -> None:
        """Takes over the shifts, machines and tariff that were typed over an earlier draft."""
        self.rows[Tariff.name] = earlier.rows[Tariff.name]
        if (shifts := earlier.rows[Shifts.name]) != earlier._given[Shifts.name]:
            known = {row["calendar"] for row in (*shifts, *earlier._given[Shifts.name])}
            self.rows[Shifts.name] = shifts + [row for row in self.rows[Shifts.name] if row["calendar"] not in known]
        machines = {row["machine"]: row for row in self.rows[Machines.name]}
        given = {row["machine"]: row for row in earlier._given[Machines.name]}
        for row in earlier.rows[Machines.name]:
            name = row.get(FIRST_NAME) or row["machine"]
            typed = {h: cell for h, cell in row.items() if cell != given.get(name, {}).get(h, "")}
            if typed:
                machines[name] = (machines[name] | typed) if name in machines else row
        self.take(Machines.name, list(machines.values()))

    def take(self, name: str, rows: Rows) -> None:
        """Routes and changeovers follow a machine that is renamed, once each machine has a name of its own."""
        self.rows[name] = rows
        names = [row["machine"] for row in rows if row["machine"]] if name == Machines.name else []
        if not names or len(set(names)) < len(names):
            return
        now = {row[FIRST_NAME]: row["machine"] for row in rows if row.get(FIRST_NAME) and row["machine"]}
        new = {old: now[first] for first, old in self._in_routes_as.items() if now.get(first, old) != old}
        for other in (Routes.name, Changeovers.name) if new else ():
            self.rows[other] = [row | {"machine": new.get(row["machine"], row["machine"])} for row in self.rows[other]]
        self._in_routes_as |= now

    def edit(self, name: str, only: tuple[str, ...] = ()) -> None:
        """An editor holds its changes to the rows that it was opened with, until it is no longer shown."""
        import pandas

        headings = self.headings[name]
        key = f"sheet-{self.revision}-{list(SHEETS).index(name)}-{len(headings)}"
        if key not in st.session_state:
            self._opened_with[name] = self.rows[name]
        rows, shown = self._opened_with[name], only or headings
        headings = [*headings, *[FIRST_NAME] * (name == Machines.name)]
        edited = st.data_editor(
            pandas.DataFrame([[row.get(h, "") for h in headings] for row in rows], columns=headings, dtype="string"),
            key=key,
            num_rows="dynamic",
            hide_index=True,
            placeholder="",
            row_height=ROW_PIXELS,
            height=38 + ROW_PIXELS * min(len(self.rows[name]) + 1, MOST_ROWS),
            column_order=shown,
            column_config={heading: _column(name, heading) for heading in shown},
        )
        self.take(name, [{h: cell.strip() for h, cell in row.items()} for row in edited.fillna("").to_dict("records")])

    def declared(self) -> Declared | PlantError:
        """The plant as typed, if it has no mistake."""
        if self._read is None or self._read[0] != self.rows:
            book: Any = {
                name: [headings, *([row.get(h, "") for h in headings] for row in self._in_order(name))]
                for name, all_headings in self.headings.items()
                if (headings := [h for h in all_headings if (name, h) != (Routes.name, POSITION)])
            }
            try:
                declared = declared_in_book("", book)
                declared.plant()
                self._read = dict(self.rows), declared
            except PlantError as error:
                self._read = dict(self.rows), error
        return self._read[1]

    def mistakes(self, error: PlantError) -> Html:
        return self._notes("bad", str(error).splitlines())

    def doubts(self, declared: Declared) -> Html:
        return self._notes("warn", declared.doubts(declared.plant()))

    def _notes(self, tone: str, lines: list[str]) -> Html:
        """These tables have no letters and numbers on their edges, so a row is named by what it is about."""

        def place(found: re.Match[str]) -> str:
            row = self._in_order(found[1])[int(found[2]) - 2]
            about = " · ".join(filter(None, (row.get(heading) for heading in SHEETS[found[1]].naming)))
            return ", ".join(filter(None, (tr(NAMES[found[1]]), about, found[3])))

        pattern = rf"^sheet ({'|'.join(NAMES)}), cell [A-Z]+(\d+) \((.*?)\)(?=: )"
        lines = [re.sub(pattern, place, line.removeprefix(": ")) for line in lines]
        return tag("div.notes", *(note(tone, "", line) for line in lines[:MOST_MISTAKES]))

    def _in_order(self, name: str) -> Rows:
        if name == Machines.name:
            return list(_with_former_names(self.rows[name]))
        return list(_by_position(self.rows[name])) if name == Routes.name else self.rows[name]


def _with_former_names(machines: Rows) -> Iterator[dict[str, str]]:
    """So that the work of a renamed machine carries over."""
    names = {row["machine"] for row in machines}
    for row in machines:
        is_renamed = row["machine"] and row.get(FIRST_NAME) and row[FIRST_NAME] not in names
        yield row | {"was": row[FIRST_NAME]} if is_renamed else row


def _by_position(rows: Rows) -> Iterator[dict[str, str]]:
    """A row with no position joins its step, or else comes last."""
    routes: dict[str, Rows] = {}
    product = ""
    for row in rows:
        routes.setdefault(product := row["product"] or product, []).append(row | {"product": product})
    for route in routes.values():
        typed = [(row["step"], float(row[POSITION])) for row in route if re.fullmatch(r"\d+(\.\d+)?", row[POSITION])]
        positions, first = dict(reversed(typed)), {row["step"]: at for at, row in reversed(list(enumerate(route)))}
        yield from sorted(route, key=lambda row: (positions.get(row["step"], float("inf")), first[row["step"]]))


def _column(sheet: str, heading: str) -> Any:
    if (sheet, heading) == (Routes.name, POSITION):
        meaning = tr("A product's steps follow these numbers. Give a new step one in between.")
        return st.column_config.TextColumn(help=meaning, validate=r"^(\d+(\.\d+)?)?$", width="small")
    form = next((column.form for column in SHEETS[sheet].columns if column.heading == heading), None)
    if form and form.choices:
        return st.column_config.SelectboxColumn(help=note_on(sheet, heading), options=["", *form.choices])
    is_ours = sheet == "Settings" and heading in ("default", "meaning")
    width: Any = "large" if heading == "meaning" else None
    return st.column_config.TextColumn(help=note_on(sheet, heading), disabled=is_ours, width=width)
