"""Kernels that build a whole plan: from given choices, and by inserting what has none."""

from .decoder import beats, settle
from .edits import commit, put, undo, withdraw
from .insertion import insert_step, rank_behind_links
from .jit import inner, kernel
from .network import rejected_forerunner
from .tables import BEST, CURRENT, KEEP, NEVER, NONE, STAY, Shop, Table, record

# One operation's choices. Its `option` is NONE if it is to have no place.
CHOICE = record(ints="id option floor patience", floats="key")
UNLIMITED = 1 << 28


@inner
def clear(shop: Shop) -> None:
    for order_id in range(len(shop.orders)):
        if shop.orders[order_id].first <= shop.orders[order_id].last:
            withdraw(shop, order_id)
    settle(shop, STAY)
    commit(shop)


@inner
def decode(shop: Shop, choices: Table) -> None:
    """Replaces the plan. There is a choice for each task; sorted by key, they are quickest."""
    state = shop.state
    reach, state.reach, state.zone_from, state.zone_until = state.reach, UNLIMITED, 0, NEVER
    clear(shop)
    for row in range(len(choices)):
        choice = choices[row]
        shop.ops[choice.id].patience = choice.patience
        if choice.option != NONE:
            put(shop, choice.id, choice.option, choice.key, choice.floor)
    settle(shop, KEEP, rejections=UNLIMITED)
    commit(shop)
    state.reach = reach


@kernel
def build(shop: Shop, choices: Table, missing: Table, tries: int) -> None:
    """Decodes `choices`, then inserts the `missing` orders in turn, each in the best of up to `tries` ways."""
    decode(shop, choices)
    state = shop.state
    reach, state.reach = state.reach, UNLIMITED
    last_rank = state.first_free_key
    for i in range(len(shop.tasks)):
        last_rank = max(last_rank, shop.ops[i].key)
    for order_id in missing:
        if rejected_forerunner(shop, order_id) != NONE:
            withdraw(shop, order_id)
            settle(shop, STAY, rejections=UNLIMITED)
            commit(shop)
            continue
        last_rank += 1
        chosen = 0
        for way in range(tries if tries > 1 else 0):
            _insert_one_way(shop, order_id, last_rank, way, tries)
            if way == 0 or beats(shop, BEST):
                shop.tallies[BEST] = shop.tallies[CURRENT]
                chosen = way
            undo(shop)
        _insert_one_way(shop, order_id, last_rank, chosen, tries)
        commit(shop)
    state.reach = reach


@inner
def _insert_one_way(shop: Shop, order_id: int, last_rank: float, way: int, ways: int) -> None:
    """Way 0 disturbs nothing. Others wait for cheap power, push work aside, or come sooner in the sequence."""
    order, state = shop.orders[order_id], shop.state
    rank = last_rank - (last_rank - state.first_free_key) * way / (ways - 0.99)
    if order.ranked or shop.ops[order.first].machine != NONE:
        rank = shop.ops[order.first].key
    haste = (1.0, 1e-9 + order.late_cost * 0.1, 1e-9 + order.late_cost)[way % 3]
    rank = rank_behind_links(shop, order_id, rank)
    for i in range(order.first, order.last + 1):
        insert_step(shop, i, rank, since=0, haste=haste, squeeze=0.5 * (way // 3))
        # A traced step is booked at once, so that the next one fits around it.
        if i == order.last or shop.tasks[i].traced:
            settle(shop, STAY, rejections=UNLIMITED)
