"""Beam search for the makespan of a permutation flow shop, from both ends (Libralesso, Focke, Secardin and Jost).

A node has some jobs fixed at the front and some at the back. Each step expands one node, so a search can be paused
after any of them. Times are float32, so that all children of a node are judged in vector instructions.
"""

from typing import Any

import numpy as np

from ...engine.bundle import Bundle
from ...engine.jit import inline, inner, kernel
from ...engine.tables import Record, Table, record

FRONT, BACK = 0, 1
# A child of the node `parent`, not yet made: the job at `place` of its sequence goes to one `side`.
CANDIDATE = record(ints="parent place side", floats="guide")
# The nodes that have `depth` jobs are being made from `waiting` candidates, and have put up `offered` for the next.
# Only plans shorter than `limit` are sought. If it `alternates`, the two sides grow in turn.
# `crowded`: a candidate has been dropped for want of room.
SWEEP = record(
    ints="jobs machines width depth waiting offered", floats="limit idle_weight", flags="alternates found crowded"
)


class Beam(Bundle):
    """Nodes and candidates stand in two layers, which take turns with the depth."""

    times: Table  # a row for each machine
    weights: Table  # of each machine's idle time
    heap: Table  # of candidates; the worst is first
    sequences: Table  # for each node: the front, the open jobs, the back
    fronts: Table  # how many jobs it has at the front
    spans: Table  # for each node, side and machine: how long that side lasts
    idles: Table  # how much of that the machine stands idle
    lefts: Table  # for each node and machine: the work of the open jobs
    ends: Table  # for each side and job, if it came next there: its end, the bound on the makespan, the idle shares
    bounds: Table
    shares: Table
    best: Table
    sweep: Record


@kernel
def widen(beam: Beam, moves: int, effort: int) -> int:
    """Returns the nodes expanded. The sweep is over when `depth` is `jobs`."""
    at = beam.sweep
    steps = max(1, min(moves, nodes_for(effort, at.jobs * at.machines)))
    for step in range(steps):
        if at.depth == at.jobs:
            return max(1, step)
        _expand(beam, _make_next(beam) if at.depth else 0)
        if at.waiting == 0:
            at.depth = at.depth + 1 if at.offered else at.jobs
            at.waiting, at.offered = at.offered, 0
    return steps


@inline
def nodes_for(effort: int, operations: int) -> int:
    return effort * 150 // (300 + operations)


@inner
def _make_next(beam: Beam) -> int:
    at = beam.sweep
    at.waiting -= 1
    node, jobs, machines = at.depth % 2 * at.width + at.waiting, at.jobs, at.machines
    parent, place, side = beam.heap[node].parent, beam.heap[node].place, beam.heap[node].side
    _copy(beam.sequences, parent, node, jobs)
    _copy(beam.spans, parent, node, 2 * machines)
    _copy(beam.idles, parent, node, 2 * machines)
    _copy(beam.lefts, parent, node, machines)
    front, row = beam.fronts[parent], node * jobs
    target, job = row + (front if side == FRONT else front + jobs - at.depth), beam.sequences[row + place]
    beam.sequences[row + place], beam.sequences[target] = beam.sequences[target], job
    beam.fronts[node] = front + (side == FRONT)
    end = np.float32(0)
    for k in range(machines):
        m = k if side == FRONT else machines - 1 - k
        cell, time = (2 * node + side) * machines + m, beam.times[m * jobs + job]
        start = max(end, beam.spans[cell])
        beam.idles[cell] += start - beam.spans[cell]
        beam.spans[cell] = end = start + time
        beam.lefts[node * machines + m] -= time
    return node


@inner
def _expand(beam: Beam, node: int) -> None:
    """Offers the children of one side. Idle time guides the choice at first, and the bound ever more."""
    at, jobs = beam.sweep, beam.sweep.jobs
    first = beam.fronts[node]
    last = first + jobs - at.depth
    side = at.depth % 2
    _judge_children(beam, node, side)
    if not at.alternates:
        _judge_children(beam, node, 1 - side)
        if _breadth(beam, node, 1 - side) < _breadth(beam, node, side):
            side = 1 - side
    filled = (at.depth + 1) / jobs
    for place in range(first, last):
        child = side * jobs + beam.sequences[node * jobs + place]
        bound = beam.bounds[child]
        if bound >= at.limit:
            continue
        if last - first == 1:
            at.limit, at.found = bound, True
            for k in range(jobs):
                beam.best[k] = beam.sequences[node * jobs + k]
        else:
            _offer(beam, node, place, side, bound * (filled + at.idle_weight * (1 - filled) * beam.shares[child]))


@inner
def _breadth(beam: Beam, node: int, side: int) -> tuple[int, float]:
    """How many children of that side may beat the limit, and by how much in all."""
    at, count, room = beam.sweep, 0, 0.0
    first = node * at.jobs + beam.fronts[node]
    for place in range(first, first + at.jobs - at.depth):
        gap = at.limit - beam.bounds[side * at.jobs + beam.sequences[place]]
        count += gap > 0
        room += _larger(gap, 0.0)
    return count, room


@inner
def _judge_children(beam: Beam, node: int, side: int) -> None:
    """For every job, also those that are fixed: that is quicker than picking out the open ones."""
    jobs, machines = beam.sweep.jobs, beam.sweep.machines
    times, ends, bounds, shares, lane = beam.times, beam.ends, beam.bounds, beam.shares, side * jobs
    other, share = (2 * node + 1 - side) * machines, np.float32(0)
    for m in range(machines):
        span = beam.spans[other + m]
        share += beam.weights[m] * (beam.idles[other + m] / span if span > 0 else np.float32(1))
    for job in range(jobs):
        ends[job], bounds[lane + job], shares[lane + job] = 0, 0, share
    for k in range(machines):
        m = k if side == FRONT else machines - 1 - k
        cell, row = (2 * node + side) * machines + m, m * jobs
        span, rest = beam.spans[cell], beam.lefts[node * machines + m] + beam.spans[other + m]
        busy = span - beam.idles[cell]
        weight = beam.weights[m]
        for job in range(jobs):
            start = _larger(ends[job], span)
            ends[job] = end = start + times[row + job]
            bounds[lane + job] = _larger(bounds[lane + job], start + rest)
            shares[lane + job] += weight * (start - busy) / _larger(end, np.float32(1))


@inline
def _larger(one: Any, other: Any) -> Any:
    """`max` looks out for NaN."""
    return one if one > other else other


@inner
def _offer(beam: Beam, parent: int, place: int, side: int, guide: float) -> None:
    at, heap = beam.sweep, beam.heap
    top = (at.depth + 1) % 2 * at.width
    if at.offered < at.width:
        hole = at.offered
        at.offered += 1
        while hole and heap[top + (hole - 1) // 2].guide < guide:
            heap[top + hole] = heap[top + (hole - 1) // 2]
            hole = (hole - 1) // 2
    else:
        at.crowded, hole = True, 0
        if guide >= heap[top].guide:
            return
        while 2 * hole + 1 < at.width:
            left = 2 * hole + 1
            is_right_worse = left + 1 < at.width and heap[top + left + 1].guide > heap[top + left].guide
            child = left + 1 if is_right_worse else left
            if heap[top + child].guide <= guide:
                break
            heap[top + hole] = heap[top + child]
            hole = child
    candidate = heap[top + hole]
    candidate.parent, candidate.place, candidate.side, candidate.guide = parent, place, side, guide


@inline
def _copy(rows: Table, source: int, target: int, length: int) -> None:
    for k in range(length):
        rows[target * length + k] = rows[source * length + k]
