"""HTML in which text stays text. Streamlit's labels and messages render Markdown, so names from files go here."""

from collections.abc import Iterable
from functools import cache
from html import escape
from pathlib import Path

ASSETS = Path(__file__).parents[1] / "assets"


class Html(str):
    """Markup made by `tag`. Every other string is escaped."""


def tag(name: str, *children: str | None, title: str = "") -> Html:
    """An element such as "div.card.late" around its children; None is left out."""
    element, *classes = name.split(".")
    attributes = {"class": " ".join(classes), "title": title}
    opening = element + "".join(f' {key}="{escape(value)}"' for key, value in attributes.items() if value)
    inside = "".join(child if isinstance(child, Html) else escape(child) for child in children if child is not None)
    return Html(f"<{opening}>{inside}</{element}>")


def table(headings: Iterable[str], rows: Iterable[Iterable[str]]) -> Html:
    head = tag("tr", *(tag("th", heading) for heading in headings))
    return tag("table.plain", head, *(tag("tr", *(tag("td", cell) for cell in row)) for row in rows))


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


def plotted(text: str) -> str:
    """Text for a chart: Plotly renders tags and links in labels, and fills in %{...} in hover text."""
    return escape(text, quote=False).replace("%{", "%&#123;")


@cache
def asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")
