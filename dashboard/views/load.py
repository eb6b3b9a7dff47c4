"""Hours loaded and hours available, by machine, crew and tool."""

import streamlit as st

from ...config.language import tr
from ...solvers.timeline import DAY
from ..controls import widgets
from ..data.capacity import capacities
from ..data.visit import Visit
from ..figures.load import load_rows, load_table
from ..style.markup import quiet, switch, tag

LONGEST_BY_DAY = 28 * DAY


def show(visit: Visit) -> None:
    schedule = visit.schedule
    days = widgets.setting("load by", 1 if schedule.span[1] - schedule.now <= LONGEST_BY_DAY else 7)
    with widgets.toolbar():
        st.html(switch("load by", {1: tr("By day"), 7: tr("By week")}, days), width="content")
        st.html(quiet(tr("Hours loaded / hours available, from now on. A crew or tool counts each of its members.")))
        widgets.download_table(tr("This table"), "load.csv", schedule.remember(load_rows, days))
    is_short = any(capacity.shortfall for capacity in schedule.remember(capacities))
    meaning = tr("Short: the orders promised by then need that many more hours than it has until then.")
    st.html(tag("div.panel.stack", schedule.remember(load_table, days), quiet(meaning) if is_short else None))
