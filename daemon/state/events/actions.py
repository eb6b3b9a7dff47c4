"""A planner's word on an order, a step, a stop or the plan."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from ....config.rows import ActionRow
from ....solvers.timeline import FOREVER
from ..model import OrderRecord, Pin
from ..times import epoch
from . import stops
from .folding import Folding
from .orders import amended, withdrawn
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
            links = tuple(link for link in order.links if row.after not in (None, link.after))
            if links == order.links:
                folding.tell("{} has no such link to lift. Name the order that waits, not the awaited one.", order.name)
            return replace(order, links=links)
        case "change":
            quantity, due = row.quantity or order.terms.quantity, epoch(row.due) or order.terms.due
            return amended(folding, order, replace(order.terms, quantity=quantity, due=due))
        case "first" if order.urgency != "first":
            return replace(_unplaced(order, _frozen_until(folding)), urgency="first")
        case "rush" | "normal":
            return replace(order, urgency=row.action)
        case "hold" if order.held_until != (until := epoch(row.at) or FOREVER):
            return _held(folding, order, until)
        case "resume" if order.held_until > folding.now:
            return replace(_unplaced(order, folding.now), held_until=0, settled=())
    return order


def _held(folding: Folding, order: OrderRecord, until: int) -> OrderRecord:
    """Until a time, what is running goes on. With no end, the order leaves the plan and its machines."""
    if until == FOREVER and any(course.state == "running" for course in folding.standing(order).courses.values()):
        folding.tell("{} is on hold, so its running step stops. Work that was not reported is done again.", order.name)
        order = withdrawn(order, folding.now)
    return replace(_unplaced(order, folding.now), held_until=until)


def _unplaced(order: OrderRecord, since: int) -> OrderRecord:
    """The next plan finds new places for the steps that were to start from then on."""
    return replace(order, plan=tuple(booking for booking in order.plan if booking.op.start < since))


def _frozen_until(folding: Folding) -> int:
    return folding.now + folding.plant.seconds(folding.plant.planning.freeze)


def _requoted(folding: Folding, order: OrderRecord) -> OrderRecord:
    """Its promise is made anew, and no later than it was. Only what is started or frozen keeps its place."""
    order = replace(_unplaced(order, _frozen_until(folding)), settled=())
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
