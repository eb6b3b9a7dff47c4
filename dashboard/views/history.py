"""Whether the plans came true."""

from functools import lru_cache

import streamlit as st

from ...config.language import tr, trn
from ...daemon.outbox.performance import Performance, performance
from ...daemon.outbox.weeks import Week
from ...daemon.service import queries
from ...daemon.site import Site
from ..controls import widgets
from ..data.visit import Visit
from ..figures import history
from ..style.markup import panel, quiet, switch, tag

WEEKS = (4, 13, 52)


def show(visit: Visit) -> None:
    count, today = widgets.setting("weeks", WEEKS[1]), visit.schedule.time.local(visit.schedule.now)
    days = 7 * (count - 1) + today.weekday() + (today.hour * 3600 + today.minute * 60 + today.second) / 86400
    whole, weeks = _read(visit.site, count, days, visit.status.token)
    unmeasured = whole.delivery.assumed + whole.delivery.closed_unmeasured
    left_out = trn("{n} order ended with no report of when.", "{n} orders ended with no report of when.", unmeasured)
    with widgets.toolbar():
        st.html(switch("weeks", {n: trn("{n} week", "{n} weeks", n) for n in WEEKS}, count), width="content")
        st.html(quiet(tr("Only what was reported counts."), " ", left_out if unmeasured else None))
        widgets.download_table(tr("This table"), "weeks.csv", history.week_rows(weeks))
    steps = panel(tr("Actual times against the plan's"), "", history.step_table(whole)) if whole.steps else None
    stops = panel(tr("Downtime"), "", history.downtime_table(whole)) if whole.downtime_hours else None
    by_week = panel(tr("By week"), "", tag("div.sideways", history.week_table(weeks, visit.schedule.currency)))
    st.html(tag("div.stack", history.tiles(whole), by_week, tag("div.panels", steps, stops)))


@lru_cache(maxsize=2)
def _read(site: Site, count: int, days: float, token: object) -> tuple[Performance, list[Week]]:
    """Once for each `token`."""
    return performance(queries.what_happened(site, days)), queries.weeks(site, count)
