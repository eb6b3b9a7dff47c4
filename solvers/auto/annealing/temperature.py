"""How the temperature falls in a cycle of annealing."""

from typing import NamedTuple

TEMPERATURE_RANGE = 30  # the first temperature of a cycle, over the last before the quench


class Cycle(NamedTuple):
    """When it starts and how long it lasts, as shares of the budget."""

    start: float
    share: float

    def after(self, part: float) -> float:
        return self.start + part * self.share

    def heat(self, spent: float) -> float:
        """From 1 down; it ends with a quench."""
        left = 1 - (spent - self.start) / self.share
        return TEMPERATURE_RANGE ** (left - 1) * min(1, max(0, left - 0.01) / 0.1)
