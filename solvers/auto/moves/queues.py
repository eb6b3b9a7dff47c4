"""Moves between places in the queues."""

from ...engine.clock import last_start, price_row
from ...engine.edits import ahead_of, lift, lift_from, put
from ...engine.insertion import insert
from ...engine.jit import inner
from ...engine.journal import aim
from ...engine.network import first_successor, last_predecessor, predecessors, ready_at, successors
from ...engine.randomness import below, chance, uniform
from ...engine.tables import HOLD, NEVER, NONE, WARM, Record, Shop
from .timing import hurry_route, shift_block, start_to_end_by, telling_time

# How a relocated operation is timed, of eight ways. In the others it starts as soon as it can.
KEEPING_TIME, KEEPING_TIME_ELSEWHERE, IN_PLACE_OF_NEXT, JUST_BEFORE_NEXT, PUSHING_BACK = range(1, 6)


@inner
def hop(shop: Shop, i: int, farthest: int) -> int:
    """An operation some places from `i` in its queue, more often near than far; the head, if that is all there is."""
    state = shop.state
    places, forward = int((farthest + 1.0) ** uniform(state)), chance(state, 0.5)
    origin = i
    for _ in range(places):
        onward = shop.ops[i].after if forward else shop.ops[i].before
        if onward >= len(shop.tasks):
            if i != origin:
                break
            forward = not forward
        else:
            i = onward
    return i


@inner
def any_option(shop: Shop, i: int) -> int:
    task = shop.tasks[i]
    return task.first_option + below(shop.state, task.end_option - task.first_option)


@inner
def _likely_option(shop: Shop, walk: Record, i: int) -> int:
    """Along routes, mostly the quicker of two: time lost on one machine is passed on to the next."""
    one = any_option(shop, i)
    other = any_option(shop, i) if walk.routed and chance(shop.state, 0.8) else one
    return other if shop.options[other].seconds < shop.options[one].seconds else one


@inner
def option_on(shop: Shop, i: int, machine: int) -> int:
    for option in range(shop.tasks[i].first_option, shop.tasks[i].end_option):
        if shop.options[option].machine == machine:
            return option
    return NONE


@inner
def neighbour(shop: Shop, i: int, machine: int, farthest: int) -> int:
    """An operation on `machine` at about the time of `i`, or its head."""
    if machine == shop.ops[i].machine:
        return hop(shop, i, farthest)
    j = ahead_of(shop, machine, shop.ops[i].key, i)
    if j >= len(shop.tasks) or (shop.ops[j].after < len(shop.tasks) and chance(shop.state, 0.4)):
        j = shop.ops[j].after
    return hop(shop, j, farthest) if chance(shop.state, 0.4) else j


@inner
def seat(shop: Shop, i: int, option: int, key: float, floor: int, haste: float) -> None:
    """Puts operation `i` at `key`, and takes along the steps of its order that would be on the wrong side of it.

    An order gains nothing by an earlier step while its later ones keep their places, so these sometimes follow.
    """
    op, task = shop.ops[i], shop.tasks[i]
    start = max(floor, int(key))
    if floor:
        hurry_route(shop, i, floor)
    _pull_ahead(shop, i, key, start)
    followed = not task.last and key < op.key - op.work and chance(shop.state, 0.4)
    put(shop, i, option, key, floor)
    if followed:
        lift_from(shop, i + 1)
    if followed or (not task.last and shop.ops[first_successor(shop, i)].key < key):
        op.end = max(start, shop.ops[op.before].end) + shop.options[option].seconds
        insert(shop, task.order, key, since=0, haste=haste, squeeze=uniform(shop.state))


@inner
def _pull_ahead(shop: Shop, i: int, key: float, start: int) -> None:
    """Moves the steps before `i` ahead of `key`, each as little as lets `i` start at `start`."""
    for row in predecessors(shop.tasks[i]):
        earlier, until, last_key = shop.neighbours[row], start - shop.terms[i].wait, key
        while earlier != NONE and shop.ops[earlier].key > last_key:
            until = start_to_end_by(shop, earlier, until)
            last_key = min(last_key, until - 0.25)
            put(shop, earlier, shop.ops[earlier].option, last_key, min(until, shop.ops[earlier].floor))
            earlier, until = last_predecessor(shop, earlier), until - shop.terms[earlier].wait


@inner
def _key_between(shop: Shop, i: int, before: Record, after: Record) -> float:
    """A key for `i` between two neighbours that, if possible, leaves its route in order."""
    low = before.key + 0.25 if before.id < len(shop.tasks) else -0.5
    high = after.key - 0.25 if after.id < len(shop.tasks) else NEVER
    wish = before.end if shop.tasks[i].first else max(before.end, ready_at(shop, i))
    for row in successors(shop.tasks[i]):
        wish = min(wish, shop.ops[shop.neighbours[row]].key)
    return max(low, min(high, wish))


@inner
def relocate(shop: Shop, walk: Record, i: int) -> bool:
    """Moves an operation to another place, on its machine or another."""
    state, op, option = shop.state, shop.ops[i], _likely_option(shop, walk, i)
    machine = shop.options[option].machine
    if state.same_order or shop.machines[machine].unlimited:
        if option == op.option:
            return False
        put(shop, i, option, op.key, op.floor)
        return True
    before = after = shop.ops[neighbour(shop, i, machine, walk.farthest)]
    if before.id == i:
        return False
    goes_ahead = before.key < op.key if machine == op.machine else chance(state, 0.5)
    if goes_ahead:
        before = shop.ops[after.before]
    else:
        after = shop.ops[before.after]
    key, floor, way = _key_between(shop, i, before, after), 0, below(state, 8) if walk.timed else 0
    behind, touched, vacated = op.before, shop.ops[op.before].end == op.start, op.end
    if way == KEEPING_TIME or (way == KEEPING_TIME_ELSEWHERE and machine != op.machine):
        floor = op.start if machine != op.machine else op.floor
    elif way in (KEEPING_TIME_ELSEWHERE, IN_PLACE_OF_NEXT) and after.id < len(shop.tasks):
        floor = after.start
    elif way in (JUST_BEFORE_NEXT, PUSHING_BACK) and after.id < len(shop.tasks):
        floor = last_start(shop, shop.options[option], after.start, shop.options[option].seconds)
    seat(shop, i, option, key, floor, random_haste(shop, walk, shop.tasks[i].order))
    if way == PUSHING_BACK and floor and before.end > floor:
        shift_block(shop, before.id, floor)
    elif walk.timed and touched and chance(state, 0.2):
        shift_block(shop, behind, vacated)
    _reconsider_heat(shop, i)
    return True


@inner
def swap(shop: Shop, walk: Record, i: int) -> bool:
    """Has two operations take each other's places."""
    state, option = shop.state, _likely_option(shop, walk, i)
    if state.same_order or shop.machines[shop.options[option].machine].unlimited:
        return False
    j = neighbour(shop, i, shop.options[option].machine, walk.farthest)
    if j >= len(shop.tasks) or shop.tasks[j].order == shop.tasks[i].order:
        return False
    other = option_on(shop, j, shop.ops[i].machine)
    if other == NONE:
        return False
    if shop.ops[j].key < shop.ops[i].key:
        i, j, option, other = j, i, other, option
    first, second = shop.ops[i], shop.ops[j]
    floor_for_j, floor_for_i = 0 if first.tight else first.start, 0 if second.tight else second.start
    ahead, keep_end = first.before, walk.timed and chance(state, 0.3)
    if keep_end:
        floor_for_j = last_start(shop, shop.options[other], first.end, shop.options[other].seconds)
    shifts = keep_end and (shop.ops[ahead].end == first.start or shop.ops[ahead].end > floor_for_j)
    key_for_j = _key_between(shop, j, shop.ops[ahead], shop.ops[first.after])
    key_for_i = _key_between(shop, i, shop.ops[second.before], shop.ops[second.after])
    lift(shop, i)
    seat(shop, j, other, key_for_j, floor_for_j, haste=1.0)
    seat(shop, i, option, key_for_i, floor_for_i, random_haste(shop, walk, shop.tasks[i].order))
    if shifts:
        shift_block(shop, ahead, floor_for_j)
    _reconsider_heat(shop, i)
    _reconsider_heat(shop, j)
    return True


@inner
def jump(shop: Shop, walk: Record, i: int) -> bool:
    """Moves an operation to a telling time, past whatever is in between, on any of its machines."""
    start = telling_time(shop, i)
    if shop.state.same_order or start < shop.orders[shop.tasks[i].order].ready or shop.tasks[i].at_once:
        return False
    option = _likely_option(shop, walk, i)
    seat(shop, i, option, start - 0.25, start, random_haste(shop, walk, shop.tasks[i].order))
    return True


@inner
def reprioritise(shop: Shop, walk: Record, i: int) -> bool:
    """Gives an operation an earlier or a later turn at its crew, tools and power, and lets it start when it can."""
    state, op = shop.state, shop.ops[i]
    if chance(state, 0.6):
        key = op.start - (op.start - max(0, ready_at(shop, i)) + op.work) * uniform(state) ** 2
    else:
        key = op.start + 2 * op.work * uniform(state)
    option = _likely_option(shop, walk, i) if chance(state, 0.3) else op.option
    seat(shop, i, option, key, 0, random_haste(shop, walk, shop.tasks[i].order))
    return True


@inner
def change_heat(shop: Shop, i: int) -> bool:
    """Holds a piece that was reheated, or the other way round."""
    if shop.ops[i].heat == WARM:
        return False
    aim(shop, i, shop.ops[i].floor)
    op, share = shop.ops[i], uniform(shop.state)
    waited = op.start - ready_at(shop, i) - shop.tasks[i].cools_after
    op.patience = int(waited * share) if op.heat == HOLD else int(min(NEVER, waited / share)) + 1
    return True


@inner
def _reconsider_heat(shop: Shop, i: int) -> None:
    """Holds the piece for as long as that is cheaper than reheating it, with the delay to the queue behind it."""
    op, task = shop.ops[i], shop.tasks[i]
    if task.cools_after == NEVER or not chance(shop.state, 0.5):
        return
    price = max(1e-9, shop.prices[price_row(shop, shop.ops[op.before].end)].price / 3600)
    per_second = shop.options[op.option].kw * price
    for _ in range(20):
        if i < len(shop.tasks):
            order = shop.orders[shop.tasks[i].order]
            per_second += order.late_cost * (shop.ops[order.last].end > min(order.promised, order.promise_until))
            i = shop.ops[i].after
    op.patience = int(min(NEVER, task.reheat * per_second / max(1e-12, task.hold_kw * price)))


@inner
def random_haste(shop: Shop, walk: Record, order_id: int) -> float:
    """What a second's delay is taken to cost while an order is put back: from next to nothing to its full lateness."""
    if not walk.timed:
        return 1.0 + shop.orders[order_id].late_cost
    return 1e-9 + (shop.orders[order_id].late_cost + shop.state.makespan) * 0.003 ** uniform(shop.state)
