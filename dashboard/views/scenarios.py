"""Several changes, collected and planned beside the live plan, and then applied or discarded."""

from dataclasses import replace

import streamlit as st

from ...config.language import tr
from ...daemon.planning.scenario import is_plant
from ...daemon.service import queries
from ...daemon.service.scenarios import apply_scenario
from ..controls import receipts, widgets
from ..data.indexed_plan import Schedule
from ..data.scenarios import Scenario
from ..data.visit import Visit
from ..figures.comparison import comparison, doubts, effect_tiles
from ..figures.costs import cost_table
from ..figures.scenario import side_by_side
from ..figures.top import disruptions
from ..forms import scenario as collecting
from ..forms.trial import FAILURES, complaint, warm_up
from ..style.markup import Html, button, form_button, heading, note, quiet, switch, table, tag


def show(visit: Visit) -> None:
    warm_up(visit.site)
    scenario, every = collecting.at_hand(visit), Scenario.all_of(visit.site)
    if scenario:
        names = switch("scenario", {one.folder.name: one.name for one in every}, scenario.folder.name)
        st.html(tag("div.actions", names, button(tr("New scenario"), "new scenario")))
    left, right = st.columns([2, 3], gap="xsmall")
    with left, widgets.card("scenario"):
        _changes(visit, scenario)
    with right, widgets.card("outcome"):
        if scenario and scenario.changes:
            _outcome(visit, scenario)
        else:
            about = tr("Collect changes on the left. They are planned beside the live plan, which stays as it is.")
            st.html(tag("div", heading(tr("What if?")), quiet(about)))


def _changes(visit: Visit, scenario: Scenario | None) -> None:
    state = st.session_state
    with st.container():
        if scenario:
            key = f"scenario-name-{scenario.folder.name}-{scenario.name}"
            st.text_input(
                tr("Name"),
                scenario.name,
                60,
                key,
                on_change=_rename,
                args=(scenario, key),
            )
            rows = ((what, button(tr("Remove"), "remove change", file)) for file, what in scenario.changes)
            st.html(table((), rows, "changes"))
    forms = (
        disruptions(visit, "button"),
        form_button(tr("New order"), "new order"),
        form_button(tr("Change order"), "order"),
    )
    st.html(tag("div.stack", heading(tr("Add a change")), tag("div.actions", *forms)))
    key, label = (
        f"scenario-file-{state.get('scenario files', 0)}",
        tr("Or a file: orders, prices, or a plant with another tariff"),
    )
    st.file_uploader(label, key=key, on_change=_add_file, args=(visit, key))
    if said := state.get("scenario complaint"):
        st.html(said)


def _rename(scenario: Scenario, key: str) -> None:
    replace(scenario, name=st.session_state[key].strip() or scenario.name).save()


def _add_file(visit: Visit, key: str) -> None:
    state = st.session_state
    state["scenario complaint"] = None
    if upload := state[key]:
        try:
            collecting.add(visit, upload.name, upload.name, upload.getvalue())
            state["scenario files"] = state.get("scenario files", 0) + 1  # a new key empties the uploader
        except FAILURES as failure:
            state["scenario complaint"] = complaint(failure)


def _outcome(visit: Visit, scenario: Scenario) -> None:
    state, asked = st.session_state, (scenario.folder, scenario.changes)
    with widgets.toolbar():
        st.html(heading(scenario.name, tr("against the live plan")))
        st.button(tr("Discard"), on_click=_discard, args=(scenario,))
        st.button(tr("Apply"), on_click=_apply, args=(visit, scenario))
        st.button(tr("Plan it"), type="primary", on_click=lambda: state.update({"scenario asked": asked}))
    if state.get("scenario asked") == asked:
        with st.spinner(tr("Working out what would happen")):
            state["scenario answer"] = asked, visit.schedule.version, _planned(visit, scenario)
            del state["scenario asked"]
    answered, version, answer = state.get("scenario answer", (None, None, None))
    if answered != asked:
        st.html(quiet(tr("Plan it, to see it beside the live plan.")))
        return
    is_stale = version != visit.schedule.version
    st.html(
        tag("div.stack.quote", note("info", "", tr("The live plan has changed since.")) if is_stale else None, answer)
    )


def _planned(visit: Visit, scenario: Scenario) -> Html:
    try:
        quote = queries.scenario(visit.site, scenario.files)
    except FAILURES as failure:
        return complaint(failure)
    live, other = Schedule(quote.before), Schedule(quote.plan)
    return tag(
        "div.stack",
        tag("div.tiles", *effect_tiles(live, other, quote.costs)),
        *doubts(live, other, None),
        quiet(tr("Once applied, it is planned anew, so dates may differ. Give a new order a wished date to hold it.")),
        side_by_side(live, other),
        comparison(live, other),
        cost_table(other, quote.costs_before, quote.costs_after),
        quiet(tr("Both plans are costed from one moment, on the same orders.")),
    )


def _apply(visit: Visit, scenario: Scenario) -> None:
    if not scenario.folder.exists():  # the second half of a double click
        return
    try:
        sent = apply_scenario(visit.site, scenario.files, "planner")
    except FAILURES as failure:
        st.session_state["scenario answer"] = (
            (scenario.folder, scenario.changes),
            visit.schedule.version,
            complaint(failure),
        )
        return
    dropped = (change for change, (name, _) in zip(scenario.changes, scenario.files, strict=True) if not is_plant(name))
    for file, change in zip(sent, dropped, strict=True):
        receipts.follow(receipts.Receipt(file, change.what))
    _discard(scenario)


def _discard(scenario: Scenario) -> None:
    st.session_state.pop("scenario answer", None)
    if scenario.folder.exists():
        scenario.discard()
