"""A chromosome that is a sequence of jobs, and the ways to build and search one."""

from collections.abc import Hashable
from functools import partial

import numpy as np

from ..engine.jit import kernel
from ..engine.tables import NONE, Shop, Table
from .operators import insert, swap
from .trials import Chance, Judge, Member, Trials, score_of

# On a large shop NEH would take all the time. The jobs that it has not placed by this share of it go last.
NEH_SHARE = 0.4


@kernel
def line_up(shop: Shop, jobs: Table, sequence: Table, choices: Table) -> None:
    for place in range(len(sequence)):
        job = jobs[sequence[place]]
        for i in range(job.first, job.last + 1):
            choices[i].option, choices[i].key = shop.tasks[i].first_option, place


def leave_out_unless(trials: Trials, whole: bool) -> None:
    """Before a candidate that lacks some jobs is written."""
    if not whole:
        trials.choices["option"][trials.ids] = NONE


def in_one_sequence(trials: Trials) -> Judge:
    """Every machine takes the jobs in this sequence, each step as early as it can start."""

    def judge(sequence: Table) -> Member:
        leave_out_unless(trials, whole := len(sequence) == len(trials.jobs))
        line_up(trials.shop, trials.jobs, sequence, trials.choices)
        return Member(trials.price(whole), sequence)

    return judge


def first_population(trials: Trials, size: int, judge: Judge) -> list[Member]:
    """Random sequences, after the current one if there is one."""
    seeds = [judge(trials.current_sequence())] if trials.warm else []
    return seeds + [judge(trials.chance.arrays.permutation(len(trials.jobs))) for _ in range(size - len(seeds))]


def best_insertion(sequence: Table, job: int, judge: Judge) -> Member:
    def at(place: int) -> Member:
        longer = appended.copy()
        insert(longer, len(sequence), place)
        return judge(longer)

    appended = np.append(sequence, job)
    return min(map(at, range(len(sequence), -1, -1)), key=score_of)


def neh(trials: Trials, ranking: Table, judge: Judge) -> Table:
    """Nawaz, Enscore and Ham: each job in turn goes where the sequence so far costs least."""
    sequence = ranking[:1]
    with trials.until(NEH_SHARE):
        for job in ranking[1:]:
            sequence = best_insertion(sequence, job, judge).genes
    return np.concatenate([sequence, ranking[len(sequence) :]])


def longest_first(trials: Trials) -> Table:
    """By total processing time. A step counts with the mean of its machines."""
    tasks, jobs = trials.shop.tasks, trials.jobs
    sums = np.append(0, np.cumsum(trials.shop.options["seconds"]))
    means = (sums[tasks["end_option"]] - sums[tasks["first_option"]]) / (tasks["end_option"] - tasks["first_option"])
    work = np.append(0, np.cumsum(means))
    return np.argsort(work[jobs["first"]] - work[jobs["last"] + 1], kind="stable")


def _random_move(inserts: bool, chance: Chance, sequence: Table) -> Hashable:
    """Makes the move, and names it by its kind and its two jobs."""
    one, other = chance.two(len(sequence))
    jobs = frozenset((sequence.item(one), sequence.item(other)))
    (insert if inserts else swap)(sequence, one, other)
    return inserts, jobs


random_swap, random_insertion = partial(_random_move, False), partial(_random_move, True)
