"""A new order, rush or not."""

import streamlit as st

from ...daemon.service import queries
from ..data.visit import Visit
from .request import Incomplete, Request, Values, required, time_field

TITLE = "New order"
# An hour of a rush order weighs this many hours of an ordinary one.
RUSH = 10


def fields(visit: Visit) -> None:
    if "form-products" not in st.session_state:
        st.session_state["form-products"] = queries.products(visit.site)
    order, product, quantity = st.columns([3, 4, 3])
    order.text_input("Order", key="form-order", max_chars=100, placeholder="Number or name")
    product.selectbox("Product", st.session_state["form-products"], None, key="form-product", placeholder="Choose")
    quantity.number_input("Quantity", 0.001, None, 1.0, 1.0, "%g", "form-quantity")
    due, revenue = st.columns([7, 3])
    with due:
        time_field("Wished for", "form-due", "if empty, Retakt names a date")
    revenue.number_input("Revenue", 0.0, None, None, 100.0, "%g", "form-revenue")
    st.toggle(f"Rush: each of its hours counts {RUSH} times as much as another order's", key="form-rush")


def can_try(_: Values) -> bool:
    return True


def request(visit: Visit, values: Values) -> Request:
    order = required({"order": values.get("form-order", "").strip()}, "order", "Give the order a number or name.")
    if order in visit.schedule.orders:
        raise Incomplete(f"There is an order {order} already. Choose another name.")
    product = required(values, "form-product", "Choose a product.")
    row = {"order": order, "product": product, "quantity": values["form-quantity"]}
    row |= {"due": values.get("form-due"), "revenue": values.get("form-revenue")}
    if not values.get("form-rush"):
        return Request(f"order {order}", row)
    hourly = RUSH * (queries.plant(visit.site).objective.late_cost or 1)
    return Request(f"rush order {order}", row | {"late_cost": hourly, "quote_cost": hourly})
