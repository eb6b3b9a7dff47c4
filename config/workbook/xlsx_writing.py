"""A book as an xlsx file, with a note on each heading, drop-down lists and sample rows."""

import io
from datetime import date, datetime
from typing import Any

from xlsxwriter import Workbook

from .book import SHEETS, Book
from .forms import SAMPLE, Cell, Day, Form, Number
from .notes import note_on
from .settings import SETTINGS, Settings
from .sheet import REMARKS, Grid, Sheet, letters
from .shop import Machines, Shifts

LAST_ROW = 50_000
WIDTHS = (11, 40)
# Columns whose drop-down list is the first column of another sheet.
NAMED_ON = {"calendar": Shifts.name, "machine": Machines.name}
USUAL = {"days": ("mon-fri", "mon-sat", "mon-sun", "mon-thu", "sat-sun", "fri", "sat", "sun")}
LOOKS: dict[str, dict[str, Any]] = {
    "heading": {"bold": True, "bg_color": "#1F3A5F", "font_color": "#FFFFFF", "num_format": "@"},
    "text": {"num_format": "@"},  # or Excel makes 7 of 007, and a date of 1-2
    "number": {"align": "left"},
    "quiet": {"font_color": "#7A828C", "align": "left"},
    "day": {"num_format": "yyyy-mm-dd", "align": "left"},
    "moment": {"num_format": "yyyy-mm-dd hh:mm"},
    "hours": {"num_format": "[h]:mm"},
}


def xlsx_of(book: Book) -> bytes:
    output = io.BytesIO()
    with Workbook(output, {"in_memory": True}) as workbook:
        looks = {name: workbook.add_format(look) for name, look in LOOKS.items()}
        for name, grid in book.items():
            page = _Page(workbook.add_worksheet(name), looks)
            if name in SHEETS:
                page.lay_out(SHEETS[name], grid)
            else:
                page.copy(grid)
    return output.getvalue()


class _Page:
    def __init__(self, worksheet: Any, looks: dict[str, Any]) -> None:
        self.worksheet, self.looks = worksheet, looks

    def copy(self, grid: Grid) -> None:
        for row, cells in enumerate(grid):
            for position, cell in enumerate(cells):
                self._write(row, position, cell)

    def lay_out(self, sheet: Sheet, grid: Grid) -> None:
        headings = list(map(str, grid[0]))
        forms = {column.heading: column.form for column in sheet.columns}
        samples = [[row.get(heading, "") for heading in headings] for row in sheet.sample if len(grid) == 1]
        for position, heading in enumerate(headings):
            form = forms.get(heading, Number() if sheet.takes_any_heading and heading != REMARKS else Form())
            longest = max(len(str(cells[position])) for cells in (*grid, *samples))
            width = longest if heading == "meaning" else min(max(longest + 4, WIDTHS[0]), WIDTHS[1])
            self.worksheet.set_column(position, position, width, self._look(form))
            self._write(0, position, heading, self.looks["heading"])
            if note := note_on(sheet.name, heading):
                self.worksheet.write_comment(0, position, note, {"x_scale": 2.2, "y_scale": 1.4})
            self._offer(
                (1, position, LAST_ROW, position), form, None if NAMED_ON.get(heading) == sheet.name else heading
            )
        for row, cells in enumerate(grid[1:], 1):
            for position, cell in enumerate(cells):
                self._write(row, position, cell)
            if isinstance(sheet, Settings):
                self._setting(row, cells)
        for row, cells in enumerate(samples, 1):
            for position, cell in enumerate([f"{SAMPLE} {cells[0]}", *cells[1:]]):
                self._write(row, position, cell, self.looks["quiet"])
        self.worksheet.freeze_panes(1, 1)
        self.worksheet.ignore_errors({"number_stored_as_text": f"A1:{letters(len(headings))}{LAST_ROW}"})

    def _setting(self, row: int, cells: list[Cell]) -> None:
        name, value, default, meaning, *_ = cells
        form = next(setting.form for key, setting in SETTINGS.items() if f"{name}.".startswith(f"{key}."))
        self._write(row, 1, value, self._look(form))
        self._write(row, 2, default, self.looks["quiet"])
        self._write(row, 3, meaning, self.looks["quiet"])
        self._offer((row, 1, row, 1), form)

    def _offer(self, cells: tuple[int, int, int, int], form: Form, heading: str | None = None) -> None:
        """Other text is let through: a group is no machine, and the plant's own check says more than Excel's."""
        if offered := form.choices or USUAL.get(heading or ""):
            choices = [choice for choice in offered if choice.isprintable() and choice != ","]
            self.worksheet.data_validation(*cells, {"validate": "list", "source": choices, "show_error": False})
        elif heading in NAMED_ON:
            names = f"'{NAMED_ON[heading]}'!$A$2"
            source = f"=OFFSET({names},0,0,MAX(1,COUNTA({names}:$A${LAST_ROW})),1)"
            self.worksheet.data_validation(*cells, {"validate": "list", "source": source, "show_error": False})

    def _look(self, form: Form) -> Any:
        return self.looks["number" if isinstance(form, Number) else "day" if isinstance(form, Day) else "text"]

    def _write(self, row: int, position: int, cell: Cell, look: Any = None) -> None:
        if isinstance(cell, bool):
            self.worksheet.write_boolean(row, position, cell, look)
        elif isinstance(cell, int | float) and float(f"{cell:.16G}") == cell:
            self.worksheet.write_number(row, position, cell, look)
        elif not isinstance(cell, str | int | float):
            kind = "moment" if isinstance(cell, datetime) else "day" if isinstance(cell, date) else "hours"
            self.worksheet.write_datetime(row, position, cell, self.looks[kind])
        elif cell != "":  # also a number with more digits than a workbook keeps
            self.worksheet.write_string(row, position, str(cell), look)
        elif look:
            self.worksheet.write_blank(row, position, None, look)
