"""How much a site may have open. A site that is above this already goes on, and takes any file that adds nothing."""

from collections.abc import Sequence

from ...config.plant import Plant
from ...config.rows import OrderRow, Row
from ..reading import Refused
from ..state.events.fold import Folded
from ..state.model import Closed, State
from ..state.route_choice import RouteChoice

MAX_OPEN = {"orders": 80_000, "operations": 400_000}


def check_new_orders(rows: Sequence[Row], state: State, closed: Closed) -> None:
    """Refuses a huge export before any work is spent on it."""
    if len(rows) > MAX_OPEN["orders"]:
        sent = {row.order for row in rows if isinstance(row, OrderRow) and row.status == "open"}
        new = sum(closed.closed_order(name) is None for name in sent - state.orders.keys())
        if new > MAX_OPEN["orders"]:
            raise _too_many("orders", f"{new:,} new orders open, beside {len(state.orders):,} others")


def check_growth(plant: Plant, before: State, folded: Folded) -> None:
    if any(row.kind in ("order", "route") for row in folded.news):
        for what, count in _open(plant, folded.state).items():
            if count > MAX_OPEN[what] and count > _open(plant, before)[what]:
                raise _too_many(what, f"{count:,} {what} open")


def _open(plant: Plant, state: State) -> dict[str, int]:
    routes = RouteChoice(plant, state)
    orders = [order for order in state.orders.values() if not order.outcome]
    of_products = (routes.of_product(o.terms.product) for o in orders if o.terms.product and not o.route)
    own_steps = sum(len({row.step for row in order.route}) for order in orders if order.route)
    return {"orders": len(orders), "operations": own_steps + sum(len(route.steps) for route in of_products if route)}


def _too_many(what: str, outcome: str) -> Refused:
    return Refused.whole(
        f"it would leave {outcome}, and a site plans at most {MAX_OPEN[what]:,}",
        "Export only the orders that are open, and due in the coming months.",
    )
