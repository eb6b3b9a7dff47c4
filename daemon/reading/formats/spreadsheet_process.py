"""A script that spreadsheets.py runs: a workbook on standard input, its cells pickled on standard output.

It imports nothing of ours, so that it starts in a few hundredths of a second.
"""

import html
import io
import pickle
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

HEADER_ROWS = 100
BUILT_IN_FORMATS = {"22": "m/d/yy h:mm"}
Grid = list[list[Any]]


class Xlsx:
    """What Excel shows and calamine drops: #N/A, a formula never worked out, the zeros of 007, a time of 00:00."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        targets = {link.get("Id"): link.get("Target", "") for link in self._xml("xl/_rels/workbook.xml.rels")}
        self.paths = {
            sheet.get("name"): "xl/" + targets[link].removeprefix("/").removeprefix("xl/")
            for sheet in self._xml("xl/workbook.xml").iterfind("{*}sheets/*")
            for attribute, link in sheet.items()
            if attribute.endswith("}id")
        }
        styles = self._xml("xl/styles.xml")
        codes = {code.get("numFmtId"): code.get("formatCode", "") for code in styles.iterfind("{*}numFmts/*")}
        formats = [(BUILT_IN_FORMATS | codes).get(xf.get("numFmtId"), "") for xf in styles.iterfind("{*}cellXfs/*")]
        self.digits = {str(style): len(code) for style, code in enumerate(formats) if re.fullmatch("00+", code)}
        self.timed = {str(style) for style, code in enumerate(formats) if "h:m" in code.lower().replace("\\", "")}

    def _xml(self, path: str) -> ElementTree.Element:
        return ElementTree.fromstring(self.archive.read(path) if path in self.archive.namelist() else "<none/>")

    def restore(self, name: str, grid: Grid) -> None:
        if name not in self.paths:
            return
        xml = self.archive.read(self.paths[name]).decode("utf-8", "replace")
        for row, column, error in self._cells(xml, r't="e"[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)', grid):
            grid[row][column] = html.unescape(error)
        for row, column, _ in self._cells(xml, r'(<f)(?<!t="str"><f)[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>', grid):
            grid[row][column] = "#FORMULA!"
        styles = "|".join([*self.digits, *self.timed])
        for row, column, style in self._cells(xml, rf's="({styles})"[^>]*><v>\d+<', grid) if styles else ():
            cell = grid[row][column]
            if style in self.digits and type(cell) in (int, float):
                grid[row][column] = str(int(cell)).zfill(self.digits[style])
            elif style in self.timed and type(cell) is date:
                grid[row][column] = datetime.combine(cell, time.min)

    def _cells(self, xml: str, pattern: str, grid: Grid) -> Iterator[tuple[int, int, str]]:
        """The cells whose XML goes on as `pattern` does, with what it captures."""
        for found in re.finditer(pattern, xml):
            tag = xml[xml.rfind("<c ", max(0, found.start() - 200), found.start()) : found.start() + 40]
            if reference := re.match(r'<c [^>]*?\br="([A-Z]{1,3})(\d+)"', tag):
                row = int(reference[2]) - 1
                column = sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reference[1][::-1])) - 1
                if row < len(grid):
                    grid[row] += [""] * (column + 1 - len(grid[row]))
                    yield row, column, found[1]


def unpack(data: bytes, max_rows: int, max_columns: int, max_cells: int) -> tuple[str, list[Any]]:
    """An outcome, and each sheet's name with its numbered lines, or with None if it is hidden."""
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError:
        return "locked", []
    xlsx = Xlsx(zipfile.ZipFile(io.BytesIO(data))) if data.startswith(b"PK") else None
    sheets: list[Any] = []
    for about in book.sheets_metadata:
        if about.visible != SheetVisibleEnum.Visible:
            sheets.append((about.name, None))
        elif about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            height, width = (last + 1 for last in sheet.end or (-1, -1))
            max_rows, max_cells = max_rows - height, max_cells - height * width
            if max_rows < -HEADER_ROWS or width > max_columns or max_cells < 0:
                return "too large", []
            sheets.append((about.name, _lines(sheet, xlsx)))
    return "read", sheets


def _lines(sheet: CalamineSheet, xlsx: Xlsx | None) -> list[tuple[int, list[Any]]]:
    grid: Grid = sheet.to_python(skip_empty_area=False) if sheet.end else []
    if xlsx:
        xlsx.restore(sheet.name, grid)
    # Cells merged down a column give their value to each row.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for row in grid[top + 1 : bottom + 1]:
            if left < sheet.width + (sheet.start or (0, 0))[1] and any(cell != "" for cell in row):
                row[left] = grid[top][left]
    rows = ([cell.strip() if type(cell) is str else cell for cell in row] for row in grid)
    return [(number, row) for number, row in enumerate(rows, 1) if row.count("") < len(row)]


def _limit_memory(size: int) -> None:
    """Only Linux counts it reliably. Elsewhere a workbook that claims too much takes longer to refuse."""
    if sys.platform == "linux":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (size, size))


if __name__ == "__main__":
    memory, *limits = map(int, sys.argv[1:])
    _limit_memory(memory)
    pickle.dump(unpack(sys.stdin.buffer.read(), *limits), sys.stdout.buffer)
