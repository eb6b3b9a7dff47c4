"""Runs one worker on each thread, in rounds, so that results are combined at fixed points and can be repeated."""

import math
import os
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol

from ..budget import Budget
from ..engine.tables import NEVER

# Kernels cannot read the clock. They count effort, of which a core does roughly this much in a second.
EFFORT_PER_SECOND = 5_000_000
SLICE = EFFORT_PER_SECOND // 400


class Worker(Protocol):
    def work(self, moves: int, effort: int) -> int:
        """Searches until either is used up, and returns the moves tried."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Threads(ThreadPoolExecutor):
    def __init__(self, budget: Budget) -> None:
        self.budget, self.size = budget, budget.settings.threads or cores()
        super().__init__(max(1, self.size - 1), "search")

    def round(self, workers: Sequence[Worker], seconds: float, share: float = 0.01) -> None:
        """Lasts about `seconds`, or `share` of the budget if that is less. The first worker runs on this thread."""
        settings = self.budget.settings
        if settings.iterations is None:
            left = settings.seconds - self.budget.seconds
            limits = NEVER, NEVER, time.monotonic() + min(seconds, share * settings.seconds, left)
        else:
            moves = min(share * settings.iterations, settings.iterations - self.budget.iterations)
            limits = math.ceil(moves / len(workers)), math.ceil(seconds * EFFORT_PER_SECOND / SLICE), math.inf
        others = [
            self.submit(self._work_slices, worker, *limits, lambda: self.budget.stopped) for worker in workers[1:]
        ]
        done = self._work_slices(workers[0], *limits, self.budget.interrupted)
        self.budget.iterations += done + sum(other.result() for other in others)

    @staticmethod
    def _work_slices(worker: Worker, moves: int, slices: int, until: float, stopped: Callable[[], bool]) -> int:
        done = 0
        for _ in range(slices):
            done += worker.work(moves - done, SLICE)
            if done >= moves or time.monotonic() >= until or stopped():
                break
        return done
