"""Puts an order's unplaced steps, and those that these overtake, into the plan: each in turn where it looks best."""

from .clock import last_start, price_row
from .coupling.precedence import NEXT_RANK
from .coupling.trying import find_load, try_traced
from .edits import ahead_of, lift, put
from .jit import inline, inner, routine
from .network import predecessors, ready_at
from .rules import changeover, cost_of_delivery, try_out
from .tables import NEVER, NONE, Record, Shop

CHEAPER_WITHIN = 26 * 3600
CHEAPER_TRIES = 2
POLITE_BELOW = 0.3  # with less squeeze, a step takes no crew, tool or power from later ones


@inner
def insert(shop: Shop, order_id: int, rank: float, since: int, haste: float, squeeze: float) -> None:
    """`haste` is what a second of delay is taken to cost; `squeeze`, the share of a step that may push others later.

    No step starts before `since`. With `same_order` they all take the key `rank`; otherwise they look for gaps.
    """
    order, rank = shop.orders[order_id], rank_behind_links(shop, order_id, rank)
    for i in range(order.first, order.last + 1):
        insert_step(shop, i, rank, since, haste, squeeze)


@inner
def rank_behind_links(shop: Shop, order_id: int, rank: float) -> float:
    order = shop.orders[order_id]
    if shop.state.same_order and shop.state.coupled and not order.ranked:
        for i in range(order.first, order.last + 1):
            for row in predecessors(shop.tasks[i]):
                if shop.neighbours[row] < order.first and shop.ops[shop.neighbours[row]].key > rank:
                    rank = shop.ops[shop.neighbours[row]].key + NEXT_RANK
    return rank


@routine
def insert_step(shop: Shop, i: int, rank: float, since: int, haste: float, squeeze: float) -> None:
    """Leaves a step where it is if that is behind its predecessors. Its `end` is a guess until it is settled."""
    op, task, state = shop.ops[i], shop.tasks[i], shop.state
    key = rank if state.same_order else _least_key(shop, task)
    if op.machine != NONE and (op.key == key if state.same_order else op.key >= key):
        return
    lift(shop, i)
    ready = ready_at(shop, i)
    least, choice, place, wish, ends = 1e300, NONE, 0.0, 0, 0
    for option in range(task.first_option, task.end_option):
        floor = max(since, task.current_start) if task.frozen else since
        joins = shop.machines[shop.options[option].machine].capacity > 0
        for _ in range(CHEAPER_TRIES + 1 + joins):
            if joins:
                at, start, end, cost = find_load(shop, i, option, key, max(ready, floor), squeeze)
            else:
                at, start, end, cost = _find_gap(shop, i, option, key, ready, floor, squeeze)
            cost += haste * end + (cost_of_delivery(shop.orders[task.order], end, state.buffer) if task.last else 0.0)
            cost += 1e200 * (end > state.horizon) + 1e100 * (task.frozen and start != task.current_start)
            if cost < least:
                keeps_start = joins or (task.traced and squeeze == 0)
                least, choice, place, wish, ends = cost, option, at, start if keeps_start else floor, end
            floor, joins = floor if joins else _better_time(shop, i, option, start, end), False
            if floor == NEVER:
                break
    put(shop, i, choice, place, wish)
    op.end = ends


@inline
def _least_key(shop: Shop, task: Record) -> float:
    key = -1.0
    for row in predecessors(task):
        key = max(key, shop.ops[shop.neighbours[row]].key)
    return key


@inner
def _find_gap(
    shop: Shop, i: int, option_id: int, least_key: float, ready: int, floor: int, squeeze: float
) -> tuple[float, int, int, float]:
    """Key, start, end and cost in the first gap that is wide enough."""
    state, option, ops, task = shop.state, shop.options[option_id], shop.ops, shop.tasks[i]
    head, key = shop.machines[option.machine].head, least_key
    if not state.same_order:
        key = max(key, max(key, ready, floor, task.pin, state.zone_from, 0) - 0.25)
    before = ops[ahead_of(shop, option.machine, key, i)]
    needed = 0.0 if task.pin != -NEVER else (1 - squeeze) * option.seconds
    while True:
        after = ops[before.after]
        fixed = state.same_order or after.id == head
        if fixed or after.start - max(before.end, floor if task.traced else 0) >= needed:
            state.effort += 1
            if task.traced:
                sees_until = key if state.same_order or squeeze >= POLITE_BELOW else float(NEVER)
                start, end, work, cost = try_traced(shop, i, option_id, sees_until, before.id, floor)
                floor = start
            else:
                start, end, work, _, cost = try_out(shop, i, option, ready, before, floor)
            if fixed:
                return key if state.same_order else max(key, start), start, end, cost
            later = shop.options[after.option]
            longer = changeover(shop, option, later) - changeover(shop, shop.options[before.option], later)
            overlap = end + max(0, longer) - after.start
            if overlap <= 0 or (not shop.tasks[after.id].frozen and overlap <= work - needed):
                return max(key, min(start, after.key - 0.125)), start, end, cost + later.kw * longer * _price(shop, end)
        before, key = after, max(key, after.key + 0.125)


@inner
def _price(shop: Shop, moment: int) -> float:
    return shop.prices[price_row(shop, moment)].price / 3600


@inner
def _better_time(shop: Shop, i: int, option_id: int, start: int, end: int) -> int:
    """The next later start worth a try: when power gets cheaper, or what ends the order on time. NEVER if none."""
    task, option = shop.tasks[i], shop.options[option_id]
    order = shop.orders[task.order]
    if task.at_once or task.frozen or task.pin != -NEVER:
        return NEVER
    if option.kw > 0:
        row = price_row(shop, start)
        dearest = max(shop.prices[row].price, shop.prices[price_row(shop, max(start, end - 1))].price)
        while shop.prices[row].end < start + CHEAPER_WITHIN:
            row += 1
            if shop.prices[row].price < 0.9 * dearest:
                return shop.prices[row].start
    due = order.promise_from if order.promised == NEVER else order.promised
    if task.last and order.early_cost > 0 and end < due:
        punctual = last_start(shop, option, due, option.seconds)
        return punctual if punctual > start else NEVER
    return NEVER
