"""The page from top to bottom."""

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from ..config import language
from ..config.language import tr
from ..daemon.site import SiteError
from . import picks
from .controls import receipts, widgets
from .data.site_cache import SiteCache
from .data.status_line import token
from .data.visit import Visit
from .figures import glance, top
from .forms import panel
from .setup import plant, start
from .style.markup import note, tag
from .views import changes, chosen, energy, files, floor, history, load, orders, scenarios, schedule
from .web.guard import LANGUAGE_HEADER, ROLE_HEADER

VIEWS = {
    "Schedule": schedule,
    "Orders": orders,
    "Load": load,
    "Floor": floor,
    "Energy": energy,
    "Changes": changes,
    "Scenarios": scenarios,
    "History": history,
    "Files": files,
    "Plant": plant,
}


def show() -> None:
    try:
        with language.speaking(_language() or "en"):
            _show(SiteCache.current, st.context.headers.get(ROLE_HEADER, "viewer"))
    except SiteError as error:
        st.html(note("bad", tr("The site cannot be read."), str(error)))


def _language() -> str | None:
    return st.context.headers.get(LANGUAGE_HEADER) if get_script_run_ctx(suppress_warning=True) else None


language.follow(_language)


def _show(source: SiteCache, role: str) -> None:
    if source.site.is_new:
        start.show(source.site, role)
        return
    status, visit = source.status(), Visit.of(source, role)
    if visit:
        picks.answer(visit)
    view = top.view_of(visit, st.query_params.get("view")) if visit else None
    st.set_page_config(page_title=f"{source.name} · Retakt", layout="wide")
    with st.container(key="unseen"):
        widgets.picks(has_board=bool(visit and view == "Schedule" and visit.schedule.orders))
        lost = tr("Retakt has stopped or cannot be reached: this plan may be old.")
        widgets.status_line(token(status), f"{lost} {glance.restart(source.site)}")
    st.html(top.top(source.name, role, visit))
    if not visit or not view:
        empty = tag("div.empty", tag("h3", tr("There is no plan yet")), schedule.first_steps(source.site, status.alive))
        st.html(tag("div", glance.alarms(status, source.site), empty))
        return
    st.html(glance.glance(visit))
    st.html(top.tabs(top.views_of(visit), view))
    with chosen.beside(visit), st.container(key=f"view-{view}"):
        VIEWS[view].show(visit)
    receipts.show(visit)
    panel.show(visit)
