"""The plans over time, and any one of them against the one before."""

import streamlit as st

from ...daemon.document import Heading
from ...daemon.service import queries
from ...daemon.state.wording import counted
from ..controls import widgets
from ..data.indexed_plan import Schedule
from ..data.visit import Visit
from ..figures import changes
from ..figures.glance import cause
from ..style.markup import facts, heading, tag
from ..style.words import amount, some

LATEST = "The latest plan"
PLANS_LISTED = 200


def show(visit: Visit) -> None:
    history, currency = queries.history(visit.site, PLANS_LISTED), visit.schedule.currency
    plans = {f"Plan {plan['version']}": plan for plan in history if plan["settled"]}
    plan = plans.get(st.session_state.get("plan", LATEST), history[0])
    before = next((earlier for earlier in history if earlier["version"] < plan["version"]), None)

    def choose_clicked() -> None:
        for row, _ in st.session_state["plans"].selection.cells:
            _choose(plans, history[row]["version"])

    left, right = st.columns([2, 3])
    with left, widgets.card("history"):
        st.html(heading("Cost of each plan", "Click one to compare"))
        figure = changes.costs_over_time(history, plan["version"], currency)
        widgets.chart("history", figure, visit.schedule, "15rem", on_pick=lambda version: _choose(plans, version))
    with right, widgets.card("plans", height="stretch"):
        st.html(heading("Plans and their causes", "Click one to compare"))
        rows = changes.plan_rows(history, visit.schedule.time)
        widgets.sheet("plans", rows, 6, on_select=choose_clicked, selection_mode="single-cell")
    with widgets.card("comparison"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.selectbox("Plan", [LATEST, *plans], key="plan", label_visibility="collapsed", width=190)
            against = f"against plan {before['version']}" if before else "is the oldest kept"
            st.html(heading(f"Plan {plan['version']} {against}", cause(plan)))
        _figures(visit.schedule, plan, before)
        if before:
            _moved(visit, plan, before)


def _choose(plans: dict[str, Heading], version: int) -> None:
    st.session_state["plan"] = f"Plan {version}" if f"Plan {version}" in plans else LATEST


def _figures(schedule: Schedule, plan: Heading, before: Heading | None) -> None:
    effects, costs, progress = st.columns([3, 3, 4], gap="medium")
    change, search = plan["changes"], plan["search"]
    bound = amount(search["lower_bound"], schedule.currency) if search["lower_bound"] else None
    pairs = {
        "Moved": f"{counted(change['moved'], 'operation')}, {change['reassigned']:,} to another machine",
        "New orders": some(change["new"], 6),
        "Newly late": some(change["newly_late"], 6) or "None",
        "No longer late": some(change["no_longer_late"], 6),
        "Search": f"{search['solver']}, {search['seconds']:.1f} s, {'settled' if plan['settled'] else 'going on'}",
        "Lower bound": "No plan costs less: proven"
        if search["proven_optimal"]
        else bound and f"No plan costs less than {bound}",
    }
    effects.html(facts(pairs.items()))
    costs.html(changes.cost_table(plan, before))
    with progress:
        st.html(tag("p.quiet", "Cost during the search"))
        widgets.chart("search", changes.search_progress(plan), schedule, "9rem")


def _moved(visit: Visit, plan: Heading, before: Heading) -> None:
    schedule, earlier = visit.source.plan(plan["version"]), visit.source.plan(before["version"])
    if not schedule or not earlier:  # a better plan has just replaced it, and the page is about to follow
        return
    if rows := schedule.remember(changes.moved_rows, earlier):
        widgets.sheet("moved", rows, 10)
        widgets.download_table("What moved", f"moved-in-plan-{plan['version']}.csv", rows)
    else:
        st.html(tag("p.quiet", "Every operation stayed where it was."))
