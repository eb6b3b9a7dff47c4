"""Drives iterated greedy and beam searches on a permutation flow shop: one of each for each thread."""

from collections.abc import Iterator

import numpy as np

from ...engine.randomness import seed_for
from ...engine.tables import NEVER, Table, table
from ..threads import Threads
from .iterated_greedy import PROGRESS, Line, iterate
from .structure import Classic
from .sweeps import sweepers_for

REMOVALS = 2
HEAT = 0.07  # times the mean processing time
MEETINGS = 10  # how often the threads that trail take over the leader's sequence
SWEEPING = 0.03, 0.7  # the part of the time that goes to beam searches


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
    sweepers = sweepers_for(times, classic.releases[classic.first], classic.free[route], threads, share)
    shortest, next_meeting = NEVER, 1 / MEETINGS
    while not (budget.over(share) or any(sweeper.is_done for sweeper in sweepers)):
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
