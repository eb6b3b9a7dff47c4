"""Iterated greedy for the makespan of a permutation flow shop (Ruiz and Stützle), with Taillard's acceleration.

Each step inserts one job where it is best, so a search can be paused after any of them.
"""

import math

import numpy as np

from ...engine.bundle import Bundle
from ...engine.jit import inline, inner, kernel
from ...engine.randomness import below, uniform
from ...engine.tables import Record, Table, record

# `length` jobs of `sequence` are in, and the rest wait behind them. `calm` counts moves since the last gain.
PROGRESS = record(
    ints="jobs machines length calm turn makespan kept_makespan best_makespan random removals", floats="temperature"
)


class Line(Bundle):
    """Matrices have a row for each machine and a column for each place, with a spare column; all are int32."""

    times: Table  # by job
    releases: Table
    sequence: Table
    kept: Table  # the sequence that the search goes back to
    best: Table
    turns: Table  # the order in which local search visits the jobs
    heads: Table  # column p: when the machine has done the first p jobs
    tails: Table  # column p: the longest way from the start of job p on the machine to the end
    trial_heads: Table  # the same two without the job being moved, where they differ
    trial_tails: Table
    ends: Table
    spans: Table
    progress: Record


@kernel
def iterate(line: Line, moves: int, effort: int) -> int:
    """Returns the insertions made."""
    at = line.progress
    steps = max(1, min(moves, effort * 100 // (200 + at.jobs * at.machines)))
    for _ in range(steps):
        if at.calm < at.length:
            _move_next(line)
        elif at.length < at.jobs:
            _insert_next(line)
        else:
            _judge_and_ruin(line)
    return steps


@inner
def _move_next(line: Line) -> None:
    at, place = line.progress, line.progress.jobs
    while place >= at.length:
        at.turn = (at.turn + 1) % at.jobs
        place = 0
        while line.sequence[place] != line.turns[at.turn]:
            place += 1
    before = at.makespan
    _reinsert(line, place, at.length - 1)
    at.calm = 0 if at.makespan < before else at.calm + 1


@inner
def _insert_next(line: Line) -> None:
    at = line.progress
    _reinsert(line, at.length, at.length)
    at.length += 1
    at.calm = 0 if at.length == at.jobs else at.length


@inner
def _judge_and_ruin(line: Line) -> None:
    at = line.progress
    if at.makespan < at.best_makespan:
        at.best_makespan = at.makespan
        _copy(line.sequence, line.best, at.jobs)
    if at.makespan - at.kept_makespan <= -at.temperature * math.log(uniform(at)):
        at.kept_makespan = at.makespan
        _copy(line.sequence, line.kept, at.jobs)
    else:
        _copy(line.kept, line.sequence, at.jobs)
    for _ in range(min(at.removals, at.jobs - 1)):
        at.length -= 1
        _rotate(line.sequence, below(at, at.length + 1), at.length)
    for k in range(at.jobs):
        other = below(at, k + 1)
        line.turns[k], line.turns[other] = line.turns[other], line.turns[k]
    _fill_heads(line, line.heads, 0, at.length)
    _fill_tails(line, line.tails, at.length, at.length)
    at.calm, at.makespan = 0, line.heads[(at.machines - 1) * (at.jobs + 1) + at.length]


@inner
def _reinsert(line: Line, place: int, others: int) -> None:
    """Moves the job at `place` to its best place among the first `others` others. Heads and tails stay true."""
    at, job = line.progress, line.sequence[place]
    width = at.jobs + 1
    _rotate(line.sequence, place, others)
    for m in range(at.machines):
        row = m * width
        for p in range(place + 1):
            line.trial_heads[row + p] = line.heads[row + p]
        for p in range(place, others):
            line.trial_tails[row + p] = line.tails[row + p + 1]
    _fill_heads(line, line.trial_heads, place, others)
    _fill_tails(line, line.trial_tails, place, others)
    best = _best_place(line, job, others)
    _rotate(line.sequence, others, best)
    if others == at.length:
        _fill_heads(line, line.heads, min(place, best), others + 1)
        _fill_tails(line, line.tails, others + 1, others + 1)
    elif best != place:
        _fill_heads(line, line.heads, min(place, best), others + 1)
        _fill_tails(line, line.tails, max(place, best) + 1, others + 1)


@inner
def _best_place(line: Line, job: int, others: int) -> int:
    at, width = line.progress, line.progress.jobs + 1
    late = 0  # a job released late may end the plan whatever comes before it
    for p in range(others, -1, -1):
        if p < others:
            late = max(late, line.releases[line.sequence[p]] + line.trial_tails[p])
        line.ends[p], line.spans[p] = line.releases[job], late
    for m in range(at.machines):
        time, row = line.times[m * width + job], m * width
        for p in range(others + 1):
            end = np.int32(max(line.ends[p], line.trial_heads[row + p]) + time)
            line.ends[p] = end
            line.spans[p] = max(line.spans[p], np.int32(end + line.trial_tails[row + p]))
    at.makespan = line.spans[0]
    for p in range(others + 1):
        at.makespan = min(at.makespan, line.spans[p])
    best, least = 0, 1 << 60
    for p in range(others + 1):
        if line.spans[p] == at.makespan:
            idle = _idle_caused(line, job, p, others) * 16 + below(at, 16)
            if idle < least:
                best, least = p, idle
    return best


@inline
def _idle_caused(line: Line, job: int, place: int, others: int) -> int:
    """Breaks ties, after Fernandez-Viagas and Framinan: how much the job would delay the one that follows it."""
    width, idle, end, next_end = line.progress.jobs + 1, 0, np.int64(line.releases[job]), 0
    for m in range(line.progress.machines):
        row = m * width
        end = max(end, line.trial_heads[row + place]) + line.times[row + job]
        if place < others:
            next_end = max(next_end, end) + line.times[row + line.sequence[place]]
            idle += next_end - line.trial_heads[row + place + 1]
        else:
            idle += end - line.trial_heads[row + place]
    return idle


@inner
def _fill_heads(line: Line, heads: Table, first: int, length: int) -> None:
    width, machines = line.progress.jobs + 1, line.progress.machines
    for p in range(first, length):
        job = line.sequence[p]
        end = np.int64(line.releases[job])
        for row in range(0, machines * width, width):
            end = max(end, heads[row + p]) + line.times[row + job]
            heads[row + p + 1] = end


@inner
def _fill_tails(line: Line, tails: Table, known: int, length: int) -> None:
    """The columns before `known`."""
    width, machines = line.progress.jobs + 1, line.progress.machines
    for m in range(machines):
        tails[m * width + length] = 0
    for p in range(known - 1, -1, -1):
        job, tail = line.sequence[p], 0
        for row in range((machines - 1) * width, -1, -width):
            tail = max(tail, tails[row + p + 1]) + line.times[row + job]
            tails[row + p] = tail


@inner
def _rotate(sequence: Table, source: int, target: int) -> None:
    job = sequence[source]
    for p in range(source, target):
        sequence[p] = sequence[p + 1]
    for p in range(source, target, -1):
        sequence[p] = sequence[p - 1]
    sequence[target] = job


@inner
def _copy(source: Table, target: Table, count: int) -> None:
    for k in range(count):
        target[k] = source[k]
