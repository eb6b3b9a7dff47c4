"""Every order with its dates and progress, and why it is late or not planned."""

import streamlit as st

from ...config.language import mark, number, tr
from ...daemon.service import queries
from ..controls import widgets
from ..data.indexed_plan import Order
from ..data.visit import Visit
from ..figures.orders import SORTINGS, STANDINGS, order_rows, order_table, with_rejected
from ..style.addresses import SCHEDULE_CSV, SCHEDULE_XLSX
from ..style.markup import button, quiet, switch, tag
from ..style.told import each_told
from . import chosen

FILTERS = {
    mark("All"): STANDINGS,
    mark("Late"): STANDINGS[:2],
    mark("At risk"): (),
    mark("Not planned"): STANDINGS[2:-1],
    mark("On time"): STANDINGS[-1:],
}
ROWS_AT_FIRST = 100


def show(visit: Visit) -> None:
    schedule, kind, sorting = visit.schedule, widgets.setting("standing", "All"), widgets.setting("sorting", "Standing")
    orders = with_rejected(schedule, queries.rejected_orders(visit.site)).values()
    with widgets.toolbar():
        hint = tr("Order, product or customer")
        text = st.text_input(
            tr("Search"),
            key="filter",
            placeholder=hint,
            width=240,
            label_visibility="collapsed",
            persist_state="session",
        )
        found = [order for order in orders if text.strip().casefold() in _searched(order)]
        kinds = {name: [order for order in found if order.standing in among] for name, among in FILTERS.items()}
        at_risk = set(visit.at_risk)
        kinds["At risk"] = [order for order in found if order.name in at_risk]
        kinds["On time"] = [order for order in kinds["On time"] if order.name not in at_risk]
        st.html(switch("standing", {name: f"{tr(name)} {number(len(of))}" for name, of in kinds.items()}, kind))
        listed = sorted(kinds[kind], key=SORTINGS[sorting])
        if sorting == "Standing":
            listed.sort(key=lambda order: order.standing == "On time" and order.name not in at_risk)
        widgets.download_table(tr("This table"), "orders.csv", order_rows(visit, listed))
        links = widgets.link("schedule.csv", SCHEDULE_CSV), widgets.link("schedule.xlsx", SCHEDULE_XLSX)
        st.html(tag("div.actions", *links), width="content")
    if not listed:
        st.html(quiet(tr("No order matches.") if orders else tr("There are no open orders")))
        return
    most = widgets.setting("orders shown", ROWS_AT_FIRST)
    more = button(tr("Show more"), "set", "orders shown", 3 * most) if len(listed) > most else None
    st.html(tag("div.panel.sideways", order_table(visit, listed[:most], sorting, chosen.names()[0]), more))
    if odds := visit.source.odds():
        runs = tr(
            "The chance of keeping a promise is from {n} simulated runs of plan {version}.",
            n=odds.runs,
            version=odds.version,
        )
        st.html(quiet(runs, " ", each_told(odds.basis)))


def _searched(order: Order) -> str:
    return f"{order.name}\n{order.product}\n{order.customer}\n{order.priority}\n{order.notes}".casefold()
