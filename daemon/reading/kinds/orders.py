"""Tables of orders."""

import re
from collections.abc import Iterator

from ....config.rows import OrderRow
from ..columns.cells import Cells, Context, Values
from ..columns.layout import Layout
from ..faults import Unreadable, quoted
from ..table import Cell, Line
from ..values.words import identifier
from ..vocabulary import TOTALS

# A comment, a line with no letter or digit, or a sentence.
REMARK = re.compile(r"# |//|\W+$|\S+ \S+ \S")
HEADS = frozenset(("order", "status"))

Seen = dict[str, tuple[OrderRow, Layout, int]]


def read_orders(layout: Layout, context: Context, seen: Seen) -> Iterator[tuple[int, OrderRow]]:
    """`seen` holds the orders of the file so far."""
    has_terms = bool(layout.columns.keys() - HEADS)
    for number, values in _values(layout, context):
        try:
            if len(values) == 1 and has_terms and values["order"] not in context.routed:
                _check_not_a_remark(values["order"])
            if "due_latest" in values and values["due_latest"] < values.get("due", values["due_latest"]):
                raise Unreadable("due_latest is before due", "Correct one of the two, or leave it empty.", "due_latest")
            if values["order"] not in seen:
                row = OrderRow.model_validate(values)
                seen[row.order] = row, layout, number
                yield number, row
            else:
                _check_the_same(OrderRow.model_validate(values), seen)
        except Unreadable as unreadable:
            context.faults.add(layout.fault(number, unreadable.column, unreadable.cause, unreadable.remedy))


def _values(layout: Layout, context: Context) -> Iterator[tuple[int, Values]]:
    cells, lines = Cells(layout, context), [line for line in layout.lines if not _is_total(layout, line[1])]
    heads = cells.read(lines, layout.columns.keys() & HEADS, required=("order",))
    groups: tuple[list[tuple[Line, Values | None]], ...] = [], []
    for line, head in zip(lines, heads, strict=True):
        # Exports keep old orders with products and dates that mean nothing any more.
        if head and head.get("status", "open") != "open":
            yield line[0], head
        else:
            groups[bool(head and head["order"] in context.routed)].append((line, head))
    terms = [column for column in layout.columns if column not in HEADS]
    for group in groups:
        for (line, head), values in zip(group, cells.read([line for line, _ in group], terms), strict=True):
            if head and values is not None:
                values.update(head)
                yield line[0], values
        # The second group have routes of their own, and may call their product what they like.
        cells.readers["product"] = lambda cell: context.products.find(identifier(cell))


def _is_total(layout: Layout, cells: list[Cell]) -> bool:
    """The line of sums below a list."""
    if "product" in layout.columns and cells[layout.columns["product"]] != "":
        return False
    label = cells[layout.columns["order"]] or cells[0]
    return isinstance(label, str) and label.strip(":").lower() in TOTALS


def _check_not_a_remark(name: str) -> None:
    if REMARK.match(name):
        raise Unreadable(f"{quoted(name)} looks like a remark, not an order", "Remove it, or give a quantity.", "order")


def _check_the_same(row: OrderRow, seen: Seen) -> None:
    earlier, layout, number = seen[row.order]
    if earlier != row:
        cause = f"{quoted(row.order)} is in {layout.table.place(number)} too, with other terms"
        raise Unreadable(cause, "Keep one of the two, or give each its own id.", "order")
