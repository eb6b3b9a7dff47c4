"""A word on an order: on one of its steps, on its terms, its urgency or its promise; or a decision overruled."""

import streamlit as st

from ...config.language import mark, number, tr
from ...daemon.service import queries
from ..data.indexed_plan import Order, Schedule
from ..data.visit import Visit
from ..figures.orders import with_rejected
from ..style.words import as_typed
from . import step
from .request import (
    Incomplete,
    Request,
    Values,
    choice,
    moment_fields,
    moment_of,
    moment_values,
    number_field,
    number_of,
    one_of,
    required,
)

TITLE = mark("Change an order")
ACTIONS = {
    "change": mark("Quantity or date"),
    **step.ACTIONS,
    "rush": mark("Rush"),
    "first": mark("Put first"),
    "normal": mark("No longer urgent"),
    "hold": mark("Hold"),
    "resume": mark("Resume"),
    "promise": mark("Promise"),
    "requote": mark("Promise anew"),
    "unlink": mark("Unlink"),
    "accept": mark("Accept"),
    "reject": mark("Reject"),
    "cancel": mark("Cancel order"),
}
MEANINGS = {
    "progress": mark("What really happened wins over what was planned."),
    "pin": mark("Keeps a step on a machine, at a time, or both, until you release it."),
    "release": mark("Takes the pin off a step."),
    "change": mark("What you set here holds until the order is sent with other terms."),
    "rush": mark("Each of its hours counts ten times as much as another order's."),
    "first": mark("It ends as early as it can, whatever that costs the others."),
    "normal": mark("It counts like any other order again."),
    "hold": mark("No more of it is started until then, or until you resume it."),
    "resume": mark("Ends the hold."),
    "promise": mark("Lateness then counts from the new date."),
    "requote": mark("Plans the order afresh, and promises it as early as it can be: never later than now promised."),
    "unlink": mark("The order no longer waits for other orders."),
    "accept": mark("Overrules the rejection: the order is planned, even if it ends past its deadline."),
    "reject": mark("Overrules the acceptance. You can accept the order again later."),
    "cancel": mark("Removes the order from the plan. To bring it back, undo this or send it again."),
}


def actions_for(schedule: Schedule, order: Order) -> list[str]:
    route = schedule.routes.get(order.name, [])
    possible = {action: True for op in route for action in step.actions_for(op)} | {
        "change": order.status != "rejected",
        "rush": bool(route) and order.urgency != "rush",
        "first": bool(route) and order.urgency != "first",
        "normal": order.urgency != "normal",
        "hold": bool(route) and not order.held,
        "resume": order.held,
        "promise": bool(route),
        "requote": bool(route) and order.promise != order.due,
        "unlink": bool(order.after),
        "accept": order.status == "rejected",
        "reject": bool(route) and order.optional,
        "cancel": True,
    }
    return [action for action in ACTIONS if possible.get(action)]


def fields(visit: Visit) -> None:
    orders = with_rejected(visit.schedule, queries.rejected_orders(visit.site))
    if (name := one_of(tr("Order"), "form-order", list(orders), tr("Choose"))) is None:
        return
    offered = {action: ACTIONS[action] for action in actions_for(visit.schedule, orders[name])}
    action = choice(tr("Action"), "form-action", offered)
    st.caption(tr(MEANINGS[action]))
    if action in step.ACTIONS:
        step.fields(visit, name, action)
    elif action == "promise":
        moment_fields(tr("New promise"), "form-promise")
    elif action == "hold":
        moment_fields(tr("Until (you resume it, if empty)"), "form-hold")
    elif action == "change":
        _terms_fields(visit, orders[name])


def request(visit: Visit, values: Values) -> Request:
    order, action = required(values, "form-order", tr("Choose an order.")), values.get("form-action", "")
    row: dict[str, object] = {"action": action, "order": order}
    if action in step.ACTIONS:
        return step.request(visit, values, order, action)
    if action == "change":
        return _changed(visit, values, row)
    if action == "hold" and (at := moment_of(visit, values, "form-hold")):
        what = tr("hold {order} until {time}", order=order, time=visit.schedule.time.words(at))
        return Request(what, [row | {"at": visit.schedule.time.exact(at)}])
    if action == "promise":
        if not (at := moment_of(visit, values, "form-promise", day_end=True)):
            raise Incomplete(tr("Give the new date."))
        what = tr("promise {order} for {time}", order=order, time=visit.schedule.time.due(at))
        return Request(what, [row | {"at": visit.schedule.time.exact(at)}])
    what = f"{tr(ACTIONS[action])}: {order}"
    return Request(what, [{"order": order, "status": "cancelled"} if action == "cancel" else row])


def _terms_fields(visit: Visit, order: Order) -> None:
    state = st.session_state
    if state.get("form-terms-of") != order.name or "form-quantity" not in state:
        due = moment_values(visit, "form-due", order.due, day_end=True) if order.due else {}
        state.update({"form-due-day": None, "form-due-time": None} | due)
        state.update({"form-terms-of": order.name, "form-quantity": as_typed(order.quantity)})
    quantity, date = st.columns([1, 2])
    with quantity:
        number_field(tr("Quantity"), "form-quantity")
    with date:
        moment_fields(tr("Wished"), "form-due")


def _changed(visit: Visit, values: Values, row: dict[str, object]) -> Request:
    """Only what differs is sent, so that the ERP keeps its say on the rest."""
    order, time = visit.schedule.orders.get(values["form-order"]), visit.schedule.time
    quantity = number_of(values, "form-quantity", least=0.001)
    due, parts = moment_of(visit, values, "form-due", day_end=True), []
    if order and quantity and quantity != order.quantity:
        row["quantity"] = quantity
        parts.append(f"{tr('Quantity')} {number(order.quantity)} → {number(quantity)}")
    if order and due and due // 60 != (order.due or 0) // 60:
        row["due"] = time.exact(due)
        parts.append(tr("wished {time}", time=time.due(due)))
    if not parts:
        raise Incomplete(tr("Change the quantity or the date."))
    return Request(f"{row['order']}: {', '.join(parts)}", [row])
