"""HTML in which text stays text. Streamlit's labels and messages render Markdown, so names from files go here."""

import json
from collections.abc import Iterable, Mapping
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

ASSETS = Path(__file__).parents[1] / "assets"
VOID = ("input", "meta", "link")


class Html(str):
    """Markup made by `tag`. Every other string is escaped."""


def tag(element: str, /, *children: str | None, **attributes: object) -> Html:
    """An element such as "div.card.late" around its children. `aria_label` is aria-label; None is left out."""
    name, *classes = element.split(".")
    given = {"class": " ".join(classes).strip()} | attributes
    opening = name + "".join(
        f' {key.replace("_", "-")}="{escape(str(value))}"' for key, value in given.items() if value not in (None, "")
    )
    return Html(f"<{opening}>" if name in VOID else f"<{opening}>{joined(children)}</{name}>")


def joined(parts: Iterable[str | None]) -> Html:
    return Html("".join(part if isinstance(part, Html) else escape(part) for part in parts if part is not None))


def picked(*pick: object) -> str:
    """For `data_pick`: what a click on the element asks of picks.py."""
    return json.dumps(pick, ensure_ascii=False, default=str)


def button(label: str, *pick: object, look: str = "button", **attributes: object) -> Html:
    return tag(f"button.{look}", label, type="button", data_pick=picked(*pick), **attributes)


def form_button(label: str, form: str, look: str = "button", **values: object) -> Html:
    """Opens a form with these of its fields filled in."""
    return button(label, "form", form, values, look=look)


def order_link(name: str) -> Html:
    return button(name, "order", name, None, look="link")


def switch(setting: str, labels: Mapping[Any, str], chosen: object) -> Html:
    """Buttons side by side, one of which is pressed. `widgets.setting` reads it."""
    buttons = (
        button(label, "set", setting, value, aria_pressed=str(value == chosen).lower())
        for value, label in labels.items()
    )
    return tag("div.switch", *buttons, role="group")


def menu(label: str, *items: str | None, look: str = "button") -> Html:
    return tag("details.menu", tag(f"summary.{look}", label), tag("div", *items))


def table(headings: Iterable[str], rows: Iterable[Iterable[str | None]], look: str = "") -> Html:
    """A row may be given as a whole `tr`."""
    head = tag("thead", tag("tr", *(tag("th", heading) for heading in headings)))
    body = (row if isinstance(row, Html) else table_row(row) for row in rows)
    return tag(f"table.plain.{look}", head, tag("tbody", *body))


def table_row(cells: Iterable[str | None], look: str = "", **attributes: object) -> Html:
    return tag(f"tr.{look}", *(tag("td", cell) for cell in cells), **attributes)


def two_lines(first: str | None, second: str | None) -> Html:
    return joined([first, tag("small", second) if second else None])


def badge(tone: str, text: str) -> Html:
    return tag(f"span.badge.{tone}", text)


def gauge(share: float, tone: str = "info") -> Html:
    return tag(f"div.gauge.{tone}", tag("i", style=f"width:{min(1, max(0, share)):.1%}"))


def facts(pairs: Iterable[tuple[str, str | None]]) -> Html:
    """Names and values side by side, without those that have no value."""
    return tag("dl.facts", *(part for name, value in pairs if value for part in (tag("dt", name), tag("dd", value))))


def tile(label: str, value: str, detail: str = "", tone: str = "plain", title: str = "") -> Html:
    return tag(f"div.tile.{tone}", tag("span", label), tag("strong", value), tag("small", detail), title=title)


def note(tone: str, headline: str, *details: str | None) -> Html:
    """A message whose tone is good, info, warn or bad."""
    return tag(f"div.note.{tone}", tag("b", headline), *(tag("span", detail) for detail in details if detail))


def heading(text: str, aside: str = "") -> Html:
    return tag("div.heading", tag("b", text), tag("span", aside))


def panel(title: str, aside: str, *content: str | None) -> Html:
    return tag("section.panel", heading(title, aside), *content)


def quiet(*text: str | None) -> Html:
    return tag("p.quiet", *text)


def plotted(text: str) -> str:
    """Text for a chart: Plotly renders tags and links in labels, and fills in %{...} in hover text."""
    return escape(text, quote=False).replace("%{", "%&#123;")


@cache
def asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")
