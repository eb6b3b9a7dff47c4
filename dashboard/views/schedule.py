"""The board, and what a move on it would do."""

import streamlit as st

from ...config.language import tr
from ...daemon.site import Site
from ..controls import widgets
from ..data.visit import Visit
from ..figures import board
from ..figures.work_lists import phone_lists
from ..forms import move
from ..style.markup import Html, tag
from . import chosen


def show(visit: Visit) -> None:
    if not visit.schedule.orders:
        steps = (
            first_steps(visit.site, visit.status.alive),
            tr("Or go to Files, which has templates and takes uploads."),
        )
        st.html(tag("div.empty", tag("h3", tr("There are no open orders")), *steps))
        return
    order, step = chosen.names()
    with st.container(gap=None):
        widgets.board(board.state(visit, chosen=order, step=step, **move.for_the_board()))
        st.html(visit.schedule.remember(phone_lists))
        st.html(tag("div", move.card(visit)))


def first_steps(site: Site, alive: bool) -> Html:
    wait = tr("It is planned within seconds, and appears here.") if alive else tr("It is planned once Retakt runs.")
    return tag(
        "div",
        tag("p", tr("Save an order file, from Excel or your ERP, in this folder:"), " ", tag("code", str(site.inbox))),
        tag("p", tr("It needs the columns order, product, quantity and due."), " ", wait),
    )
