"""The site's electricity meter: its intervals, the base load and the cap in each, and what a peak is charged."""

import math
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

from ..config.plant import DemandCharge, Plant
from .plan import Span
from .problem import Problem
from .timeline import Dated, Level, occurrences, union, within


class Billing(NamedTuple):
    """One demand charge in one of its periods. Each kW of the highest interval above `paid_kw` costs `price`."""

    charge: int  # from 1
    period: str
    price: float
    so_far_kw: float
    paid_kw: float
    intervals: list[range]  # those of the meter that count


class Meter:
    """The intervals that reach from now to `until`. Interval `i` starts at `first + i * step`."""

    def __init__(self, problem: Problem, until: int) -> None:
        self.problem, self.until = problem, max(until, problem.now)
        self.step = 60 * problem.plant.power.interval
        self.first = interval_start(problem.plant, problem.now)
        self.count = self.index(self.until) + 1
        self._base = Level((start, end, kw - problem.plant.power.base_kw) for start, end, kw in problem.base_load)

    def index(self, moment: int) -> int:
        return (moment - self.first) // self.step

    def start(self, interval: int) -> int:
        return self.first + interval * self.step

    def base_kw(self) -> list[float]:
        """The mean base load of each interval."""
        means = [self.problem.plant.power.base_kw] * self.count
        add_means(means, self.first, self.step, self._base.over(self.first, self.start(self.count)))
        return means

    def cap_kw(self) -> list[float]:
        """The cap in force at the start of each interval; infinite where there is none."""
        limit = math.inf if self.problem.plant.power.max_kw is None else self.problem.plant.power.max_kw
        caps = [limit] * self.count
        for start, end, kw in self.problem.caps:
            for i in self._starting_in((start, end), self.count):
                caps[i] = min(kw, limit)
        return caps

    def billings(self) -> Iterator[Billing]:
        plant = self.problem.plant
        for number, charge in enumerate(plant.tariff.demand, 1):
            moment = self.first
            while moment <= self.until:
                period, (_, end) = billing_period(charge, plant.zone, moment)
                hours = charged_hours(charge, plant.zone, (moment, end))
                so_far = self.problem.peaks.get((number, period), 0.0)
                paid = max(charge.floor_kw, so_far, *map(self._base_peak, hours))
                intervals = [found for span in hours if (found := self._starting_in(span, self.count))]
                yield Billing(number, period, charge.price, so_far, paid, intervals)
                moment = end

    def _starting_in(self, span: Span, limit: int) -> range:
        return range(max(0, self.index(span[0] - 1) + 1), min(limit, self.index(span[1] - 1) + 1))

    def _base_peak(self, span: Span) -> float:
        """Of the intervals that start in `span`, also beyond `until`."""
        intervals = self._starting_in(span, self.index(span[1]) + 1)
        if not intervals:
            return 0.0
        first = self.start(intervals.start)
        means = [self.problem.plant.power.base_kw] * len(intervals)
        add_means(means, first, self.step, self._base.over(first, self.start(intervals.stop)))
        return max(means)


def interval_start(plant: Plant, moment: int) -> int:
    """Intervals are aligned to the local clock."""
    offset = datetime.fromtimestamp(moment, plant.zone).utcoffset()
    return moment - (moment + int(offset.total_seconds() if offset else 0)) % (60 * plant.power.interval)


def add_means(means: list[float], first: int, step: int, loads: Iterable[Dated]) -> None:
    """Adds steady loads in kW, all within the intervals from `first` on, to the mean of each interval."""
    for start, end, kw in loads:
        for i in range((start - first) // step, (end - 1 - first) // step + 1) if kw else ():
            opens = first + i * step
            means[i] += kw * (min(end, opens + step) - max(start, opens)) / step


def billing_period(charge: DemandCharge, zone: ZoneInfo, moment: int) -> tuple[str, Span]:
    """The period that `moment` lies in: its name, its start and its end."""
    local = datetime.fromtimestamp(moment, zone)
    if charge.period == "year":
        name, months = f"{local:%Y}", (0, 12)
    else:
        name, months = f"{local:%Y-%m}", (local.month - 1, local.month)
    start, end = (int(datetime(local.year + m // 12, m % 12 + 1, 1, tzinfo=zone).timestamp()) for m in months)
    return name, (start, end)


def charged_hours(charge: DemandCharge, zone: ZoneInfo, period: Span) -> list[Span]:
    """An interval counts for the charge if it starts in these."""
    return within(union(occurrences(charge, zone, period)), *period)
