"""Fills stretches of a machine's time anew with the jobs that pay best there, however many of each sort that takes.

A sort earns a `reward` for each job placed, which rises while there are too few and falls while there are too many, and
a penalty on the square of that excess pulls the counts back: an augmented Lagrangian. With no excess, it is a plan.
So one long job is exchanged for several short ones, anywhere in the shop, without a move for that.
"""

import math

from ...engine.bundle import Bundle
from ...engine.jit import inner, kernel
from ...engine.randomness import below, uniform
from ...engine.tables import Record, Table, record

# A cell holds the sort of the job that starts in it, or one of these.
IDLE, BUSY = -1, -2

# `offer` is its reward in the move under way, in which its count has `changed`.
SORT = record(ints="excess changed", floats="reward offer")
# The least cost of a stretch up to this cell, and the sort that is `last` in it.
STAGE = record(ints="last", floats="cost")
# `wrong` is the sum of the squares of the excesses. `pace` is how fast rewards follow them.
FILLING = record(ints="slots width wrong random", floats="cost best_cost temperature penalty pace")


class Grid(Bundle):
    sorts: Table
    lengths: Table  # by machine and sort, in slots
    costs: Table  # by machine, first slot and sort; infinite where it may not start
    cells: Table  # by machine and slot
    best: Table
    stages: Table
    filling: Record


@kernel
def refill(grid: Grid, moves: int) -> None:
    filling, slots = grid.filling, grid.filling.slots
    for _ in range(moves):
        machine, width = below(filling, len(grid.cells) // slots), 1 + below(filling, filling.width)
        since = below(filling, slots + width - 1) - width + 1
        first, end = machine * slots + max(0, since), machine * slots + min(slots, since + width)
        while grid.cells[first] == BUSY:
            first -= 1
        while end < len(grid.cells) and grid.cells[end] == BUSY:
            end += 1
        _try_stretch(grid, machine, first, end)


@inner
def _try_stretch(grid: Grid, machine: int, first: int, end: int) -> None:
    filling, sorts = grid.filling, grid.sorts
    rise = -_take_out(grid, first, end)
    _make_offers(grid)
    _find_best_filling(grid, machine, first, end)
    rise += _put_in(grid, machine, first, end)
    wrong, reward = 0, 0.0
    for s in range(len(sorts)):
        wrong += (sorts[s].excess + sorts[s].changed) ** 2
        reward += sorts[s].reward * sorts[s].changed
    threshold = -filling.temperature * math.log(uniform(filling))
    is_kept = rise - reward + filling.penalty * (wrong - filling.wrong) <= threshold
    for s in range(len(sorts)):
        sorts[s].excess, sorts[s].changed = sorts[s].excess + is_kept * sorts[s].changed, 0
    if is_kept:
        filling.cost, filling.wrong = filling.cost + rise, wrong
        _write(grid, machine, first, end)


@inner
def _take_out(grid: Grid, first: int, end: int) -> float:
    """Counts the jobs in a stretch as gone, and returns their cost."""
    cost = 0.0
    for cell in range(first, end):
        sort = grid.cells[cell]
        if sort >= 0:
            grid.sorts[sort].changed -= 1
            cost += grid.costs[cell * len(grid.sorts) + sort]
    return cost


@inner
def _put_in(grid: Grid, machine: int, first: int, end: int) -> float:
    """Counts the jobs of the filling that was found, and returns their cost."""
    cost, count = 0.0, len(grid.sorts)
    while end > first:
        sort = grid.stages[end - first].last
        end -= 1 if sort == IDLE else grid.lengths[machine * count + sort]
        if sort != IDLE:
            grid.sorts[sort].changed += 1
            cost += grid.costs[end * count + sort]
    return cost


@inner
def _make_offers(grid: Grid) -> None:
    """The reward, less about what one more job adds to the penalty, give or take."""
    filling = grid.filling
    for s in range(len(grid.sorts)):
        sort = grid.sorts[s]
        sort.reward -= filling.pace * sort.excess
        sort.offer = sort.reward - filling.penalty * (2 * sort.excess + sort.changed * uniform(filling))
        sort.offer += (filling.temperature + filling.penalty) * (2 * uniform(filling) - 1)


@inner
def _find_best_filling(grid: Grid, machine: int, first: int, end: int) -> None:
    """A shortest path through the cells. Idling has a little noise, so that equally good fillings take turns."""
    stages, count = grid.stages, len(grid.sorts)
    for at in range(1, end - first + 1):
        least, chosen = stages[at - 1].cost + grid.filling.temperature * (uniform(grid.filling) - 0.5), IDLE
        for sort in range(count):
            since = at - grid.lengths[machine * count + sort]
            if since >= 0:
                cost = stages[since].cost + grid.costs[(first + since) * count + sort] - grid.sorts[sort].offer
                if cost < least:
                    least, chosen = cost, sort
        stages[at].cost, stages[at].last = least, chosen


@inner
def _write(grid: Grid, machine: int, first: int, end: int) -> None:
    filling = grid.filling
    while end > first:
        sort = grid.stages[end - first].last
        start = end - (1 if sort == IDLE else grid.lengths[machine * len(grid.sorts) + sort])
        for cell in range(start, end):
            grid.cells[cell] = sort if cell == start else BUSY
        end = start
    if filling.wrong == 0 and filling.cost < filling.best_cost - 1e-9:
        filling.best_cost = filling.cost
        for cell in range(len(grid.cells)):
            grid.best[cell] = grid.cells[cell]
