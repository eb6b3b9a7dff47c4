"""What the power costs, where it goes, and when to switch machines off."""

import streamlit as st

from ..controls import widgets
from ..data.visit import Visit
from ..figures import energy
from ..figures.frame import around
from ..style.markup import heading, tag

LONGEST_AT_FIRST = 21 * 86400


def show(visit: Visit) -> None:
    schedule = visit.schedule
    if not schedule.document["energy"]["kwh"]:
        why = "Give the machines a work_kw in plant.toml." if schedule.operations else "No work is planned."
        st.html(tag("div.empty", tag("h3", "This plan uses no power"), why))
        return
    st.html(energy.tiles(schedule))
    with widgets.card("load", gap="xsmall"):
        st.html(heading("Load against price", "Drag to zoom, double-click to return"))
        whole = around((schedule.now, min(schedule.span[1], schedule.now + LONGEST_AT_FIRST)), 0.01)
        figure = schedule.remember(energy.load_against_price, widgets.zoom("load") or whole, visit.now)
        widgets.chart("load", figure, schedule, "max(16rem, 34vh)")
    panels = (energy.share_table(*breakdown, schedule.currency) for breakdown in energy.breakdowns(schedule).items())
    st.html(tag("div.panels", *panels))
    rows = schedule.remember(energy.switch_off_rows)
    with widgets.card("off"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.html(heading("When to switch off", "In other gaps, idling costs less than starting up again"))
            widgets.download_table("Switch-off times", "switch-off.csv", rows)
            widgets.download_table("kWh and cost", "energy.csv", energy.share_rows(schedule))
        if rows:
            widgets.sheet("off", rows, 8)
