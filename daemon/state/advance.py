"""What publishing a plan does to the state: the floor now follows it and, if it is settled, its word binds."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...solvers.plan import Operation, Plan, Span
from ...solvers.problem import Order
from ...solvers.timeline import Dated, duration, within
from . import links
from .actuals import Actual, actuals
from .forgetting import OldStop, without_the_old
from .model import Booking, MachineRecord, OrderRecord, State
from .shift_change import shift_began
from .situation import Situation


class Publication(NamedTuple):
    """A verified plan, with what else the state must remember of it."""

    plan: Plan
    version: int
    settled: bool
    off: Mapping[str, Sequence[Span]]
    reasons: Mapping[str, str]
    drawn: Sequence[Dated] = ()


class Advance(NamedTuple):
    state: State
    closed: list[tuple[OrderRecord, list[Actual]]]  # these leave the working state
    decided: list[OrderRecord]  # the plan accepted, rejected or promised these
    old_stops: list[OldStop]
    shift_began: int


def operations_by_order(plan: Plan) -> dict[str, dict[str, Operation]]:
    by_order: dict[str, dict[str, Operation]] = {}
    for op in plan.operations:
        by_order.setdefault(op.order, {})[op.step] = op
    return by_order


def advance(situation: Situation, published: Publication) -> Advance:
    shop, state, now = situation.shop, situation.shop.state, situation.shop.now
    planned, rejected = operations_by_order(published.plan), set(published.plan.rejected)
    given = {order.name: order for order in situation.problem.orders}
    orders: dict[str, OrderRecord] = {}
    closed: dict[str, OrderRecord] = {}
    decided = []
    for name, before in state.orders.items():
        order = situation.past.laid_on(before)
        if name in planned:
            order = _planned(situation, order, given[name], planned[name], published)
        elif name in situation.finished:
            order = replace(order, plan=(), settled=(), pins={}, outcome="finished")
        else:
            order = _unplanned(order, now)
            if published.settled:
                order = replace(order, was_left_out=True)
            if published.settled and not order.outcome and (name in rejected or order.decision == "rejected"):
                reason = published.reasons.get(name, order.reason)
                order = replace(order, decision="rejected", promised=None, reason=reason, outcome="rejected")
                order = replace(order, withdrawals=(*order.withdrawals, now))
        if published.settled and order.decision and (order.decision, order.promised) != order.on_record:
            order = order.but(on_record=(order.decision, order.promised))
            decided.append(order)
        (closed if order.outcome else orders)[name] = order
    state = replace(
        state,
        orders={name: links.informed(order, closed) for name, order in orders.items()},
        superseded=(),
        machines=_machines(situation, published.off),
        drawn=tuple(published.drawn),
        loads=shop.loads_so_far(),
        known_until=now,
        latest=max(state.latest, now),
        version=published.version,
        planned_at=now,
    )
    if published.settled:
        state = replace(state, causes=(), settled_version=published.version)
    state, old_stops = without_the_old(shop.plant, state, now)
    leaving = [(order, actuals(shop, order)) for order in (*shop.state.superseded, *closed.values())]
    return Advance(state, leaving, decided, old_stops, shift_began(shop.plant, now))


def _planned(
    situation: Situation, order: OrderRecord, given: Order, ops: Mapping[str, Operation], published: Publication
) -> OrderRecord:
    machines, bookings, past = situation.shop.frame.machines, [], order.past
    for task in given.tasks:
        op = ops[task.step]
        if not task.started:
            speed = machines[op.machine].speed(op.start) if machines[op.machine].slow else 1.0
            bookings.append(Booking(op, duration(op.work) - task.work(op.machine, speed)))
        elif op != task.current and task.step in past and (order.name, task.step) not in situation.overdue:
            # The plan pauses the rest of it for a crew or for pieces.
            *earlier, stage = past[task.step]
            past = past | {task.step: (*earlier, replace(stage, ahead=tuple(within(op.work, stage.at, op.end))))}
    missed = order.missed
    if situation.slipped:
        known = {op.step for op in missed} | order.past.keys()
        missed += tuple(op for op, _ in order.plan if op[:2] in situation.slipped and op.step not in known)
    order = order.but(plan=tuple(bookings), past=past, missed=missed, outcome=None)
    if not published.settled and situation.has_slipped:
        # The slip is nobody's change, so later plans are compared with what has slipped.
        return order.but(settled=tuple(task.settled for task in given.tasks if task.settled and not task.started))
    if not published.settled:
        return order
    promise, end = published.plan.promises[order.name], max(op.end for op in ops.values())
    return order.but(
        settled=tuple(op for op, _ in bookings),
        decision="accepted",
        promised=promise,
        promise_limit=None,
        first_promise=order.first_promise or promise,
        put_back=(),
        settled_end=end,
        was_late=end > promise,
        was_left_out=False,
    )


def _unplanned(order: OrderRecord, now: int) -> OrderRecord:
    """Out of the plan, it holds no machine. It keeps the steps that it has finished, should it come back."""
    is_running = any(stages[-1].state == "running" for stages in order.past.values())
    withdrawals = (*order.withdrawals, now) if is_running and not order.outcome else order.withdrawals
    outcome = None if order.outcome == "finished" else order.outcome
    return replace(order, plan=(), withdrawals=withdrawals, outcome=outcome)


def _machines(situation: Situation, off: Mapping[str, Sequence[Span]]) -> dict[str, MachineRecord]:
    shop, past = situation.shop, situation.past
    return {
        name: MachineRecord(down=shop.down[name], setups=past.setups[name], on=machine.on, off=tuple(off.get(name, ())))
        for name, machine in past.machines.items()
    }
