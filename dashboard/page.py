"""The page from top to bottom."""

from pathlib import Path

import streamlit as st

from ..daemon.service import queries
from ..daemon.site import SiteError
from .controls import receipts, widgets
from .data.site_cache import SiteCache
from .data.status_line import token
from .data.visit import Visit
from .figures import glance
from .forms import panel
from .style.markup import Html, note, tag
from .views import changes, energy, files, orders, schedule
from .web.guard import ROLE_HEADER

VIEWS = {"Schedule": schedule, "Energy": energy, "Orders": orders, "Changes": changes, "Files": files}
ADVICE_IN_VIEW = 1


def show() -> None:
    source = SiteCache.current
    try:
        _show(source, st.context.headers.get(ROLE_HEADER, "viewer"))
    except SiteError as error:
        st.html(note("bad", "The site cannot be read.", str(error)))


def _show(source: SiteCache, role: str) -> None:
    status, plan, refusals = source.status(), source.latest(), queries.refusals(source.site)
    name = (plan and plan.document["plant"]) or source.site.root.name
    st.set_page_config(page_title=f"{name} · Retakt", layout="wide")
    visit = plan and Visit(source, status, plan, refusals, may_act=role != "viewer")
    restart = f"Start it again with: retakt run {_as_typed(source.site.root)}"
    always = st.container(key="always")
    with always.container(key="top", horizontal=True, vertical_alignment="center"):
        st.html(tag("div.brand", name), width="content")
        with st.container():
            widgets.status_line(
                token(status), f"Retakt has stopped or cannot be reached: this plan may be old. {restart}"
            )
        if visit and visit.may_act:
            panel.buttons(visit)
        if role != "open":
            st.html(
                Html(f'<a class="quiet" href="/logout">{"Read-only · " * (role == "viewer")}Log out</a>'),
                width="content",
            )
    with always.container():
        if visit:
            settled = next((heading for heading in queries.history(source.site, 2) if heading["settled"]), None)
            st.html(glance.tiles(visit.schedule, settled))
        _notes([*glance.alarms(status, refusals, restart)], plan.remember(glance.advice) if plan else [])
    if not visit:
        st.html(tag("div.empty", tag("h3", "There is no plan yet"), schedule.first_steps(source.site, status.alive)))
        return
    for tab, part in zip(
        st.tabs([*VIEWS], key="view", on_change="rerun", bind="query-params"), VIEWS.values(), strict=True
    ):
        if tab.open:
            with tab:
                part.show(visit)
    receipts.show(visit)
    panel.show(visit)


def _notes(alarms: list[Html], advice: list[Html]) -> None:
    if alarms or advice:
        rest = advice[ADVICE_IN_VIEW:]
        more = tag("details", tag("summary.quiet", f"{len(rest)} more"), tag("div.notes", *rest)) if rest else None
        st.html(tag("div.notes", *alarms, *advice[:ADVICE_IN_VIEW], more))


def _as_typed(path: Path) -> str:
    return f'"{path}"' if " " in str(path) else str(path)
