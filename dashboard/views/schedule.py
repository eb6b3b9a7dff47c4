"""The Gantt chart, with its controls and its key."""

from typing import Any

import streamlit as st

from ...daemon.site import Site
from ...solvers.plan import Span
from ..controls import widgets
from ..data.visit import Visit
from ..figures.frame import ROWS_PER_PAGE, SPANS, Frame, around, row_names, window_for
from ..figures.gantt import gantt
from ..figures.key import key
from ..style.markup import Html, tag
from . import chosen

CHART = "schedule"


def show(visit: Visit) -> None:
    schedule = visit.schedule
    if not schedule.orders:
        steps = first_steps(visit.site, visit.status.alive), "Or go to Files, which has templates and takes uploads."
        st.html(tag("div.empty", tag("h3", "There are no open orders"), *steps))
        return
    order = chosen.among(schedule.orders)
    with st.container(horizontal=True, vertical_alignment="center"):
        frame = _controls(visit, order.name if order else None)
    drawn = schedule.remember(gantt, frame)
    with chosen.beside(visit, order), widgets.card("gantt", gap="xsmall"):
        rows = drawn.height_in_rows
        height = f"clamp({rows * 1.55 + 3:.0f}rem, 100vh - 23rem - var(--notes), {rows * 4.5 + 3:.0f}rem)"
        widgets.chart(CHART, drawn.figure, schedule, height, on_pick=chosen.choose)
        st.html(key(schedule, drawn.summarised))


def first_steps(site: Site, alive: bool) -> Html:
    wait = "It is planned within seconds, and appears here by itself." if alive else "It is planned once Retakt runs."
    return tag(
        "div",
        tag("p", "Save an order file, from Excel or your ERP, in ", tag("code", str(site.inbox)), f". {wait}"),
        tag("p", "It needs the columns order, product, quantity and due."),
    )


def _controls(visit: Visit, order: str | None) -> Frame:
    schedule, state = visit.schedule, st.session_state
    quiet: dict[str, Any] = {
        "label_visibility": "collapsed",
        "required": True,
        "persist_state": "session",
        "bind": "query-params",
    }
    if state.get("search") != order:
        state["search"] = order
    search: dict[str, Any] = {
        "placeholder": "Search for an order",
        "icon": ":material/search:",
        "label_visibility": "collapsed",
    }
    st.selectbox(
        "Search", list(schedule.orders), None, key="search", width=250, on_change=_find, args=(visit,), **search
    )
    by = st.segmented_control("Rows", ("By machine", "By order"), default="By machine", key="rows", **quiet)
    st.space("stretch")
    pages = st.container(width="content", horizontal=True, vertical_alignment="center", gap="xsmall")
    span = st.segmented_control("Span", list(SPANS), default="Auto", key="span", on_change=_look_at, **quiet)
    window = widgets.zoom(CHART) or window_for(schedule, visit.now, span or "Auto")
    with st.container(horizontal=True, gap="xxsmall", width="content"):
        half = (window[1] - window[0]) // 2
        st.button(
            ":material/chevron_left:", key="earlier", help="Earlier", on_click=_look_at, args=(_moved(window, -half),)
        )
        st.button("Now", on_click=_look_at)
        st.button(
            ":material/chevron_right:", key="later", help="Later", on_click=_look_at, args=(_moved(window, half),)
        )
    names = row_names(schedule, window, by == "By order")
    with pages:
        rows = _page_of(names, state.pop("wanted_row", None))
    state["shown"] = window
    return Frame(window, tuple(rows), visit.now, by == "By order", order)


def _page_of(names: list[str], wanted: str | None) -> list[str]:
    firsts, state = range(0, len(names), ROWS_PER_PAGE), st.session_state
    if len(firsts) <= 1:
        return names
    if wanted is not None and wanted in names:
        state["page"] = names.index(wanted) // ROWS_PER_PAGE * ROWS_PER_PAGE
    first = st.selectbox(
        "Rows shown",
        firsts,
        format_func=lambda first: f"Rows {first + 1} to {first + ROWS_PER_PAGE}",
        key="page",
        label_visibility="collapsed",
        width=180,
    )
    st.html(tag("p.quiet", f"of {len(names):,}"), width="content")
    return names[first : first + ROWS_PER_PAGE]


def _moved(window: Span, seconds: int) -> Span:
    return window[0] + seconds, window[1] + seconds


def _look_at(window: Span | None = None) -> None:
    """With no window, the chart follows now again."""
    widgets.zoom_to(CHART, window)


def _find(visit: Visit) -> None:
    state = st.session_state
    chosen.choose(state["search"])
    if route := visit.schedule.routes.get(state["search"]):
        state["wanted_row"] = route[0].order if state["rows"] == "By order" else route[0].machine
        if route[0].start < state["shown"][0] or route[-1].end > state["shown"][1]:
            _look_at(around((route[0].start, route[-1].end), 0.15))
