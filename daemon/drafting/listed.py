"""Reads routings, lists of operations, orders and machines for what they say of the plant."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import median

from ...config.routing import rows_by_step
from ...config.rows import OrderRow, RouteRow, Row
from ...config.shorthand import Toml
from ..reading.columns.cells import Cells
from ..reading.columns.headings import MOMENTS, spaced
from ..reading.columns.layout import Layout
from ..reading.kinds.operations import REPORT_COLUMNS, read_operations
from ..reading.kinds.orders import Seen, read_orders
from ..reading.kinds.routes import read_routes
from ..reading.table import Cell
from ..reading.values.spellings import NO_VALUE
from .context import Drafting
from .survey import Surveyed
from .telltales import TELLTALES, fits

KINDS = ("route", "order", "operation")
ALTERNATIVE = r"\balt|backup|second|ausweich|ersatz|替代|备用"
# Finished orders show routes as well as open ones do. The inbox will read these columns.
OF_NO_INTEREST = (*REPORT_COLUMNS, *MOMENTS, "status", "made", "week", "year", "parent")


@dataclass
class Listed:
    """`orders` has the product and quantity of each. `of_orders` are the tables with rows for single orders."""

    routes: dict[str, list[RouteRow]] = field(default_factory=dict)
    orders: dict[str, tuple[str | None, float]] = field(default_factory=dict)
    own_routes: dict[str, list[RouteRow]] = field(default_factory=lambda: defaultdict(list))
    of_orders: set[tuple[str, str]] = field(default_factory=set)

    def take(self, table: Surveyed, drafting: Drafting) -> None:
        routes = defaultdict(list)
        for row in _rows(table, drafting):
            if isinstance(row, OrderRow):
                self.orders[row.order] = row.product and drafting.products(row.product), row.quantity
            elif isinstance(row, RouteRow) and row.order:
                self.own_routes[row.order].append(row)
                self.of_orders.add(table.key)
            elif isinstance(row, RouteRow) and row.product:
                routes[row.product].append(row)
        if twice := [product for product in routes if self.routes.get(product, routes[product]) != routes[product]]:
            drafting.guess(f"{table.name} gives another route for {twice[0]} than an earlier table, and holds.")
        self.routes |= routes

    def routes_from_orders(self) -> Iterator[RouteRow]:
        """For each product the steps that most of its orders have, with their median times."""
        products = defaultdict(list)
        for order, rows in self.own_routes.items():
            if product := self.orders.get(order, (None,))[0]:
                products[product].append(rows_by_step(rows))
        for product, routes in products.items():
            counts = Counter(map(tuple, routes))
            for step in max(counts, key=lambda steps: (counts[steps], len(steps))):
                yield from _medians(product, [row for route in routes for row in route.get(step, ())])


def machines_in(table: Surveyed, drafting: Drafting) -> Mapping[str, Toml]:
    context = drafting.context(table)
    cells = Cells(table.layout, context)
    cells.use("efficiency", lambda cell: _share(context.dialect.amounts.factor(cell, False)))
    rows = [row for row in cells.read(table.layout.lines, table.layout.columns, required=("machine",)) if row]
    drafting.tell_of(table, context)
    return {row.pop("machine"): {key.replace("kw", "work_kw"): value for key, value in row.items()} for row in rows}


def _share(value: float) -> float:
    return (value / 100 if value > 10 else value) or 1


def _rows(table: Surveyed, drafting: Drafting) -> list[Row]:
    layout = table.layout
    context, columns, seen = drafting.context(table), layout.columns, Seen()
    layout.columns = {name: column for name, column in columns.items() if name not in OF_NO_INTEREST}
    try:
        if layout.kind == "route":
            _spell_out_machines(layout)
            rows: list[Row] = [row for _, row in read_routes(layout, context)]
            drafting.tell_of(table, context)
            # A route that lacks a step would be planned as if it were whole.
            places = {fault.place for fault in context.faults}
            lines = (cells for number, cells in layout.lines if layout.table.place(number) in places)
            broken = {drafting.products.find(str(layout.cell(cells, "product"))) for cells in lines} - {None}
            return [row for row in rows if getattr(row, "product", None) not in broken]
        return [row for _, row in (read_orders if layout.kind == "order" else read_operations)(layout, context, seen)]
    finally:
        layout.columns = columns


def _spell_out_machines(layout: Layout) -> None:
    """A row for each of "L1, L2", and for the machine in a column of alternatives."""
    at = layout.columns["machine"].position
    others = [c for c in layout.unread() if re.search(ALTERNATIVE, spaced(c.heading)) and fits(layout, c, "machine")]
    others = [c for c in others if re.search(TELLTALES["machine"], spaced(c.heading))]
    alone = {cells[at] for _, cells in layout.lines}

    def machines(cell: Cell) -> list[Cell]:
        parts: list[Cell] = [*re.split(r"\s*[,;/|]\s*| or | oder ", cell)] if isinstance(cell, str) else []
        is_a_list = not alone.isdisjoint(parts) or all(re.fullmatch(r"\D+\d+", str(part)) for part in parts)
        return parts if parts and is_a_list else [cell]

    def named(cells: list[Cell]) -> list[Cell]:
        return [cells[at], *(cells[other.position] for other in others if cells[other.position] not in NO_VALUE)]

    layout.lines = [
        (number, [*cells[:at], machine, *cells[at + 1 :]])
        for number, cells in layout.lines
        for machine in dict.fromkeys(machine for cell in named(cells) for machine in machines(cell))
    ]
    for column in others:
        layout.columns["machine"].beside[f"alternative {column.position}"] = column


def _medians(product: str, rows: Sequence[RouteRow]) -> Iterator[RouteRow]:
    once = {name: median(getattr(row, name) for row in rows) for name in ("setup", "fixed")}
    for machine in dict.fromkeys(row.machine for row in rows):
        time = round(median(row.time for row in rows if row.machine == machine), 4)
        yield rows[0].model_copy(update={"product": product, "order": None, "machine": machine, "time": time, **once})
