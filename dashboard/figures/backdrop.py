"""What lies behind the bars: prices, closed hours, downtime and the frozen window."""

from itertools import groupby

from ...solvers.plan import Span
from ...solvers.timeline import union, within
from ..data.indexed_plan import Price, Schedule
from .base import Bar, Part, bars, captions, hatched, hover
from .frame import Frame, Row

# Past these, the prices would be a blur of stripes.
MOST_PRICE_STEPS, MOST_TINTS = 600, 70
NOW_LABEL = 0.025  # of the chart's width


def prices_within(schedule: Schedule, window: Span) -> list[Price]:
    prices = (price for price in schedule.prices if price.end > window[0] and price.start < window[1])
    return [price._replace(start=max(price.start, window[0]), end=min(price.end, window[1])) for price in prices]


def _extremes(prices: list[Price]) -> tuple[float, float]:
    values = [price.price for price in prices] or [0]
    return min(values), max(values)


def price_tints(schedule: Schedule, window: Span, top: float, height: float) -> list[Part | None]:
    """Green over the lowest quarter of the range of prices, amber over the highest."""
    prices = prices_within(schedule, window)
    lowest, highest = _extremes(prices)
    quarter = (highest - lowest) / 4
    levels = {
        "cheap": [price for price in prices if price.price < lowest + quarter],
        "dear": [price for price in prices if price.price > highest - quarter],
    }
    boxes = {name: [Bar(*span, top, height) for span in union(p[:2] for p in of)] for name, of in levels.items()}
    if len(boxes["cheap"]) + len(boxes["dear"]) > MOST_TINTS:
        return []
    return [bars(name, schedule.time, boxes[name], {"color": f"--{name}"}) for name in levels]


def price_strip(schedule: Schedule, frame: Frame, height: float) -> list[Part | None]:
    """The price as a step line, in the `height` above the first row."""
    time, prices = schedule.time, prices_within(schedule, frame.drawn)
    lowest, highest = _extremes(prices)
    if not prices or not schedule.has_prices or len(prices) > MOST_PRICE_STEPS:
        return []
    floor = min(0.0, lowest)
    levels = [-height * (0.08 + 0.5 * (price.price - floor) / (highest - floor or 1)) for price in prices]
    boxes = []
    for price, level in zip(prices, levels, strict=True):
        number = f"{price.price:.3g}" if price.price != round(price.price, 2) else f"{price.price:.2f}"
        text = hover(f"{price.band}: {price.price:.4g} {schedule.currency}/kWh", time.between(price.start, price.end))
        boxes.append(Bar(*price[:2], level - 0.42 * height, 0.42 * height, text, (f"{price.band} {number}", number)))
    steps = {
        "type": "scatter",
        "name": "price",
        "mode": "lines",
        "x": [*(time.axis(price.start) for price in prices), time.axis(prices[-1].end)],
        "y": [*levels, levels[-1]],
        "line": {"shape": "hv", "color": "--muted", "width": 1.5},
        "hoverinfo": "skip",
    }
    unseen, beside_now = {"color": "rgba(0,0,0,0)"}, [_clear_of_now(box, frame) for box in boxes]
    return [steps, bars("bands", time, boxes, unseen), captions(time, beside_now, frame.window, "--muted")]


def _clear_of_now(box: Bar, frame: Frame) -> Bar:
    """The longer part of it that is not under the line for now and its label."""
    before = max(box.start, frame.window[0]), min(box.end, frame.now)
    after = max(box.start, frame.now + int(frame.span * NOW_LABEL)), min(box.end, frame.window[1])
    start, end = max(before, after, key=lambda part: part[1] - part[0])
    return box._replace(start=start, end=max(start, end))


def closed_hours(schedule: Schedule, frame: Frame, rows: list[Row]) -> Part | None:
    boxes = []
    for closed, alike in groupby(rows, lambda row: within(schedule.machines[row.name].closed, *frame.drawn)):
        neighbours = list(alike)
        boxes += [Bar(*span, neighbours[0].top, sum(row.height for row in neighbours)) for span in closed]
    return bars("closed", schedule.time, boxes, hatched("\\", "--closed", "--closed-hatch"))


def downtime(schedule: Schedule, frame: Frame, rows: list[Row]) -> list[Part | None]:
    boxes = []
    for row in rows:
        for stop in schedule.machines[row.name].down:
            for start, end in within([stop[:2]], *frame.drawn):
                text = hover(f"{row.name}: {stop.state}", schedule.time.between(stop.start, stop.end))
                boxes.append(Bar(start, end, row.top + 0.04, row.height - 0.08, text, (stop.state,)))
    marker = hatched("x", "--down", "--down-hatch") | {"line": {"color": "--bad", "width": 1.5}}
    return [bars("down", schedule.time, boxes, marker), captions(schedule.time, boxes, frame.window, "--ink")]


def frozen_window(schedule: Schedule, now: int, height: float) -> list[Part]:
    if not schedule.freeze:
        return []
    start, end = schedule.time.axis(now), schedule.time.axis(now + schedule.freeze)
    area = {"type": "rect", "name": "frozen", "x0": start, "x1": end, "y0": 0, "y1": height, "line": {"width": 0}}
    edge = {"type": "line", "x0": end, "line": {"color": "--accent", "width": 1, "dash": "dash"}}
    return [area | {"fillcolor": "--frozen", "layer": "below"}, area | edge]
