"""A published plan as spreadsheets. Times are plant time without an offset, since Excel knows no other kind."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

from .document import Document

# Each column, with its width in the workbook.
SCHEDULE = {
    "order": 16, "step": 16, "machine": 18, "start": 20, "end": 20, "product": 20, "quantity": 9,
    "work_hours": 11, "promise": 20, "notes": 40,
}  # fmt: skip
PROMISES = {
    "order": 16, "status": 10, "product": 20, "quantity": 9, "due": 20, "promise": 20, "end": 20,
    "late_hours": 11, "past_deadline": 14, "reason": 60,
}  # fmt: skip
WORK_LIST = {
    "start": 20, "end": 20, "order": 16, "product": 20, "quantity": 9, "step": 16, "notes": 36, "done": 7,
}  # fmt: skip
TIMES = frozenset(("start", "end", "due", "promise"))
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
MAX_SHEET_NAME = 31

Record = Mapping[str, Any]


def schedule_csv(doc: Document) -> bytes:
    return _csv(list(SCHEDULE), _operations(doc))


def promises_csv(doc: Document) -> bytes:
    return _csv(list(PROMISES), _orders(doc))


def table_csv(rows: Sequence[Record]) -> bytes:
    return _csv(list(dict.fromkeys(column for row in rows for column in row)), rows)


def schedule_xlsx(doc: Document) -> bytes:
    """The schedule, the promises, and for each machine a list to print of the work that is still to do."""
    import xlsxwriter

    operations, now, file = _operations(doc), datetime.fromisoformat(doc["now"]), io.BytesIO()
    to_do = defaultdict(list)
    for operation in operations:
        if operation["end"] > now:
            to_do[operation["machine"]].append(operation)
    with xlsxwriter.Workbook(file, {"in_memory": True, "remove_timezone": True}) as workbook:
        book = _Book(workbook, f"{doc['plant']}  plan {doc['version']} of {now:%Y-%m-%d %H:%M}".strip())
        book.add("Schedule", SCHEDULE, operations)
        book.add("Promises", PROMISES, _orders(doc))
        for machine in doc["machines"]:
            book.add(machine["machine"], WORK_LIST, to_do[machine["machine"]])
    return file.getvalue()


def _operations(doc: Document) -> list[Record]:
    orders = {order["order"]: order for order in _orders(doc)}
    rows = []
    for operation in doc["operations"]:
        order = orders[operation["order"]]
        work = [(datetime.fromisoformat(start), datetime.fromisoformat(end)) for start, end in operation["work"]]
        hours = sum((end - start).total_seconds() for start, end in work) / 3600
        rows.append(
            {column: operation[column] for column in ("order", "step", "machine")}
            | {column: order[column] for column in ("product", "quantity", "promise")}
            | {"start": datetime.fromisoformat(operation["start"]), "end": datetime.fromisoformat(operation["end"])}
            | {"work_hours": round(hours, 2), "notes": ", ".join(_notes(operation))}
        )
    return sorted(rows, key=lambda row: row["start"].timestamp())


def _notes(operation: Record) -> Iterable[str]:
    if seconds := operation["changeover_seconds"]:
        yield f"changeover {seconds / 60:.0f} min"
    if operation["heat"]:
        yield "reheat first" if operation["heat"] == "reheat" else "hold warm until then"
    if len(operation["work"]) > 1:
        yield "pauses"
    yield from (state for state in ("started", "pinned") if operation[state])


def _orders(doc: Document) -> list[Record]:
    orders: Iterable[Record] = doc["orders"]
    return [
        {**order, "late_hours": round(order["late_hours"], 2)}
        | {column: datetime.fromisoformat(order[column]) for column in TIMES if order.get(column)}
        for order in orders
    ]


def _csv(columns: list[str], rows: Iterable[Record]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_csv_cell, columns))
    writer.writerows([_csv_cell(row.get(column)) for column in columns] for row in rows)
    # Without the byte-order mark, Excel reads UTF-8 in the computer's own code page.
    return text.getvalue().encode("utf-8-sig", "replace")


def _csv_cell(value: object) -> object:
    """An apostrophe keeps text from being run as a formula."""
    if isinstance(value, str):
        # An Excel that splits at semicolons takes no notice of quotes in the middle of a line.
        guarded = re.sub(r";(?=\s*[=+\-@])", ";'", value) if ";" in value else value
        return f"'{guarded}" if guarded.lstrip(" ").startswith(FORMULA_STARTS) else guarded
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds")[:19]
    if isinstance(value, bool):
        return "yes" if value else "no"
    return int(value) if isinstance(value, float) and value.is_integer() else value


class _Book:
    """Sheets that print on pages of one width, each with its name, the plan's version and the headings."""

    def __init__(self, workbook: Any, subtitle: str) -> None:
        self.workbook, self.subtitle = workbook, subtitle
        self.names = {"history"}  # which Excel keeps for itself
        ruled = {"bottom": 1, "bottom_color": "#BBBBBB", "valign": "top"}
        self.heading = workbook.add_format({"bold": True, "bg_color": "#E3E8EF", "bottom": 1})
        self.text = workbook.add_format(ruled | {"text_wrap": True, "indent": 1})
        self.number = workbook.add_format(ruled)
        self.time = workbook.add_format(ruled | {"num_format": "ddd yyyy-mm-dd hh:mm", "align": "left"})

    def add(self, title: str, columns: Mapping[str, int], rows: Sequence[Record]) -> None:
        sheet = self.workbook.add_worksheet(self._free_name(title))
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(rows), len(columns) - 1)
        left, right = (text[:60].replace("&", "&&") for text in (title, self.subtitle))
        sheet.set_header(f"&L&16&B {left}&R {right}")
        sheet.set_footer("&C&P / &N")
        for position, (column, width) in enumerate(columns.items()):
            sheet.set_column(position, position, width + 2)
            sheet.write_string(0, position, column, self.heading)
        for number, row in enumerate(rows, 1):
            for position, column in enumerate(columns):
                self._write(sheet, number, position, row.get(column))

    def _write(self, sheet: Any, row: int, column: int, value: object) -> None:
        if value is None or value == "":
            sheet.write_blank(row, column, None, self.number)
        elif isinstance(value, datetime):
            sheet.write_datetime(row, column, value, self.time)
        elif isinstance(value, str | bool):
            sheet.write_string(row, column, value if isinstance(value, str) else _csv_cell(value), self.text)
        else:
            sheet.write_number(row, column, value, self.number)

    def _free_name(self, title: str) -> str:
        """Excel allows 31 characters, not all of them, and ignores their case."""
        name = stem = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "_", title)[:MAX_SHEET_NAME] or "_"
        copies = 1
        while name.lower() in self.names:
            copies += 1
            name = f"{stem[: MAX_SHEET_NAME - 5]} {copies}"
        self.names.add(name.lower())
        return name
