"""Lists with a row for each operation, as ERP systems export them: orders, their routes and their progress at once."""

from collections.abc import Iterator

from ....config.rows import COLUMNS, OrderRow, Row
from ..columns.cells import Cells, Values
from ..columns.context import Context
from ..columns.layout import Layout, counted
from ..faults import Unreadable, quoted
from ..table import Line
from .orders import HEADS, Seen, order_row, read_heads, warn_of_mixed_units
from .progress import progress_rows
from .routes import REQUIRED, STEP_COLUMNS, RouteReader, fill_down
from .steps import Entry

REPORT_COLUMNS = ("state", "done", "scrap", "left", "remaining", "started", "finished")
TERMS = [column for column in COLUMNS["order"] if column not in (*HEADS, *REPORT_COLUMNS)]
DUE_DATES = ("due", "due_latest", "deadline")


def read_operations(layout: Layout, context: Context, seen: Seen) -> Iterator[tuple[int, Row]]:
    """An order that is in `seen` keeps the terms that its own table gave it."""
    fill_down(layout, ["order"])
    cells = Cells(layout, context)
    # An order with a route of its own may call its product what it likes.
    cells.use("product", context.products.including(()).define)
    reader = RouteReader(cells)
    heads = read_heads(cells, (*HEADS, "state"))
    orders: dict[str, list[tuple[Line, Values]]] = {}
    for line, head in zip(layout.lines, heads, strict=True):
        if head:
            orders.setdefault(head["order"], []).append((line, head))
    open_lines, cancelled = [], 0
    for order, rows in orders.items():
        if status := _ended(rows):
            yield rows[0][0][0], OrderRow.model_validate({"order": order, "status": status})
        else:
            open_lines += [row for row in rows if row[1].get("state") != "cancelled"]
            cancelled += sum(head.get("state") == "cancelled" for _, head in rows)
    found = cells.read([line for line, _ in open_lines], (*TERMS, *STEP_COLUMNS, *REPORT_COLUMNS), REQUIRED)
    routes: dict[str, list[Entry]] = {}
    for (line, head), values in zip(open_lines, found, strict=True):
        if values:
            routes.setdefault(head["order"], []).append(Entry(line[0], values | _only(head, ("order", "state"))))
    context.routed.update(routes)
    for entries in routes.values():
        yield from _rows(entries, reader, seen)
    if cancelled:
        layout.note(f"skipped {counted(cancelled, 'cancelled operation')}")
    warn_of_mixed_units(layout)


def _ended(rows: list[tuple[Line, Values]]) -> str | None:
    statuses = {head["status"] for _, head in rows if "status" in head}
    if all(head.get("state") == "cancelled" for _, head in rows):
        return "cancelled"
    return min(statuses) if statuses and "open" not in statuses else None


def _rows(entries: list[Entry], reader: RouteReader, seen: Seen) -> Iterator[tuple[int, Row]]:
    layout, context, line = reader.layout, reader.context, entries[0].line
    try:
        name = entries[0].values["order"]
        order = seen[name][0] if name in seen else order_row(_terms(entries, layout), layout, context)
        if name not in seen:
            yield line, order
        quantity = order.quantity if "quantity" in order.model_fields_set else None
        route = [Entry(line, _only(values, ("order", *STEP_COLUMNS))) for line, values in entries]
        steps = reader.rows(route, quantity)
        yield from steps
        reports = {line: _only(values, REPORT_COLUMNS) for line, values in entries}
        if len({row.step for _, row in steps}) > 1 and all(r == {"state": "started"} for r in reports.values()):
            remedy = f"If it is the order's, set {layout.columns['state'].mapping('status')} in plant.toml."
            layout.warn(f"{quoted(layout.heading('state'))} says that all steps of an order run at once. {remedy}")
            return
        names = [row.step for _, row in steps]
        for line, row in steps:
            step = {"order": name, "step": row.step, "machine": row.machine if names.count(row.step) == 1 else None}
            yield from ((line, r) for r in progress_rows(_counted(reports[line], quantity) | step, layout, context))
    except Unreadable as unreadable:
        context.faults.add(layout.fault(line, "", unreadable))


def _terms(entries: list[Entry], layout: Layout) -> Values:
    """Where steps have dates of their own, the order has the first start and the last end."""
    terms: Values = {
        "order": entries[0].values["order"],
        "partial": layout.columns.keys().isdisjoint((*DUE_DATES, "week")),
    }
    for name in (name for name in TERMS if name in layout.columns):
        given = list(dict.fromkeys(values[name] for _, values in entries if name in values))
        if len(given) > 1 and name == "product":
            cause = f"the order has rows for both {quoted(given[0])} and {quoted(given[1])}"
            raise Unreadable(cause, "Give each product its own order, or add a column line.", "product")
        if len(given) > 1 and name == "quantity":
            layout.warn("the steps of an order differ in quantity, and the largest is taken. Give one for all.")
        if given:
            terms[name] = (
                min(given) if name == "release" else max(given) if name in (*DUE_DATES, "quantity") else given[0]
            )
    if "quantity" not in terms:
        terms |= {"partial": True, "uncounted": True}
    return terms


def _counted(report: Values, quantity: float | None) -> Values:
    """Exports fill in every column for every step. Only what differs from an untouched step is progress."""
    left, done, scrap = report.pop("left", None), report.get("done"), report.get("scrap", 0)
    if done is None and left is not None:
        if quantity:
            report["done"] = done = max(0, quantity - left - scrap)
        elif report.get("state") not in (None, "waiting"):
            report["left"] = left
    report = {name: value for name, value in report.items() if value or name == "left"}
    if quantity and done and done + scrap < quantity and report.get("state") is None:
        report["state"] = "waiting"  # so that the end of a partial confirmation does not finish it
    if report.keys() <= {"remaining", "state"} and report.get("state") in (None, "waiting"):
        report.pop("remaining", None)
    return report


def _only(values: Values, names: tuple[str, ...]) -> Values:
    return {name: values[name] for name in values.keys() & names}
