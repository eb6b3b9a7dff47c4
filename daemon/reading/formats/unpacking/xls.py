"""Excel 97 to 2003."""

import sys
from collections.abc import Iterator

import xlrd

from .number_formats import BUILT_IN, Correction, reading_of


class Xls:
    def __init__(self, data: bytes) -> None:
        self.book = book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=sys.stderr,
            ignore_workbook_corruption=True,
        )  # fmt: skip
        self.from_1904 = from_1904 = bool(book.datemode)
        codes = [BUILT_IN.get(xf.format_key) or book.format_map[xf.format_key].format_str for xf in book.xf_list]
        self.readings = {style: read for style, code in enumerate(codes) if (read := reading_of(code or "", from_1904))}

    def corrections(self, sheet: str) -> Iterator[Correction]:
        for row, cells in enumerate(self.book.sheet_by_name(sheet).get_rows()):
            for column, cell in enumerate(cells):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    yield row, column, xlrd.error_text_from_code.get(cell.value, "#N/A")
                elif cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE) and cell.xf_index in self.readings:
                    yield row, column, self.readings[cell.xf_index](float(cell.value))
