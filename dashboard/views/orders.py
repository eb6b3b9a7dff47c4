"""Every order with its dates, and why it is late or not planned."""

from collections import Counter
from typing import Any

import streamlit as st

from ...daemon.service import queries
from ..controls import widgets
from ..data.visit import Visit
from ..figures.orders import STANDINGS, order_rows, with_rejected
from ..style.markup import tag
from ..web.routes import SCHEDULE_CSV, SCHEDULE_XLSX
from . import chosen

FILTERS = {"All": STANDINGS, "Late": STANDINGS[:2], "Not planned": STANDINGS[2:5], "On time": STANDINGS[5:]}


def show(visit: Visit) -> None:
    schedule = visit.schedule
    orders = with_rejected(schedule, queries.rejected_orders(visit.site))
    counts = Counter(order.standing for order in orders.values())
    with st.container(horizontal=True, vertical_alignment="center"):
        look: dict[str, Any] = {"label_visibility": "collapsed", "persist_state": "session"}
        text = st.text_input(
            "Filter", key="filter", placeholder="Order or product", icon=":material/search:", width=250, **look
        )
        kind = st.segmented_control("Show", list(FILTERS), default="All", required=True, key="standing", **look)
        wanted = [order for order in orders.values() if order.standing in FILTERS[kind or "All"]]
        rows = order_rows(
            schedule, (o for o in wanted if text.strip().casefold() in f"{o.name} {o.product}".casefold())
        )
        st.html(tag("p.quiet", ", ".join(f"{counts[name]:,} {name.lower()}" for name in STANDINGS if counts[name])))
        widgets.download_table("This table", "orders.csv", rows)
        widgets.download_route("Schedule", SCHEDULE_CSV)
        widgets.download_route("Work lists (Excel)", SCHEDULE_XLSX)

    def choose_clicked() -> None:
        for row, _ in st.session_state["orders"].selection.cells:
            chosen.choose(rows[row]["Order"])

    with chosen.beside(visit, chosen.among(orders)):
        if rows:
            widgets.sheet("orders", rows, 18, ("Reason",), on_select=choose_clicked, selection_mode="single-cell")
        else:
            st.html(tag("p.quiet", "No order matches." if orders else "There are no open orders."))
