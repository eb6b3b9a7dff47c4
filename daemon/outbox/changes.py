"""How a plan differs from the last settled one."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from ...solvers.energy import charges
from ...solvers.plan import Operation, Plan
from ...solvers.timeline import DAY
from ...solvers.verifier import Verdict
from ...solvers.verifier.costs import costs
from ...solvers.verifier.floor import Delivery, Floor
from ..document import Changes, OrderEntry
from ..state.model import OrderRecord
from ..state.situation import Situation

# A late order is much later if it ends a day later, or twice as late and at least this much later.
NOTICEABLE = DAY // 6

Places = Mapping[tuple[str, str], Operation]


def changes(situation: Situation, plan: Plan, verdict: Verdict, orders: list[OrderEntry]) -> Changes:
    records, ends = situation.shop.state.orders, verdict.floor.ends
    settled = _settled_places(situation)
    unstarted = (step.operation for step in verdict.floor.unstarted)
    pairs = [(was, op) for op in unstarted if (was := settled.get((op.order, op.step), op)) != op]
    accepted = [(records[o["order"]], o["late_hours"] > 0) for o in orders if o["status"] == "accepted"]
    dropped = [(records[o["order"]], o["status"]) for o in orders if o["status"] in ("rejected", "set_aside")]
    same = {order.name for order, _ in accepted if (order.settled or order.settled_end) and not order.was_left_out}
    before = _costs_as_settled(situation, plan, settled, same)
    after = costs_of(verdict, plan, same)
    lost = sum(order.terms.revenue for order, status in dropped if status == "rejected" and order.settled_end)
    after |= {kind: after[kind] + lost for kind in ("total", "lost_revenue")}
    return Changes(
        since=situation.shop.state.settled_version,
        moved=sum((was.machine, was.start) != (op.machine, op.start) for was, op in pairs),
        reassigned=sum(was.machine != op.machine for was, op in pairs),
        new=[order.name for order, _ in accepted if not (order.settled or order.settled_end)],
        newly_late=[order.name for order, late in accepted if late and not order.was_late],
        no_longer_late=[order.name for order, late in accepted if order.was_late and not late],
        cost=round(after["total"] - before["total"], 4),
        costs_before=before,
        costs_after=after,
        rejected=[o.name for o, status in dropped if status == "rejected" or not (o.was_left_out or o.is_on_hold)],
        much_later=[order.name for order, late in accepted if late and _is_much_later(order, ends[order.name])],
    )


def costs_of(verdict: Verdict, plan: Plan, orders: Collection[str]) -> dict[str, float]:
    """What a plan costs for these of its accepted orders alone."""
    problem = verdict.floor.problem
    if len(orders) == len(problem.orders):
        return _rounded(verdict.costs)
    problem = replace(problem, orders=tuple(order for order in problem.orders if order.name in orders))
    return _priced(Floor(problem, plan))


def _settled_places(situation: Situation) -> Places:
    """Work that has only slipped with the clock counts from where it has slipped to."""
    places: dict[tuple[str, str], Operation] = {}
    for order in situation.problem.orders:
        record = situation.shop.state.orders[order.name]
        for op in record.settled:
            places[op.order, op.step] = op
        if situation.has_slipped and not record.put_back:
            places |= {task.settled[:2]: task.settled for task in order.tasks if task.settled}
    return places


def _costs_as_settled(situation: Situation, plan: Plan, settled: Places, same: Collection[str]) -> dict[str, float]:
    """The last settled plan from now on, as if nothing had come in its way."""
    problem, records = situation.problem, situation.shop.state.orders
    floor = Floor(
        replace(problem, orders=tuple(order for order in problem.orders if order.name in same)),
        replace(
            plan,
            operations=tuple([settled.get((op.order, op.step), op) for op in plan.operations]),
            promises={name: records[name].on_record[1] or plan.promises[name] for name in same},
        ),
    )
    # Work that had started by then has no settled place, and may have been held up since.
    floor.deliveries = [
        Delivery(order, records[order.name].settled_end or end, promise) for order, end, promise in floor.deliveries
    ]
    found = _priced(floor)
    return found | {"changes": 0.0, "total": round(found["total"] - found["changes"], 4)}


def _priced(floor: Floor) -> dict[str, float]:
    bill, demand = charges(floor)
    floor.last_end = max([floor.now, *(delivery.end for delivery in floor.deliveries)])
    return _rounded(costs(floor, bill, demand))


def _rounded(parts: Mapping[str, float]) -> dict[str, float]:
    return {kind: round(cost, 4) for kind, cost in parts.items()}


def _is_much_later(order: OrderRecord, end: int) -> bool:
    was, promise = order.settled_end, order.on_record[1]
    if not (order.was_late and was and promise):
        return False
    return end - was >= min(DAY, max(NOTICEABLE, was - promise))
