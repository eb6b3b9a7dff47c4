"""What the power costs, what sets its peak, where it goes, and when to switch machines off."""

import streamlit as st

from ...config.language import tr
from ...solvers.timeline import DAY
from ..controls import widgets
from ..data.visit import Visit
from ..figures import energy
from ..style.markup import form_button, heading, quiet, tag
from ..style.words import some

LONGEST_AT_FIRST = 21 * DAY


def show(visit: Visit) -> None:
    schedule = visit.schedule
    drawing = schedule.document["energy"]["by_machine"]
    unknown = [
        name
        for name, queue in schedule.queues.items()
        if queue and queue[-1].end > schedule.now and name not in drawing
    ]
    left_out = quiet(tr("These draw no power in the plan, as they have no kW: {names}", names=some(unknown, 8)))
    st.html(tag("div.stack", energy.tiles(schedule), left_out if unknown else None))
    with widgets.card("load", gap="xsmall"):
        title = heading(tr("Load against price"), tr("Drag to zoom, double-click to return"))
        limit = form_button(tr("Power limit"), "curtailment") if visit.may_act else None
        st.html(tag("div.actions", title, tag("span.gap"), limit))
        length = max(3600, min(schedule.span[1] - schedule.now, LONGEST_AT_FIRST))
        window = widgets.zoom("load") or (schedule.now - length // 100, schedule.now + length + length // 100)
        widgets.chart(
            "load", schedule.remember(energy.load_against_price, window, visit.now), schedule, "max(16rem, 36vh)"
        )
    panels = (energy.share_table(*breakdown, schedule.currency) for breakdown in energy.breakdowns(schedule).items())
    st.html(tag("div.stack", energy.peak_table(schedule), tag("div.panels", *panels)))
    with widgets.card("off"):
        with widgets.toolbar():
            st.html(
                heading(
                    tr("When to switch off"),
                    tr("In a gap, only a machine with a startup_kwh, and only where that is cheaper than idling"),
                )
            )
            widgets.download_table(tr("Switch-off times"), "switch-off.csv", energy.switch_off_rows(schedule))
            widgets.download_table(tr("kWh and cost"), "energy.csv", energy.share_rows(schedule))
        st.html(schedule.remember(energy.switch_off_table))
