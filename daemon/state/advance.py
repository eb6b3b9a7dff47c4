"""What publishing a plan does to the state: the floor now follows it and, if it is settled, its word binds."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...solvers.plan import Operation, Plan, Span
from . import downtime, prices
from .model import MachineRecord, OrderRecord, State
from .situation import Situation


class Publication(NamedTuple):
    """A verified plan, with what else the state must remember of it."""

    plan: Plan
    version: int
    settled: bool
    cost: float
    off: Mapping[str, Sequence[Span]]
    reasons: Mapping[str, str]


class Advance(NamedTuple):
    state: State
    closed: list[OrderRecord]  # these leave the working state
    decided: list[OrderRecord]  # the plan accepted, rejected or promised these


def operations_by_order(plan: Plan) -> dict[str, tuple[Operation, ...]]:
    by_order: dict[str, list[Operation]] = {}
    for op in plan.operations:
        by_order.setdefault(op.order, []).append(op)
    return {order: tuple(sorted(ops, key=lambda op: op.start)) for order, ops in by_order.items()}


def advance(situation: Situation, published: Publication) -> Advance:
    state, now = situation.shop.state, situation.shop.now
    planned, rejected = operations_by_order(published.plan), set(published.plan.rejected)
    orders, closed, decided = {}, [], []
    for name, before in state.orders.items():
        if name in planned:
            order = _planned(before, planned[name], published)
        else:
            order = _unplanned(before, situation)
            if published.settled and not order.outcome and (name in rejected or order.decision == "rejected"):
                reason = published.reasons.get(name, order.reason)
                order = replace(order, decision="rejected", promised=None, reason=reason, outcome="rejected")
        if published.settled and order.decision and (order.decision, order.promised) != order.on_record:
            order = replace(order, on_record=(order.decision, order.promised))
            decided.append(order)
        if order.outcome:
            closed.append(order)
        else:
            orders[name] = order
    state = replace(
        state,
        orders=orders,
        machines=state.machines | _machines(situation, published.off),
        prices=prices.laid_over(state.prices, (), now),
        latest=max(state.latest, now),
        version=published.version,
        planned_at=now,
    )
    if published.settled:
        state = replace(state, causes=(), settled_version=published.version, settled_cost=published.cost)
    return Advance(state, closed, decided)


def _planned(order: OrderRecord, ops: tuple[Operation, ...], published: Publication) -> OrderRecord:
    if not published.settled:
        return replace(order, plan=ops, outcome=None)
    promise = published.plan.promises[order.name]
    late = ops[-1].end > promise
    return replace(order, plan=ops, settled=ops, decision="accepted", promised=promise, was_late=late, outcome=None)


def _unplanned(order: OrderRecord, situation: Situation) -> OrderRecord:
    """It keeps the steps it has finished, should it come back. One that was under way is done again."""
    started = situation.past.started.get(order.name, ())
    if order.name in situation.finished:
        return replace(order, plan=started, settled=(), pins={}, outcome="finished")
    done = tuple(op for op in started if op.end <= situation.shop.now)
    broken_off = {op.step for op in started[len(done) :]}
    reports = tuple(report for report in order.reports if report.step not in broken_off or report.state == "scrapped")
    return replace(order, plan=done, reports=reports, outcome=None if order.outcome == "finished" else order.outcome)


def _machines(situation: Situation, off: Mapping[str, Sequence[Span]]) -> dict[str, MachineRecord]:
    shop, past = situation.shop, situation.past
    return {
        name: MachineRecord(
            reports=downtime.merged(shop.state.machine(name).reports, shop.now),
            down=shop.down[name],
            setups=past.setups[name],
            on=machine.on,
            off=tuple(off.get(name, ())),
        )
        for name, machine in past.machines.items()
    }
