"""The Gantt chart. Whatever it tells by colour, it also tells by a pattern, a line or a sign."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ...daemon.state.wording import counted
from ...solvers.plan import Span
from ...solvers.timeline import duration, within
from ..data.indexed_plan import Operation, Schedule
from ..style import theme
from ..style.markup import plotted
from ..style.words import lasting
from . import backdrop
from .base import AXIS, Bar, Part, bars, captions, figure, hatched, hover, lines, now_line, time_axis
from .frame import Frame, Row, lay_out

# Past this, a browser is slow and a bar is thinner than a pixel: the chart shows how busy each row is instead.
MOST_BARS = 1500
BUSY_COLUMNS = 48
LONGEST_NAME = 32
THINNEST_CAPTIONED = 0.45  # of a row


class Placed(NamedTuple):
    op: Operation
    top: float
    height: float

    @property
    def middle(self) -> float:
        return self.top + self.height / 2

    @property
    def foot(self) -> float:
        return self.top + self.height * 0.88


class Gantt(NamedTuple):
    figure: Part
    height_in_rows: float
    summarised: bool


def gantt(schedule: Schedule, frame: Frame) -> Gantt:
    rows, time = lay_out(schedule, frame), schedule.time
    height = sum(row.height for row in rows) or 1.0
    strip = max(1.3, min(2.2, height / 7)) if schedule.has_prices else 0.5
    placed = [place for row in rows for place in _place(row)]
    summarised = len(placed) > MOST_BARS
    if summarised:
        placed = [place for place in placed if place.op.order == frame.chosen]
    traces = backdrop.price_tints(schedule, frame.drawn, -strip, strip + height)
    traces += backdrop.price_strip(schedule, frame, strip)
    if not frame.by_order:
        traces += [backdrop.closed_hours(schedule, frame, rows), *backdrop.downtime(schedule, frame, rows)]
    traces += [_busy(schedule, frame, rows)] if summarised else []
    traces += [*_work(schedule, frame, placed), *_preparation(schedule, frame, placed)]
    traces += [*_strokes(schedule, frame, placed), *_signs(schedule, frame, placed, rows)]
    labels = ["Price per kWh" * schedule.has_prices, *(_row_label(schedule, frame, row.name) for row in rows)]
    y_axis = AXIS | {
        "range": [height, -strip],
        "tickvals": [-strip / 2, *(row.top + row.height / 2 for row in rows)],
        "ticktext": labels,
        "tickfont": {"color": "--ink"},
        "ticklabelstandoff": 8,
        "showgrid": False,
        "minor": {"tickvals": [row.top for row in rows], "showgrid": True, "gridcolor": "--line"},
    }
    shapes = [*backdrop.frozen_window(schedule, frame.now, height), now_line(time, frame.now)]
    x_axis = time_axis(time, frame.window) | {"side": "top"}
    margins = 1.5 + max(map(_ems, labels)), 1.5, 3, 0.3
    drawing = figure(traces, margins, xaxis=x_axis, yaxis=y_axis, shapes=shapes, barmode="overlay")
    return Gantt(drawing, height + strip, summarised)


def _ems(label: str) -> float:
    """About how wide it is. Chinese letters are square."""
    return sum(1 if ord(letter) > 0x2E80 else 0.64 if letter.isupper() else 0.5 for letter in label)


def _place(row: Row) -> Iterator[Placed]:
    pitch = (row.height - 0.24) / max(1, len(row.lanes))
    for number, lane in enumerate(row.lanes):
        for op in lane:
            yield Placed(op, row.top + 0.1 + number * pitch, pitch * (0.9 if len(row.lanes) > 1 else 1))


def _row_label(schedule: Schedule, frame: Frame, name: str) -> str:
    label = plotted(name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…")
    if frame.by_order:
        return f"<b>{label}</b>" if name == frame.chosen else label
    speed = schedule.machines[name].speed
    return label if speed == 1 else f"{label} <b>({speed:.0%} speed)</b>"


def _work(schedule: Schedule, frame: Frame, placed: list[Placed]) -> Iterator[Part | None]:
    """A trace for each look, because Plotly is slow with a colour for each bar."""
    looks: dict[tuple[bool, bool, str], list[Bar]] = defaultdict(list)
    for op, top, height in placed:
        order = schedule.orders[op.order]
        look = order.name == frame.chosen, bool(order.late), schedule.colours[order.product]
        text, skip = describe(schedule, op), op.changeover + op.reheat
        words = (
            _captions(op.step if frame.by_order else op.order, bool(order.late)) if height > THINNEST_CAPTIONED else ()
        )
        looks[look] += [
            Bar(*span, top, height, text, words, op.order) for span in _part(op.work, skip, duration(op.work))
        ]
    for (chosen, late, colour), boxes in sorted(looks.items()):
        edge = {"color": "--bad", "width": 2} if late else {"color": "--ink" if chosen else "--card", "width": 1}
        marker = {"color": colour, "line": edge, "opacity": _opacity(schedule, frame, chosen)}
        yield bars("late" if late else "work", schedule.time, boxes, marker)
    for faded in (False, True):
        boxes = [
            box for look, alike in looks.items() if (_opacity(schedule, frame, look[0]) < 1) == faded for box in alike
        ]
        yield captions(schedule.time, boxes, frame.window, "--muted" if faded else theme.ON_PRODUCT)


def _opacity(schedule: Schedule, frame: Frame, chosen: bool) -> float:
    return 0.3 if frame.chosen in schedule.routes and not chosen else 1


def _captions(name: str, late: bool) -> tuple[str, ...]:
    """The name, or else the number that ends it; with a mark if the order is late."""
    names = dict.fromkeys([name, *re.findall(r"\d{2,}$", name)])
    return (*(f"! {name}" for name in names), "!") if late else tuple(names)


def _part(work: tuple[Span, ...], skip: int, until: int) -> Iterator[Span]:
    """The stretches in which the work from second `skip` to second `until` is done."""
    done = 0
    for start, end in work:
        first, last = max(start, start + skip - done), min(end, start + until - done)
        if first < last:
            yield first, last
        done += end - start


def _preparation(schedule: Schedule, frame: Frame, placed: list[Placed]) -> Iterator[Part | None]:
    looks = {"changeover": hatched("/", "#d5dbe3", "#4a5565", 5, 0.3), "reheat": hatched(".", "#ffa94d", "#5c2303", 4)}
    boxes: dict[tuple[str, bool], list[Bar]] = defaultdict(list)
    for op, top, height in placed:
        for name, skip, seconds in (("changeover", 0, op.changeover), ("reheat", op.changeover, op.reheat)):
            for span in _part(op.work, skip, skip + seconds):
                text = hover(f"{name.capitalize()}, {lasting(seconds)}", f"for {op.order}, {op.step}")
                boxes[name, op.order == frame.chosen].append(Bar(*span, top, height, text, order=op.order))
    for (name, chosen), alike in boxes.items():
        yield bars(name, schedule.time, alike, looks[name] | {"opacity": _opacity(schedule, frame, chosen)})


def _strokes(schedule: Schedule, frame: Frame, placed: list[Placed]) -> list[Part | None]:
    pauses = [(a[1], p.foot, b[0], p.foot) for p in placed for a, b in pairwise(p.op.work)]
    holds = [
        (op.held_from, y, op.start, y) for op, top, height in placed if op.held_from for y in [top + height + 0.07]
    ]
    route = sorted((place for place in placed if place.op.order == frame.chosen), key=lambda place: place.op.start)
    links = [(a.op.end, a.middle, b.op.start, b.middle) for a, b in pairwise(route)]
    return [
        lines("pause", schedule.time, pauses, {"color": "--muted", "width": 2, "dash": "5px,3px"}),
        lines("hold", schedule.time, holds, {"color": "--heat", "width": 3, "dash": "3px,3px"}),
        lines("route", schedule.time, links, {"color": "--ink", "width": 1.2}),
    ]


def _signs(schedule: Schedule, frame: Frame, placed: list[Placed], rows: list[Row]) -> Iterator[Part]:
    """Pins, and the promise of each order that has a row, or else of the chosen one."""
    pins = [(op.start, top, hover("Pinned", f"{op.order}, {op.step}")) for op, top, _ in placed if op.pinned]
    if frame.by_order:
        levels = {row.name: row.top + row.height / 2 for row in rows}
    else:
        levels = {p.op.order: p.middle for p in placed if p.op == schedule.routes.get(frame.chosen or "", [None])[-1]}
    promised = [(schedule.orders[name].promise, level, name) for name, level in levels.items()]
    promises = [(at, y, hover(f"Promise of {name}", schedule.time.words(at))) for at, y, name in promised if at]
    for name, symbol, points in (("pin", "diamond", pins), ("promise", "triangle-left", promises)):
        if points:
            yield {
                "type": "scatter",
                "name": name,
                "mode": "markers",
                "x": [schedule.time.axis(moment) for moment, _, _ in points],
                "y": [level for _, level, _ in points],
                "hovertext": [text for _, _, text in points],
                "hoverinfo": "text",
                "marker": {"symbol": symbol, "size": 11, "color": "--ink", "line": {"color": "--card", "width": 1}},
            }


def _busy(schedule: Schedule, frame: Frame, rows: list[Row]) -> Part | None:
    """For each row and column, a bar as tall as the share of the time that is worked."""
    first, width = frame.drawn[0], max(1, frame.span // BUSY_COLUMNS)
    boxes = []
    for row in rows:
        worked: dict[int, int] = defaultdict(int)
        orders: dict[int, set[str]] = defaultdict(set)
        for op in (op for lane in row.lanes for op in lane):
            for start, end in within(op.work, *frame.drawn):
                for column in range((start - first) // width, (end - 1 - first) // width + 1):
                    worked[column] += min(end, first + (column + 1) * width) - max(start, first + column * width)
                    orders[column].add(op.order)
        for column, seconds in worked.items():
            share, start = seconds / width / len(row.lanes), first + column * width
            late = sum(bool(schedule.orders[name].late) for name in orders[column])
            text = hover(f"{row.name}: {share:.0%} busy", f"{counted(len(orders[column]), 'order')}, {late} late")
            height = share * (row.height - 0.15)
            boxes.append(Bar(start, start + width, row.top + row.height - height, height, text))
    return bars("busy", schedule.time, boxes, {"color": theme.PRODUCTS[0]})


def describe(schedule: Schedule, op: Operation) -> str:
    order = schedule.orders[op.order]
    return hover(
        f"{op.order}, {op.step}",
        f"{order.goods} on {op.machine}",
        schedule.time.between(op.start, op.end),
        ", ".join(op.remarks),
        f"The order is {lasting(order.late)} late" if order.late else "",
    )
