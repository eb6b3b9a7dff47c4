"""How a plan differs from the last settled one."""

from ...solvers.plan import Plan
from ..document import Changes, OrderEntry
from ..state.situation import Situation


def changes(situation: Situation, plan: Plan, orders: list[OrderEntry], cost: float) -> Changes:
    state = situation.shop.state
    settled = {
        (order.name, task.step): task.settled
        for order in situation.problem.orders
        for task in order.tasks
        if task.settled and not task.started
    }
    pairs = [(settled[op[:2]], op) for op in plan.operations if op[:2] in settled]
    accepted = [(state.orders[o["order"]], o["late_hours"] > 0) for o in orders if o["status"] == "accepted"]
    return Changes(
        since=state.settled_version,
        moved=sum((was.machine, was.start) != (op.machine, op.start) for was, op in pairs),
        reassigned=sum(was.machine != op.machine for was, op in pairs),
        new=[order.name for order, _ in accepted if not order.settled],
        newly_late=[order.name for order, late in accepted if late and not order.was_late],
        no_longer_late=[order.name for order, late in accepted if order.was_late and not late],
        cost=round(cost - state.settled_cost, 4),
    )
