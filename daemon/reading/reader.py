"""One file, from bytes to rows."""

import gc
import math
import time
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime, timezone
from typing import Any

from ...config.plant import Plant
from ...config.rows import Row
from .bad_rows import Origins
from .columns.context import Context
from .columns.dialect import settle_dialect
from .columns.headings import by_heading
from .columns.layout import Layout
from .columns.misfits import Misfits, misfits_in
from .columns.summaries import skip_summaries
from .faults import MAX_FAULTS, Faults, Refused, by_place, quoted
from .formats.opening import open_file
from .kinds.actions import read_actions
from .kinds.links import read_links
from .kinds.operations import read_operations
from .kinds.orders import Seen, read_orders
from .kinds.periods import Period
from .kinds.power import read_power
from .kinds.prices import price_rows, read_prices
from .kinds.progress import read_progress
from .kinds.routes import read_routes
from .kinds.states import read_states
from .result import Reading
from .table import Source
from .tables import layouts_of
from .values.words import Names

NO_SUCH_PRODUCT = "Add it to plant.toml, or send its route first; an order with no product waits for its own route."
READERS = {
    "route": read_routes,
    "machine": read_states,
    "progress": read_progress,
    "link": read_links,
    "power": read_power,
    "action": read_actions,
}
MAX_WARNINGS = 20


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
    name: str,
    data: bytes,
    plant: Plant,
    products: Collection[str] = (),
    routed: Collection[str] = (),
    orders: Collection[str] = (),
    now: float | None = None,
) -> Reading:
    """Earlier files have added `products` and `orders`, and given the orders in `routed` routes of their own."""
    mapped, sets_aside = by_heading(plant.spelling.columns), plant.spelling.bad_rows == "set_aside"
    source = open_file(name, data, plant, products, mapped)

    def read_without(misfits: Misfits) -> Reading:
        opened = replace(source, notes=[*source.notes], warnings=[*source.warnings])
        faults = Faults(math.inf if sets_aside else MAX_FAULTS)
        names = {
            "machine": Names("machine", plant.machines, former={m.was: n for n, m in plant.machines.items() if m.was}),
            "product": Names("product", [*plant.products, *products], NO_SUCH_PRODUCT),
        }
        layouts = layouts_of(opened, plant, mapped, names, faults, misfits)
        context = Context(
            plant,
            _moment(now, plant),
            settle_dialect(opened, layouts, plant),
            names["machine"],
            names["product"],
            orders,
            set(routed),
            faults,
        )
        try:
            placed = _rows(layouts, context, in_one_sequence=source.is_json)
        except Refused as refused:
            if more := misfits_in(layouts, refused.faults, sets_aside, misfits):
                return read_without(misfits | more)
            raise
        if more := misfits_in(layouts, faults, sets_aside, misfits):
            return read_without(misfits | more)
        if faults and not sets_aside:
            raise Refused(sorted(faults, key=by_place))
        return _reading(placed, opened, layouts, context).without(faults)

    try:
        return read_without({})
    except Refused as refused:
        last_places = [table.place(table.lines[-1][0]) for table in source.tables if table.lines]
        refused.unfinished |= source.open_ended and any(fault.place in last_places for fault in refused.faults)
        raise


def _moment(now: float | None, plant: Plant) -> datetime:
    local = datetime.fromtimestamp(int(time.time() if now is None else now), plant.zone)
    return local.astimezone(timezone(local.utcoffset() or local - local))


def _rows(layouts: list[Layout], context: Context, in_one_sequence: bool) -> list[tuple[str, Row]]:
    """Routes are read first, as orders may name their products. Rows come in the order of the file, prices last."""
    found: list[tuple[tuple[int, int], str, Row]] = []
    orders: Seen = {}
    periods: list[Period] = []
    for index, layout in sorted(enumerate(layouts), key=lambda item: {"route": 0, "operation": 2}.get(item[1].kind, 1)):
        skip_summaries(layout, context)
        rows: Iterable[tuple[int, Any]] = ()
        if layout.kind == "price":
            periods += read_prices(layout, context)
        elif layout.kind in ("order", "operation"):
            rows = (read_orders if layout.kind == "order" else read_operations)(layout, context, orders)
        else:
            rows = READERS[layout.kind](layout, context)
        table, rows = 0 if in_one_sequence else index, list(rows)
        # The rows of a route come in the order of its steps, in the places that its lines have among the others.
        turns = sorted(line for line, _ in rows)
        rows = rows if layout.kind in ("route", "operation") else sorted(rows, key=lambda row: row[0])
        found += [((table, turn), layout.table.place(line), row) for turn, (line, row) in zip(turns, rows, strict=True)]
    found.sort(key=lambda item: item[0])
    return [*((place, row) for _, place, row in found), *price_rows(periods, context)]


def _reading(placed: list[tuple[str, Row]], source: Source, layouts: list[Layout], context: Context) -> Reading:
    renamed = [f"{quoted(old)} is read as the machine {new}" for old, new in context.machines.renamed.items()]
    warnings = [*source.warnings, *(warning for layout in layouts for warning in layout.warnings)]
    if len(warnings) > MAX_WARNINGS:
        warnings[MAX_WARNINGS:] = [f"There are {len(warnings) - MAX_WARNINGS:,} more warnings on this file."]
    kinds = {layout.kind for layout in layouts}
    return Reading(
        rows=[row for _, row in placed],
        places=[place for place, _ in placed],
        notes=[*source.notes, *context.dialect.notes, *(note for one in layouts for note in one.receipt()), *renamed],
        open_ended=source.open_ended,
        warnings=warnings,
        columns=[reading for layout in layouts for reading in layout.readings()],
        kinds=frozenset(kinds - {"operation"} | {"order", "route", "progress"} if "operation" in kinds else kinds),
        is_correction=any(layout.is_correction for layout in layouts),
        origins=Origins(source, layouts, context.dialect.hints),
    )
