"""Files as tables: how one was read, what it would change, what was refused, and what came in lately."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from ...config.language import mark, number, tr, trn
from ...config.rows import OrderRow
from ...daemon.inbox.apply_file import Applied
from ...daemon.reading import Reading
from ...daemon.service.queries import DroppedFile
from ..data.indexed_plan import Order, Schedule
from ..style.markup import Html, badge, button, joined, note, table, tag, two_lines
from ..style.told import cause, told
from ..style.words import PlantTime, lasting

KINDS = {
    "order": mark("Orders"),
    "link": mark("Links"),
    "machine": mark("Machine states"),
    "shift": mark("Changes of shift"),
    "resource": mark("Crews and tools"),
    "progress": mark("Progress reports"),
    "route": mark("Routes"),
    "price": mark("Prices"),
    "power": mark("Power"),
    "action": mark("Actions"),
}
ROLES = {"": mark("inbox"), "planner": mark("planner"), "operator": mark("operator")}
DURATIONS = ("time", "fixed", "setup", "wait", "max_wait", "remaining")
DUE_DATES = ("due", "due_latest", "deadline")
ROWS_PREVIEWED = 200


def preview(schedule: Schedule, applied: Applied) -> Html:
    """What is new, what changes and what looks wrong; then how it was read."""
    reading, news = applied.reading, applied.folded.news
    orders = [row for row in news if isinstance(row, OrderRow)]
    changed = sum(row.order in schedule.orders for row in orders)
    counts = {
        trn("{n} new order", "{n} new orders", len(orders) - changed): len(orders) - changed,
        trn("{n} changed order", "{n} changed orders", changed): changed,
        trn("{n} other new row", "{n} other new rows", len(news) - len(orders)): len(news) - len(orders),
    }
    summary = ", ".join(words for words, count in counts.items() if count) or tr("Nothing new")
    doubts = [note("warn", "", told(text)) for text in applied.folded.told]
    read = trn("{n} row was read.", "{n} rows were read.", len(reading.rows))
    return tag(
        "div.stack.preview",
        note("warn" if doubts else "info", f"{summary}.", read),
        *doubts,
        fault_table(reading.set_aside[:ROWS_PREVIEWED]) if reading.set_aside else None,
        _order_changes(schedule, orders) if orders else None,
        _folded(tr("How each column was read"), column_table(reading), is_open=bool(doubts)),
        *(_folded(title, rows) for title, rows in _rows_as_read(reading, schedule.time)),
    )


def column_table(reading: Reading) -> Html:
    rows = (
        (two_lines(heading, sheet), column or badge("warn", tr("not read")), remark)
        for sheet, heading, column, remark in reading.columns
    )
    return table((tr("Heading"), tr("Read as"), ""), rows, "columns")


def fault_table(faults: Sequence[Sequence[str]]) -> Html:
    rows = ((place or tr("the whole file"), column, told(why), told(remedy)) for place, column, why, remedy in faults)
    return table((tr("Where"), tr("Column"), tr("What is wrong"), tr("What to do")), rows)


def file_table(files: Sequence[DroppedFile], time: PlantTime, may_act: bool) -> Html:
    """The log of all that came in: when, from whom, and what it said."""

    def row(file: DroppedFile) -> tuple[str | None, ...]:
        said = "; ".join(map(cause, file.said))
        counts = tr("{changed} of {rows} rows new or changed", changed=number(file.changed), rows=number(file.rows))
        is_a_form = file.role and file.name.startswith(("dashboard-", "station-"))
        what = said or " ".join(map(told, file.notes[:1])) if is_a_form else two_lines(file.name, said)
        notes = tag("ul", tag("li", counts), *(tag("li", told(text)) for text in file.notes))
        read = None if is_a_form or file.error else _folded(tr("How it was read"), notes)
        doubts = (note("warn", "", told(text)) for text in file.warnings)
        sure = tr("Take back {name}, as if it had never come?", name=file.name)
        asked = tr("undo {name}", name=said if is_a_form else file.name), {"action": "undo", "file": file.kept_as}
        undo = (
            button(tr("Undo"), "send", *asked, data_confirm=None if is_a_form else sure)
            if may_act and file.version and not file.undone
            else None
        )
        return time.words(file.at or 0), tr(ROLES[file.role]), joined([what, *doubts, read]), _outcome(file), undo

    return table((tr("Came in"), tr("Sent by"), tr("What"), tr("Outcome"), ""), map(row, files), "files")


def _outcome(file: DroppedFile) -> Html:
    if file.error:
        return badge("bad", tr("Refused"))
    if file.undone and file.changed:
        return badge("plain", tr("Undone"))
    if file.set_aside_as:
        return badge("warn", tr("Taken in part"))
    return badge("good", tr("Taken")) if file.changed or file.version else badge("plain", tr("Nothing new"))


def _folded(title: str, content: Html, is_open: bool = False) -> Html:
    return tag("details", tag("summary", title), tag("div.scrolls", content), open="open" * is_open)


def _order_changes(schedule: Schedule, rows: Sequence[OrderRow]) -> Html:
    def terms(order: Order) -> tuple[str, ...]:
        due = schedule.time.due(order.due, year=True) if order.due else "–"
        return order.product, number(order.quantity), due, order.customer

    def cells(row: OrderRow) -> tuple[str, ...]:
        was, due = schedule.orders.get(row.order), int(row.due.timestamp()) if row.due else None
        sent = Order(row.order, "", row.product or "", row.quantity, due=due, customer=row.customer or "")
        if row.status != "open":
            return (
                row.order,
                badge("warn", tr("cancelled") if row.status == "cancelled" else tr("done")),
                *terms(was or sent),
            )
        if not was:
            return row.order, badge("info", tr("new")), *terms(sent)
        pairs = zip(terms(was), terms(was._replace(quantity=row.quantity) if row.partial else sent), strict=True)
        shown = (new if new == old else joined([tag("s", old), " → ", tag("b", new)]) for old, new in pairs)
        return row.order, badge("warn", tr("changed")), *shown

    changed_first = sorted(rows, key=lambda row: row.order not in schedule.orders)[:ROWS_PREVIEWED]
    headings = tr("Order"), "", tr("Product"), tr("Quantity"), tr("Wished"), tr("Customer")
    return tag("div.scrolls", table(headings, map(cells, changed_first)))


def _rows_as_read(reading: Reading, time: PlantTime) -> Iterator[tuple[str, Html]]:
    found = defaultdict(list)
    for place, row in zip(reading.places, reading.rows, strict=True):
        found[row.kind].append((place, row))
    for kind, rows in found.items():
        shown = [row.model_dump(by_alias=True, exclude_defaults=True) for _, row in rows[:ROWS_PREVIEWED]]
        columns = [column for column in rows[0][1].model_dump(by_alias=True) if any(column in row for row in shown)]
        cells = (
            (
                place,
                *(
                    _cell(column, value, time)
                    for column in columns
                    for value in [row.model_dump(by_alias=True)[column]]
                ),
            )
            for place, row in rows[:ROWS_PREVIEWED]
        )
        title = tr("{kind} as read ({n})", kind=tr(KINDS[kind]), n=number(len(rows)))
        yield title, table((tr("Where"), *columns), cells)


def _cell(column: str, value: Any, time: PlantTime) -> str:
    if isinstance(value, datetime):
        return (time.due if column in DUE_DATES else time.words)(int(value.timestamp()), year=True)
    if value is None:
        return ""
    if column in DURATIONS:
        return tr("{n} s", n=number(value)) if value < 600 else lasting(value)
    return number(value) if isinstance(value, float) else str(value)
