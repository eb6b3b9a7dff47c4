"""Tables of orders."""

import re
from collections.abc import Iterator
from typing import Any

from ...config.rows import OrderRow
from .cells import Cells, Context
from .faults import Unreadable, quoted
from .layout import Layout
from .vocabulary import TOTALS
from .words import bare, entries, identifier

# A comment, a line with no letter or digit, or a sentence.
REMARK = re.compile(r"# |//|\W+$|\S+ \S+ \S")
TOTAL_WORDS = frozenset(entries(TOTALS))


def read_orders(
    layout: Layout, context: Context, seen: dict[str, tuple[OrderRow, str]]
) -> Iterator[tuple[int, OrderRow]]:
    """`seen` holds the orders of the file so far, each with its place."""
    cells = Cells(layout, context)
    heads = [column for column in layout.columns if column in ("order", "status")]
    terms = [column for column in layout.columns if column not in heads]
    routed_cells = Cells(layout, context)
    if "product" in layout.columns:
        # With a route of its own, an order may call its product what it likes.
        routed_cells.columns["product"].reader = lambda cell: context.products.find(identifier(cell))
    for line in layout.lines:
        number = line[0]
        if _is_total(layout, line[1]):
            continue
        head = cells.read(line, heads, required=("order",))
        # Exports keep old orders with products and dates that mean nothing any more.
        is_closed = head is not None and head.get("status", "open") != "open"
        is_routed = head is not None and head["order"] in context.routed
        values = {} if is_closed else (routed_cells if is_routed else cells).read(line, terms)
        if head is None or values is None:
            continue
        try:
            row = OrderRow(**head) if is_closed else _open_order(head | values, bool(terms) and not is_routed)
            earlier, place = seen.setdefault(row.order, (row, layout.table.place(number)))
            if earlier is not row and earlier != row:
                cause = f"{quoted(row.order)} is in {place} too, with other terms"
                raise Unreadable(cause, "Keep one of the two, or give each its own id.", "order")
        except Unreadable as unreadable:
            context.faults.add(layout.fault(number, unreadable.column, unreadable.cause, unreadable.remedy))
        else:
            if earlier is row:
                yield number, row


def _is_total(layout: Layout, cells: list[Any]) -> bool:
    """The line of sums below a list."""
    if "product" in layout.columns and cells[layout.columns["product"]] != "":
        return False
    label = cells[layout.columns["order"]] or cells[0]
    return isinstance(label, str) and bare(label) in TOTAL_WORDS


def _open_order(values: dict[str, Any], should_have_terms: bool) -> OrderRow:
    name, due, latest = values["order"], values.get("due"), values.get("due_latest")
    if len(values) == 1 and should_have_terms and REMARK.match(name):
        raise Unreadable(f"{quoted(name)} looks like a remark, not an order", "Remove it, or give a quantity.", "order")
    if due and latest and latest < due:
        raise Unreadable("due_latest is before due", "Correct one of the two, or leave it empty.", "due_latest")
    return OrderRow(**values)
