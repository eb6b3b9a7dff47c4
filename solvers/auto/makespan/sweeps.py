"""Runs beam searches on a permutation flow shop, one after another, under guides drawn at random."""

import math

import numpy as np

from ...engine.randomness import seed_for
from ...engine.tables import NEVER, Table, table
from ..threads import EFFORT_PER_SECOND, Threads
from .beam import CANDIDATE, SWEEP, Beam, nodes_for, widen

SWEEP_SHARE = 0.08  # of the time, for one of the widest
NARROWING = 30  # the widest over the narrowest
LEAST_WIDTH = 8
MOST_CELLS = 16_000_000  # in a layer of all the beams together
IDLE_WEIGHTS = 0.002, 0.1
MOST_FOCUS = 1.5  # the idle time of a machine counts by its slack to the power of minus this, at most


class Sweeper:
    """No guide suits all shops, so each sweep draws one, unless the last has just paid."""

    def __init__(self, times: Table, free: Table, width: int, random: int) -> None:
        machines, jobs = times.shape
        self._times, self._free, self._widest, self._rng = times, free, width, np.random.default_rng(random)
        ends = times.cumsum(axis=0)
        self._least = np.maximum(free, (ends - times).min(axis=1)) + times.sum(axis=1) + (ends[-1] - ends).min(axis=1)
        sizes = {"weights": machines, "ends": jobs, "bounds": 2 * jobs, "shares": 2 * jobs}
        sizes |= {"spans": 4 * width * machines, "idles": 4 * width * machines, "lefts": 2 * width * machines}
        self.beam = Beam(
            times=times.astype(np.float32).ravel(),
            heap=table(CANDIDATE, 2 * width),
            sequences=np.zeros(2 * width * jobs, np.int32),
            fronts=np.zeros(2 * width, np.int64),
            best=np.arange(jobs),
            sweep=table(SWEEP, 1, jobs=jobs, machines=machines, width=width, depth=jobs, limit=NEVER)[0],
            **{name: np.zeros(size, np.float32) for name, size in sizes.items()},
        )
        self.beam.sweep.crowded = True
        self.best, self.makespan = self.beam.best, NEVER

    @property
    def is_done(self) -> bool:
        """A sweep that had room for every node has shown that there is no shorter plan."""
        return self.beam.sweep.depth == self.beam.sweep.jobs and not self.beam.sweep.crowded

    def beat(self, makespan: int) -> None:
        self.beam.sweep.limit = min(self.beam.sweep.limit, makespan)

    def work(self, moves: int, effort: int) -> int:
        sweep = self.beam.sweep
        if self.is_done:
            return 1
        if sweep.depth == sweep.jobs:
            self._begin()
        done = widen(self.beam, moves, effort)
        if sweep.found:
            self.makespan = makespan_of(self._times[:, self.best], self._free)
        return done

    def _begin(self) -> None:
        beam, sweep, rng = self.beam, self.beam.sweep, self._rng
        if sweep.found:
            sweep.width = min(self._widest, 2 * sweep.width)
        else:
            sweep.width = math.ceil(self._widest / NARROWING ** rng.random())
            sweep.alternates, sweep.idle_weight = rng.random() < 0.5, np.exp(rng.uniform(*np.log(IDLE_WEIGHTS)))
            weights = np.maximum(sweep.limit - self._least, 1) ** -rng.uniform(0, MOST_FOCUS)
            beam.weights[:] = weights / weights.mean()
        sweep.depth = sweep.waiting = sweep.offered = beam.fronts[0] = 0
        sweep.found, sweep.crowded, machines = False, False, sweep.machines
        beam.sequences[: sweep.jobs], beam.lefts[:machines] = np.arange(sweep.jobs), self._times.sum(axis=1)
        beam.spans[: 2 * machines] = beam.idles[: 2 * machines] = np.append(self._free, 0 * self._free)


def makespan_of(times: Table, free: Table) -> int:
    """Of the jobs in the order of the columns."""
    ends = np.zeros(times.shape[1], np.int64)
    for row, since in zip(times, free, strict=True):
        work = row.cumsum()
        ends = work + np.maximum.accumulate(np.maximum(ends - (work - row), since))
    return int(ends[-1])


def sweepers_for(times: Table, releases: Table, free: Table, threads: Threads, share: float) -> list[Sweeper]:
    """There are none if jobs come late, which the beam does not know of, or if it would be too narrow to pay."""
    settings, (_, jobs) = threads.budget.settings, times.shape
    if settings.iterations is None:
        nodes = nodes_for(int(min(settings.seconds, 3600) * EFFORT_PER_SECOND), times.size)
    else:
        nodes = settings.iterations // threads.size
    width = int(min(nodes * share * SWEEP_SHARE / jobs, MOST_CELLS / threads.size / (jobs + 10 * len(times))))
    if width < LEAST_WIDTH or releases.max() > free[0]:
        return []
    return [Sweeper(times, free, width, seed_for(settings.seed, k)) for k in range(threads.size)]
