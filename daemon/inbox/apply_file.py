"""From a file's bytes to the state with its rows, or to a refusal."""

from typing import NamedTuple

from ...config.plant import Plant
from ...config.rows import ActionRow, OrderRow, ProgressRow, RouteRow, Row
from ..reading import Reading, Refused, read_file
from ..state.checks import Checker
from ..state.fold import fold
from ..state.model import ClosedOrders, State


class Applied(NamedTuple):
    reading: Reading
    state: State
    news: list[Row]


def apply_file(name: str, data: bytes, plant: Plant, state: State, now: int, closed: ClosedOrders) -> Applied:
    reading = _read(name, data, plant, state, closed)
    rows = reading.rows
    if any(isinstance(row, ProgressRow | ActionRow) for row in rows):
        # A workbook may report on orders that it brings itself.
        brought = fold(state, [row for row in rows if isinstance(row, OrderRow | RouteRow)], now, plant.zone, closed)
        rows = list(map(Checker(plant, brought.state, now, closed).respelled, rows))
    after, news = fold(state, rows, now, plant.zone, closed)
    if faults := Checker(plant, after, now, closed).faults(rows, reading.places, state):
        raise Refused(faults)
    return Applied(reading, after, news)


def _read(name: str, data: bytes, plant: Plant, state: State, closed: ClosedOrders) -> Reading:
    routed = [order.name for order in state.orders.values() if order.route]
    try:
        return read_file(name, data, plant, state.product_routes, routed)
    except Refused:
        # Closed orders grow without end, so they are only looked at when they might help.
        if not (more := list(closed.with_own_route())):
            raise
    return read_file(name, data, plant, state.product_routes, routed + more)
