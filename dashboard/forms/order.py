"""A word on an order in the plan: progress, a pin, a promise, or a decision overruled."""

import streamlit as st

from ...daemon.service import queries
from ..data.indexed_plan import Order, Schedule
from ..data.visit import Visit
from ..figures.orders import with_rejected
from .request import Incomplete, Request, Values, required, time_field

TITLE = "Change an order"
MEANINGS = {
    "Progress": "What really happened wins over what was planned.",
    "Pin": "Keeps a step on a machine, at a time, or both, until you release it.",
    "Release": "Takes the pin off a step.",
    "Promise": "Lateness then counts from the new date.",
    "Accept": "Overrules the rejection: the order is planned, even if it ends past its deadline.",
    "Reject": "Overrules the acceptance. You can accept the order again later.",
    "Cancel order": "Removes the order from the plan. To bring it back, send it again.",
}


def actions_for(schedule: Schedule, order: Order) -> list[str]:
    route = schedule.routes.get(order.name, [])
    possible = {
        "Progress": route,
        "Pin": not all(op.started for op in route),
        "Release": any(op.pinned for op in route),
        "Promise": route,
        "Accept": order.status == "rejected",
        "Reject": route and order.optional,
        "Cancel order": True,
    }
    return [action for action, allowed in possible.items() if allowed]


def fields(visit: Visit) -> None:
    orders = with_rejected(visit.schedule, queries.rejected_orders(visit.site))
    name = st.selectbox("Order", list(orders), None, key="form-order", placeholder="Choose an order")
    if name is None:
        return
    actions = actions_for(visit.schedule, orders[name])
    if st.session_state.get("form-action") not in actions:
        st.session_state["form-action"] = actions[0]
    action = st.segmented_control("Action", actions, required=True, key="form-action") or actions[0]
    st.caption(MEANINGS[action])
    if action == "Promise":
        time_field("New promise", "form-at", "plant time")
    elif action in ("Progress", "Pin", "Release"):
        _step_fields(visit, name, action)


def _step_fields(visit: Visit, order: str, action: str) -> None:
    route = visit.schedule.routes[order]
    steps = [op.step for op in route if action == "Progress" or (op.pinned if action == "Release" else not op.started)]
    under_way = next((op.step for op in route if op.end > visit.now and op.step in steps), None)
    if st.session_state.get("form-step") not in steps:
        st.session_state["form-step"] = under_way or next(iter(steps), None)
    left, right = st.columns(2)
    left.selectbox("Step", steps, key="form-step")
    if action == "Release":
        return
    right.selectbox("Machine", list(visit.schedule.machines), None, key="form-on", placeholder="As planned")
    if action == "Progress":
        states = ("Started", "Finished", "Scrapped")
        st.segmented_control("It was", states, default="Finished", required=True, key="form-state")
        time_field("At", "form-at", "now if empty")
    else:
        time_field("Start at", "form-at", "with machine and time both empty, it is pinned where it is")


def can_try(_: Values) -> bool:
    return False


def request(visit: Visit, values: Values) -> Request:
    order, action = required(values, "form-order", "Choose an order."), values["form-action"].lower()
    if action == "cancel order":
        return Request(f"cancel {order}", {"order": order, "status": "cancelled"})
    row = {"action": action, "order": order}
    if action in ("accept", "reject"):
        return Request(f"{action} {order}", row)
    if action == "promise":
        return Request(f"new promise for {order}", row | {"at": required(values, "form-at", "Give the new date.")})
    step = required(values, "form-step", f"{order} has no step to {action}.")
    if action == "release":
        return Request(f"release {order}, {step}", row | {"step": step})
    place = {"step": step, "machine": values.get("form-on"), "at": values.get("form-at")}
    if action == "progress":
        state = values["form-state"].lower()
        return Request(f"{order}, {step} {state}", {"order": order, "state": state} | place)
    if not place["machine"] and not place["at"]:
        planned = next((op for op in visit.schedule.routes.get(order, []) if op.step == step), None)
        if planned is None:
            raise Incomplete(f"{order} is no longer in the plan.")
        place |= {"machine": planned.machine, "at": visit.schedule.time.exact(planned.start)}
    return Request(f"pin {order}, {step}", row | place)
