"""What the Plotly figures share."""

from collections.abc import Iterable
from typing import Any

from ...config.language import number, tr
from ...solvers.plan import Span
from ..style.words import PlantTime, day_pattern

Part = dict[str, Any]

AXIS: Part = {"gridcolor": "--grid", "linecolor": "--line", "zeroline": False, "fixedrange": True}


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
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "separators": number(0.5)[1] + number(1000)[1],
    }
    return {"data": [trace for trace in traces if trace], "layout": common | layout}


def time_axis(time: PlantTime, window: Span) -> Part:
    day = day_pattern().format(weekday="%a", day="%-d", month="%b")
    formats = [
        {"dtickrange": [None, 59_000], "value": "%H:%M:%S"},
        {"dtickrange": [59_000, 86_399_000], "value": f"%H:%M\n{day}"},
        {"dtickrange": [86_399_000, None], "value": day},
    ]
    look = {"tickformatstops": formats, "tickangle": 0, "hoverformat": f"{day} %H:%M"}
    return AXIS | {"type": "date", "range": [time.axis(moment) for moment in window], "fixedrange": False} | look


def now_line(time: PlantTime, now: int) -> Part:
    label = {"text": f" {tr('now')}", "textposition": "end", "textangle": 0, "xanchor": "left", "yanchor": "top"}
    place = {"x0": time.axis(now), "x1": time.axis(now), "y0": 0, "y1": 1, "yref": "paper"}
    look = {"line": {"color": "--ink", "width": 2}, "label": label | {"font": {"color": "--ink", "weight": 700}}}
    return {"type": "line", "name": "now"} | place | look
