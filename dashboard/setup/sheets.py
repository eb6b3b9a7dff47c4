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
from ...config.workbook.notes import note_on
from ...config.workbook.routes import Routes
from ...config.workbook.sheet import REMARKS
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
ROW_PIXELS, MOST_ROWS = 32, 11
MOST_MISTAKES = 8


@dataclass
class Sheets:
    """`rows` are as typed so far. `revision` tells the editors of one set of tables from those of the one before."""

    revision: str
    headings: dict[str, list[str]] = field(default_factory=dict)
    rows: dict[str, Rows] = field(default_factory=dict)
    _opened_with: dict[str, Rows] = field(default_factory=dict)
    _read: tuple[dict[str, Rows], Declared | PlantError] | None = None

    @classmethod
    def of(cls, table: Toml, revision: str) -> "Sheets":
        sheets = cls(revision)
        for name, (header, *lines) in book_of(table).items():
            sheets.headings[name] = [str(heading) for heading in header if heading != REMARKS]
            sheets.rows[name] = [dict(zip(map(str, header), map(str, line), strict=True)) for line in lines]
        sheets.headings[Routes.name].insert(1, POSITION)
        steps: dict[str, list[str]] = {}
        for row in sheets.rows[Routes.name]:
            its = steps.setdefault(row["product"], [])
            its += [row["step"]] * (row["step"] not in its)
            row[POSITION] = str(10 * len(its))
        return sheets

    def edit(self, name: str, only: tuple[str, ...] = ()) -> None:
        """An editor holds its changes to the rows that it was opened with, until it is no longer shown."""
        import pandas

        headings = self.headings[name]
        key = f"sheet-{self.revision}-{list(SHEETS).index(name)}-{len(headings)}"
        if key not in st.session_state:
            self._opened_with[name] = self.rows[name]
        rows = self._opened_with[name]
        edited = st.data_editor(
            pandas.DataFrame([[row.get(h, "") for h in headings] for row in rows], columns=headings, dtype="string"),
            key=key,
            num_rows="dynamic",
            hide_index=True,
            placeholder="",
            row_height=ROW_PIXELS,
            height=38 + ROW_PIXELS * min(len(self.rows[name]) + 1, MOST_ROWS),
            column_order=only or None,
            column_config={heading: _column(name, heading) for heading in headings},
        )
        self.rows[name] = [{h: cell.strip() for h, cell in row.items()} for row in edited.fillna("").to_dict("records")]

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
        """These tables have no letters and numbers on their edges, so a row is named by what it is about."""

        def place(found: re.Match[str]) -> str:
            row = self._in_order(found[1])[int(found[2]) - 2]
            about = " · ".join(filter(None, (row.get(heading) for heading in SHEETS[found[1]].naming)))
            return ", ".join(filter(None, (tr(NAMES[found[1]]), about, found[3])))

        pattern = rf"^sheet ({'|'.join(NAMES)}), cell [A-Z]+(\d+) \((.*?)\)(?=: )"
        lines = [re.sub(pattern, place, line.removeprefix(": ")) for line in str(error).splitlines()]
        return tag("div.notes", *(note("bad", "", line) for line in lines[:MOST_MISTAKES]))

    def _in_order(self, name: str) -> Rows:
        return list(_by_position(self.rows[name])) if name == Routes.name else self.rows[name]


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
