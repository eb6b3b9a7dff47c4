"""The tables of a web page, and Excel 2003's XML. Many systems send one of these as their "Excel" export."""

import re
from collections.abc import Iterator
from datetime import datetime, time
from html import unescape
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ..faults import Refused
from ..limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, check_size
from ..table import Cell, Line, Measure, Source, Table
from .unpacking.number_formats import reading_of

SPREADSHEET = "urn:schemas-microsoft-com:office:spreadsheet"
SS = f"{{{SPREADSHEET}}}"
DAY_ZERO = datetime(1899, 12, 31)
TAG = re.compile(r"<(/?[a-zA-Z][\w:]{0,30}+|!)([^<>]*+)>")
SPAN = re.compile(r"(?i)\b(col|row)span ?= ?[\"']?(\d{1,4})")
SAVE_AGAIN = "Save or export it as xlsx or CSV."


def read_markup(text: str) -> Source:
    check_size(text.count("<"), MAX_CELLS // 5, "tags")
    is_workbook = SPREADSHEET in text[:5000] and not re.search("(?i)<html", text[:5000])
    tables = _worksheets(text) if is_workbook else [Table(lines) for lines in [_page(text)] if lines]
    if not tables:
        raise Refused.whole("this is a web page or XML, with no table", SAVE_AGAIN)
    return Source(tables, ["a workbook in XML" if is_workbook else "a web page"])


def _page(text: str) -> list[Line]:
    """The rows of all its tables, as Excel lists them. A cell that spans rows gives its value to each."""
    rows: list[dict[int, list[str]]] = []
    row, column, size = -1, 0, 0
    cell: list[str] | None = None
    parts = TAG.split(text)
    for name, attributes, content in zip(map(str.lower, parts[1::3]), parts[2::3], parts[3::3], strict=True):
        if name == "tr":
            row, column, cell = row + 1, 0, None
        elif name in ("td", "th") and row >= 0:
            spans = {side.lower(): max(1, int(count)) for side, count in SPAN.findall(attributes)}
            height, cell = spans.get("row", 1), []
            rows += [{} for _ in range(row + height - len(rows))]
            while column in rows[row]:
                column += 1
            for cells in rows[row : row + height]:
                cells[column] = cell
            column += spans.get("col", 1)
            check_size(column, MAX_COLUMNS, "columns")
            check_size(len(rows), MAX_ROWS, "rows")
            check_size(size := size + height * spans.get("col", 1), MAX_CELLS // 5, "cells")
        elif name in ("/td", "/th", "/tr", "/table"):
            cell = None
        if cell is not None:
            cell.append(" " * (name == "br") + content)
    if rows and "</table" not in text[text.lower().rfind("<tr") :].lower():
        raise Refused.whole("the page stops in the middle of its table", "Send it again, whole.", unfinished=True)
    texts = {id(cell): cell for cells in rows for cell in cells.values()}
    shown: dict[int, Cell] = {key: " ".join(unescape("".join(cell)).split()) for key, cell in texts.items()}
    return list(_lines({at: shown[id(cell)] for at, cell in cells.items()} for cells in rows))


def _lines(rows: Iterator[dict[int, Cell]]) -> Iterator[Line]:
    size = 0
    for number, cells in enumerate(rows, 1):
        if any(cell != "" for cell in cells.values()):
            check_size(max(cells), MAX_COLUMNS, "columns")
            check_size(size := size + max(cells) + 1, MAX_CELLS, "cells")
            yield number, [cells.get(at, "") for at in range(max(cells) + 1)]


def _worksheets(text: str) -> list[Table]:
    try:
        if "<!DOCTYPE" in text:  # its entities could grow without end
            raise ValueError(text)
        book = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
        formats = {
            style.get(f"{SS}ID"): code.get(f"{SS}Format", "")
            for style in book.iter(f"{SS}Style")
            for code in style.iterfind(f"{SS}NumberFormat")
        }
        sheets = [sheet for sheet in book.iterfind(f"{SS}Worksheet") if not sheet.findtext("*/{*}Visible")]
        check_size(sum(1 for _ in book.iter(f"{SS}Row")), MAX_ROWS, "rows")
        return [Table(list(_lines(_rows(sheet, formats))), sheet.get(f"{SS}Name", "")) for sheet in sheets]
    except Refused:
        raise
    except (ElementTree.ParseError, ValueError, OverflowError, TypeError):
        is_cut = not text.rstrip().endswith("Workbook>")
        raise Refused.whole("the workbook is cut off or damaged", SAVE_AGAIN, unfinished=is_cut) from None


def _rows(sheet: Element, formats: dict[str | None, str]) -> Iterator[dict[int, Cell]]:
    for row in sheet.iterfind(f"{SS}Table/{SS}Row"):
        cells, column = {}, 0
        for cell in row.iterfind(f"{SS}Cell"):
            column = max(column, int(cell.get(f"{SS}Index", 0)) - 1)
            cells[column] = _value(cell, formats.get(cell.get(f"{SS}StyleID"), ""))
            column += 1 + abs(int(cell.get(f"{SS}MergeAcross", 0)))
        yield cells


def _value(cell: Element, code: str) -> Cell:
    if (data := cell.find(f"{SS}Data")) is None:
        return "#FORMULA!" if cell.get(f"{SS}Formula") else ""
    kind, text = data.get(f"{SS}Type"), "".join(data.itertext()).strip()
    if kind == "DateTime" and text:
        moment = datetime.fromisoformat(text).replace(tzinfo=None)
        if moment.year < 1901:
            return moment - DAY_ZERO
        return moment if moment.time() != time.min or re.search("(?i)h:|general date", code) else moment.date()
    if kind != "Number" or not text:
        return text
    code = "0%" if code == "Percent" else "" if re.fullmatch("[A-Z][a-z]{3,}.*", code) else code  # one with a name
    value = (reading := reading_of(code, False)) and reading(float(text))
    return Measure(*value) if isinstance(value, tuple) else float(text) if value is None else value
