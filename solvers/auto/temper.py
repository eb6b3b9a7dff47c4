"""How hot a cycle of annealing starts, and how that falls."""

from typing import NamedTuple

COOLING = 30  # the first temperature of a cycle, over the last before the quench


class Temper(NamedTuple):
    """A temperature, and what else steers the walk: see `anneal.WALK`."""

    temperature: float
    bonus: float = 0.0
    fine: float = 0.0
    thrift: float = 0.0
    pull: float = 0.0

    def at(self, heat: float) -> "Temper":
        temperature, bonus, fine, thrift, pull = self
        return Temper(temperature * heat, bonus * heat, fine / max(heat, 1e-9), thrift * heat, pull * heat)


class Cycle(NamedTuple):
    """When it starts and how long it lasts, as shares of the budget."""

    start: float
    share: float

    def after(self, part: float) -> float:
        return self.start + part * self.share

    def heat(self, spent: float) -> float:
        """From 1 down; it ends with a quench."""
        left = 1 - (spent - self.start) / self.share
        return COOLING ** (left - 1) * min(1, max(0, left - 0.01) / 0.1)
