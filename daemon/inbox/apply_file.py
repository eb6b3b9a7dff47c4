"""From a file's bytes to the state with its rows, or to a refusal."""

from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from ...config.plant import Plant
from ...config.rows import ActionRow, PriceRow, Row
from ..reading import Reading, Refused, implausible, read_file
from ..reading.faults import MAX_FAULTS
from ..state.events import snapshots
from ..state.events.checks import Checker
from ..state.events.fold import Folded, fold
from ..state.events.folding import Folding
from ..state.model import Closed, Delivery, State
from ..state.wording import counted
from ..store.undo import Undone
from . import size

STATE_KINDS = {"machine", "shift", "resource"}


class Applied(NamedTuple):
    reading: Reading
    delivery: Delivery
    folded: Folded
    undone: Undone | None = None

    @property
    def undo(self) -> ActionRow | None:
        """The state cannot take this row by itself: it needs the site's records."""
        return next((row for row in self.reading.rows if _is_undo(row) and isinstance(row, ActionRow)), None)


def apply_file(
    name: str, data: bytes, plant: Plant, state: State, now: int, closed: Closed, limited: bool = True
) -> Applied:
    """Raises Refused; if `limited`, also for a file that would make the site too large to plan."""
    reading = _read(name, data, plant, state, now, closed)
    if limited:
        size.check_new_orders(reading.rows, state, closed)
    if len(reading.rows) > 1 and any(map(_is_undo, reading.rows)):
        raise Refused.whole("an undo must be the only row of its file", "Send the other rows in a file of their own.")
    while True:
        delivery = _delivery(name, reading, plant, now)
        folded = fold(plant, state, delivery, closed)
        if limited:
            size.check_growth(plant, state, folded)
        faults = Checker(plant, state, folded.state, now, closed).faults(reading.rows, reading.places)
        if plant.spelling.bad_rows == "refuse" and (first := list(islice(faults, MAX_FAULTS + 1))):
            raise Refused(first)
        if not (bad := list(faults)):
            break
        reading = reading.without(bad)
    warnings = [*reading.warnings, *_implausible(reading, folded, plant, state, now)]
    if reading.set_aside:
        rows = counted(len({fault.place for fault in reading.set_aside}), "row")
        warnings.append(f"{rows} set aside, to be corrected in rejected/. The first: {reading.set_aside[0]}")
    if why := snapshots.must_wait(Folding(plant, state, now, closed), delivery):
        delivery, warnings = replace(delivery, waits=True), [*warnings, why]
    if warnings:
        delivery = replace(delivery, warnings=tuple(warnings))
        folded = fold(plant, state, delivery, closed)
    return Applied(reading, delivery, folded)


def _is_undo(row: Row) -> bool:
    return isinstance(row, ActionRow) and row.action == "undo"


def _read(name: str, data: bytes, plant: Plant, state: State, now: int, closed: Closed) -> Reading:
    def read(routed: list[str]) -> Reading:
        return read_file(name, data, plant, state.product_routes, routed, orders=state.orders, now=now)

    routed = [order.name for order in state.orders.values() if order.route]
    # Closed orders grow without end, so they are only looked at when they might help.
    try:
        reading = read(routed)
    except Refused:
        if not (more := list(closed.with_own_route())):
            raise
        return read(routed + more)
    more = list(reading.set_aside_orders.intersection(closed.with_own_route())) if reading.set_aside_orders else []
    return read(routed + more) if more else reading


def _delivery(name: str, reading: Reading, plant: Plant, now: int) -> Delivery:
    patterns = (pattern for pattern in plant.spelling.snapshot if snapshots.fits(name, pattern))
    if reading.is_correction or (pattern := next(patterns, None)) is None:
        return Delivery(name, now, tuple(reading.rows))
    lists = {"order": "order" in reading.kinds, "machine": bool(reading.kinds & STATE_KINDS)}
    return Delivery(
        name=name,
        at=now,
        rows=tuple(reading.rows),
        pattern=pattern,
        lists=tuple(kind for kind, is_listed in lists.items() if is_listed),
        spared=tuple(sorted(reading.set_aside_orders)),
        has_bad_rows=bool(reading.set_aside),
    )


def _implausible(reading: Reading, folded: Folded, plant: Plant, state: State, now: int) -> list[str]:
    """Only what is new is judged, so that an hourly export does not repeat its warnings for ever."""
    if not folded.news:
        return []
    news = set(map(id, folded.news))
    has_new_prices = any(isinstance(row, PriceRow) for row in folded.news)
    # Rows whose time was filled in are copies, so all of their kind are judged.
    kinds = {row.kind for row in folded.news} - {"order", "route", "price"}
    placed = [
        (row, place)
        for row, place in zip(reading.rows, reading.places, strict=True)
        if id(row) in news or row.kind in kinds or (has_new_prices and isinstance(row, PriceRow))
    ]
    return implausible(
        [row for row, _ in placed],
        [place for _, place in placed],
        plant,
        now,
        prices=[price for *_, price in state.series.get("price", ())],
        quantities={
            name: order.terms.quantity for name, order in folded.before.entries.orders.items() if not order.outcome
        },
    )
