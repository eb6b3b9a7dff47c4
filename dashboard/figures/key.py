"""The key under the Gantt chart. assets/page.css draws its samples."""

from ..data.indexed_plan import Schedule
from ..style import theme
from ..style.markup import Html, tag

MEANINGS = {
    "late": "Late",
    "changeover": "Changeover",
    "reheat": "Reheating",
    "hold": "Held warm",
    "pause": "Pause",
    "pin": "Pinned",
    "promise": "Promise",
    "down": "Down",
    "closed": "Closed",
    "frozen": "Frozen",
    "cheap": "Cheap power",
    "dear": "Dear power",
}


def key(schedule: Schedule, summarised: bool) -> Html:
    signs = (tag("span", tag(f"i.{look}"), meaning) for look, meaning in MEANINGS.items())
    colours = schedule.colours.items()
    products = [tag("span", Html(f'<i style="background:{colour}"></i>'), name) for name, colour in colours if name]
    if summarised:
        products = [tag("b", "Too many operations to draw one by one: the bars show how busy each row is.")]
    elif len(colours) > len(theme.PRODUCTS):
        products = [tag("span", "Each product keeps one colour.")]
    hint = tag("em", "Click a bar for its order. Drag to zoom, double-click to return.")
    return tag("div", tag("div.key", *signs), tag("div.key", *products, hint))
