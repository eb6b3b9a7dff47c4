"""What all figures share."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from ...solvers.plan import Span
from ...solvers.timeline import within
from ..style.markup import plotted
from ..style.words import PlantTime

Part = dict[str, Any]

AXIS: Part = {"gridcolor": "--grid", "linecolor": "--line", "zeroline": False, "fixedrange": True}
# A bar narrower than this share of the chart has no room for a letter on any screen.
NARROWEST_CAPTIONED = 1 / 250
TICK_FORMATS = [
    {"dtickrange": [None, 59_000], "value": "%H:%M:%S"},
    {"dtickrange": [59_000, 86_399_000], "value": "%H:%M\n%a %-d %b"},
    {"dtickrange": [86_399_000, None], "value": "%a %-d %b"},
]


class Bar(NamedTuple):
    """A box on a time axis. A click on it picks `order`. The first of its `captions` that fits is written on it."""

    start: int
    end: int
    top: float
    height: float
    hover: str = ""
    captions: tuple[str, ...] = ()
    order: str | None = None


def figure(traces: Iterable[Part | None], margins: tuple[float, float, float, float], **layout: Any) -> Part:
    common = {
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "font": {"color": "--muted"},
        # In ems. Left to find its own margins, Plotly draws everything two or three times.
        "margin": dict(zip("lrtb", margins, strict=True)),
        "hoverlabel": {"bgcolor": "--card", "bordercolor": "--line", "font": {"color": "--ink"}, "align": "left"},
        "hovermode": "closest",
        "showlegend": False,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
    }
    return {"data": [trace for trace in traces if trace], "layout": common | layout}


def time_axis(time: PlantTime, window: Span) -> Part:
    ends = [time.axis(moment) for moment in window]
    return AXIS | {"type": "date", "range": ends, "fixedrange": False, "tickformatstops": TICK_FORMATS, "tickangle": 0}


def now_line(time: PlantTime, now: int) -> Part:
    label = {"text": " now", "textposition": "end", "textangle": 0, "xanchor": "left", "yanchor": "top"}
    place = {"x0": time.axis(now), "x1": time.axis(now), "y0": 0, "y1": 1, "yref": "paper"}
    look = {"line": {"color": "--ink", "width": 2}, "label": label | {"font": {"color": "--ink", "weight": 700}}}
    return {"type": "line", "name": "now"} | place | look


def hover(first: str, *more: str) -> str:
    return "<br>".join([f"<b>{plotted(first)}</b>", *(plotted(line) for line in more if line)])


def bars(name: str, time: PlantTime, boxes: list[Bar], marker: Part) -> Part | None:
    if not boxes:
        return None
    trace: Part = {
        "type": "bar",
        "name": name,
        "orientation": "h",
        "base": [time.axis(box.start) for box in boxes],
        # By the clock on the wall, as the axis is; the hour that comes twice in autumn is drawn once.
        "x": [1000 * max(1.0, (time.local(box.end) - time.local(box.start)).total_seconds()) for box in boxes],
        "y": [round(box.top + box.height / 2, 4) for box in boxes],
        "width": [round(box.height, 4) for box in boxes],
        "marker": {"line": {"width": 0}} | marker,
        "hoverinfo": "skip",
    }
    if boxes[0].hover:
        trace |= {"hoverinfo": "text", "hovertext": [box.hover for box in boxes]}
    if boxes[0].order is not None:
        trace["customdata"] = [box.order for box in boxes]
    return trace


def captions(time: PlantTime, boxes: list[Bar], window: Span, colour: str) -> Part | None:
    """Text on the part of each box that is in view. The browser picks what fits; Plotly would shrink it instead."""
    least = (window[1] - window[0]) * NARROWEST_CAPTIONED
    parts = [(box, part) for box in boxes if box.captions for part in within([box[:2]], *window)]
    seen = [(box, start, end) for box, (start, end) in parts if end - start >= least]
    if not seen:
        return None
    choices = [[plotted(caption) for caption in box.captions] for box, _, _ in seen]
    return {
        "type": "scatter",
        "name": "captions",
        "mode": "text",
        "x": [time.axis((start + end) // 2) for _, start, end in seen],
        "y": [round(box.top + box.height / 2, 4) for box, _, _ in seen],
        "meta": {"choices": choices, "seconds": [end - start for _, start, end in seen]},
        "textfont": {"color": colour},
        "hoverinfo": "skip",
    }


def hatched(shape: str, background: str, foreground: str, size: int = 8, solidity: float = 0.2) -> Part:
    pattern = {"shape": shape, "bgcolor": background, "fgcolor": foreground, "size": size, "solidity": solidity}
    return {"color": background, "pattern": pattern | {"fgopacity": 1}}


def lines(name: str, time: PlantTime, ends: list[tuple[int, float, int, float]], line: Part) -> Part | None:
    """Separate strokes, each from (moment, y) to (moment, y)."""
    if not ends:
        return None
    x = [value for start, _, end, _ in ends for value in (time.axis(start), time.axis(end), None)]
    y = [value for _, first, _, last in ends for value in (first, last, None)]
    return {"type": "scatter", "name": name, "mode": "lines", "x": x, "y": y, "line": line, "hoverinfo": "skip"}
