"""Whole pages: Streamlit's, with the first screen already in it, and the plain ones that need no Streamlit."""

import json
import re
from functools import cache
from importlib.resources import files
from urllib.parse import quote

from ...config.language import current
from ..data.status_line import status_line
from ..data.visit import Visit
from ..figures import board, glance, top
from ..figures.work_lists import phone_lists
from ..style.addresses import ASSETS
from ..style.markup import Html, asset, joined, tag
from .bundles import served

STREAMLIT_S_SCRIPTS = re.compile(r'<script type="module".*?</script>|<link rel="modulepreload".*?>')


def shell(visit: Visit | None, view: str | None) -> str:
    """Streamlit takes seconds to load. On the Schedule it waits until the first screen has been painted without it."""
    page = _streamlit_s_page().replace('<html lang="en"', f'<html lang="{current()}"')
    if not visit or not visit.schedule.orders or top.view_of(visit, view) != "Schedule":
        return page
    ours = (name for name in served() if name.startswith("board/") or name == "picks.js")
    head = joined(tag("link", rel="modulepreload", href=f"{ASSETS}/{name}") for name in ours)
    later = tag("template", Html("".join(STREAMLIT_S_SCRIPTS.findall(page))), id="streamlit")
    start = tag("script", type="module", src=f"{ASSETS}/first_screen.js")
    page = STREAMLIT_S_SCRIPTS.sub("", page).replace("</head>", f"{head}{later}{start}</head>")
    return page.replace("</body>", f"{_first_screen(visit)}</body>")


def plain(title: str, look: str, *content: str | None) -> str:
    """`look` names its style sheet and its script."""
    head = (
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("link", rel="icon", href=_icon()),
        tag("title", title),
        _styles("parts.css", f"{look}.css"),
        tag("script", type="module", src=f"{ASSETS}/{look}.js"),
    )
    return f"<!doctype html>{tag('html', tag('head', *head), tag('body.plain', *content), lang=current())}"


def _first_screen(visit: Visit) -> Html:
    source, plan = visit.source, visit.schedule.remember(board.plan_json)
    data = f'{{"state":{json.dumps(board.state(visit))},"plan":{plan}}}'.replace("<", r"\u003c")
    return tag(
        "div",
        top.top(source.name, visit.role, visit, status_line(visit.status, source.time)),
        glance.glance(visit),
        top.tabs(top.views_of(visit), "Schedule"),
        tag("div", tag("div.host"), visit.schedule.remember(phone_lists)),
        tag("script", Html(data), type="application/json"),
        id="first",
    )


@cache
def _streamlit_s_page() -> str:
    page = (files("streamlit") / "static" / "index.html").read_text(encoding="utf-8")
    page = page.replace("./favicon.png", _icon()).replace("<title>Streamlit</title>", "<title>Retakt</title>")
    styles = _styles("parts.css", "page.css", "board.css", "setup.css")
    return page.replace("</body>", f"{styles}</body>")  # last, to override


def _styles(*names: str) -> Html:
    return tag("style", Html("".join(map(asset, names))))


def _icon() -> str:
    return f"data:image/svg+xml,{quote(asset('logo.svg'))}"
