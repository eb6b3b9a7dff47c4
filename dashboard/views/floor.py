"""Today's work lists, and the stops and changes of shift that are known."""

import streamlit as st

from ...config.language import tr
from ..controls import widgets
from ..data.visit import Visit
from ..figures import work_lists
from ..figures.stops import stop_table
from ..figures.top import disruptions
from ..style import addresses
from ..style.markup import panel, switch, tag


def show(visit: Visit) -> None:
    schedule, days = visit.schedule, widgets.setting("days listed", 1)
    forms = tag("div.actions", disruptions(visit, "button")) if visit.may_act else None
    st.html(
        panel(
            tr("Stops and changes of shift"),
            "",
            tag("div.stack", stop_table(schedule, visit.now, visit.may_act), forms),
        )
    )
    with widgets.toolbar():
        names, every = work_lists.names(schedule), tr("All machines and crews")
        name = st.selectbox(
            tr("Work list"), names, None, key="listed", placeholder=every, label_visibility="collapsed", width=260
        )
        st.html(switch("days listed", {1: tr("Today"), 2: tr("And tomorrow"), 7: tr("Seven days")}, days))
        station = addresses.station(name) if name in schedule.machines else addresses.STATION
        links = (
            widgets.link(tr("Print"), addresses.work_list(name or "", days)),
            widgets.link(tr("Operators' station"), station),
        )
        st.html(tag("div.actions", *links), width="content")
    st.html(tag("div.stack", *work_lists.work_lists(schedule, [name] if name else names, visit.now, days)))
