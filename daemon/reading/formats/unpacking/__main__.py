import io
import pickle
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, Protocol
from zipfile import ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from .number_formats import Correction
from .ods import Ods
from .xlsx import Xlsx

HEADER_ROWS = 100


class Details(Protocol):
    from_1904: bool

    def corrections(self, sheet: str) -> Iterable[Correction]: ...


def unpack(data: bytes, max_rows: int, max_columns: int, max_cells: int) -> tuple[str, list[Any], bool]:
    """An outcome; each sheet's name with its numbered lines, or None if it is hidden; whether days count from 1904."""
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError:
        return "locked", [], False
    details, sheets = _details(data), list[Any]()
    for about in book.sheets_metadata:
        if about.visible != SheetVisibleEnum.Visible:
            sheets.append((about.name, None))
        elif about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            height, width = (last + 1 for last in sheet.end or (-1, -1))
            max_rows, max_cells = max_rows - height, max_cells - height * width
            if max_rows < -HEADER_ROWS or width > max_columns or max_cells < 0:
                return "too large", [], False
            sheets.append((about.name, _lines(sheet, details.corrections(about.name), max_columns)))
    return "read", sheets, details.from_1904


def _details(data: bytes) -> Details:
    if data.startswith(b"PK"):
        archive = ZipFile(io.BytesIO(data))
        return Ods(archive) if "content.xml" in archive.namelist() else Xlsx(archive)
    from .xls import Xls

    return Xls(data)


def _lines(sheet: CalamineSheet, corrections: Iterable[Correction], max_columns: int) -> list[tuple[int, list[Any]]]:
    grid: list[list[Any]] = sheet.to_python(skip_empty_area=False) if sheet.end else []
    for row, column, cell in corrections:
        if cell is not None and row < len(grid) and column < max_columns:
            grid[row] += [""] * (column + 1 - len(grid[row]))
            grid[row][column] = cell
    # Cells merged down a column give their value to each row.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for cells in grid[top + 1 : bottom + 1]:
            if left < min(len(cells), len(grid[top])) and any(cell != "" for cell in cells):
                cells[left] = grid[top][left]
    rows = ([cell.strip() if type(cell) is str else cell for cell in cells] for cells in grid)
    return [(number, cells) for number, cells in enumerate(rows, 1) if cells.count("") < len(cells)]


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
