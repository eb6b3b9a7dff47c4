"""Drives iterated greedy and beam searches on a permutation flow shop: one of each for each thread."""

import math
from collections.abc import Iterator

import numpy as np

from ...engine.randomness import seed_for
from ...engine.tables import NEVER, Table, table
from ..threads import EFFORT_PER_SECOND, Threads
from .beam import CANDIDATE, SWEEP, Beam, nodes_for, widen
from .iterated_greedy import PROGRESS, Line, iterate
from .structure import Classic

REMOVALS = 2
HEAT = 0.07  # times the mean processing time
MEETINGS = 10  # how often the threads that trail take over the leader's sequence
SWEEPING = 0.03, 0.7  # the part of the time that goes to beam searches
SWEEP_SHARE = 0.08  # of the time, for one of the widest
NARROWING = 30  # the widest over the narrowest
LEAST_WIDTH = 8
MOST_CELLS = 16_000_000  # in a layer of all the beams together
IDLE_WEIGHTS = 0.002, 0.1
MOST_FOCUS = 1.5  # the idle time of a machine counts by its slack to the power of minus this, at most


def route_times(classic: Classic) -> tuple[Table, Table] | None:
    """The machines of the route that every job takes, and a row of times for each; None if there is no such route."""
    shop, jobs = classic.shop, int(classic.first.sum())
    tasks = shop.tasks[classic.ids]
    if (tasks["end_option"] - tasks["first_option"] > 1).any() or len(tasks) % jobs:
        return None
    options = shop.options[tasks["first_option"]].reshape(jobs, -1)
    route = options["machine"][0]
    if not classic.first[:: len(route)].all() or (options["machine"] != route).any() or len(set(route)) < len(route):
        return None
    return route, options["seconds"].T // classic.unit


class Greedy:
    """Starts from the given sequence or, without one, from that of Nawaz, Enscore and Ham."""

    def __init__(self, times: Table, releases: Table, free: Table, start: Table | None, random: int) -> None:
        machines, jobs = times.shape
        sequence = np.argsort(-times.sum(axis=0), kind="stable") if start is None else start
        matrix = np.zeros((machines, jobs + 1), np.int32)
        padded, heads = matrix.copy(), matrix.copy()
        padded[:, :jobs], heads[:, 0] = times, free
        progress = table(PROGRESS, 1, jobs=jobs, machines=machines, random=random, removals=REMOVALS)
        progress["temperature"] = HEAT * times.mean()
        progress["length"] = progress["calm"] = 0 if start is None else jobs
        progress["makespan"] = progress["kept_makespan"] = progress["best_makespan"] = NEVER
        self.line = Line(
            times=padded.ravel(),
            releases=releases.astype(np.int32),
            **{name: sequence.astype(np.int32) for name in ("sequence", "kept", "best", "turns")},
            heads=heads.ravel(),
            **{name: matrix.flatten() for name in ("tails", "trial_heads", "trial_tails")},
            **{name: np.zeros(jobs + 1, np.int32) for name in ("ends", "spans")},
            progress=progress[0],
        )

    def work(self, moves: int, effort: int) -> int:
        return iterate(self.line, moves, effort)

    def adopt(self, sequence: Table, makespan: int) -> None:
        """Goes on from a sequence, if that is better than its own best."""
        line, progress = self.line, self.line.progress
        if makespan < progress.best_makespan:
            line.kept[:] = line.best[:] = sequence
            progress.kept_makespan = progress.best_makespan = makespan


class Sweeper:
    """One beam search after another. No guide suits all shops, so each draws one, unless the last has just paid."""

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
        self.best, self.makespan = self.beam.best, NEVER

    def beat(self, makespan: int) -> None:
        self.beam.sweep.limit = min(self.beam.sweep.limit, makespan)

    def work(self, moves: int, effort: int) -> int:
        sweep = self.beam.sweep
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
        sweep.found, machines = False, sweep.machines
        beam.sequences[: sweep.jobs], beam.lefts[:machines] = np.arange(sweep.jobs), self._times.sum(axis=1)
        beam.spans[: 2 * machines] = beam.idles[: 2 * machines] = np.append(self._free, 0 * self._free)


def makespan_of(times: Table, free: Table) -> int:
    """Of the jobs in the order of the columns."""
    ends = np.zeros(times.shape[1], np.int64)
    for row, since in zip(times, free, strict=True):
        work = row.cumsum()
        ends = work + np.maximum.accumulate(np.maximum(ends - (work - row), since))
    return int(ends[-1])


def search_flow_shop(classic: Classic, threads: Threads, share: float) -> Iterator[Table | None]:
    """After each round, the engine's choices for a shorter plan, if one was found."""
    found = route_times(classic)
    if found is None:
        return
    route, times = found
    budget, current = threads.budget, np.argsort(classic.shop.ops["key"][classic.ids[classic.first]], kind="stable")
    warm = not budget.settings.cold and (classic.shop.tasks["current_start"] != -NEVER).any()
    workers = [
        Greedy(
            times,
            classic.releases[classic.first],
            classic.free[route],
            current if warm and k == 0 else None,
            seed_for(budget.settings.seed, k),
        )
        for k in range(threads.size)
    ]
    lines = [worker.line for worker in workers]
    sweepers = _sweepers(times, classic.releases[classic.first], classic.free[route], threads, share)
    shortest, next_meeting = NEVER, 1 / MEETINGS
    while not budget.over(share):
        is_sweeping = sweepers and shortest < NEVER and SWEEPING[0] < budget.spent / share < SWEEPING[1]
        if is_sweeping:
            for sweeper in sweepers:
                sweeper.beat(shortest)
            threads.round(sweepers, 0.02)
            for sweeper, worker in zip(sweepers, workers, strict=True):
                worker.adopt(sweeper.best, sweeper.makespan)
        else:
            threads.round(workers, 0.02)
        leader = min(lines, key=lambda line: line.progress.best_makespan)
        if budget.spent > next_meeting:
            next_meeting += 1 / MEETINGS
            for line in lines:
                if line.progress.best_makespan > leader.progress.best_makespan:
                    line.kept[:], line.progress.kept_makespan = leader.kept, leader.progress.kept_makespan
        if leader.progress.best_makespan < shortest:
            shortest = leader.progress.best_makespan
            ranks = np.repeat(np.argsort(leader.best), len(route))
            yield classic.choices(classic.shop.ops["option"][classic.ids], ranks)
        else:
            yield None


def _sweepers(times: Table, releases: Table, free: Table, threads: Threads, share: float) -> list[Sweeper]:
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
