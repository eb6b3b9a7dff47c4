"""Orders as a table, and one order as a card."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from ...config.language import mark, number, tr
from ...daemon.service.queries import RejectedOrder
from ...solvers.timeline import FOREVER, HOUR, duration, within
from ..data.indexed_plan import Operation, Order, Schedule
from ..data.visit import Visit
from ..style.markup import (
    Html,
    badge,
    button,
    facts,
    gauge,
    heading,
    joined,
    note,
    order_link,
    picked,
    table,
    table_row,
    tag,
    two_lines,
)
from ..style.told import told
from ..style.words import amount, lasting, percent
from .operations import pieces, remarks, state_badge

# The order in which they need the planner.
STANDINGS = (
    *(mark("Past deadline"), mark("Late")),
    *(mark("Set aside"), mark("Waiting"), mark("Rejected"), mark("On hold")),
    mark("On time"),
)
SORTINGS: dict[str, Callable[[Order], Any]] = {
    mark("Order"): lambda order: (len(order.name), order.name),
    mark("Customer"): lambda order: order.customer.casefold(),
    mark("Product"): lambda order: order.product.casefold(),
    mark("Promised"): lambda order: order.promise or FOREVER,
    mark("Planned end"): lambda order: order.end or FOREVER,
    mark("Standing"): lambda order: (STANDINGS.index(order.standing), order.slack or 0),
}


def with_rejected(schedule: Schedule, rejected: Sequence[RejectedOrder]) -> dict[str, Order]:
    """The plan's orders, and those that earlier plans rejected: a planner may still overrule that."""
    earlier = {
        o.order: Order(
            *(o.order, "rejected", o.product or "", o.quantity, o.revenue, o.reason),
            int(o.due.timestamp()) if o.due else None,
        )
        for o in rejected
        if o.order not in schedule.orders
    }
    return schedule.orders | earlier


def verdict(order: Order) -> tuple[str, str]:
    """A tone, and how the order stands."""
    if order.slack is None:
        return "warn", tr(order.standing)
    if order.past_deadline:
        return "bad", tr("Past deadline")
    return ("bad", tr("{length} late", length=lasting(order.late))) if order.late else ("good", tr("On time"))


def chance(visit: Visit, order: Order) -> str | None:
    """No simulation can tell of certainty."""
    if (share := visit.chances.get(order.name)) is None or order.end is None:
        return None
    return "> 99%" if share > 0.99 else "< 1%" if share < 0.01 else percent(share)


def marks(order: Order) -> Iterator[Html]:
    if order.urgency != "normal":
        yield badge("info", tr("rush") if order.urgency == "rush" else tr("first"))
    if order.held and order.end:
        yield badge("warn", tr("On hold"))
    if order.scrap:
        yield badge("warn", tr("{n} short", n=number(order.scrap)))


def order_table(visit: Visit, orders: Iterable[Order], sorting: str, chosen: str | None) -> Html:
    schedule, at_risk = visit.schedule, set(visit.at_risk)

    def head(name: str) -> Html:
        return button(tr(name) + " ▾" * (name == sorting), "set", "sorting", name, look="link")

    def row(order: Order) -> Html:
        tone, standing = ("warn", tr("At risk")) if order.name in at_risk else verdict(order)
        wished = order.due and order.due != order.promise and tr("wished {time}", time=schedule.time.due(order.due))
        spare = tr("{length} to spare", length=lasting(order.slack)) if order.slack and not order.late else None
        priority = order.priority and tr("priority {priority}", priority=order.priority)
        cells = (
            two_lines(order_link(order.name), priority),
            order.customer,
            two_lines(order.goods, order.notes),
            two_lines(schedule.time.due(order.promise) if order.promise else "", wished or None),
            schedule.time.words(order.end) if order.end else "",
            two_lines(joined([badge(tone, standing), *marks(order)]), spare),
            chance(visit, order),
            _progress(schedule, order),
            told(order.reason),
        )
        look = f"{tone}.{'chosen' * (order.name == chosen)}"
        return table_row(cells, look, data_pick=picked("order", order.name, None))

    has_customers = any(order.customer for order in schedule.orders.values())
    headings = [*map(head, SORTINGS), tr("Chance"), tr("Progress"), tr("Reason")]
    return table(headings, map(row, orders), "orders" if has_customers else "orders.no-customers")


def share_done(schedule: Schedule, order: Order) -> float:
    """Of its hours of work."""
    route = schedule.routes.get(order.name, [])
    done = sum(duration(within(op.work, op.start, schedule.now)) for op in route if op.start < schedule.now)
    return done / (sum(duration(op.work) for op in route) or 1)


def _progress(schedule: Schedule, order: Order) -> Html | None:
    if not (op := schedule.current_step(order.name)):
        return None
    route = schedule.routes[order.name]
    step = f"{route.index(op) + 1}/{len(route)} {op.step} "
    return joined([step, state_badge(op), gauge(share_done(schedule, order)), tag("small", ", ".join(pieces(op)))])


def order_rows(visit: Visit, orders: Iterable[Order]) -> list[dict[str, Any]]:
    """For Excel."""
    schedule, chances = visit.schedule, visit.chances

    def local(moment: int | None) -> Any:
        return moment and schedule.time.local(moment)

    def due(moment: int | None) -> Any:
        is_a_day = moment and schedule.time.clock(moment) == "00:00"
        return schedule.time.local(moment - 1).date().isoformat() if moment and is_a_day else local(moment)

    return [
        {
            "Order": order.name,
            "Status": order.standing,
            "Product": order.product,
            "Quantity": order.quantity,
            "Wished": due(order.due),
            "Promised": due(order.promise),
            "Planned end": local(order.end),
            "Slack (h)": None if order.slack is None else round(order.slack / HOUR, 2),
            "Late (h)": round(order.late / HOUR, 2) if order.late else None,
            "Early (h)": round(order.slack / HOUR, 2) if order.slack and not order.late else None,
            "Deadline": due(order.deadline),
            "Revenue": float(order.revenue) or None,
            "Reason": order.reason,
            "Customer": order.customer,
            "Priority": order.priority,
            "Notes": order.notes,
            "Step": (op := schedule.current_step(order.name)) and op.step,
            "Chance": chances.get(order.name),
        }
        for order in orders
    ]


def order_card(visit: Visit, order: Order, step: Operation | None, actions: Html, step_actions: Html) -> Html:
    """The `step_actions` stand under their `step`."""
    schedule = visit.schedule

    def due(moment: int | None) -> str | None:
        return None if moment is None else schedule.time.due(moment)

    def links(names: Iterable[str]) -> Html:
        return joined(order_link(name) if name in schedule.orders else f"{name} " for name in names)

    def step_row(op: Operation) -> Html:
        name = tag("div", button(op.step, "order", op.order, op.step, look="link"), tag("small", op.machine))
        more = tag("small", state_badge(op), " ", ", ".join(remarks(schedule, op)))
        when = tag("div", schedule.time.between(op.start, op.end), more)
        return tag(f"li.{'chosen' * (op is step)}", name, when, step_actions if op is step else None)

    tone, standing = ("warn", tr("At risk")) if order.name in visit.at_risk else verdict(order)
    spare = tr("{length} to spare", length=lasting(order.slack)) if order.slack and not order.late else None
    delivered = number(order.quantity - order.scrap)
    short = tr("{n} scrapped, so it delivers {left}", n=number(order.scrap), left=delivered)
    known = {
        tr("Customer"): order.customer,
        tr("Priority"): order.priority,
        tr("Urgency"): {"rush": tr("rush"), "first": tr("first")}.get(order.urgency),
        tr("Held until"): (order.held and order.held_until and schedule.time.words(order.held_until)) or None,
        tr("Set by you"): ", ".join(tr("Wished") if term == "due" else tr("Quantity") for term in order.overruled),
        tr("Wished"): due(order.due) if order.due != order.promise else None,
        tr("Wished at latest"): due(order.due_latest),
        tr("Promised"): due(order.promise),
        tr("Chance of that"): chance(visit, order),
        tr("Planned end"): schedule.time.words(order.end) if order.end else None,
        tr("Deadline"): due(order.deadline),
        tr("Revenue"): amount(order.revenue, schedule.currency) if order.revenue else None,
        tr("Waits for"): links(order.after),
        tr("Awaited by"): links(schedule.waiting_for.get(order.name, ())),
        tr("Notes"): order.notes,
    }
    return tag(
        "aside.panel.stack.order",
        button("✕", "order", None, None, look="close", aria_label=tr("Close")),
        heading(order.name, order.goods),
        note(tone, standing, told(order.reason), spare),
        note("warn", tr("Short"), short) if order.scrap else None,
        facts(known.items()),
        tag("ol.route", *map(step_row, schedule.routes.get(order.name, []))),
        actions,
    )
