"""Runs one worker on each thread, in rounds, so that results are combined at fixed points and can be repeated."""

import os
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol

from ..budget import Budget
from ..engine.tables import NEVER

# Kernels cannot read the clock. They count effort, of which a core does roughly this much in a second.
EFFORT_PER_SECOND = 10_000_000
SLICE = EFFORT_PER_SECOND // 500


class Worker(Protocol):
    def work(self, moves: int, effort: int) -> int:
        """Searches until either is used up, and returns the moves tried."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Crew(ThreadPoolExecutor):
    def __init__(self, budget: Budget) -> None:
        self.budget, self.size = budget, budget.settings.threads or cores()
        super().__init__(max(1, self.size - 1), "search")

    def round(self, workers: Sequence[Worker], seconds: float) -> None:
        """The first worker runs on the caller's thread, which alone asks whether to stop."""
        others = [self.submit(self._shift, worker, seconds, False) for worker in workers[1:]]
        moves = self._shift(workers[0], seconds, True)
        self.budget.iterations += moves + sum(other.result() for other in others)

    def _shift(self, worker: Worker, seconds: float, leads: bool) -> int:
        budget, done = self.budget, 0
        if budget.settings.iterations is None:
            quota, slices = NEVER, NEVER
            until = time.monotonic() + min(seconds, budget.settings.seconds - budget.seconds)
        else:
            quota = -(-(budget.settings.iterations - budget.iterations) // self.size)
            quota = min(quota, max(200, budget.settings.iterations // 100 // self.size))
            slices, until = max(1, int(seconds * EFFORT_PER_SECOND / SLICE)), float("inf")
        for _ in range(slices):
            done += worker.work(quota - done, SLICE)
            if done >= quota or time.monotonic() >= until or (budget.interrupted() if leads else budget.stopped):
                break
        return done
