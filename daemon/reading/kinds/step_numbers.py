"""Operation numbers under headings that more often mean something else."""

from itertools import pairwise

from ..columns.headings import LOOSE, OURS, stem
from ..columns.layout import Column, Layout
from ..faults import quoted
from ..values.shapes import ANY_AMOUNTS, is_bare_number

COUNTERS = ("", "no", "nr", "num", "lfdnr", "pos", "position", "lineno", "rank", "sort", "sortorder")


def find_step_numbers(layout: Layout) -> None:
    columns = layout.columns
    if "order" not in columns and "line" in columns:
        del columns["line"]
    if "number" in columns:
        return
    counters = (c for c in layout.unread() if c.heading and stem(c.heading) in COUNTERS and _reorders(layout, c))
    if column := columns.pop("line") if _lines_are_steps(layout) else next(counters, None):
        columns["number"], column.claims["number"] = column, LOOSE
        layout.warn(f"{quoted(column.heading)} is read as the number of each step. Set {column.choices('number')}.")
    elif layout.kind == "route" and _orders_are_steps(layout):
        column = columns["order"]
        doubt = f"each number in {quoted(column.heading)} is taken for an order with one step"
        layout.warn(f"{doubt}. If it orders the steps of a product, set {column.mapping('number')} in plant.toml.")


def _reorders(layout: Layout, column: Column) -> bool:
    """A plain count of rows changes nothing, and must not split the machines of one step."""
    lines = [cells for _, cells in layout.lines if layout.cell(cells, "machine") != ""]
    if not all(is_bare_number(cells[column.position]) for cells in lines):
        return False
    rows = [
        (layout.cell(cells, "order") or layout.cell(cells, "product"), ANY_AMOUNTS.number(cells[column.position])[0])
        for cells in lines
    ]
    return any(owner == following != "" and later < number for (owner, number), (following, later) in pairwise(rows))


def _lines_are_steps(layout: Layout) -> bool:
    """Then each line of an order has one step, and all have one product and quantity."""
    if "line" not in layout.columns or layout.rank("line") <= OURS:
        return False
    orders, steps, lines = (_different(layout, "order", *more) for more in ((), ["step"], ["line"]))
    is_one_job = orders == _different(layout, "order", "product", "quantity")
    return is_one_job and orders < steps and lines == _different(layout, "order", "line", "step")


def _orders_are_steps(layout: Layout) -> bool:
    if not layout.columns.keys() >= {"order", "product"}:
        return False
    if not all(is_bare_number(cell) and len(str(cell)) < 5 for cell in layout.sample(layout.columns["order"]) or [""]):
        return False
    pairs = _different(layout, "product", "order")
    return (
        _different(layout, "product")
        < _different(layout, "product", "step")
        <= pairs
        == _different(layout, "product", "order", "step")
    )


def _different(layout: Layout, *names: str) -> int:
    return len({tuple(layout.cell(cells, name) for name in names) for _, cells in layout.lines})
