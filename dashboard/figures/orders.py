"""Orders as a table, and one order as a card."""

from collections.abc import Iterable, Sequence
from typing import Any

from ...daemon.service.queries import RejectedOrder
from ...solvers.timeline import HOUR
from ..data.indexed_plan import Order, Schedule
from ..style.markup import Html, facts, heading, note, table, tag
from ..style.words import amount, lasting

# The order in which they need the planner.
STANDINGS = ("Past deadline", "Late", "Set aside", "Waiting", "Rejected", "On time")


def with_rejected(schedule: Schedule, rejected: Sequence[RejectedOrder]) -> dict[str, Order]:
    """The plan's orders, and those that earlier plans rejected: a planner may still overrule that."""
    earlier = {
        o.order: Order(
            o.order,
            "rejected",
            o.product or "",
            o.quantity,
            o.revenue,
            o.reason,
            int(o.due.timestamp()) if o.due else None,
        )
        for o in rejected
        if o.order not in schedule.orders
    }
    return schedule.orders | earlier


def order_rows(schedule: Schedule, orders: Iterable[Order]) -> list[dict[str, Any]]:
    def local(moment: int | None) -> Any:
        return moment and schedule.time.local(moment)

    return [
        {
            "Order": order.name,
            "Status": order.standing,
            "Product": order.product,
            "Quantity": round(order.quantity) if order.quantity % 1 == 0 else order.quantity,
            "Wished": local(order.due),
            "Promised": local(order.promise),
            "Planned end": local(order.end),
            "Slack (h)": None if order.slack is None else round(order.slack / HOUR, 2),
            "Late (h)": round(order.late / HOUR, 2) if order.late else None,
            "Early (h)": round(order.slack / HOUR, 2) if order.slack and not order.late else None,
            "Deadline": local(order.deadline),
            "Revenue": float(order.revenue) or None,
            "Reason": order.reason,
        }
        for order in sorted(orders, key=lambda order: (STANDINGS.index(order.standing), order.slack or 0))
    ]


def order_card(schedule: Schedule, order: Order) -> Html:
    def words(moment: int | None) -> str | None:
        return None if moment is None else schedule.time.words(moment)

    if order.slack is None:
        verdict = note("warn", f"{order.standing}.", order.reason)
    elif order.late or order.past_deadline:
        verdict = note("bad", f"{order.standing}{f' by {lasting(order.late)}' if order.late else ''}.", order.reason)
    else:
        verdict = note("good", "On time.", f"{lasting(order.slack)} to spare" if order.slack else "No time to spare")
    dates = {"Wished": order.due, "Wished at latest": order.due_latest, "Promised": order.promise}
    dates |= {"Planned end": order.end, "Deadline": order.deadline}
    revenue = amount(order.revenue, schedule.currency) if order.revenue else None
    route = [
        (
            tag("span", op.step, tag("small", op.machine) if op.machine != op.step else None),
            tag("span", schedule.time.between(op.start, op.end), tag("small", ", ".join(op.remarks))),
        )
        for op in schedule.routes.get(order.name, [])
    ]
    return tag(
        "div.stack.order",
        heading(order.name, order.goods),
        verdict,
        facts([*((name, words(moment)) for name, moment in dates.items()), ("Revenue", revenue)]),
        table(("Step", "When"), route) if route else None,
    )
