"""Rescues a late order: forces it ahead, mends what that does to the others, and keeps the result only if it is better.

On a full machine no single move can do that. Each pushes other orders over a weekend or past their deadlines.
"""

import numpy as np

from ...engine.decoder import settle, strain, total
from ...engine.edits import commit, lift_from, undo
from ...engine.incumbent import copy_plan
from ...engine.insertion import insert
from ...engine.jit import inner, kernel
from ...engine.randomness import below, chance, uniform
from ...engine.rules import cost_of_delivery
from ...engine.tables import CURRENT, KEEP, MISSED_PIN, NEVER, NONE, SAVED, Shop, Table
from ..annealing.chain import Chain

LEAST_RELIEF = 0.1  # of what the order's lateness costs
MOST_HARM = 5  # times the relief
REACH_FACTOR = 4
MENDING_MOVES = 400
HOPE = 5  # mending goes on while this many more spells like the last would make up the loss


class Rescuer:
    """A worker that leaves its chain's plan no worse than it found it."""

    def __init__(self, chain: Chain) -> None:
        self.chain, self._kept = chain, chain.shop.copy()
        self._delayed = np.zeros(len(chain.shop.tasks), np.int64)

    def work(self, moves: int, effort: int) -> int:
        chain, state = self.chain, self.chain.shop.state
        began = state.moves
        copy_plan(self._kept, chain.shop)
        if delayed := force_ahead(chain.shop, self._delayed, moves, effort):
            chain.aim_at(self._delayed[:delayed])
            loss = self._loss()
            while left := moves - (state.moves - began):
                chain.work(min(MENDING_MOVES, left), NEVER)
                earlier, loss = loss, self._loss()
                if not _promising(earlier, loss):
                    break
            if loss > (0, 0):
                chain.restart(self._kept)
        return int(state.moves - began)

    def _loss(self) -> tuple[int, float]:
        shop, kept = self.chain.shop, self._kept
        return strain(shop, CURRENT) - strain(kept, CURRENT), total(shop, CURRENT) - total(kept, CURRENT)


def _promising(earlier: tuple[int, float], loss: tuple[int, float]) -> bool:
    if earlier[0] > 0:
        return loss[0] < earlier[0]
    return 0 < loss[1] < HOPE * (earlier[1] - loss[1])


def any_late(shop: Shop) -> bool:
    orders = shop.orders[(shop.orders["first"] <= shop.orders["last"]) & (shop.orders["late_cost"] > 0)]
    ends = shop.ops[orders["last"]]
    return bool(
        ((ends["machine"] != NONE) & (ends["end"] > np.minimum(orders["promised"], orders["promise_until"]))).any()
    )


@kernel
def force_ahead(shop: Shop, delayed: Table, moves: int, effort: int) -> int:
    """Tries late orders until one gains enough. Lists the operations that it delays, and returns how many they are."""
    state, count = shop.state, 0
    last_move, last_effort, reach = state.moves + moves, state.effort + effort, state.reach
    state.reach *= REACH_FACTOR
    while count == 0 and state.moves < last_move and state.effort < last_effort:
        state.moves += 1
        order_id = _draw_late(shop)
        if order_id != NONE and _hurry(shop, order_id):
            for row in range(state.touched):
                old = shop.journal[row]
                if old.id < len(shop.tasks) and shop.ops[old.id].end > old.end:
                    delayed[count] = old.id
                    count += 1
            if count or (strain(shop, CURRENT) <= strain(shop, SAVED) and total(shop, CURRENT) < total(shop, SAVED)):
                commit(shop)
        undo(shop)
    state.reach = reach
    return count


@inner
def _lateness(shop: Shop, order_id: int) -> float:
    order = shop.orders[order_id]
    if order.first > order.last or shop.ops[order.last].machine == NONE:
        return 0.0
    end = shop.ops[order.last].end
    return cost_of_delivery(order, end, shop.state.buffer) if end > min(order.promised, order.promise_until) else 0.0


@inner
def _draw_late(shop: Shop) -> int:
    """The dearer, the likelier."""
    drawn, so_far = NONE, 0.0
    shop.state.effort += 1 + len(shop.orders) // 16
    for order_id in range(len(shop.orders)):
        cost = _lateness(shop, order_id)
        so_far += cost
        if cost > 0 and uniform(shop.state) * so_far <= cost:
            drawn = order_id
    return drawn


@inner
def _hurry(shop: Shop, order_id: int) -> bool:
    """Puts all or the rest of an order in earlier, pushing aside whatever is there. False if that is of no use."""
    state, order, before = shop.state, shop.orders[order_id], _lateness(shop, order_id)
    first = order.first + (below(state, order.last - order.first + 1) if chance(state, 0.5) else 0)
    since = int(uniform(state) * shop.ops[first].start) if chance(state, 0.5) else 0
    lift_from(shop, first)
    insert(shop, order_id, rank=0.0, since=since, haste=order.late_cost, squeeze=1.0)
    if not settle(shop, KEEP, overtaking=True) or strain(shop, CURRENT) - strain(shop, SAVED) >= MISSED_PIN:
        return False
    relief = before - _lateness(shop, order_id)
    return relief > LEAST_RELIEF * before and total(shop, CURRENT) - total(shop, SAVED) < MOST_HARM * relief
