"""The panel in which a form is filled, tried and sent.

It is no `st.dialog`, which would hide the plan, and drop half-typed text with each new one. Buttons work through
callbacks, which run before anything can start the page afresh.
"""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import streamlit as st

from ...config.language import tr
from ...daemon.inbox import requests
from ...daemon.service import queries
from ..controls import receipts, widgets
from ..data.visit import Visit
from ..figures.comparison import answer
from ..style.markup import Html, heading, note, tag
from . import curtailment, machine, new_order, order, price, requote, resource, scenario, shift
from .request import Incomplete, Request
from .trial import FAILURES, complaint, tried, warm_up

CONFIDENCE = 0.9
FORMS = {
    "machine": machine,
    "resource": resource,
    "shift": shift,
    "curtailment": curtailment,
    "price": price,
    "new order": new_order,
    "order": order,
    "requote": requote,
}


def begin(form: str, values: Mapping[str, Any]) -> None:
    _close()
    given = ({"order": st.session_state.get("chosen")} if form == "order" else {}) | dict(values)
    st.session_state.update({"form-open": form} | {f"form-{key}": value for key, value in given.items()})


def show(visit: Visit) -> None:
    if visit.may_act and (form := FORMS.get(st.session_state.get("form-open", ""))):
        warm_up(visit.site)
        with widgets.card("form"):
            _body(visit, form)


@st.fragment
def _body(visit: Visit, form: Any) -> None:
    state = st.session_state
    if "form-open" not in state:
        st.rerun()
    st.html(heading(tr(form.TITLE)))
    with st.container(key=f"fields-{state['form-open']}", gap="xsmall"):
        form.fields(visit)
    if state.get("form-asked") != _filled():  # an answer holds only for what was asked
        for key in ("form-answer", "form-quoted"):
            state.pop(key, None)
    with st.container():
        st.html(tag("div.held-back", note("bad", tr("Nothing was sent."), tr("A date or time was only half typed."))))
        with suppress(Incomplete):
            st.html(tag("p.request", form.request(visit, state).what))
        if "form-question" in state:
            with st.spinner(tr("Working out what would happen")):
                _answer(visit, state["form-question"])
        if "form-answer" in state:
            st.html(state["form-answer"])
    with st.container(horizontal=True, horizontal_alignment="right", key="form_buttons"):
        st.button(tr("Close"), key="leave", type="tertiary", on_click=_close)
        if st.query_params.get("view") == "Scenarios":
            st.button(tr("Add to the scenario"), key="collect", type="primary", on_click=_collect, args=(visit, form))
            return
        st.button(tr("Try it first"), key="try", on_click=_ask, args=(visit, form))
        label = tr("Commit") if "form-quoted" in state else tr("Send")
        st.button(label, key="send", type="primary", on_click=_send, args=(visit, form))


def _filled() -> dict[str, Any]:
    own = ("form-asked", "form-answer", "form-question", "form-quoted")
    return {str(key): value for key, value in st.session_state.items() if str(key)[:5] == "form-" and key not in own}


def _ask(visit: Visit, form: Any) -> None:
    try:
        st.session_state["form-question"] = form.request(visit, st.session_state)
    except FAILURES as failure:
        _say(complaint(failure))


def _answer(visit: Visit, request: Request) -> None:
    state, about = st.session_state, {str(row["order"]) for row in request.rows if "order" in row}
    try:
        before, after, quote = tried(visit, request.rows, confidence=CONFIDENCE if about else None)
    except FAILURES as failure:
        _say(complaint(failure))
    else:
        doubt = request.reservation and request.reservation(after)
        _say(answer(before, after, quote.costs, about, doubt, quote.safe_dates, quote.basis))
        # The date that the planner was told becomes the order's due date, so that the real plan promises the same.
        new = next((entry for entry in quote.orders if not entry["due"] and entry["order"] not in before.orders), None)
        safe = quote.safe_dates if state.get("form-safe") else {}
        state["form-quoted"] = {"due": safe.get(new["order"], new["promise"])} if new else {}
    del state["form-question"]


def _collect(visit: Visit, form: Any) -> None:
    if "form-open" in st.session_state:
        try:
            what, rows, _ = form.request(visit, st.session_state)
            scenario.add(visit, what, "dashboard.json", requests.as_bytes(rows))
        except FAILURES as failure:
            _say(complaint(failure))
        else:
            _close()


def _send(visit: Visit, form: Any) -> None:
    state = st.session_state
    if "form-open" not in state:  # the second half of a double click
        return
    try:
        what, (first, *more), reservation = form.request(visit, state)
        rows = [first | (state.get("form-quoted", {}) if state.get("form-asked") == _filled() else {}), *more]
        queries.preview(visit.site, "dashboard.json", requests.as_bytes(rows))
        receipts.send(visit, what, rows, reservation=reservation)
    except FAILURES as failure:
        _say(complaint(failure))
    else:
        _close()


def _say(message: Html) -> None:
    st.session_state.pop("form-quoted", None)
    st.session_state.update({"form-answer": message, "form-asked": _filled()})


def _close() -> None:
    for key in [key for key in st.session_state if str(key).startswith("form-")]:
        del st.session_state[key]
