"""Spans of time in epoch seconds: shifts, downtime and the price of electricity."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from itertools import accumulate, pairwise
from operator import itemgetter
from statistics import fmean
from zoneinfo import ZoneInfo

from ..config.plant import DAYS, Calendar, Daily, Plant
from ..config.public_holidays import closed_dates
from .plan import Span

HOUR = 3600
DAY = 24 * HOUR
FOREVER = 2**40
# Amounts of a resource, and kW, that differ by less than this are equal.
TOLERANCE = 1e-6

START, END = itemgetter(0), itemgetter(1)
# A value that holds from one moment until another.
Dated = tuple[int, int, float]


def whole_seconds(seconds: float) -> int:
    """Rounded up, but not for the error of a float."""
    return math.ceil(seconds - 1e-6)


def union(spans: Iterable[Span]) -> list[Span]:
    """Sorted, with spans that overlap or touch made one."""
    joined: list[Span] = []
    reach = -math.inf
    for start, end in sorted(spans):
        if start > reach:
            if start < end:
                joined.append((start, reach := end))
        elif end > reach:
            joined[-1] = joined[-1][0], (reach := end)
    return joined


def within(spans: Sequence[Span], start: int, end: int) -> list[Span]:
    """What sorted, disjoint `spans` cover between `start` and `end`."""
    if start >= end:
        return []
    first = bisect_right(spans, start, key=END)
    found = list(spans[first : bisect_left(spans, end, first, key=START)])
    if found and found[0][0] < start:
        found[0] = start, found[0][1]
    if found and found[-1][1] > end:
        found[-1] = found[-1][0], end
    return found


def subtract(spans: Iterable[Span], holes: Sequence[Span]) -> list[Span]:
    """`spans` without the sorted, disjoint `holes`."""
    rest = []
    for start, end in spans:
        for hole_start, hole_end in within(holes, start, end):
            if start < hole_start:
                rest.append((start, hole_start))
            start = hole_end
        if start < end:
            rest.append((start, end))
    return rest


def duration(spans: Iterable[Span]) -> int:
    seconds = 0
    for start, end in spans:  # most have one, for which `sum` is slower
        seconds += end - start
    return seconds


def split(spans: Iterable[Span], seconds: int) -> tuple[list[Span], list[Span]]:
    """The first `seconds` of `spans`, and the rest."""
    head, tail = [], []
    for start, end in spans:
        cut = min(end, start + max(0, seconds))
        if start < cut:
            head.append((start, cut))
        if cut < end:
            tail.append((cut, end))
        seconds -= end - start
    return head, tail


class Level:
    """The sum of dated amounts over time: `values[i]` holds from `edges[i]` on. The first edge is at -FOREVER."""

    def __init__(self, amounts: Iterable[Dated], least: float = -math.inf) -> None:
        jumps: dict[int, float] = defaultdict(float)
        for start, end, amount in amounts:
            if start < end:
                jumps[start] += amount
                jumps[end] -= amount
        self.edges, self.values = [-FOREVER], [0.0]
        moments = sorted(jumps)
        for moment, total in zip(moments, accumulate(map(jumps.__getitem__, moments)), strict=True):
            if (value := max(least, round(total, 9))) != self.values[-1]:
                self.edges.append(moment)
                self.values.append(value)

    def at(self, moment: int) -> float:
        return self.values[bisect_right(self.edges, moment) - 1]

    def over(self, start: int, end: int) -> list[Dated]:
        """Each stretch from `start` to `end` in which it stays the same."""
        if start >= end:
            return []
        first, last = bisect_right(self.edges, start), bisect_left(self.edges, end)
        edges = pairwise([start, *self.edges[first:last], end])
        return [(a, b, value) for (a, b), value in zip(edges, self.values[first - 1 : last], strict=True)]

    def below(self, amount: float, start: int, end: int) -> list[Span]:
        return union((a, b) for a, b, value in self.over(start, end) if value < amount - TOLERANCE)


def occurrences(hours: Daily, zone: ZoneInfo, period: Span, closed: Collection[date] = ()) -> Iterator[Span]:
    """Each time that a shift or band comes round, from a little before `period` to a little after."""
    opens, closes = (timedelta(minutes=minutes) for minutes in hours.minutes)
    day = datetime.fromtimestamp(period[0] - 2 * DAY, zone).date()
    last_day = datetime.fromtimestamp(period[1] + DAY, zone).date()
    while day <= last_day:
        if DAYS[day.weekday()] in hours.days and day.month in hours.months and day not in closed:
            midnight = datetime.combine(day, time.min, zone)
            yield _when_the_clock_reaches(midnight + opens), _when_the_clock_reaches(midnight + closes)
        day += timedelta(days=1)


def _when_the_clock_reaches(local: datetime) -> int:
    """A time that the clock skips in spring is reached at the jump."""
    before, after = int(local.replace(fold=1).timestamp()), int(local.timestamp())
    if after <= before:
        return after
    moments = range(before, after)
    return before + bisect_left(moments, True, key=lambda t: datetime.fromtimestamp(t, local.tzinfo) >= local)


def shifts(calendar: Calendar | None, zone: ZoneInfo, period: Span) -> list[Span]:
    """The open hours of a calendar within `period`. No calendar is always open."""
    if calendar is None:
        return [period]
    first, last = (datetime.fromtimestamp(moment, zone).year for moment in (period[0] - 2 * DAY, period[1] + DAY))
    closed = closed_dates(calendar, range(first, last + 1))
    return within(union(s for shift in calendar.shifts for s in occurrences(shift, zone, period, closed)), *period)


def estimates(series: Sequence[Dated], zone: ZoneInfo, period: Span, now: int) -> list[Dated]:
    """A price for each hour of `period`: the highest of that hour of the day in the last known week.

    A guess must not draw work away from what is known, so none is free, or below every known price still to come.
    """
    week_before = max(end for _, end, _ in series) - 7 * DAY
    known: dict[int, list[float]] = defaultdict(list)
    for start, end, price in series:
        for since, _ in _hours(zone, max(start, week_before), end):
            known[since].append(price)
    highest: dict[int, float] = {}
    for since, prices in known.items():
        hour = datetime.fromtimestamp(since, zone).hour
        highest[hour] = max(highest.get(hour, 0.0), fmean(prices))
    usual = fmean([price for price in highest.values() if price] or [0.0])
    least = min((price for _, end, price in series if end > now), default=0.0)
    by_hour = [max(least, highest.get(hour) or usual) for hour in range(24)]
    return [(start, end, by_hour[datetime.fromtimestamp(start, zone).hour]) for start, end in _hours(zone, *period)]


def _hours(zone: ZoneInfo, start: int, end: int) -> Iterable[Span]:
    """The hours of the local clock that reach from `start` to `end`."""
    local = datetime.fromtimestamp(start, zone)
    return pairwise(range(start - 60 * local.minute - local.second, end + HOUR, HOUR)) if start < end else ()


class PriceCurve:
    """The price per kWh over `period`: `prices[i]` holds from `edges[i]` on, under the name `bands[i]`.

    Estimates depend on `now`, which is the start of the period unless it is given.
    """

    BASE, MARKET, ESTIMATE = "standard", "market", "estimate"

    def __init__(self, plant: Plant, series: Sequence[Dated], period: Span, now: int | None = None) -> None:
        guesses = estimates(series, plant.zone, period, now or period[0]) if series and not plant.tariff.price else ()
        fees = Level((*span, fee.price) for fee in plant.tariff.fees for span in occurrences(fee, plant.zone, period))
        layers = [(start, end, price, self.ESTIMATE) for start, end, price in guesses]
        layers += [
            (start, end, band.price, band.name or f"{band.opens} to {band.closes}")
            for band in plant.tariff.bands
            for start, end in occurrences(band, plant.zone, period)
        ]
        layers += [(start, end, price, self.MARKET) for start, end, price in series]
        layers = [layer for layer in layers if layer[1] > period[0] and layer[0] < period[1]]
        edges = {period[0], *fees.edges, *(edge for layer in layers for edge in layer[:2])}
        self.edges = sorted(edge for edge in edges if edge >= period[0])
        self.prices = [plant.tariff.price] * len(self.edges)
        self.bands = [self.BASE] * len(self.edges)
        for start, end, price, name in layers:
            first, last = bisect_left(self.edges, start), bisect_left(self.edges, end)
            self.prices[first:last] = [price] * (last - first)
            self.bands[first:last] = [name] * (last - first)
        if plant.tariff.fees:
            self.prices = [price + fees.at(edge) for edge, price in zip(self.edges, self.prices, strict=True)]
        self._totals = [0.0]
        for price, (start, end) in zip(self.prices, pairwise(self.edges), strict=False):
            self._totals.append(self._totals[-1] + price * (end - start) / HOUR)

    def index(self, moment: int) -> int:
        return bisect_right(self.edges, moment, 1) - 1

    def at(self, moment: int) -> float:
        return self.prices[bisect_right(self.edges, moment, 1) - 1]

    def per_kw(self, start: int, end: int) -> float:
        """What one kW costs from `start` to `end`."""
        if start >= end:
            return 0.0
        edges, prices = self.edges, self.prices
        i = bisect_right(edges, start, 1) - 1
        j = bisect_right(edges, end, i + 1) - 1
        within_rows = prices[j] * (end - edges[j]) - prices[i] * (start - edges[i])
        return self._totals[j] - self._totals[i] + within_rows / HOUR
