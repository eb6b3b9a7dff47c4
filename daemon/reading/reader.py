"""One file, from bytes to rows."""

import gc
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from ...config.plant import Plant
from ...config.rows import Row
from .columns.cells import Context
from .columns.dialect import settle_dialect
from .columns.headings import by_heading
from .columns.layout import Layout, assign_columns, find_layout, unrecognised
from .faults import Fault, Faults, Refused
from .formats.opening import open_file
from .kinds.orders import Seen, read_orders
from .kinds.price_columns import assign_price_columns
from .kinds.prices import Period, price_rows, read_periods
from .kinds.reports import read_reports
from .kinds.routes import read_routes
from .table import Source
from .values.words import Names

NO_SUCH_PRODUCT = "Add it to plant.toml, or send its route first; an order with no product waits for its own route."


@dataclass(frozen=True)
class Reading:
    """`places` says where each row stood, and `notes` how the file was read.

    `open_ended` says that the last line has no line end, so its writer may not be done with its last cell.
    """

    rows: list[Row]
    places: list[str]
    notes: list[str]
    open_ended: bool = False


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Rows hold no cycles, and searching them for some would take a third of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_collector_paused()
def read_file(
    name: str, data: bytes, plant: Plant, products: Collection[str] = (), routed: Collection[str] = ()
) -> Reading:
    """Earlier route files have added `products`, and given the orders in `routed` routes of their own."""
    mapped = by_heading(plant.spelling.columns)
    source = open_file(name, data, [*plant.machines, *plant.products, *products], mapped)
    try:
        faults = Faults()
        layouts = _layouts(source, plant, mapped, faults)
        context = Context(
            plant,
            settle_dialect(source, layouts, plant),
            Names("machine", plant.machines),
            Names("product", [*plant.products, *products], NO_SUCH_PRODUCT),
            set(routed),
            faults,
        )
        placed = _rows(layouts, context, in_one_sequence=source.is_json)
        if faults:
            raise Refused(sorted(faults, key=_by_place))
    except Refused as refused:
        last_places = [table.place(table.lines[-1][0]) for table in source.tables if table.lines]
        refused.unfinished |= source.open_ended and any(fault.place in last_places for fault in refused.faults)
        raise
    notes = [*source.notes, *context.dialect.notes, *(note for layout in layouts for note in layout.notes())]
    return Reading([row for _, row in placed], [place for place, _ in placed], notes, source.open_ended)


def _by_place(fault: Fault) -> tuple[str, int]:
    sheet, _, number = fault.place.rpartition(" ")
    return sheet, int(number or 0)


def _layouts(source: Source, plant: Plant, mapped: dict[str, str], faults: Faults) -> list[Layout]:
    layouts, passed_over = [], []
    for table in (table for table in source.tables if table.lines):
        try:
            if (layout := find_layout(table, mapped)) is None:
                passed_over.append(table)
                continue
            if source.delimiter:
                _check_widths(layout, source.open_ended, faults)
            if layout.kind == "price":
                assign_price_columns(layout, mapped, plant)
            else:
                assign_columns(layout, mapped)
            layouts.append(layout)
        except Refused as refused:
            if refused.has_more:
                raise
            faults.add(*refused.faults)
    if not layouts and not faults and passed_over:
        raise unrecognised(passed_over[0])
    if not layouts and not faults and not source.is_json:
        raise Refused.whole("the file holds no table", "Send it with its headings and rows.")
    source.notes += [f"{table.sheet} has no headings of ours, and is not read" for table in passed_over]
    return layouts


def _check_widths(layout: Layout, open_ended: bool, faults: Faults) -> None:
    """A delimiter too many, such as a decimal comma without quotes, shifts every cell after it."""
    width, table = len(layout.headings), layout.table
    unsound = {number for number, cells in layout.lines if any(cells[width:])}
    for number in sorted(unsound):
        remedy = "Put quotes around a cell that holds the delimiter, such as a number with a comma."
        faults.add(Fault(table.place(number), "", f"the row has more cells than the {width} headings", remedy))
    number, cells = table.lines[-1]
    if open_ended and layout.lines and len(cells) < width:
        unsound.add(number)
        remedy = "Send the file again, whole, or end its last row with a line break."
        faults.add(Fault(table.place(number), "", "the file stops in the middle of this row", remedy))
    layout.lines = [line for line in layout.lines if line[0] not in unsound]


def _rows(layouts: list[Layout], context: Context, in_one_sequence: bool) -> list[tuple[str, Row]]:
    """Routes are read first, as orders may name their products. Rows come in the order of the file, prices last."""
    found: list[tuple[tuple[int, int], str, Row]] = []
    orders: Seen = {}
    periods: list[Period] = []
    for index, layout in sorted(enumerate(layouts), key=lambda item: item[1].kind != "route"):
        rows: Iterable[tuple[int, Row]] = ()
        if layout.kind == "price":
            periods += read_periods(layout, context)
        elif layout.kind == "order":
            rows = read_orders(layout, context, orders)
        else:
            rows = read_routes(layout, context) if layout.kind == "route" else read_reports(layout, context)
        found += [((0 if in_one_sequence else index, number), layout.table.place(number), row) for number, row in rows]
    found.sort(key=lambda item: item[0])
    return [*((place, row) for _, place, row in found), *price_rows(periods, context)]
