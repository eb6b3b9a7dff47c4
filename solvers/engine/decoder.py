"""Turns edits into times and costs. It visits stale operations by key, and goes on only while their ends change."""

from .coupling.placing import place_traced
from .coupling.power import tally_peaks
from .coupling.precedence import IN_ORDER, ORPHANED, follow_predecessors
from .edits import withdraw
from .freeze import count_thawed
from .jit import inline, inner, routine
from .network import ready_at
from .outcome import floor_of, is_overdue, keeps_to_its_zone, record_place
from .overtaking import give_way, holds_up
from .rules import calendar_wait, try_out
from .tables import BROKEN_RULE, CURRENT, NONE, SAVED, STAY, Record, Shop, Table

ANY_RISE = 1e300
POSTPONING_EFFORT, POSTPONING_EFFORT_PER_TASK = 5_000_000, 2000  # far more than any edit that comes to an end


@routine
def settle(shop: Shop, habit: int, rejections: int = 0, allowance: float = ANY_RISE, overtaking: bool = False) -> bool:
    """Places all that is stale; `habit` says what is pulled along. False if it gave up: the edit must then be undone.

    It rejects up to `rejections` orders that miss their deadline or wait for a rejected one.
    It gives up beyond that, on leaving its zone, on going far past its reach, and when the operations aimed at are
    placed and the cost is up by over `allowance`. With `overtaking`, a delayed operation lets ready ones go first.
    """
    state, size, placed, watched = shop.state, 0, 0, False
    aimed, state.last_postponing = 0, state.effort + POSTPONING_EFFORT + POSTPONING_EFFORT_PER_TASK * len(shop.tasks)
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
        task, was_aimed = shop.tasks[op.id], op.aimed
        placed, watched = placed + 1, watched or task.watched
        state.effort += 1
        turn = follow_predecessors(shop, op) if state.coupled else IN_ORDER
        if turn == IN_ORDER and overtaking and holds_up(shop, op):
            aimed += give_way(shop, op.id)
            continue
        unfit = op.id if turn == ORPHANED else NONE
        if turn == IN_ORDER:
            aimed -= was_aimed
            manner = STAY if placed > state.reach else habit
            if not (place_traced(shop, op.id, manner) if task.traced else _place(shop, op, manner)):
                return False
            if task.traced:
                unfit = shop.job.overdue
            elif is_overdue(shop, op):
                unfit = op.id
        if placed > 4 * state.reach:
            return False
        if unfit != NONE:
            if rejections <= 0 or not shop.orders[shop.tasks[unfit].order].rejectable:
                return False
            rejections, watched = rejections - 1, True
            withdraw(shop, shop.tasks[unfit].order)
        elif aimed <= 0 and shop.tallies[CURRENT].cost - shop.tallies[SAVED].cost > allowance:
            return False
    _tally_the_whole(shop, watched or state.coupled)
    return True


@inline
def _place(shop: Shop, op: Record, habit: int) -> bool:
    """False if the edit has left its zone."""
    i, old, before = op.id, shop.journal[op.saved], shop.ops[op.before]
    task, ready, floor = shop.tasks[i], ready_at(shop, i), floor_of(shop, op, old, habit)
    start, end, work, heat, cost = try_out(shop, i, shop.options[op.option], ready, before, floor)
    op.tight, op.heat = floor <= max(ready, before.end), heat
    if not op.tight:
        op.floor = floor
    waits = task.at_once and start > max(0, ready) and not task.first and calendar_wait(shop, i, ready) > 0
    record_place(shop, op, start, end, work, cost, BROKEN_RULE if waits else 0, next_in_queue=op.after)
    return keeps_to_its_zone(shop, op, old)


@inner
def _tally_the_whole(shop: Shop, watched: bool) -> None:
    """What is no sum over operations: the freeze, the peaks, the makespan and the largest load."""
    state, tally = shop.state, shop.tallies[CURRENT]
    if watched:
        tally.thawed = count_thawed(shop)
    if len(shop.billings):
        tally_peaks(shop)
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
    return tally.cost + tally.demand + state.makespan * tally.last_end + state.max_load * tally.max_load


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
