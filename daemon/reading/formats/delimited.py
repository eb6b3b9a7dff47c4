"""CSV and TSV."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from ..columns.headings import HEADER_WITHIN, recognised
from ..faults import Refused
from ..limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, check_size
from ..table import Cell, Line, Source, Table

DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}


def read_delimited(text: str, mapped: dict[str, str]) -> Source:
    """`mapped` is the plant's `import.columns`, which help to tell a header from a title."""
    open_ended = not text.rstrip(" ").endswith(("\n", "\r"))
    text = _without_empty_tail(text)
    check_size(max(text.count("\n"), text.count("\r")) - HEADER_WITHIN, MAX_ROWS, "rows")
    if declared := re.match(r'"?sep=([,;\t|])"?[\r\n]+', text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(DELIMITERS, key=lambda delimiter: _fit(text[:200_000], delimiter, mapped))
    check_size(text.count(delimiter), MAX_CELLS, "cells")
    try:
        lines = _lines(text, delimiter)
    except Refused:
        # The csv module allows spaces before a quoted cell, but not after it.
        lines = _lines(re.sub(rf'" +(?=[{delimiter}\r\n]|$)', '"', text), delimiter)
    notes, last_width = [f"cells separated by {DELIMITERS[delimiter]}"], len(lines[-1][1]) if lines else 0
    return Source([Table(lines)], notes, delimiter=delimiter, open_ended=open_ended, last_width=last_width)


def _without_empty_tail(text: str) -> str:
    """Excel can save a million rows of nothing but delimiters."""
    end = len(text.rstrip(" \r\n" + "".join(DELIMITERS)))
    return text[:end] + re.split(r"[\r\n]", text[end : end + 2 * MAX_COLUMNS], maxsplit=1)[0]


def _fit(text: str, delimiter: str, mapped: dict[str, str]) -> tuple[int, int, int]:
    """How well the top reads with this delimiter: its known headings, its lines of one width, and that width."""
    known, widths = 0, Counter[int]()
    with suppress(csv.Error):
        rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
        for cells in islice(filter(any, rows), HEADER_WITHIN):
            known = max(known, recognised(cells[:MAX_COLUMNS], mapped))
            widths[len(cells)] += len(cells) > 1
    width, count = max(widths.items(), key=lambda item: item[::-1], default=(0, 0))
    return known, count, width if count else 0


def _lines(text: str, delimiter: str) -> list[Line]:
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)
    lines: list[Line] = []
    number = 0
    try:
        for number, row in enumerate(rows, 1):
            check_size(len(row), MAX_COLUMNS, "columns")
            cells: list[Cell] = [cell.strip() for cell in row]
            if any(cells):
                lines.append((number, cells))
    except csv.Error as error:
        cause = "a cell is far too long" if "limit" in str(error) else "a quote is opened and not closed"
        remedy = 'Close each quote, and double a quote within a cell: "5"" pipe".'
        raise Refused.whole(cause, remedy, f"row {number + 1}", unfinished="end of data" in str(error)) from None
    return lines
