"""Office Open XML."""

from collections.abc import Iterator
from functools import cache
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from .number_formats import BUILT_IN, Correction, reading_of

TRUE = ("1", "true")


class Xlsx:
    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        book, styles = self._xml("xl/workbook.xml"), self._xml("xl/styles.xml")
        targets = {link.get("Id"): link.get("Target", "") for link in self._xml("xl/_rels/workbook.xml.rels")}
        self.paths = {
            sheet.get("name"): "xl/" + targets[link].removeprefix("/").removeprefix("xl/")
            for sheet in book.iterfind("{*}sheets/*")
            for attribute, link in sheet.items()
            if attribute.endswith("}id")
        }
        self.from_1904 = any(found.get("date1904") in TRUE for found in book.iterfind("{*}workbookPr"))
        # Programs that cannot work formulas out store 0, and ask Excel to do it.
        self.is_uncalculated = any(found.get("fullCalcOnLoad") in TRUE for found in book.iterfind("{*}calcPr"))
        own = {int(code.get("numFmtId", 0)): code.get("formatCode", "") for code in styles.iterfind("{*}numFmts/*")}
        codes = [(BUILT_IN | own).get(int(xf.get("numFmtId", 0)), "") for xf in styles.iterfind("{*}cellXfs/*")]
        self.readings = {str(style): reading_of(code, self.from_1904) for style, code in enumerate(codes)}

    def corrections(self, sheet: str) -> Iterator[Correction]:
        if sheet not in self.paths:
            return
        row = 0
        for _, element in ElementTree.iterparse(self.archive.open(self.paths[sheet])):
            if element.tag.endswith("row"):
                row = int(element.get("r") or row + 1)
                yield from self._in_row(row - 1, element)
                element.clear()

    def _in_row(self, row: int, cells: Element) -> Iterator[Correction]:
        space, column = cells.tag.removesuffix("row"), -1
        value_tag, formula_tag = f"{space}v", f"{space}f"
        for cell in cells:
            reference, kind, value = cell.get("r"), cell.get("t", "n"), cell.findtext(value_tag)
            column = _column(reference.rstrip("0123456789")) if reference else column + 1
            if kind == "e":
                yield row, column, value or "#N/A"
            elif kind == "n":
                if (not value or (value == "0" and self.is_uncalculated)) and cell.find(formula_tag) is not None:
                    yield row, column, "#FORMULA!"
                elif value and (reading := self.readings.get(cell.get("s", "0"))):
                    yield row, column, reading(float(value))

    def _xml(self, path: str) -> Element:
        return ElementTree.fromstring(self.archive.read(path) if path in self.archive.namelist() else "<none/>")


@cache
def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()))) - 1
