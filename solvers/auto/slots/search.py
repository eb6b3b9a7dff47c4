"""Drives the filling of slots: each thread has a grid of its own, which starts empty and cools once."""

from collections.abc import Iterator

import numpy as np

from ...engine.randomness import seed_for
from ...engine.tables import Table, table
from ..threads import Threads
from .filling import FILLING, IDLE, SORT, STAGE, Grid, refill
from .structure import Slots

# At the start and at the end, in what a slot of work costs more in one place than in another.
TEMPERATURES, PENALTIES = (0.05, 0.005), (0.01, 0.15)
PACE = 0.003  # of the penalty, for each move
WIDTH = 2  # the widest stretch, in the longest jobs


class Filler:
    def __init__(self, slots: Slots, random: int) -> None:
        machines, length, _ = slots.costs.shape
        per_slot = np.ma.masked_invalid(slots.costs / slots.lengths[:, None, :])
        self._scale = float(per_slot.std(axis=(0, 1)).filled(0).mean())
        wanted, cheapest = np.bincount(slots.sorts), slots.costs.min(axis=(0, 1))
        width = min(length, WIDTH * int(slots.lengths.max()))
        filling = table(FILLING, 1, slots=length, width=width, wrong=wanted @ wanted, best_cost=np.inf, random=random)
        self.grid = Grid(
            sorts=table(SORT, len(wanted), excess=-wanted, reward=np.where(np.isfinite(cheapest), cheapest, 0)),
            lengths=slots.lengths.ravel(),
            costs=slots.costs.ravel(),
            cells=np.full(machines * length, IDLE),
            best=np.full(machines * length, IDLE),
            stages=table(STAGE, length + 1),
            filling=filling[0],
        )

    def cool_to(self, progress: float) -> None:
        filling = self.grid.filling
        filling.temperature, filling.penalty = (
            self._scale * first * (last / first) ** progress for first, last in (TEMPERATURES, PENALTIES)
        )
        filling.pace = PACE * filling.penalty

    def work(self, moves: int, effort: int) -> int:
        refill(self.grid, tries := min(moves, 1 + 50 * effort // (self.grid.filling.width * len(self.grid.sorts) + 50)))
        return tries


def search_slots(slots: Slots, threads: Threads, share: float) -> Iterator[Table | None]:
    """After each round, the engine's choices for a cheaper plan, if one was found."""
    budget, least = threads.budget, np.inf
    fillers = [Filler(slots, seed_for(budget.settings.seed, k)) for k in range(threads.size)]
    while not budget.over(share):
        for filler in fillers:
            filler.cool_to(budget.spent / share)
        threads.round(fillers, 0.05)
        leader = min((filler.grid for filler in fillers), key=lambda grid: grid.filling.best_cost)
        is_better, least = leader.filling.best_cost < least, leader.filling.best_cost
        yield slots.choices(leader.best) if is_better else None
