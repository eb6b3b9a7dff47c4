"""Tables as a file of the format that they came in. No cell becomes a formula."""

import csv
import io
import json
import re
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from ..table import Cell, Measure, Source

NUMBER_FORMATS = {datetime: "yyyy-mm-dd hh:mm:ss", date: "yyyy-mm-dd", time: "hh:mm:ss", timedelta: "[h]:mm:ss"}
FORMULA = re.compile(r"[=@]|[+-](?![\d.,' ]*$)")


class Sheet(NamedTuple):
    name: str
    titles: list[list[Cell]]
    header: list[Cell]
    rows: list[list[Cell]]

    @property
    def lines(self) -> list[list[Cell]]:
        return [*self.titles, self.header, *self.rows]


def write_tables(sheets: list[Sheet], source: Source) -> tuple[str, bytes]:
    """A suffix and the content."""
    if source.is_json:
        records = [dict(zip(map(str, sheet.header), row, strict=True)) for sheet in sheets for row in sheet.rows]
        return ".json", json.dumps(records, ensure_ascii=False, indent=1).encode(errors="backslashreplace")
    if not source.delimiter:
        return ".xlsx", _workbook(sheets)
    text = io.StringIO()
    lines = ([_guarded(str(cell)) for cell in line] for sheet in sheets for line in sheet.lines)
    csv.writer(text, delimiter=source.delimiter).writerows(lines)
    return ".csv", text.getvalue().encode("utf-8-sig")


def _guarded(text: str) -> str:
    """Excel may split a line at another delimiter than ours, so a cell may start after any of them."""
    text = re.sub(r"([;,\t]\s*)(?=[=@])", r"\1'", text)
    return f"'{text}" if FORMULA.match(text) else text


def _workbook(sheets: list[Sheet]) -> bytes:
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        formats: dict[str, object] = {}
        for sheet in sheets:
            is_allowed = re.fullmatch(r"(?!')[^\[\]:*?/\\]{1,31}(?<!')", sheet.name)
            is_free = sheet.name.lower() not in (other.name.lower() for other in book.worksheets())
            page = book.add_worksheet(sheet.name if is_allowed and is_free else f"~{len(book.worksheets())}")
            for row, line in enumerate(sheet.lines):
                for column, cell in enumerate(line):
                    value, code = _formatted(cell)
                    if code not in formats:
                        formats[code] = book.add_format({"num_format": code})
                    if value != "":
                        (page.write_string if isinstance(value, str) else page.write)(row, column, value, formats[code])
    return file.getvalue()


def _formatted(cell: Cell) -> tuple[Cell, str]:
    if isinstance(cell, Measure):
        unit = cell.unit.replace('"', "")
        return (cell.value / 100, "0.##%") if unit == "%" else (cell.value, f'General" {unit}"')
    if isinstance(cell, float) and cell - cell != 0:
        return str(cell), "General"
    return cell, NUMBER_FORMATS.get(type(cell), "General")
