"""The buttons at the top, and the panel in which a form is filled, tried and sent.

It is no `st.dialog`, which would hide the plan, and drop half-typed text with each new one. Buttons work through
callbacks, which run before anything can start the page afresh.
"""

import threading
from contextlib import suppress
from functools import cache
from typing import Any

import streamlit as st

from ...config.load import PlantError
from ...daemon.inbox import requests
from ...daemon.reading import Refused
from ...daemon.service import queries
from ...daemon.site import Site, SiteError
from ..controls import receipts, widgets
from ..data.visit import Visit
from ..figures.quote import answer
from ..style.markup import Html, heading, note, tag
from . import machine, new_order, order
from .request import Incomplete, Request

FORMS = {"machine": machine, "new order": new_order, "order": order}
FAILURES = (Incomplete, Refused, SiteError, PlantError, OSError)


def buttons(visit: Visit) -> None:
    st.button("Machine", icon=":material/build:", on_click=begin, args=("machine",))
    st.button("New order", icon=":material/add:", on_click=begin, args=("new order",))
    st.button("Change order", icon=":material/edit:", on_click=begin_on_order)
    again = visit, "reschedule", [{"action": "reschedule"}]
    st.button("Reschedule now", type="primary", icon=":material/refresh:", on_click=receipts.send, args=again)


def begin(form: str, **values: Any) -> None:
    _close()
    st.session_state.update({"form-open": form} | {f"form-{key}": value for key, value in values.items()})


def begin_on_order(action: str | None = None) -> None:
    begin("order", order=st.session_state.get("chosen"), action=action)


def show(visit: Visit) -> None:
    if visit.may_act and (form := FORMS.get(st.session_state.get("form-open", ""))):
        with widgets.card("form"):
            _body(visit, form)


@st.fragment
def _body(visit: Visit, form: Any) -> None:
    state = st.session_state
    if "form-open" not in state:
        st.rerun()
    st.html(heading(form.TITLE))
    with st.container(key=f"fields-{state['form-open']}"):
        form.fields(visit)
    if state.get("form-filled") != _filled():  # an answer holds only for what was asked
        for key in ("form-answer", "form-quoted"):
            state.pop(key, None)
    with st.container():
        if "form-question" in state:
            with st.spinner("Working out what would happen"):
                _answer(visit, state["form-question"])
        if "form-answer" in state:
            st.html(state["form-answer"])
    with st.container(horizontal=True, horizontal_alignment="right"):
        st.button("Close", key="leave", type="tertiary", on_click=_close)
        if form.can_try(state):
            _warm_up(visit.site)
            st.button("Try it first", key="try", on_click=_ask, args=(visit, form))
        label = "Commit" if "form-quoted" in state else "Send"
        st.button(label, key="send", type="primary", on_click=_send, args=(visit, form))


def _filled() -> dict[str, Any]:
    own = ("form-filled", "form-answer", "form-question", "form-quoted")
    return {str(key): value for key, value in st.session_state.items() if str(key)[:5] == "form-" and key not in own}


def _ask(visit: Visit, form: Any) -> None:
    try:
        if visit.source.status().preparing:
            raise Incomplete("The fast search is still being prepared. Try again in a minute.")
        st.session_state["form-question"] = form.request(visit, st.session_state)
    except FAILURES as failure:
        _say(_complaint(failure))


def _answer(visit: Visit, request: Request) -> None:
    try:
        result = queries.quote(visit.site, [request.row])
    except FAILURES as failure:
        _say(_complaint(failure))
    else:
        _say(answer(result, visit.schedule))
        promise = next((entry["promise"] for entry in result.orders if not entry["due"]), None)
        # The date that the planner was told becomes the order's due date, so that the real plan promises the same.
        st.session_state["form-quoted"] = {"due": promise} if promise else {}
    del st.session_state["form-question"]


def _send(visit: Visit, form: Any) -> None:
    state = st.session_state
    if "form-open" not in state:  # the second half of a double click
        return
    try:
        what, row = form.request(visit, state)
        if state.get("form-filled") == _filled():
            row |= state.get("form-quoted", {})
        queries.preview(visit.site, "dashboard.json", requests.as_bytes([row]))
        receipts.send(visit, what, [row])
    except FAILURES as failure:
        _say(_complaint(failure))
    else:
        _close()


def _say(message: Html) -> None:
    st.session_state.pop("form-quoted", None)
    st.session_state.update({"form-answer": message, "form-filled": _filled()})


def _complaint(failure: Exception) -> Html:
    if isinstance(failure, Refused):
        causes = ((fault.cause[:1].upper() + fault.cause[1:], fault.remedy) for fault in failure.faults)
        return tag("div.notes", *(note("bad", f"{cause}.", remedy) for cause, remedy in causes))
    return note("warn", str(failure))


def _close() -> None:
    for key in [key for key in st.session_state if str(key).startswith("form-")]:
        del st.session_state[key]


@cache
def _warm_up(site: Site) -> None:
    """Loads the solver while the first form is being filled, so that the first answer is as quick as the rest."""

    def load() -> None:
        from ...solvers.engine.cache import is_ready

        if is_ready():
            with suppress(*FAILURES):
                queries.quote(site, [{"action": "reschedule"}], seconds=0.01)

    threading.Thread(target=load, daemon=True).start()
