"""All orders are promised anew."""

import streamlit as st

from ...config.language import mark, tr
from ..data.visit import Visit
from .request import Request, Values

TITLE = mark("Promise all orders anew")


def fields(visit: Visit) -> None:
    st.caption(
        tr(
            "For when a long stop has been lifted. All work that has not started is planned afresh, and each order is "
            "promised as early as it can be: never later than now promised. Dates that you set yourself stay."
        )
    )


def request(visit: Visit, values: Values) -> Request:
    return Request(tr("promise all orders anew"), [{"action": "requote"}])
