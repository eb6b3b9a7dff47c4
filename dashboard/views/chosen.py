"""The order that was clicked or searched for, on a card beside the schedule or the table of orders."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from ..controls import widgets
from ..data.indexed_plan import Order
from ..data.visit import Visit
from ..figures.orders import order_card
from ..forms import panel
from ..forms.order import actions_for

CARD_PIXELS = 340


def choose(order: str | None) -> None:
    st.session_state["chosen"] = order


def among(orders: Mapping[str, Order]) -> Order | None:
    return orders.get(st.session_state.get("chosen", ""))


def beside(visit: Visit, order: Order | None) -> Any:
    """Draws the card, if an order is chosen, and returns the place to its left."""
    row = st.container(horizontal=True, key="beside")
    main = row.container()
    if order:
        with row, widgets.card("order", width=CARD_PIXELS):
            st.html(order_card(visit.schedule, order))
            st.button(":material/close:", key="close", type="tertiary", help="Close", on_click=choose, args=(None,))
            with st.container(horizontal=True, gap="xsmall"):
                for action in actions_for(visit.schedule, order) if visit.may_act else ():
                    st.button(action, key=f"act-{action}", on_click=panel.begin_on_order, args=(action,))
    return main
