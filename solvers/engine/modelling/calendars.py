"""Prices and open hours as tables, with buckets that find the row for any moment at once."""

from collections.abc import Sequence

import numpy as np

from ....config.plant import Run
from ...plan import Span
from ...problem import Problem
from ...timeline import HOUR, PriceCurve, shifts, subtract, within
from ..tables import NEVER, NONE, PRICE, WINDOW, Table

MOST_BUCKETS = 4096


class Calendars:
    """A lane is the windows in which one kind of step can work on one machine. Machines share equal lanes."""

    def __init__(self, problem: Problem, horizon: int) -> None:
        self.problem, self.horizon = problem, horizon
        self.period = (problem.now, problem.now + horizon)
        self.bucket_bits = (horizon // MOST_BUCKETS).bit_length()
        self.curve = PriceCurve(problem.plant, problem.prices, self.period)
        self.prices = self._price_table()
        self._bucket_starts = np.arange((horizon >> self.bucket_bits) + 1) << self.bucket_bits
        self._buckets = [np.searchsorted(self.prices["end"], self._bucket_starts, side="right")]
        self._windows: list[tuple[int, int, int]] = []
        self._lanes: dict[tuple[str | None, Sequence[Span]], int] = {}
        self._shifts: dict[str | None, list[Span]] = {}

    @property
    def windows(self) -> Table:
        return np.array(self._windows, WINDOW)

    @property
    def buckets(self) -> Table:
        return np.concatenate(self._buckets).astype(np.int64)

    def shifts(self, calendar: str | None) -> list[Span]:
        if calendar not in self._shifts:
            plant = self.problem.plant
            self._shifts[calendar] = shifts(
                None if calendar is None else plant.calendars[calendar], plant.zone, self.period
            )
        return self._shifts[calendar]

    def lane(self, machine: str, run: Run) -> int:
        """NONE where nothing is ever in the way."""
        calendar = None if run == "unattended" else self.problem.plant.machines[machine].calendar
        down = self._down(machine)
        return self._lane(calendar, down) if down or self.shifts(calendar) != [self.period] else NONE

    def up_lane(self, machine: str) -> int:
        return self._lane(None, self._down(machine))

    def _down(self, machine: str) -> tuple[Span, ...]:
        return tuple(within(self.problem.machines[machine].down, *self.period))

    def _lane(self, calendar: str | None, down: tuple[Span, ...]) -> int:
        if (calendar, down) not in self._lanes:
            plant, now = self.problem.plant, self.problem.now
            overtime = 0 if calendar is None else plant.seconds(plant.calendars[calendar].overtime)
            first = len(self._windows)
            for shift in self.shifts(calendar):
                for start, end in subtract([shift], down):
                    limit = subtract([(start, shift[1] + overtime)], down)[0][1]
                    self._windows.append((start - now, end - now, limit - now))
            self._windows.append((self.horizon, NEVER, NEVER))
            ends = [end for _, end, _ in self._windows[first:]]
            self._lanes[calendar, down] = len(self._buckets) * len(self._bucket_starts)
            self._buckets.append(first + np.searchsorted(ends, self._bucket_starts, side="right"))
        return self._lanes[calendar, down]

    def _price_table(self) -> Table:
        levels = np.array(self.curve.prices, float) * self.problem.plant.objective.energy
        changes = np.flatnonzero(np.diff(levels, prepend=np.nan) != 0)
        prices = np.zeros(len(changes), PRICE)
        prices["start"] = np.array(self.curve.edges)[changes] - self.problem.now
        prices["end"] = np.append(prices["start"][1:], NEVER)
        prices["price"] = levels[changes]
        prices["paid"][1:] = np.cumsum(prices["price"][:-1] * np.diff(prices["start"]) / HOUR)
        return prices
