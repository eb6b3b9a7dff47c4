"""A published plan as spreadsheets. Times are plant time without an offset, since Excel knows no other kind."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from datetime import datetime
from functools import lru_cache
from operator import itemgetter
from typing import Any

from ..document import Document, OperationEntry
from .print_layout import Sheet, workbook

# Each column, with its width in the workbook.
SCHEDULE = {
    "order": 18, "step": 18, "machine": 20, "start": 22, "end": 22, "product": 22, "quantity": 11,
    "work_hours": 13, "promise": 22, "notes": 42,
}  # fmt: skip
PROMISES = {
    "order": 18, "status": 12, "product": 22, "quantity": 11, "due": 22, "promise": 22, "end": 22,
    "late_hours": 13, "past_deadline": 16, "reason": 62,
}  # fmt: skip
WORK_LIST = {column: SCHEDULE[column] for column in ("start", "end", "order", "product", "quantity", "step", "notes")}
TIMES = frozenset(("start", "end", "due", "promise"))
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def schedule_csv(doc: Document) -> bytes:
    return _csv(list(SCHEDULE), _schedule(doc))


def promises_csv(doc: Document) -> bytes:
    return _csv(list(PROMISES), _promises(doc))


def table_csv(rows: Sequence[Mapping[str, Any]]) -> bytes:
    columns = list(dict.fromkeys(column for row in rows for column in row))
    return _csv(columns, [[_simple(row.get(column)) for column in columns] for row in rows])


def schedule_xlsx(doc: Document) -> bytes:
    """The schedule, the promises, and for each machine a list to print of the work that is still to do."""
    now, to_do = datetime.fromisoformat(doc["now"]), defaultdict(list)
    finished = {(op["order"], op["step"]) for op in doc["operations"] if datetime.fromisoformat(op["end"]) <= now}
    schedule, listed = _schedule(doc), itemgetter(*map(list(SCHEDULE).index, WORK_LIST))
    for row in schedule:
        order, step, machine = row[:3]
        if (order, step) not in finished:
            to_do[machine].append((*listed(row), None))
    sheets = [Sheet("Schedule", SCHEDULE, schedule), Sheet("Promises", PROMISES, _promises(doc))]
    sheets += [Sheet(m["machine"], WORK_LIST | {"done": 9}, to_do[m["machine"]]) for m in doc["machines"]]
    return workbook(sheets, TIMES, f"{doc['plant']}  plan {doc['version']} of {now:%Y-%m-%d %H:%M}".strip())


def _schedule(doc: Document) -> list[tuple[Any, ...]]:
    orders = {o["order"]: (o["product"], o["quantity"], _local(o["promise"])) for o in doc["orders"]}
    rows = []
    for op in sorted(doc["operations"], key=lambda op: datetime.fromisoformat(op["start"]).timestamp()):
        product, quantity, promise = orders[op["order"]]
        place = op["order"], op["step"], op["machine"], _local(op["start"]), _local(op["end"])
        rows.append((*place, product, quantity, _work_hours(op), promise, ", ".join(_notes(op))))
    return rows


def _work_hours(operation: OperationEntry) -> float:
    seconds = 0.0
    for start, end in operation["work"]:
        seconds += (datetime.fromisoformat(end) - datetime.fromisoformat(start)).total_seconds()
    return round(seconds / 3600, 2)


def _notes(operation: OperationEntry) -> Iterable[str]:
    if seconds := operation["changeover_seconds"]:
        yield f"changeover {seconds / 60:.0f} min"
    if operation["heat"]:
        yield "reheat first" if operation["heat"] == "reheat" else "hold warm until then"
    if len(operation["work"]) > 1:
        yield "pauses"
    if operation["started"]:
        yield "started"
    if operation["pinned"]:
        yield "pinned"


def _promises(doc: Document) -> list[tuple[Any, ...]]:
    return [
        (
            *(order["order"], order["status"], order["product"], order["quantity"]),
            *(_local(order["due"]), _local(order["promise"]), _local(order["end"])),
            *(round(order["late_hours"], 2), "yes" if order["past_deadline"] else "no", order["reason"]),
        )
        for order in doc["orders"]
    ]


def _simple(value: object) -> object:
    return value if isinstance(value, Hashable) else str(value)


def _local(moment: str | None) -> str | None:
    return moment and f"{moment[:10]} {moment[11:19]}"


def _csv(columns: list[str], rows: Iterable[Sequence[Any]]) -> bytes:
    text, cell = io.StringIO(), lru_cache(maxsize=None, typed=True)(_csv_cell)
    csv.writer(text).writerows(map(cell, row) for row in (columns, *rows))
    # Without the byte-order mark, Excel reads UTF-8 in the computer's own code page.
    return text.getvalue().encode("utf-8-sig", "replace")


def _csv_cell(value: object) -> object:
    """An apostrophe keeps text from being run as a formula."""
    if isinstance(value, str):
        # An Excel that splits at semicolons takes no notice of quotes in the middle of a line.
        guarded = re.sub(r";(?=\s*[=+\-@])", ";'", value) if ";" in value else value
        return f"'{guarded}" if guarded.lstrip(" ").startswith(FORMULA_STARTS) else guarded
    if isinstance(value, datetime):
        return _local(value.isoformat())
    if isinstance(value, bool):
        return "yes" if value else "no"
    return int(value) if isinstance(value, float) and value.is_integer() else value
