"""Another price of power for a while."""

import streamlit as st

from ...config.language import mark, number, tr
from ..data.visit import Visit
from .request import Request, Values, period_fields, period_of, required

TITLE = mark("Price of power")


def fields(visit: Visit) -> None:
    st.number_input(tr("Price per kWh"), None, None, None, 0.01, "%g", "form-price")
    period_fields(tr("It takes the place of the tariff's bands. Surcharge and fees come on top."))


def request(visit: Visit, values: Values) -> Request:
    price, period = required(values, "form-price", tr("Give the price.")), period_of(visit, values, needs_end=True)
    period = period._replace(start=period.start or visit.now)
    what = tr("{price} per kWh, {when}", price=f"{number(price)} {visit.schedule.currency}", when=period.words(visit))
    return Request(what, [period.cells(visit) | {"price": price}])
