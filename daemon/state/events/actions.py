"""A planner's word on an order, a step, a stop or the plan."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from ....config.rows import ActionRow
from ..model import OrderRecord, Pin
from ..times import epoch
from . import stops
from .folding import Folding
from .orders import withdrawn
from .progress import step_named


def take(folding: Folding, rows: Sequence[ActionRow]) -> None:
    for row in rows:
        if row.action == "reschedule":
            folding.news.append(row)
        elif row.action == "call_off":
            found = stops.stops_to_call_off(folding, row.machine or "", epoch(row.at))
            if [stop for stop in found if stops.call_off(folding, row.machine or "", *stop)]:
                folding.news.append(row)
        elif row.action == "requote" and not row.order:
            for order in [order for order in folding.state.orders.values() if not order.outcome]:
                folding.update(_requoted(folding, order))
            folding.news.append(row)
        elif (named := folding.find(row.order)) and named.outcome in (None, "rejected"):
            filled = _filled_in(folding, named, row)
            folding.update(_acted_on(folding, named, filled), filled)


def _acted_on(folding: Folding, order: OrderRecord, row: ActionRow) -> OrderRecord:
    match row.action:
        case "pin" if row.step and (row.machine or row.at):
            return replace(order, pins=order.pins | {row.step: Pin(row.machine, epoch(row.at))})
        case "release":
            return replace(order, pins={step: pin for step, pin in order.pins.items() if row.step not in (None, step)})
        case "reject" if order.decision != "rejected":
            order = withdrawn(order, folding.now)
            return replace(order, decision="rejected", promised=None, by_planner=True, reason="rejected by the planner")
        case "accept" if order.decision != "accepted":
            return replace(order, decision="accepted", by_planner=False, reason="", outcome=None)
        case "promise":
            return replace(order, decision="accepted", promised=epoch(row.at), by_planner=True, reason="", outcome=None)
        case "requote":
            return _requoted(folding, replace(order, by_planner=False))
        case "unlink":
            return replace(order, links=tuple(link for link in order.links if row.after not in (None, link.after)))
    return order


def _requoted(folding: Folding, order: OrderRecord) -> OrderRecord:
    """Its promise is made anew, and no later than it was. Only what is started or frozen keeps its place."""
    frozen_until = folding.now + folding.plant.seconds(folding.plant.planning.freeze)
    order = replace(order, plan=tuple(booking for booking in order.plan if booking.op.start < frozen_until), settled=())
    if order.promised is None or order.by_planner:
        return order
    return replace(order, promised=None, promise_limit=order.promised)


def _filled_in(folding: Folding, order: OrderRecord, row: ActionRow) -> ActionRow:
    """With its step spelled as in the route, and a bare pin where the step is planned."""
    if row.step and (route := folding.routes.of(order)):
        row = row.model_copy(update={"step": step_named(folding, order, route, row.step) or row.step})
    planned = next((op for op, _ in order.plan if op.step == row.step), None)
    if row.action != "pin" or row.machine or row.at or not planned:
        return row
    start = datetime.fromtimestamp(planned.start, folding.plant.zone)
    return row.model_copy(update={"machine": planned.machine, "at": start})
