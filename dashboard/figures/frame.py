"""Which part of a plan the Gantt chart draws: a window of time, a page of rows, and lanes within a row."""

from collections.abc import Sequence
from typing import NamedTuple

from ...solvers.plan import Span
from ...solvers.timeline import DAY, HOUR
from ..data.indexed_plan import Operation, Schedule

SPANS = {"Auto": None, "8 h": 8 * HOUR, "Day": DAY, "Week": 7 * DAY, "All": None}
ROUND_SPANS = [HOUR * hours for hours in (0.25, 0.5, 1, 2, 4, 8, 12, 24, 36, 48, 72, 120, 168, 336, 672)]
# "Auto" shows about this many typical operations end to end, which leaves room for their labels, and on all rows.
OPERATIONS_ACROSS, OPERATIONS_IN_ALL = 24, 400
ROWS_PER_PAGE = 32
TALLEST_ROW = 2.8


class Frame(NamedTuple):
    """`rows` are machines, or orders if `by_order`."""

    window: Span
    rows: tuple[str, ...]
    now: int
    by_order: bool = False
    chosen: str | None = None

    @property
    def span(self) -> int:
        return self.window[1] - self.window[0]

    @property
    def drawn(self) -> Span:
        """A little more than the window, for a drag sideways."""
        return self.window[0] - self.span // 8, self.window[1] + self.span // 8


class Row(NamedTuple):
    """One row on the chart's downward axis. Operations that overlap, as in a kiln, go in separate lanes."""

    name: str
    top: float
    height: float
    lanes: list[list[Operation]]


def window_for(schedule: Schedule, now: int, choice: str) -> Span:
    """It starts a little before now, and moves on in steps so that it does not creep under the pointer."""
    ahead = max(schedule.span[1] - now, 60)
    if choice == "All":
        return around((min(schedule.span[0], now), now + ahead), 0.02)
    across = min(OPERATIONS_ACROSS, OPERATIONS_IN_ALL / min(ROWS_PER_PAGE, len(schedule.machines) or 1))
    wanted = min(across * schedule.typical_seconds, ahead * 1.2)
    span = SPANS[choice] or int(next((span for span in ROUND_SPANS if span >= wanted), wanted))
    step = span // 12
    start = now // step * step - step // 2
    return start, start + span


def around(span: Span, share: float) -> Span:
    margin = max(60, int((span[1] - span[0]) * share))
    return span[0] - margin, span[1] + margin


def touching(operations: Sequence[Operation], window: Span) -> list[Operation]:
    return [op for op in operations if op.end > window[0] and (op.held_from or op.start) < window[1]]


def row_names(schedule: Schedule, window: Span, by_order: bool) -> list[str]:
    if not by_order:
        return list(schedule.machines)
    routes = schedule.routes.items()
    shown = [
        (route[0].start, name) for name, route in routes if route[0].start < window[1] and route[-1].end > window[0]
    ]
    return [name for _, name in sorted(shown)]


def lay_out(schedule: Schedule, frame: Frame) -> list[Row]:
    rows, top = [], 0.0
    for name in frame.rows:
        lanes = _lanes(touching((schedule.routes if frame.by_order else schedule.queues).get(name, []), frame.drawn))
        height = min(TALLEST_ROW, max(1, 0.7 * len(lanes)))
        rows.append(Row(name, top, height, lanes))
        top += height
    return rows


def _lanes(operations: list[Operation]) -> list[list[Operation]]:
    lanes: list[list[Operation]] = []
    for op in operations:
        if free := next((lane for lane in lanes if lane[-1].end <= op.start), None):
            free.append(op)
        else:
            lanes.append([op])
    return lanes
