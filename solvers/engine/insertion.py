"""Puts an order's unplaced steps, and those that these overtake, into the plan: each in turn where it looks best."""

from .clock import last_start, price_row
from .edits import ahead_of, lift, put
from .jit import inline, inner
from .network import predecessors
from .rules import changeover, cost_of_delivery, try_out
from .tables import NEVER, NONE, Record, Shop

CHEAPER_WITHIN = 26 * 3600
CHEAPER_TRIES = 2


@inner
def insert(shop: Shop, order_id: int, rank: float, since: int, haste: float, squeeze: float) -> None:
    """`haste` is what a second of delay is taken to cost; `squeeze`, the share of a step that may push others later.

    No step starts before `since`. With `same_order` they all take the key `rank`; otherwise they look for gaps.
    """
    order, state = shop.orders[order_id], shop.state
    for i in range(order.first, order.last + 1):
        op, task = shop.ops[i], shop.tasks[i]
        ready, key = _after_predecessors(shop, task)
        if op.machine != NONE and op.key >= key:
            shop.expected_ends[i] = op.end
            continue
        lift(shop, i)
        least, choice, place, wish, ends = 1e300, NONE, 0.0, 0, 0
        for option in range(task.first_option, task.end_option):
            floor = max(since, task.current_start) if task.frozen else since
            for _ in range(CHEAPER_TRIES + 1):
                at, start, end, cost = _find_place(shop, i, option, rank, key, ready, floor, squeeze)
                cost += haste * end + (cost_of_delivery(order, end, state.buffer) if task.last else 0.0)
                cost += 1e200 * (end > state.horizon) + 1e100 * (task.frozen and start != task.current_start)
                if cost < least:
                    least, choice, place, wish, ends = cost, option, at, floor, end
                floor = _better_time(shop, i, option, start, end)
                if floor == NEVER:
                    break
        put(shop, i, choice, place, wish)
        shop.expected_ends[i] = ends


@inline
def _after_predecessors(shop: Shop, task: Record) -> tuple[int, float]:
    """When a task is expected to be ready, and the least key that it may have."""
    ready, key = task.ready, -1.0
    for row in predecessors(task):
        j = shop.neighbours[row]
        ready, key = max(ready, shop.expected_ends[j]), max(key, shop.ops[j].key)
    return ready, key


@inner
def _find_place(
    shop: Shop, i: int, option_id: int, rank: float, least_key: float, ready: int, floor: int, squeeze: float
) -> tuple[float, int, int, float]:
    """Key, start, end and cost in the first gap that is wide enough."""
    state, option, ops = shop.state, shop.options[option_id], shop.ops
    head = shop.machines[option.machine].head
    key = rank if state.same_order else max(least_key, ready, floor, shop.tasks[i].pin, state.zone_from, 0) - 0.25
    key = max(key, least_key)
    before = ops[ahead_of(shop, option.machine, key, i)]
    while True:
        after = ops[before.after]
        fixed = state.same_order or after.id == head
        needed = 0.0 if shop.tasks[i].pin != -NEVER else (1 - squeeze) * option.seconds
        if fixed or after.start - before.end >= needed:
            state.effort += 1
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
        dearest = max(shop.prices[row].price, shop.prices[price_row(shop, end - 1)].price)
        while shop.prices[row].end < start + CHEAPER_WITHIN:
            row += 1
            if shop.prices[row].price < 0.9 * dearest:
                return shop.prices[row].start
    due = order.promise_from if order.promised == NEVER else order.promised
    if task.last and order.early_cost > 0 and end < due:
        punctual = last_start(shop, option, due, option.seconds)
        return punctual if punctual > start else NEVER
    return NEVER
