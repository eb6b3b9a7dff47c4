"""OpenDocument, which stores each cell's text as it is shown, beside its value."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from .number_formats import Correction

OFFICE, TABLE, TEXT = (f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text"))
SPAN = re.compile(r"PT(\d{1,5})H(\d+)M([\d.]+)S")
NUMBER = re.compile(r"-?\d(?:[\d.,'\s]*\d)?(?:E[+-]?\d+)?")


class Ods:
    from_1904 = False

    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self.found: dict[str, list[Correction]] | None = None

    def corrections(self, sheet: str) -> list[Correction]:
        if self.found is None:
            self.found = self._find()
        return self.found[sheet]

    def _find(self) -> dict[str, list[Correction]]:
        found: dict[str, list[Correction]] = defaultdict(list)
        sheet, row = "", 0
        for event, element in ElementTree.iterparse(self.archive.open("content.xml"), ("start", "end")):
            if event == "start" and element.tag == f"{TABLE}table":
                sheet, row = element.get(f"{TABLE}name", ""), 0
            elif event == "end" and element.tag == f"{TABLE}table-row":
                rows = range(row, row := row + int(element.get(f"{TABLE}number-rows-repeated", 1)))
                found[sheet] += [(at, column, cell) for column, cell in _in_row(element) for at in rows]
                element.clear()
        return found


def _in_row(cells: Element) -> Iterator[tuple[int, Any]]:
    column = 0
    for cell in cells:
        columns = range(column, column := column + int(cell.get(f"{TABLE}number-columns-repeated", 1)))
        if (corrected := _corrected(cell)) is not None:
            yield from ((at, corrected) for at in columns)


def _corrected(cell: Element) -> Any:
    kind = cell.get(f"{OFFICE}value-type")
    shown = "".join(text for line in cell.iterfind(f"{TEXT}p") for text in line.itertext()).strip()
    is_error = any(name.endswith("}value-type") and value == "error" for name, value in cell.items())
    if is_error or (cell.get(f"{TABLE}formula") and re.match(r"#[A-Z]|Err:", shown)):
        return shown if re.fullmatch(r"#(N/A|[A-Z/0]+[!?])", shown) else "#VALUE!"
    if kind is None:
        return "#FORMULA!" if cell.get(f"{TABLE}formula") and cell.find(f"{TEXT}p") is None else None
    if kind == "date" and ":" in shown:
        return datetime.fromisoformat(cell.get(f"{OFFICE}date-value", "")).replace(tzinfo=None)
    if kind == "time" and (parts := SPAN.fullmatch(cell.get(f"{OFFICE}time-value", ""))):
        hours, minutes, seconds = map(float, parts.groups())
        is_as_shown = not seconds and shown.lstrip("0") == f"{hours:.0f}:{minutes:02.0f}".lstrip("0")
        return shown if is_as_shown else timedelta(hours=hours, minutes=minutes, seconds=seconds)
    if kind in ("float", "currency", "percentage"):
        return _number(float(cell.get(f"{OFFICE}value", 0)), kind, shown)
    return None


def _number(value: float, kind: str, shown: str) -> Any:
    if kind == "percentage":
        return round(value * 100, 9), "%"
    if re.fullmatch(r"(?:[A-Za-z]+-?)?0\d+", shown) and value.is_integer():
        return shown
    unit = NUMBER.sub("", shown).strip(" -+()#/\xa0")
    return (value, unit) if unit else None
