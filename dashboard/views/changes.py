"""The plans over time, and any one of them against the one before."""

import streamlit as st

from ...config.language import tr
from ...daemon.document import Heading
from ...daemon.service import queries
from ..controls import widgets
from ..data.indexed_plan import Schedule
from ..data.visit import Visit
from ..figures import changes, comparison
from ..figures.costs import cost_table
from ..figures.glance import causes
from ..style.markup import Html, heading, joined, panel, quiet, switch

PLANS_LISTED = 100


def show(visit: Visit) -> None:
    history = queries.history(visit.site, PLANS_LISTED)
    plan = next((plan for plan in history if plan["version"] == widgets.setting("plan")), history[0])
    left, right = st.columns([2, 3], gap="xsmall")
    left.html(panel(tr("Plans and their causes"), "", changes.plan_table(visit.schedule, history, plan["version"])))
    with right, widgets.card("comparison"):
        against = widgets.setting("against", "plan")
        st.html(
            switch("against", {"plan": tr("Against the plan before"), "shift": tr("Since the shift began")}, against)
        )
        version, aside = plan["changes"]["since"], causes(plan)
        if against == "shift":
            began, version = queries.shift_start(visit.site) or (visit.now, None)
            aside = tr("The shift began {time}.", time=visit.schedule.time.words(began))
        after = visit.source.plan(plan["version"])
        before = visit.source.plan(version) if version and version <= plan["version"] else None
        if after and before:
            st.html(
                heading(tr("Plan {after} against plan {before}", after=after.version, before=before.version), aside)
            )
            _compared(before, after)
        else:
            st.html(heading(tr("Plan {version}", version=plan["version"]), tr("No earlier plan is kept.")))
        if against == "plan":
            st.html(_costs(visit.schedule, plan))
            _search(visit.schedule, plan)


def _costs(schedule: Schedule, plan: Heading) -> Html:
    before, after = plan["changes"]["costs_before"], plan["changes"]["costs_after"]
    if not before or plan["changes"]["since"] is None:
        return cost_table(schedule, None, plan["costs"])
    return joined(
        [cost_table(schedule, before, after), quiet(tr("Both plans are costed from one moment, on the same orders."))]
    )


def _compared(before: Schedule, after: Schedule) -> None:
    st.html(comparison.comparison(before, after))
    with widgets.toolbar():
        widgets.download_table(
            tr("Orders that moved"), f"orders-in-plan-{after.version}.csv", comparison.change_rows(before, after)
        )
        widgets.download_table(
            tr("Operations that moved"),
            f"moved-in-plan-{after.version}.csv",
            after.remember(changes.moved_rows, before),
        )


def _search(schedule: Schedule, plan: Heading) -> None:
    if st.toggle(tr("How the search went"), key="search"):
        st.html(changes.search_facts(plan))
        widgets.chart("search", changes.search_progress(plan), schedule, "9rem")
