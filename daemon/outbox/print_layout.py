"""A workbook of tables that print one page wide, each with its title and headings on every page.

XlsxWriter sets up the sheets. Their rows are put in as text, since it takes half a minute over those of a large plan.
"""

import io
import re
import zipfile
from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import datetime, timedelta
from functools import cache
from html import escape
from itertools import repeat
from string import ascii_uppercase
from typing import Any, NamedTuple

MAX_SHEET_NAME = 31
EXCEL_EPOCH = datetime(1899, 12, 30)
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # Excel would read _x0042_ as B


class Sheet(NamedTuple):
    """`columns` gives each its width. They are their own `headings`, unless others are given."""

    title: str
    columns: Mapping[str, int]
    rows: Sequence[Sequence[str | float | None]]
    headings: Sequence[str] = ()


def workbook(sheets: Sequence[Sheet], times: Collection[str], subtitle: str) -> bytes:
    """The columns named in `times` hold ISO times without an offset. All other text stays text."""
    paths = {f"xl/worksheets/sheet{number}.xml": sheet for number, sheet in enumerate(sheets, 1)}
    empty, file = zipfile.ZipFile(_set_up(sheets, subtitle)), io.BytesIO()
    # Every sheet's second row is a sample of the three styles.
    styles = re.findall(r'<c r="[ABC]2" s="(\d+)"', empty.read(next(iter(paths))).decode())
    plain, timed = _cell_writers(*styles)
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as filled:
        for path in empty.namelist():
            content = empty.read(path)
            if sheet := paths.get(path):
                content = _fill(content.decode(), sheet, [timed if c in times else plain for c in sheet.columns])
            filled.writestr(path, content)
    return file.getvalue()


def _set_up(sheets: Sequence[Sheet], subtitle: str) -> io.BytesIO:
    import xlsxwriter

    file, names = io.BytesIO(), {"history"}  # which Excel keeps for itself
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        ruled = {"bottom": 1, "bottom_color": "#BBBBBB", "valign": "top", "align": "left"}
        heading = book.add_format({"bold": True, "bg_color": "#E3E8EF", "bottom": 1})
        styles = [
            book.add_format(ruled | more) for more in ({"text_wrap": 1}, {}, {"num_format": "ddd yyyy-mm-dd hh:mm"})
        ]
        for title, columns, rows, headings in sheets:
            sheet = book.add_worksheet(_free_name(title, names))
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)
            sheet.repeat_rows(0)
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(rows), len(columns) - 1)
            left, right = (NOT_IN_XML.sub(" ", _cut(text, 60)).replace("&", "&&") for text in (title, subtitle))
            sheet.set_header(f"&L&16&B {left}&R {right}")
            sheet.set_footer("&C&P / &N")
            for position, (column, width) in enumerate(columns.items()):
                sheet.set_column(position, position, width)
                sheet.write_string(0, position, headings[position] if headings else column, heading)
            for position, style in enumerate(styles):
                sheet.write_blank(1, position, None, style)
    return file


def _free_name(title: str, taken: set[str]) -> str:
    """Excel allows 31 characters, not all of them, and ignores their case."""
    stem = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "_", title) or "_"
    name = _cut(stem, MAX_SHEET_NAME)
    copies = 1
    while name.lower() in taken:
        copies += 1
        name = f"{_cut(stem, MAX_SHEET_NAME - 5)} {copies}"
    taken.add(name.lower())
    return name


def _cut(text: str, length: int) -> str:
    """Excel counts an emoji as two characters."""
    return text.encode("utf-16-le", "replace")[: 2 * length].decode("utf-16-le", "ignore")


def _cell_writers(text_style: str, number_style: str, time_style: str) -> tuple[Callable[[Any], str], ...]:
    """Each gives a cell's XML from after its reference."""

    @cache
    def plain(value: str | float | None) -> str:
        if value is None or value == "":
            return f's="{number_style}"/>'
        if isinstance(value, str):
            text = escape(LIKE_AN_ESCAPE.sub("_x005F_", NOT_IN_XML.sub(" ", value)), quote=False)
            return f's="{text_style}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
        return f's="{number_style}"><v>{value}</v></c>'

    @cache
    def timed(value: str | None) -> str:
        if value is None:
            return plain(None)
        return f's="{time_style}"><v>{(datetime.fromisoformat(value) - EXCEL_EPOCH) / timedelta(days=1)}</v></c>'

    return plain, timed


def _fill(xml: str, sheet: Sheet, writers: list[Callable[[Any], str]]) -> bytes:
    # A row is cut wherever its number stands, so that one join puts that in.
    endings = [*(f'<c r="{letter}' for letter in ascii_uppercase[1 : len(writers)]), "</row>"]
    columns = []
    for write, ending, cells in zip(writers, endings, zip(*sheet.rows, strict=True), strict=False):
        written = {cell: f'" {write(cell)}{ending}' for cell in set(cells)}
        columns.append(map(written.__getitem__, cells))
    numbers = map(str, range(2, len(sheet.rows) + 2))
    rows = "".join(map(str.join, numbers, zip(repeat('<row r="'), repeat('"><c r="A'), *columns)))
    head = re.sub(r'(<dimension ref="A1:[A-Z])2', rf"\g<1>{len(sheet.rows) + 1}", xml[: xml.index('<row r="2"')])
    return (head + rows + xml[xml.index("</sheetData>") :]).encode()
