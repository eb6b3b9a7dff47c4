"""A published plan as spreadsheets. Times are plant time without an offset, since Excel knows no other kind."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from operator import itemgetter
from typing import TYPE_CHECKING, Any
from zoneinfo import ZoneInfo

from ...config.language import current, mark, number, speaking, tr
from ...config.spelling import Export
from ..document import Document, LoadEntry, OperationEntry, ResourceEntry
from .fillings import count, fillings
from .print_layout import Sheet, workbook

if TYPE_CHECKING:
    from ..state.actuals import Actual

DEFAULT = Export()
# Each column, with its width in the workbook.
SCHEDULE = {
    "order": 18, "step": 18, "machine": 20, "start": 22, "end": 22, "product": 22, "quantity": 11,
    "work_hours": 13, "promise": 22, "notes": 42, "customer": 22, "priority": 11, "order_notes": 42, "state": 11,
    "done": 9, "scrap": 9, "load": 8,
}  # fmt: skip
PROMISES = {
    "order": 18, "status": 12, "product": 22, "quantity": 11, "due": 22, "promise": 22, "end": 22,
    "late_hours": 13, "past_deadline": 16, "reason": 62, "customer": 22, "priority": 11, "order_notes": 42,
    "short": 8, "due_date": 13, "promise_date": 15,
}  # fmt: skip
WORK_LIST = {column: SCHEDULE[column] for column in ("start", "end", "order", "product", "quantity", "step", "notes")}
WORK_LIST |= {"done": 9, "promise_date": 15}
CREW_LIST = {"start": 22, "end": 22, "machine": 20, "task": 9, "how_many": 11, "order": 18, "step": 18, "done": 9}
LOAD_SHEET = {
    "load": 12, "start": 22, "end": 22, "order": 18, "product": 22, "quantity": 11, "step": 18, "size": 9, "filled": 18,
    "done": 9,
}  # fmt: skip
# For the lists to print, in any language but English.
HEADINGS = {
    "start": mark("Start"), "end": mark("End"), "order": mark("Order"), "product": mark("Product"),
    "quantity": mark("Quantity"), "step": mark("Step"), "notes": mark("Notes"), "done": mark("Done"),
    "promise_date": mark("Promised"), "machine": mark("Machine"), "task": mark("Task"), "how_many": mark("How many"),
    "load": mark("Oven load"), "size": mark("Size"), "filled": mark("Filled"),
}  # fmt: skip
PARTS = {"setup": mark("setup"), "work": mark("work"), "hold": mark("hold")}
ACTUALS = (
    *("order", "product", "step", "machine", "quantity", "start", "end", "work_hours", "planned_machine"),
    *("planned_start", "planned_end", "planned_hours", "done", "scrap", "first_promise", "order_end"),
)
TIMES = frozenset(("start", "end", "due", "promise"))
MOMENTS_KEPT = 2**16  # many operations begin or end together
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def schedule_csv(doc: Document, export: Export = DEFAULT) -> bytes:
    return _csv(list(SCHEDULE), _schedule(doc), export)


def promises_csv(doc: Document, export: Export = DEFAULT) -> bytes:
    return _csv(list(PROMISES), _promises(doc), export)


def actuals_csv(actuals: Iterable["Actual"], zone: ZoneInfo, export: Export = DEFAULT) -> bytes:
    def time(moment: int | None) -> datetime | None:
        return None if moment is None else datetime.fromtimestamp(moment, zone)

    def hours(seconds: int | None) -> float | None:
        return None if seconds is None else round(seconds / 3600, 4)

    rows = (
        (
            *(a.order, a.product, a.step, a.machine, a.quantity, time(a.start), time(a.end), hours(a.seconds)),
            *(a.planned_machine, time(a.planned_start), time(a.planned_end), hours(a.planned_seconds)),
            *(a.done, a.scrap, time(a.first_promise), time(a.order_end)),
        )
        for a in actuals
    )
    return _csv(list(ACTUALS), rows, export)


def table_csv(rows: Sequence[Mapping[str, Any]], export: Export = DEFAULT) -> bytes:
    columns = list(dict.fromkeys(column for row in rows for column in row))
    return _csv(columns, [[_simple(row.get(column)) for column in columns] for row in rows], export)


def schedule_xlsx(doc: Document, language: str | None = None) -> bytes:
    """The schedule, the promises, and lists to print of the work still to do: by machine, by crew, and by load."""
    sheets = [Sheet("Schedule", SCHEDULE, _schedule(doc)), Sheet("Promises", PROMISES, _promises(doc))]
    with speaking(language or doc.get("language", "en")):
        work = _work_lists(doc)
        sheets += [_to_print(m["machine"], WORK_LIST, work[m["machine"]]) for m in doc["machines"]]
        sheets += [_to_print(resource["resource"], CREW_LIST, _crew_list(resource)) for resource in doc["resources"]]
        sheets += [
            _to_print(tr("Loads {oven}", oven=oven), LOAD_SHEET, rows) for oven, rows in _load_sheets(doc).items()
        ]
        made = tr("plan {version} of {time}", version=doc["version"], time=doc["now"][:16].replace("T", " "))
    return workbook(sheets, TIMES, f"{doc['plant']}  {made}".strip())


def _to_print(title: str, columns: Mapping[str, int], rows: Sequence[Sequence[Any]]) -> Sheet:
    return Sheet(title, columns, rows, () if current() == "en" else [tr(HEADINGS[column]) for column in columns])


def _work_lists(doc: Document) -> dict[str, list[tuple[Any, ...]]]:
    orders, lists = {o["order"]: (o["product"], day_of(o["promise"])) for o in doc["orders"]}, defaultdict(list)
    for op in _by_start(doc):
        if op["state"] != "finished":
            product, promise = orders[op["order"]]
            what = op["order"], product, op["quantity"], op["step"], ", ".join(_notes(doc, op))
            lists[op["machine"]].append((_local(op["start"]), _local(op["end"]), *what, None, promise))
    return lists


def _by_start(doc: Document) -> list[OperationEntry]:
    return sorted(doc["operations"], key=lambda op: _epoch(op["start"]))


@speaking("en")  # scripts read it
def _schedule(doc: Document) -> list[tuple[Any, ...]]:
    of_order = itemgetter("product", "customer", "priority", "notes")
    orders = {order["order"]: (_local(order["promise"]), *of_order(order)) for order in doc["orders"]}
    rows = []
    for op in _by_start(doc):
        promise, product, customer, priority, notes = orders[op["order"]]
        row = (
            op["order"], op["step"], op["machine"], _local(op["start"]), _local(op["end"]), product, op["quantity"],
            _work_hours(op), promise, ", ".join(_notes(doc, op)), customer, priority, notes, op["state"], op["done"],
            op["scrap"] or None, op["load"],
        )  # fmt: skip
        rows.append(row)
    return rows


def _crew_list(resource: ResourceEntry) -> list[tuple[Any, ...]]:
    return [
        (
            _local(u["start"]),
            _local(u["end"]),
            u["machine"],
            tr(PARTS[u["part"]]),
            u["amount"],
            u["order"],
            u["step"],
            None,
        )
        for u in resource["uses"]
    ]


def _load_sheets(doc: Document) -> dict[str, list[tuple[Any, ...]]]:
    products = {order["order"]: order["product"] for order in doc["orders"]}
    operations = {op["load"]: op for op in doc["operations"] if op["load"]}
    quantities = {(op["order"], op["step"]): op["quantity"] for op in doc["operations"] if op["load"]}
    sheets: dict[str, list[tuple[Any, ...]]] = defaultdict(list)
    zone = ZoneInfo(doc["timezone"])
    for load in doc["loads"]:
        rows, op = sheets[load["machine"]], operations.get(load["load"])
        if op and (times := count(load)) > 1:
            for i, (start, end, quantity, size) in enumerate(fillings(load, op), 1):
                hours = (_local(datetime.fromtimestamp(moment, zone).isoformat()) for moment in (start, end))
                what: tuple[Any, ...] = op["order"], products[op["order"]], quantity, op["step"]
                rows.append((f"{load['load']} ({i}/{times})", *hours, *what, size, _filled(size, load), None))
            continue
        when = load["load"], _local(load["start"]), _local(load["end"])
        for order, step, size in load["operations"]:
            what = order, products[order], quantities.get((order, step)), step
            rows.append((*when, *what, size, _filled(load["size"], load), None))
    return sheets


def _filled(size: float, load: LoadEntry) -> str:
    return tr("{size} of {capacity}", size=number(size, "g"), capacity=number(load["capacity"], "g"))


def _work_hours(operation: OperationEntry) -> float:
    seconds = 0.0
    for start, end in operation["work"]:
        seconds += _epoch(end) - _epoch(start)
    return round(seconds / 3600, 2)


@lru_cache(MOMENTS_KEPT)
def _epoch(moment: str) -> float:
    return datetime.fromisoformat(moment).timestamp()


def _notes(doc: Document, operation: OperationEntry) -> Iterable[str]:
    if seconds := operation["changeover_seconds"]:
        yield tr("changeover {n} min", n=f"{seconds / 60:.0f}")
    if operation["heat"]:
        yield tr("reheat first") if operation["heat"] == "reheat" else tr("hold warm until then")
    if operation["load"] and (loads := count(doc["loads"][operation["load"] - 1])) > 1:
        yield tr("in {n} loads", n=loads)
    if len(operation["work"]) > 1:
        yield tr("pauses")
    if operation["started"]:
        yield tr("started")
    if operation["overdue"]:
        yield tr("overdue")
    if operation["pinned"]:
        yield tr("pinned")


def _promises(doc: Document) -> list[tuple[Any, ...]]:
    return [
        (
            *(order["order"], order["status"], order["product"], order["quantity"]),
            *(_local(order["due"]), _local(order["promise"]), _local(order["end"])),
            *(round(order["late_hours"], 2), "yes" if order["past_deadline"] else "no", order["reason"]),
            *(order["customer"], order["priority"], order["notes"], "yes" if order["short"] else "no"),
            *(day_of(order["due"]), day_of(order["promise"])),
        )
        for order in doc["orders"]
    ]


def day_of(moment: str | None) -> str | None:
    """The day that people mean: midnight is the end of the day before."""
    return moment and (datetime.fromisoformat(moment[:19]) - timedelta(seconds=1)).date().isoformat()


def _simple(value: object) -> object:
    return value if isinstance(value, Hashable) else str(value)


@lru_cache(MOMENTS_KEPT)
def _local(moment: str | None) -> str | None:
    return moment and f"{moment[:10]} {moment[11:19]}"


def _csv(columns: list[str], rows: Iterable[Sequence[Any]], export: Export) -> bytes:
    @lru_cache(maxsize=None, typed=True)
    def cell(value: object) -> object:
        plain = _csv_cell(value)
        return export.number(plain) if isinstance(plain, float) else plain

    text = io.StringIO()
    csv.writer(text, delimiter=export.separator).writerows(map(cell, row) for row in (columns, *rows))
    return export.encode(text.getvalue())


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
