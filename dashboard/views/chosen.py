"""The order that was clicked or searched for, on a card beside the view."""

from typing import Any

import streamlit as st

from ...config.language import tr
from ...daemon.service import queries
from ..data.indexed_plan import Order
from ..data.visit import Visit
from ..figures.orders import order_card, with_rejected
from ..forms import order as order_form
from ..forms import step as step_form
from ..style.markup import Html, form_button, tag

CARD_PIXELS = 350


def choose(_: Visit, order: str | None, step: str | None) -> None:
    st.session_state.update({"chosen": order, "chosen-step": step})


def names() -> tuple[str | None, str | None]:
    """Of the order and of its step."""
    return st.session_state.get("chosen"), st.session_state.get("chosen-step")


def beside(visit: Visit) -> Any:
    """Draws the card, if an order is chosen, and returns the place to its left."""
    row, name = st.container(horizontal=True, key="beside"), names()[0]
    main = row.container(key="view")
    if name is not None:
        known = visit.schedule.orders
        if order := known.get(name) or with_rejected(visit.schedule, queries.rejected_orders(visit.site)).get(name):
            row.container(width=CARD_PIXELS, key="order").html(_card(visit, order))
    return main


def _card(visit: Visit, order: Order) -> Html:
    def buttons(actions: list[str], **more: Any) -> Html:
        labels = {action: tr(order_form.ACTIONS[action]) for action in actions if visit.may_act}
        each = (
            form_button(label, "order", order=order.name, action=action, **more) for action, label in labels.items()
        )
        return tag("div.actions", *each)

    step = visit.schedule.operation(*names()) or visit.schedule.current_step(order.name)
    of_order = [action for action in order_form.actions_for(visit.schedule, order) if action not in step_form.ACTIONS]
    of_step = buttons(step_form.actions_for(step), step=step.step) if step else Html()
    return order_card(visit, order, step, buttons(of_order), of_step)
