"""Load against capacity, by day or by week."""

from datetime import date, timedelta
from typing import Any, NamedTuple

from ...config.language import number, tr
from ...solvers.timeline import HOUR
from ..data.capacity import Capacity, capacities
from ..data.indexed_plan import Schedule
from ..style.markup import Html, badge, gauge, joined, table, tag, two_lines
from ..style.words import day, percent
from .glance import short_of

MOST_PERIODS = 60
FULL, TIGHT = 0.95, 0.8


class Period(NamedTuple):
    first_day: date
    start: int
    end: int


def periods(schedule: Schedule, days: int) -> list[Period]:
    """Of a day or a week, up to the plan's end; without those in which all is closed."""
    time, today = schedule.time, schedule.time.local(schedule.now).date()
    first = today - timedelta(today.weekday() if days == 7 else 0)
    starts = (first + timedelta(days * count) for count in range(MOST_PERIODS))
    every = (Period(start, time.midnight(start), time.midnight(start, days)) for start in starts)
    rows = schedule.remember(capacities)
    return [p for p in every if p.start < schedule.span[1] and any(row.available.during(*p[1:]) for row in rows)]


def load_table(schedule: Schedule, days: int) -> Html:
    def cell(row: Capacity, period: Period) -> Html:
        loaded, available = row.loaded.during(*period[1:]), row.available.during(*period[1:])
        if not available:
            return tag("div.cell", "–")
        share, figures = loaded / available, f"{_hours(loaded)} / {_hours(available)}"
        return tag(f"div.cell.{_tone(share)}", figures, gauge(share, _tone(share)), title=percent(share))

    def whole(row: Capacity) -> Html:
        short = badge("bad", short_of(schedule, row.shortfall)) if row.shortfall else None
        return joined([tag("b", percent(row.share)), " ", short])

    def name(period: Period) -> str:
        week = tr("Week {n}", n=period.first_day.isocalendar().week)
        return two_lines(week, day(period.first_day)) if days == 7 else day(period.first_day)

    shown = periods(schedule, days)
    rows = sorted(schedule.remember(capacities), key=lambda row: -row.share)
    cells = ([tag("b", row.name), whole(row), *(cell(row, period) for period in shown)] for row in rows)
    return tag("div.sideways", table(["", tr("To the plan's end"), *map(name, shown)], cells, "load"))


def load_rows(schedule: Schedule, days: int) -> list[dict[str, Any]]:
    return [
        {
            "Name": row.name,
            "From": period.first_day.isoformat(),
            "Loaded (h)": round(row.loaded.during(*period[1:]) / HOUR, 2),
            "Available (h)": round(row.available.during(*period[1:]) / HOUR, 2),
        }
        for row in schedule.remember(capacities)
        for period in periods(schedule, days)
    ]


def _tone(share: float) -> str:
    return "bad" if share >= FULL else "warn" if share >= TIGHT else "info"


def _hours(seconds: float) -> str:
    return number(round(seconds / HOUR, 1 if seconds < 100 * HOUR else None))
