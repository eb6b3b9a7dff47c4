"""Tables of orders."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta

from ....config.names import listed
from ....config.rows import OrderRow
from ..columns.cells import Cells, Values
from ..columns.context import Context
from ..columns.headings import FLAGS, stem
from ..columns.layout import Layout, counted
from ..faults import Unreadable, quoted
from ..table import Cell, Line
from ..values.moments import moment, read_stamp
from ..values.pieces import pieces_in
from ..values.weeks import monday_of
from ..values.words import bare, identifier
from .lines import name_lines

HEADS = ("order", "line", "status", *FLAGS)

# The orders of a file so far, each with its table and its line.
Seen = dict[str, tuple[OrderRow, Layout, Line]]


def read_orders(layout: Layout, context: Context, seen: Seen) -> Iterator[tuple[int, OrderRow]]:
    cells = Cells(layout, context)
    repeats: list[str] = []
    for line, values in _values(cells):
        try:
            row = order_row(values, layout, context)
            if row.order not in seen:
                seen[row.order] = row, layout, line
                yield line[0], row
            elif row != seen[row.order][0]:
                raise _comes_twice(row.order, seen)
            elif row.status == "open":
                repeats.append(row.order)
                _warn_of_lines(row.order, line[1], layout, seen)
        except Unreadable as unreadable:
            context.faults.add(layout.fault(line[0], "", unreadable))
    if repeats:
        remedy = "If each row is a line of its own, add a column line."
        layout.warn(f"{counted(len(repeats), 'row')} repeating an order counted once: {listed(repeats)}. {remedy}")
    warn_of_mixed_units(layout)


def read_heads(cells: Cells, names: tuple[str, ...]) -> list[Values | None]:
    """Which order each line is of, and whether it is open. In a list of operations, a tick may be the step's."""
    layout = cells.layout
    heads = cells.read(layout.lines, names, required=("order",))
    name_lines(heads, layout, cells.context)
    for flag in (flag for flag in FLAGS if flag in layout.columns):
        is_of_step = layout.kind == "operation" and not stem(layout.heading(flag)).startswith("job")
        closed = {"state": "finished"} if is_of_step else {"status": "done"}
        for head in filter(None, heads):
            if head.pop(flag, False):
                head.update(closed if flag == "closed" else dict.fromkeys(closed, "cancelled"))
    return heads


def order_row(values: Values, layout: Layout, context: Context) -> OrderRow:
    if not values.keys().isdisjoint(("week", "year", "made", "left")):
        _settle_week(values, layout, context)
        _settle_what_is_left(values, layout)
    if "due_latest" in values and values["due_latest"] < values.get("due", values["due_latest"]):
        raise Unreadable("due_latest is before due", "Correct one of the two, or leave it empty.", "due_latest")
    if values.get("parent") == values["order"]:  # as SAP marks the top of a tree
        del values["parent"]
    return OrderRow.model_validate(values)


def warn_of_mixed_units(layout: Layout) -> None:
    """A step's time is for one unit, so a product can have only one."""
    unit = layout.columns["quantity"].beside.get("unit") if "quantity" in layout.columns else None
    if unit:
        units: dict[Cell, dict[str, str]] = defaultdict(dict)
        for product, text in {(layout.cell(cells, "product"), str(cells[unit.position])) for _, cells in layout.lines}:
            if text:
                units[product]["" if pieces_in(text) else bare(text)] = text
        for product, texts in [(product, texts) for product, texts in units.items() if len(texts) > 1][:5]:
            both = " and ".join(sorted(map(quoted, texts.values())))
            layout.warn(f"{quoted(product)} is counted in {both}, which are not converted. Give it in one unit.")


def _values(cells: Cells) -> Iterator[tuple[Line, Values]]:
    layout, context = cells.layout, cells.context
    heads = read_heads(cells, HEADS)
    groups: tuple[list[tuple[Line, Values | None]], ...] = [], []
    for line, head in zip(layout.lines, heads, strict=True):
        # Exports keep old orders with products and dates that mean nothing any more.
        if head and head.get("status", "open") != "open":
            yield line, head
        else:
            groups[bool(head and head["order"] in context.routed)].append((line, head))
    terms = [column for column in layout.columns if column not in HEADS]
    for group in groups:
        for (line, head), values in zip(group, cells.read([line for line, _ in group], terms), strict=True):
            if head and values is not None:
                values.update(head)
                yield line, values
        # The second group have routes of their own, and may call their product what they like.
        cells.use("product", lambda cell: context.products.find(identifier(cell)))


def _settle_week(values: Values, layout: Layout, context: Context) -> None:
    week, year = values.pop("week", None), values.pop("year", None)
    if week is not None and "due" not in values:
        sunday = monday_of(week, context.now.date(), year and int(year)) + timedelta(days=6)
        values["due"] = moment(read_stamp(sunday, None), context.plant.zone, day_end=True)
        layout.columns["week"].remark = "due at the end of that week"


def _settle_what_is_left(values: Values, layout: Layout) -> None:
    made, left = values.pop("made", None), values.pop("left", None)
    if left is None and made and "quantity" in values:
        left = round(values["quantity"] - made, 9)
    if left is not None and left != values.get("quantity"):
        layout.note("an order that has not started is planned with the pieces that are left; with none left it is done")
        made = max(0, round(values["quantity"] - left, 9)) if "quantity" in values else made or 0
        values.update({"quantity": left, "made": made} if left > 0 else {"status": "done"})


def _comes_twice(order: str, seen: Seen) -> Unreadable:
    _, layout, (number, _) = seen[order]
    cause = f"{quoted(order)} is in {layout.table.place(number)} too, with other terms"
    return Unreadable(cause, "Keep one of the two, give each its own id, or add a column line.", "order")


def _warn_of_lines(order: str, cells: list[Cell], layout: Layout, seen: Seen) -> None:
    """Two rows that differ only in a column that is not read may be two lines of the order."""
    _, earlier_layout, (_, earlier) = seen[order]
    if earlier_layout is layout:
        differing = (c for c in layout.unread() if c.heading and cells[c.position] != earlier[c.position])
        if column := next(differing, None):
            layout.warn(f"rows of one order differ in {quoted(column.heading)}. Set {column.choices('line')}.")
