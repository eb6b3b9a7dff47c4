"""The cells of an xlsx file."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from openpyxl import load_workbook
from openpyxl.cell.read_only import EMPTY_CELL
from openpyxl.utils import range_boundaries

from ..mistakes import PlantError
from ..shorthand import SECONDS_IN
from .book import Book
from .forms import Cell

MAX_UNPACKED_BYTES = 200_000_000
NOT_WORKED_OUT = "#FORMULA!"
GERMAN_TIMES = {"sek": "s", "minuten": "min", "std": "h", "stunden": "h", "tag": "d", "tage": "d"}
# No cell of a plant is in these units, so the bare number would be misread.
OTHER_SCALE = re.compile(r"(?i)M?W|(ct|cents?)(/kWh)?|.*/MWh|(pcs?|pieces|st|stk|stück)\.? ?/ ?(h|min|std)\.?")


def read_book(name: str, data: bytes) -> Book:
    """A formula counts as its last result. Raises PlantError."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise PlantError(f"{name} is too large for a plant. Move your own sheets to another workbook.")
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that openpyxl would not save
            sheets = dict(_sheets(data, results=False))
            has_formulas = any(cell.data_type == "f" for rows in sheets.values() for row in rows for cell in row)
            results = dict(_sheets(data, results=True)) if has_formulas else sheets
    except PlantError:
        raise
    except Exception as error:  # openpyxl has no error of its own for what is damaged
        raise PlantError(f"{name} is no workbook, or it is damaged or has a password. Save it again.") from error
    return {
        title: [list(map(_value, *pair)) for pair in zip(rows, results[title], strict=True)]
        for title, rows in sheets.items()
    }


def _sheets(data: bytes, results: bool) -> Iterator[tuple[str, list[Any]]]:
    with closing(load_workbook(io.BytesIO(data), read_only=True, data_only=results, keep_links=False)) as workbook:
        for sheet in workbook.worksheets:
            sheet.reset_dimensions()  # or one stray cell makes every row as wide as Excel is
            rows = [list(cells) for cells in sheet.iter_rows()]
            with sheet._get_source() as xml:  # only its slow way of reading tells of merged cells
                for merged in re.findall(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml.read()):
                    _spread(rows, *range_boundaries(merged.decode()))
            yield sheet.title, rows


def _spread(rows: list[list[Any]], left: int, top: int, right: int, bottom: int) -> None:
    """Merged cells all have the value that they show."""
    if top <= len(rows) and left <= len(rows[top - 1]):
        shown = rows[top - 1][left - 1]
        for cells in rows[top - 1 : bottom]:
            cells += [EMPTY_CELL] * (right - len(cells))
            cells[left - 1 : right] = [shown] * (right - left + 1)


def _value(cell: Any, result: Any) -> Cell:
    if result.value is None:
        return NOT_WORKED_OUT if cell.data_type == "f" and result.data_type != "str" else ""
    if type(result.value) in (int, float) and (unit := _shown_unit(cell.number_format)):
        return f"{result.value:.15g} {unit}"
    return result.value.strip() if isinstance(result.value, str) else result.value


def _shown_unit(number_format: str) -> str | None:
    """A format such as 0 "h" shows 3 as 3 h, which is then read as if it were typed so."""
    literals = re.findall(r'"([^"]*)"|\\(.)', number_format.split(";")[0])
    shown = "".join(quoted or escaped for quoted, escaped in literals).strip()
    if OTHER_SCALE.fullmatch(shown):
        return shown
    time = shown.lower().partition("/")[0].strip(" .")
    time = GERMAN_TIMES.get(time, time)
    return time if time in SECONDS_IN and time != "m" else None  # which may be metres
