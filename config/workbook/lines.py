"""Finds the table on a sheet, and accounts for every cell around it."""

import re
from collections.abc import Iterator

from ..mistakes import unknown
from ..names import folded, nearest
from .forms import SAMPLE, Cell, Form, Number
from .sheet import REMARKS, Entries, Grid, Line, Sheet, letters

# A heading or the name of a sheet that starts with this is the user's own.
OWN = "#"
# What a workbook shows instead of a value. `xlsx_reading` makes up the last.
EXCEL_ERROR = re.compile(r"#(N/A|NULL!|DIV/0!|VALUE!|REF!|NAME\?|NUM!|SPILL!|CALC!|FORMULA!)")
HEADER_WITHIN = 20


def lines_of(sheet: Sheet, grid: Grid, entries: Entries) -> Iterator[Line]:
    """The rows below the headings, without samples. What may be meant as a value is a fault, and other text is told."""
    filled = ((number, {at: c for at, c in enumerate(cells) if c != ""}) for number, cells in enumerate(grid, 1))
    if not (rows := [(number, cells) for number, cells in filled if cells]):
        return
    known = [sum(_heading(sheet, cell) in _ours(sheet) for cell in cells.values()) for _, cells in rows[:HEADER_WITHIN]]
    top = known.index(max(known))
    for number, cells in rows[:top]:
        if not str(cells[min(cells)]).startswith(OWN):
            remedy = f"move it below them, or start it with {OWN} if it is a title"
            entries.unread.append(f"{_place(sheet, min(cells), number)} is above the headings, and not read; {remedy}")
    header = {at: _heading(sheet, cell) for at, cell in rows[top][1].items()}
    positions = _positions(sheet, rows[top][0], header, entries)
    for number, cells in rows[top + 1 :]:
        line = Line(sheet.name, number, {}, positions, {})
        for at, cell in cells.items():
            _take(sheet, line, at, header.get(at, ""), cell, entries)
        if line.cells and not _is_sample(sheet, line, entries):
            yield line


def _take(sheet: Sheet, line: Line, at: int, heading: str, cell: Cell, entries: Entries) -> None:
    place = _place(sheet, at, line.number)
    if heading in line.positions:
        if isinstance(cell, str) and EXCEL_ERROR.fullmatch(cell):
            entries.faults.append(f"{place}: its formula has no result ({cell}); mend it, and save from Excel")
        else:
            line.cells[heading] = cell
    elif heading:
        line.own[heading] = cell
    elif isinstance(Number().value(str(cell)), str):
        line.own[REMARKS] = f"{line.own.get(REMARKS, '')} {cell}".strip()
        entries.unread.append(f"{place} has no heading, and is not read; give it one, or move it to {REMARKS}")
    else:
        entries.faults.append(f"{place}: this column has no heading; give it one, or move this to {REMARKS}")


def _positions(sheet: Sheet, number: int, header: dict[int, str], entries: Entries) -> dict[str, int]:
    ours, positions = _ours(sheet), dict[str, int]()
    for at, heading in header.items():
        place, is_own = _place(sheet, at, number), heading.startswith(OWN)
        if heading in positions:
            entries.faults.append(f"{place}: {heading} heads an earlier column too; keep one of the two")
        elif heading == REMARKS or is_own:
            continue
        elif heading in ours or sheet.takes_any_heading:
            positions[heading] = at
        elif nearest(heading, ours) or sheet.naming[0] not in header.values():
            entries.faults.append(f"{place}: {unknown('heading', heading, ours)}")
        else:
            remedy = f"use one of our headings, or start it with {OWN} if it is your own"
            entries.unread.append(f"{place}: the column {heading} is not read; {remedy}")
    return positions


def _is_sample(sheet: Sheet, line: Line, entries: Entries) -> bool:
    first = sheet.naming[0]
    if not (name := str(line.cells.get(first, ""))).startswith(SAMPLE):
        return False
    cells = {heading: str(cell) for heading, cell in line.cells.items()} | {first: name.removeprefix(SAMPLE).strip()}
    if cells not in ({heading: str(cell) for heading, cell in row.items()} for row in sheet.sample):
        entries.fault(line, first, f"this sample has been changed; take its {SAMPLE} away to use it, or delete the row")
    return True


def _ours(sheet: Sheet) -> list[str]:
    return [*(column.heading for column in sheet.columns), REMARKS]


def _heading(sheet: Sheet, cell: Cell) -> str:
    text = str(Form().value(cell) if isinstance(cell, float) else cell)
    return spelled if (spelled := folded(text).replace(" ", "_")) in _ours(sheet) else text


def _place(sheet: Sheet, position: int, number: int) -> str:
    return f"sheet {sheet.name}, cell {letters(position)}{number}"
