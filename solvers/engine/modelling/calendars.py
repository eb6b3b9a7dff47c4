"""Prices and open hours as tables, with buckets that find the row for any moment at once."""

from collections.abc import Hashable

import numpy as np

from ....config.plant import Run
from ...plan import Span
from ...problem import Problem
from ...timeline import HOUR, PriceCurve, subtract, within
from ..tables import NEVER, NONE, PRICE, WINDOW, Table

MOST_BUCKETS = 4096


class Calendars:
    """A lane is the windows in which one kind of step can work on one machine. Machines share equal lanes."""

    def __init__(self, problem: Problem, horizon: int) -> None:
        self.problem, self.horizon = problem, horizon
        self.period = (problem.now, problem.now + horizon)
        self.bucket_bits = (horizon // MOST_BUCKETS).bit_length()
        self.curve = PriceCurve(problem.plant, problem.prices, self.period)
        self.prices, self.tariff = self._price_tables()
        self._bucket_starts = np.arange((horizon >> self.bucket_bits) + 1) << self.bucket_bits
        self._buckets = [np.searchsorted(self.prices["end"], self._bucket_starts, side="right")]
        self._windows: list[tuple[int, int, int]] = []
        self._lanes: dict[Hashable, int] = {}
        self._shifts: dict[Hashable, list[Span]] = {}

    @property
    def windows(self) -> Table:
        return np.array(self._windows, WINDOW)

    @property
    def buckets(self) -> Table:
        return np.concatenate(self._buckets).astype(np.int64)

    def shifts(self, machine: str | None) -> list[Span]:
        """For no machine, all hours."""
        key = self._hours_of(machine)
        if key not in self._shifts:
            self._shifts[key] = [self.period] if machine is None else self.problem.shifts(machine, self.period)
        return self._shifts[key]

    def has_shifts(self, machine: str) -> bool:
        return self.shifts(machine) != [self.period]

    def lane(self, machine: str, run: Run) -> int:
        """NONE where nothing is ever in the way."""
        attended, down = run != "unattended" and self.has_shifts(machine), self._down(machine)
        return self._lane(machine if attended else None, down) if attended or down else NONE

    def up_lane(self, machine: str) -> int:
        return self._lane(None, self._down(machine))

    def _hours_of(self, machine: str | None) -> Hashable:
        """Equal for machines that have the same shifts."""
        if machine is None:
            return None
        return self.problem.plant.machines[machine].calendar, self.problem.machines[machine].shift_changes

    def _down(self, machine: str) -> tuple[Span, ...]:
        return tuple(within(self.problem.machines[machine].down, *self.period))

    def _lane(self, machine: str | None, down: tuple[Span, ...]) -> int:
        key = self._hours_of(machine), down
        if key not in self._lanes:
            plant, now = self.problem.plant, self.problem.now
            calendar = None if machine is None else plant.calendar(machine)
            overtime = plant.seconds(calendar.overtime) if calendar else 0
            first = len(self._windows)
            for shift in self.shifts(machine):
                for start, end in subtract([shift], down):
                    limit = subtract([(start, shift[1] + overtime)], down)[0][1]
                    self._windows.append((start - now, end - now, limit - now))
            self._windows.append((self.horizon, NEVER, NEVER))
            ends = [end for _, end, _ in self._windows[first:]]
            self._lanes[key] = len(self._buckets) * len(self._bucket_starts)
            self._buckets.append(first + np.searchsorted(ends, self._bucket_starts, side="right"))
        return self._lanes[key]

    def _price_tables(self) -> tuple[Table, Table]:
        """With the objective's weight and without, in the same rows. With no weight, only a cap needs any rows."""
        levels, weight = np.array(self.curve.prices, float), self.problem.plant.objective.energy
        changes = np.flatnonzero(np.diff(levels * bool(weight or self.problem.is_capped), prepend=np.nan) != 0)
        starts = np.array(self.curve.edges)[changes] - self.problem.now
        return _price_table(starts, levels[changes] * weight), _price_table(starts, levels[changes])


def _price_table(starts: Table, levels: Table) -> Table:
    prices = np.zeros(len(starts), PRICE)
    prices["start"], prices["end"], prices["price"] = starts, np.append(starts[1:], NEVER), levels
    prices["paid"][1:] = np.cumsum(levels[:-1] * np.diff(starts) / HOUR)
    return prices
