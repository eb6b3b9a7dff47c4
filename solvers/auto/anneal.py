"""Simulated annealing over the engine's plan: pick an operation, move it, settle, and keep or undo."""

import math

from ..engine.bundle import Bundle
from ..engine.chance import below, chance, uniform
from ..engine.decoder import beats, settle, strain, total
from ..engine.edits import commit, undo
from ..engine.jit import inner, kernel
from ..engine.tables import BEST, CURRENT, NONE, SAVED, Record, Shop, Table, record
from .moves import change_heat, jump, relocate, swap
from .order_moves import accept, recreate, reject, resequence
from .shifts import retime

RELOCATE, SWAP, JUMP, RETIME, HEAT, RECREATE, REJECT, RESEQUENCE, EXCHANGE, ACCEPT = range(10)

# One thread's settings. It picks from `width` neighbours in `focus`, at a `cursor` that sweeps through them.
WALK = record(ints="last_end farthest width", floats="temperature cursor sweep pairs aiming margin", flags="timed keeps_best")
# A move and a habit for the decoder, drawn with a cumulative `share`, and how they have done since that was set.
RECIPE = record(ints="move habit tried effort", floats="share gain")


class Walker(Bundle):
    walk: Record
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
        state.effort += 1
        i, recipe = _pick(shop, walker), _draw(walker.recipes, uniform(state))
        move = recipe.move
        for _ in range(20 if move == ACCEPT else 0):
            if shop.ops[i].machine != NONE:
                i = _pick(shop, walker)
        threshold = -walk.temperature * math.log(uniform(state))
        if (shop.ops[i].machine == NONE) == (move == ACCEPT) and _edit(shop, walk, move, recipe.habit, i):
            state.moves += 1
            state.effort += 4
            rejections = 2 if move == ACCEPT or chance(state, 0.1) else 0
            if settle(shop, recipe.habit, rejections, threshold + walk.margin):
                _judge(shop, walker, recipe, threshold)
        elif below(state, 16) == 0:
            state.moves += 1  # so that a shop with no move to make still runs out of them
        undo(shop)
        recipe.tried += 1
        recipe.effort += state.effort - began


@inner
def _draw(recipes: Table, share: float) -> Record:
    row = 0
    while recipes[row].share < share:
        row += 1
    return recipes[row]


@inner
def _pick(shop: Shop, walker: Walker) -> int:
    """Any operation in focus or, sometimes, one that holds up the dearest of a few orders."""
    state, walk, focus = shop.state, walker.walk, walker.focus
    walk.cursor = (walk.cursor + walk.sweep) % len(focus)
    i = focus[(int(walk.cursor) + below(state, walk.width)) % len(focus)]
    if not chance(state, walk.aiming):
        return i
    dearest = shop.ops[shop.orders[shop.tasks[i].order].last]
    for _ in range(4):
        rival = focus[(int(walk.cursor) + below(state, walk.width)) % len(focus)]
        last = shop.ops[shop.orders[shop.tasks[rival].order].last]
        if shop.ops[rival].strain > dearest.strain:
            dearest = shop.ops[rival]
        elif last.strain > dearest.strain or (last.strain == dearest.strain and last.cost > dearest.cost):
            dearest = last
    i = dearest.id
    while shop.ops[i].machine != NONE and chance(state, 0.75):
        ahead = shop.ops[i].before
        queued = ahead < len(shop.tasks) and (shop.tasks[i].first or shop.ops[ahead].end > shop.ops[i - 1].end)
        if queued and (shop.tasks[i].first or chance(state, 0.5)):
            i = ahead
        elif not shop.tasks[i].first:
            i -= 1
    return i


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
    if move == RECREATE:
        return recreate(shop, walk, i, habit)
    if move == REJECT:
        return reject(shop, i)
    if move == ACCEPT:
        return accept(shop, walk, i)
    return resequence(shop, walk, i, move == EXCHANGE)


@inner
def _judge(shop: Shop, walker: Walker, recipe: Record, threshold: float) -> None:
    rise, strained = total(shop, CURRENT) - total(shop, SAVED), strain(shop, CURRENT) - strain(shop, SAVED)
    if strained == 0 and rise > 1e-6:
        walker.rises[min(int(math.log2(rise) + 20), len(walker.rises) - 1)] += 1
    if strained > 0 or (strained == 0 and rise > threshold):
        return
    recipe.gain += max(0.0, -rise)
    commit(shop)
    if walker.walk.keeps_best and beats(shop, BEST):
        shop.tallies[BEST] = shop.tallies[CURRENT]
        for i in range(len(shop.ops)):
            walker.best[i] = shop.ops[i]
