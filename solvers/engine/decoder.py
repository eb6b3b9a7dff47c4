"""Turns edits into times and costs. It visits stale operations by key, and goes on only while their ends change."""

from .edits import book, is_outside, mark, withdraw
from .freeze import count_thawed
from .jit import inline, inner
from .network import ready_at, successors
from .overtaking import give_way, holds_up
from .rules import calendar_wait, cost_of_delivery, try_out
from .tables import BROKEN_RULE, CURRENT, EARLY, FOLLOW, MISSED_PIN, NEVER, NONE, SAVED, STAY, Record, Shop, Table

LENIENT = -1
ANY_RISE = 1e300


@inner
def settle(shop: Shop, habit: int, rejections: int = 0, allowance: float = ANY_RISE, overtaking: bool = False) -> bool:
    """Places all that is stale; `habit` says what is pulled along. False if it gave up: the edit must then be undone.

    It rejects up to `rejections` orders that would miss their deadlines; with LENIENT, none, and lets them miss.
    It gives up beyond that, on leaving its zone, on going far past its reach, and when the operations aimed at are
    placed and the cost is up by over `allowance`. With `overtaking`, a delayed operation lets ready ones go first.
    """
    state, size, placed, watched = shop.state, 0, 0, False
    aimed = 0
    for row in range(state.touched):
        op = shop.ops[shop.journal[row].id]
        aimed += op.aimed
        watched |= op.id < len(shop.tasks) and shop.tasks[op.id].watched
    while True:
        if state.astray:
            return False
        for row in range(state.pending):
            size = _push(shop.heap, size, shop.ops[shop.pending[row]])
        state.pending = 0
        if size == 0:
            break
        op = shop.ops[_pop(shop.heap, size)]
        size, op.stale = size - 1, False
        if op.machine == NONE:
            continue
        if overtaking and holds_up(shop, op):
            aimed += give_way(shop, op.id)
            placed, watched = placed + 1, watched or shop.tasks[op.id].watched
            state.effort += 1
            continue
        task, old = shop.tasks[op.id], shop.journal[op.saved]
        placed, aimed, watched = placed + 1, aimed - op.aimed, watched or task.watched
        state.effort += 1
        if not _place(shop, op, old, STAY if placed > state.reach else habit) or placed > 4 * state.reach:
            return False
        if (
            rejections != LENIENT
            and task.last
            and shop.orders[task.order].rejectable
            and op.end > shop.orders[task.order].deadline
        ):
            if rejections == 0:
                return False
            rejections, watched = rejections - 1, True
            withdraw(shop, task.order)
        elif aimed <= 0 and shop.tallies[CURRENT].cost - shop.tallies[SAVED].cost > allowance:
            return False
    _tally_the_whole(shop, watched)
    return True


@inline
def _place(shop: Shop, op: Record, old: Record, habit: int) -> bool:
    i, state = op.id, shop.state
    task, ready, before = shop.tasks[i], ready_at(shop, i), shop.ops[op.before]
    outside, floor = is_outside(shop, old), op.floor
    if not op.aimed and (habit == STAY or outside or task.frozen):
        floor = old.start
    elif habit == EARLY or (habit == FOLLOW and old.tight and not op.aimed):
        floor = op.floor = 0
    if not outside:
        floor = max(floor, state.zone_from)
    start, end, work, heat, cost = try_out(shop, i, shop.options[op.option], ready, before, floor)
    op.tight, op.heat = floor <= max(ready, before.end), heat
    if not op.tight:
        op.floor = floor
    strain = 0
    if task.last:
        order = shop.orders[task.order]
        cost += cost_of_delivery(order, end, state.buffer)
        strain += 0 if order.rejectable else max(0, end - order.deadline)
    if task.pin != -NEVER and start > task.pin:
        strain += MISSED_PIN + 256 * (start - task.pin)
    if end > state.horizon or (task.at_once and start > ready and not task.first and calendar_wait(shop, i, ready)):
        strain = BROKEN_RULE
    book(shop, op, start, work, cost, strain)
    if end != op.end or op.aimed:
        op.end = end
        mark(shop, op.after)
        for row in successors(task):
            mark(shop, shop.neighbours[row])
    if outside:
        return start == old.start and end == old.end and not op.aimed
    return end <= state.zone_until


@inner
def _tally_the_whole(shop: Shop, watched: bool) -> None:
    """What is no sum over operations: the freeze, the makespan and the largest load."""
    state, tally = shop.state, shop.tallies[CURRENT]
    if watched:
        tally.thawed = count_thawed(shop)
    if state.makespan:
        tally.last_end = _last_end(shop)
    if state.max_load:
        tally.max_load = 0
        for machine in range(len(shop.machines)):
            if not shop.machines[machine].unlimited:
                tally.max_load = max(tally.max_load, shop.ops[shop.machines[machine].head].work)


@inner
def _last_end(shop: Shop) -> int:
    """Looks at every order only if what ended last has changed."""
    before = shop.tallies[SAVED].last_end
    last, changed = max(before, shop.state.past_end), False
    for row in range(shop.state.touched):
        old = shop.journal[row]
        changed |= old.end == before
        if shop.ops[old.id].machine != NONE:
            last = max(last, shop.ops[old.id].end)
    if changed and last == before:
        last = shop.state.past_end
        for order_id in range(len(shop.orders)):
            order = shop.orders[order_id]
            if order.first <= order.last and shop.ops[order.last].machine != NONE:
                last = max(last, shop.ops[order.last].end)
    return last


@inline
def total(shop: Shop, which: int) -> float:
    """The cost of one of the tallies."""
    state, tally = shop.state, shop.tallies[which]
    return tally.cost + state.makespan * tally.last_end + state.max_load * tally.max_load


@inline
def strain(shop: Shop, which: int) -> int:
    return shop.tallies[which].strain + BROKEN_RULE * shop.tallies[which].thawed


@inner
def beats(shop: Shop, which: int) -> bool:
    """Whether the plan is better than that of another tally: by strain, then cost, then earlier starts."""
    if strain(shop, CURRENT) != strain(shop, which):
        return strain(shop, CURRENT) < strain(shop, which)
    saving = total(shop, which) - total(shop, CURRENT)
    if abs(saving) > 1e-7 + 1e-12 * abs(total(shop, which)):
        return saving > 0
    return shop.tallies[CURRENT].starts < shop.tallies[which].starts


@inline
def _precedes(key: float, i: int, entry: Record) -> bool:
    return key < entry.key or (key == entry.key and i < entry.id)


@inline
def _push(heap: Table, size: int, op: Record) -> int:
    at = size
    while at > 0 and _precedes(op.key, op.id, heap[(at - 1) >> 1]):
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at].key, heap[at].id = op.key, op.id
    return size + 1


@inline
def _pop(heap: Table, size: int) -> int:
    first, last, at, child = heap[0].id, size - 1, 0, 1
    while child < last:
        child += child + 1 < last and _precedes(heap[child + 1].key, heap[child + 1].id, heap[child])
        if _precedes(heap[last].key, heap[last].id, heap[child]):
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at] = heap[last]
    return first
