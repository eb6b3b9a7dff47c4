"""A new order, rush or not."""

import streamlit as st

from ...config.language import mark, number, tr
from ...daemon.service import queries
from ..data.visit import Visit
from .request import (
    Incomplete,
    Request,
    Values,
    given_number,
    moment_fields,
    moment_of,
    number_field,
    number_of,
    one_of,
    required,
)

TITLE = mark("New order")


def fields(visit: Visit) -> None:
    if "form-products" not in st.session_state:
        st.session_state["form-products"] = queries.products(visit.site)
    order, product, quantity = st.columns([3, 4, 3])
    order.text_input(tr("Order"), key="form-order", max_chars=100, placeholder=tr("Number or name"))
    with product:
        one_of(tr("Product"), "form-product", st.session_state["form-products"])
    with quantity:
        number_field(tr("Quantity"), "form-quantity", "1")
    moment_fields(tr("Wished for (if empty, Retakt names a date)"), "form-due")
    if not st.session_state.get("form-due-day") and not st.session_state.get("form-due-time"):
        st.toggle(tr("On committing a trial, promise the date that is kept nine times in ten"), key="form-safe")
    customer, revenue = st.columns([7, 3])
    customer.text_input(tr("Customer"), key="form-customer", max_chars=100)
    with revenue:
        number_field(tr("Revenue"), "form-revenue")
    st.toggle(tr("Rush: each of its hours counts ten times as much as another order's"), key="form-rush")


def request(visit: Visit, values: Values) -> Request:
    order = required({"order": values.get("form-order", "").strip()}, "order", tr("Give the order a number or name."))
    if order in visit.schedule.orders:
        raise Incomplete(tr("There is an order {order} already. Choose another name.", order=order))
    product, time = required(values, "form-product", tr("Choose a product.")), visit.schedule.time
    quantity = given_number(values, "form-quantity", tr("Give the quantity."), least=0.001)
    due = moment_of(visit, values, "form-due", day_end=True)
    row = {"order": order, "product": product, "quantity": quantity, "due": due and time.exact(due)}
    row |= {"revenue": number_of(values, "form-revenue"), "customer": values.get("form-customer") or None}
    parts = [order, f"{number(quantity)} × {product}"]
    terms = ", ".join(parts + ([tr("wished {time}", time=time.due(due))] if due else []))
    if not values.get("form-rush"):
        return Request(tr("order {terms}", terms=terms), [row])
    return Request(tr("rush order {terms}", terms=terms), [row, {"action": "rush", "order": order}])
