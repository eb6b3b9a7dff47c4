"""Simulated annealing over the engine's plan: pick an operation, move it, settle, and keep or undo."""

import math

from ...engine.bundle import Bundle
from ...engine.decoder import ANY_RISE, beats, settle, strain, total
from ...engine.edits import commit, undo
from ...engine.jit import inner, kernel
from ...engine.network import last_predecessor, ready_at
from ...engine.randomness import below, chance, uniform
from ...engine.tables import BEST, CURRENT, NONE, SAVED, Record, Shop, Table, record
from ..moves.loads import join, move_load
from ..moves.orders import accept, recreate, reject, resequence
from ..moves.queues import change_heat, jump, relocate, reprioritise, swap
from ..moves.timing import retime
from .acceptance import accepts

RELOCATE, SWAP, JUMP, RETIME, HEAT, RECREATE, REJECT, RESEQUENCE, EXCHANGE, ACCEPT = range(10)
REPRIORITISE, JOIN, MOVE_LOAD = range(10, 13)
PICKS_PER_STEP = 10
MOST_REJECTIONS = 2  # undecided orders that accepting another may push out
RISE_OFFSET = 20

# One thread's settings. It picks from `width` neighbours in `focus`, at a `cursor` that sweeps through them, and hops
# up to `farthest` places.
# `timed`: starting later can pay. `routed`: orders have several steps, and each machine has a sequence of its own.
# `chain.py` explains the rest.
WALK = record(
    ints="last_end farthest width cursor",
    floats="overtaking_share",
    flags="timed routed keeps_best",
)
# A move and a habit for the decoder, drawn with a cumulative `share`, and how they have done since that was set.
# A `hasty` recipe gives up as soon as the cost is too high, although what is still to be placed might bring it down.
RECIPE = record(ints="move habit tried effort", floats="share gain", flags="hasty")


class Walker(Bundle):
    walk: Record
    terms: Record  # of acceptance
    recipes: Table
    focus: Table
    best: Table
    rises: Table  # how many moves would have raised the cost, by the power of two of the rise


@kernel
def anneal(shop: Shop, walker: Walker, moves: int, effort: int) -> None:
    """Tries `moves` moves, or as many as fit in `effort` placings."""
    state, walk = shop.state, walker.walk
    last_move, last_effort = state.moves + moves, state.effort + effort
    while state.moves < last_move and state.effort < last_effort:
        began = state.effort
        state.effort += 2
        recipe = _draw(walker.recipes, uniform(state))
        move, i = recipe.move, _pick(shop, walker, recipe.move)
        threshold = -walker.terms.temperature * math.log(uniform(state))
        if _suits(shop, move, i) and _edit(shop, walk, move, recipe.habit, i):
            state.moves += 1
            state.effort += 4
            if _settle(shop, walker, recipe, threshold):
                _judge(shop, walker, recipe, threshold)
        elif below(state, 16) == 0:
            state.moves += 1  # so that a shop with no move to make still runs out of them
        undo(shop)
        recipe.tried += 1
        recipe.effort += state.effort - began


@inner
def _settle(shop: Shop, walker: Walker, recipe: Record, threshold: float) -> bool:
    walk = walker.walk
    allowance = threshold if recipe.hasty else ANY_RISE
    overtaking = walk.routed and chance(shop.state, walk.overtaking_share)
    rejections = MOST_REJECTIONS if recipe.move == ACCEPT else 0
    return settle(shop, recipe.habit, rejections, allowance, overtaking)


@inner
def _draw(recipes: Table, share: float) -> Record:
    row = 0
    while recipes[row].share < share:
        row += 1
    return recipes[row]


@inner
def _suits(shop: Shop, move: int, i: int) -> bool:
    machine = shop.ops[i].machine
    if move in (JOIN, MOVE_LOAD):
        return machine != NONE and shop.machines[machine].capacity > 0
    return (machine == NONE) == (move == ACCEPT)


@inner
def _any(shop: Shop, walker: Walker) -> int:
    at = walker.walk.cursor + below(shop.state, walker.walk.width)
    return walker.focus[at if at < len(walker.focus) else at - len(walker.focus)]


@inner
def _pick(shop: Shop, walker: Walker, move: int) -> int:
    """Any operation in focus or, sometimes, one that holds up the dearest of a few orders."""
    state, walk = shop.state, walker.walk
    if below(state, PICKS_PER_STEP) == 0:
        walk.cursor = walk.cursor + 1 if walk.cursor + 1 < len(walker.focus) else 0
    i = _any(shop, walker)
    for _ in range(24 if move in (JOIN, MOVE_LOAD) else 8):
        if _suits(shop, move, i):
            break
        i = _any(shop, walker)
    if move in (JOIN, MOVE_LOAD):
        return i
    if walk.routed and move != ACCEPT:
        i = _likelier(shop, move, i, _any(shop, walker))
    if move == ACCEPT or not chance(state, 0.5 if walk.routed else 0.2):
        return i
    dearest = shop.ops[shop.orders[shop.tasks[i].order].last]
    for _ in range(4):
        rival = _any(shop, walker)
        last = shop.ops[shop.orders[shop.tasks[rival].order].last]
        if shop.ops[rival].strain > dearest.strain:
            dearest = shop.ops[rival]
        elif last.strain > dearest.strain or (last.strain == dearest.strain and last.cost > dearest.cost):
            dearest = last
    i = dearest.id
    while shop.ops[i].machine != NONE and chance(state, 0.5 if walk.routed else 0.75):
        ahead, earlier = shop.ops[i].before, last_predecessor(shop, i)
        queued = ahead < len(shop.tasks) and (earlier == NONE or shop.ops[ahead].end > shop.ops[earlier].end)
        if queued and (earlier == NONE or chance(state, 0.5)):
            i = ahead
        elif earlier != NONE:
            i = earlier
    return i


@inner
def _likelier(shop: Shop, move: int, i: int, j: int) -> int:
    """Of two operations, the dearer for a move in time, and the one that waits longer for any other."""
    one, other = shop.ops[i], shop.ops[j]
    if one.machine == NONE or other.machine == NONE:
        return i
    if move in (JUMP, RETIME):
        return j if other.cost > one.cost else i
    return j if other.start - ready_at(shop, j) > one.start - ready_at(shop, i) else i


@inner
def _edit(shop: Shop, walk: Record, move: int, habit: int, i: int) -> bool:
    if move == RELOCATE:
        return relocate(shop, walk, i)
    if move == SWAP:
        return swap(shop, walk, i)
    if move == JUMP:
        return jump(shop, walk, i)
    if move == RETIME:
        return retime(shop, i)
    if move == HEAT:
        return change_heat(shop, i)
    if move == REPRIORITISE:
        return reprioritise(shop, walk, i)
    if move == JOIN:
        return join(shop, walk, i)
    if move == MOVE_LOAD:
        return move_load(shop, walk, i)
    if move == RECREATE:
        return recreate(shop, walk, i, habit)
    if move == REJECT:
        return reject(shop, i)
    if move == ACCEPT:
        return accept(shop, walk, i)
    return resequence(shop, walk, i, exchange=move == EXCHANGE)


@inner
def _judge(shop: Shop, walker: Walker, recipe: Record, threshold: float) -> None:
    walk = walker.walk
    rise, strained = total(shop, CURRENT) - total(shop, SAVED), strain(shop, CURRENT) - strain(shop, SAVED)
    rise -= shop.tallies[CURRENT].rebate - shop.tallies[SAVED].rebate
    if strained == 0 and rise > 1e-6 and not recipe.hasty:
        walker.rises[min(int(math.log2(rise) + RISE_OFFSET), len(walker.rises) - 1)] += 1
    if strained > 0 or (strained == 0 and not accepts(shop, walker.terms, rise, threshold)):
        return
    recipe.gain += max(0.0, -rise)
    commit(shop)
    if walk.keeps_best and beats(shop, BEST):
        shop.tallies[BEST] = shop.tallies[CURRENT]
        for i in range(len(shop.ops)):
            walker.best[i] = shop.ops[i]
