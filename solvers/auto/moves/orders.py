"""Moves of whole orders: ruin and recreate, acceptance, and changes to a common sequence."""

from ...engine.decoder import settle
from ...engine.edits import ahead_of, lift_from, put, withdraw
from ...engine.insertion import insert
from ...engine.jit import inner
from ...engine.network import rejected_forerunner
from ...engine.randomness import below, chance, uniform
from ...engine.tables import NONE, Record, Shop
from .queues import any_option, hop, random_haste

# What becomes of the floors of an order that changes its place in a common sequence.
DROPPED, KEPT, TRADED = range(3)


@inner
def recreate(shop: Shop, walk: Record, i: int, habit: int) -> bool:
    """Takes out an order, from step `i` on or whole, and perhaps a neighbour's; then puts them back."""
    state = shop.state
    j = hop(shop, i, 3) if chance(state, 0.3) else i
    one, other = shop.tasks[i].order, shop.tasks[j].order
    whole = chance(state, 0.5)
    rank, other_rank = shop.ops[i].key, shop.ops[j].key
    since, other_since = _ruin(shop, i, whole), 0
    if other != one:
        other_since = _ruin(shop, j, whole)
        insert(shop, one, rank, since, random_haste(shop, walk, one), _any_squeeze(shop))
        if not settle(shop, habit):
            return False
        one, rank, since = other, other_rank, other_since
    insert(shop, one, rank, since, random_haste(shop, walk, one), _any_squeeze(shop))
    return True


@inner
def _any_squeeze(shop: Shop) -> float:
    """Mostly little. Only with all of it does a step get onto a machine that has no gaps."""
    return 1.0 if chance(shop.state, 0.2) else uniform(shop.state) ** 2


@inner
def _ruin(shop: Shop, i: int, whole: bool) -> int:
    """Returns a time from which to put the steps back."""
    state, order = shop.state, shop.orders[shop.tasks[i].order]
    first = order.first if whole else i
    span = shop.ops[order.last].end - shop.ops[first].start
    since = shop.ops[first].start + int((3 * uniform(state) - 2) * span) if chance(state, 0.5) else 0
    lift_from(shop, first)
    return max(0, since)


@inner
def reject(shop: Shop, i: int) -> bool:
    order_id = shop.tasks[i].order
    if not shop.orders[order_id].rejectable:
        return False
    withdraw(shop, order_id)
    return True


@inner
def accept(shop: Shop, walk: Record, i: int) -> bool:
    """Puts a rejected order in before its deadline, with those that it waits for, and perhaps for another."""
    state, order_id = shop.state, shop.tasks[i].order
    order = shop.orders[order_id]
    latest = min(order.deadline, walk.last_end)
    for step in range(order.first, order.last + 1):
        latest -= shop.options[shop.ops[step].option].seconds
    since = max(0, order.ready) + int(uniform(state) * (latest - max(0, order.ready)) * 1.1)
    machine = shop.options[any_option(shop, order.first)].machine
    rank = state.first_free_key + uniform(state) * (len(shop.orders) + 1 - state.first_free_key)
    near = ahead_of(shop, machine, rank if state.same_order else since, i)
    if near < len(shop.tasks) and chance(state, 0.5):
        near = hop(shop, near, walk.farthest) if chance(state, 0.5) else near
        reject(shop, near)
    if state.same_order or chance(state, 0.2):
        since = 0
    awaited = rejected_forerunner(shop, order_id)
    while awaited != NONE:
        while rejected_forerunner(shop, awaited) != NONE:
            awaited = rejected_forerunner(shop, awaited)
        insert(shop, awaited, rank, 0, random_haste(shop, walk, order_id), squeeze=uniform(state))
        awaited = rejected_forerunner(shop, order_id)
    insert(shop, order_id, rank, max(0, since), random_haste(shop, walk, order_id), min(1.0, 2 * uniform(state)))
    return True


@inner
def resequence(shop: Shop, walk: Record, i: int, exchange: bool) -> bool:
    """With `same_order`: moves an order past others, or exchanges two."""
    state, j = shop.state, hop(shop, i, walk.farthest)
    one, other = shop.orders[shop.tasks[i].order], shop.orders[shop.tasks[j].order]
    rank, target = shop.ops[i].key, shop.ops[j].key
    if i == j or min(rank, target) < state.first_free_key:
        return False
    floors = below(state, 3)
    if exchange:
        for step in range(max(one.last - one.first, other.last - other.first) + 1):
            a, b = one.first + step, other.first + step
            floor_a, floor_b = _floor(shop, a, one, floors), _floor(shop, b, other, floors)
            if floors == TRADED:
                floor_a, floor_b = floor_b, floor_a
            if a <= one.last:
                put(shop, a, shop.ops[a].option, target, floor_a)
            if b <= other.last:
                put(shop, b, shop.ops[b].option, rank, floor_b)
        return True
    beyond = shop.ops[j].after if target > rank else shop.ops[j].before
    limit = shop.ops[beyond].key if beyond < len(shop.tasks) else target + (1 if target > rank else -1)
    key = target + (max(limit, state.first_free_key) - target) * (0.25 + 0.5 * uniform(state))
    for step in range(one.last - one.first + 1):
        model = other if floors == TRADED else one
        floor = _floor(shop, model.first + step, model, floors)
        put(shop, one.first + step, shop.ops[one.first + step].option, key, floor)
    return True


@inner
def _floor(shop: Shop, i: int, order: Record, floors: int) -> int:
    """The last step's floor is not dropped if it keeps the order from being early."""
    if i > order.last or (floors == DROPPED and (i < order.last or order.early_cost == 0)):
        return 0
    return shop.ops[i].floor
