"""When a planner's action is undone, the work that it moved goes back to where it was."""

from dataclasses import replace

from ....solvers.plan import Operation
from ..model import Booking, OrderRecord, State


def put_back(state: State, before: State, after: State, now: int) -> State:
    """`before` and `after` are as the plans on either side of the action left them. What has moved since stays."""
    orders = {
        name: _returned(order, before.orders[name], after.orders.get(name, order), now)
        for name, order in state.orders.items()
        if name in before.orders and not order.outcome
    }
    return replace(state, orders=state.orders | orders)


def _returned(order: OrderRecord, before: OrderRecord, after: OrderRecord, now: int) -> OrderRecord:
    was, became, is_now = ({booking.op.step: booking for booking in each.plan} for each in (before, after, order))
    begun = {step for step, booking in is_now.items() if booking.op.start < now} | order.past.keys()
    back = {
        step: Booking(_not_before(booking.op, now), booking.extra)
        for step, booking in was.items()
        if step not in begun and booking != became.get(step) and is_now.get(step) in (None, became.get(step))
    }
    if not back or order.job != before.job:
        return order
    plan = sorted((is_now | back).values(), key=lambda booking: booking.op.start)
    return replace(order, plan=tuple(plan), put_back=(*order.put_back, *(booking.op for booking in back.values())))


def _not_before(op: Operation, now: int) -> Operation:
    delay = max(0, now - op.start)
    return op._replace(work=tuple((start + delay, end + delay) for start, end in op.work))
