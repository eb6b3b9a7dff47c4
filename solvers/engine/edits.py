"""Edits to a plan. Each marks what it makes stale, for `settle`; all since the last `commit` can be undone."""

from .coupling.bookings import cancel, commit_pieces, undo_pieces
from .jit import inline, inner, routine
from .journal import aim, mark, touch, wake
from .network import last_predecessor, predecessors, successors
from .tables import CURRENT, NONE, SAVED, Record, Shop

# An operation of no time has a key this far ahead of its start, and so of the work that starts with it.
INSTANT = 0.0625


@inline
def book(shop: Shop, op: Record, start: int, work: int, cost: float, strain: int) -> None:
    """Sets the figures of a touched operation, and keeps the sums over them true."""
    tally = shop.tallies[CURRENT]
    tally.cost += cost - op.cost
    tally.strain += strain - op.strain
    tally.starts += start - op.start
    if shop.state.max_load and work != op.work and not op.rides:
        touch(shop, shop.machines[op.machine].head).work += work - op.work
    op.start, op.work, op.cost, op.strain = start, work, cost, strain


@inline
def is_outside(shop: Shop, op: Record) -> bool:
    """Threads that share a large plan each have a zone of time, and change nothing outside it."""
    return op.machine != NONE and (op.start < shop.state.zone_from or op.end > shop.state.zone_until)


@inner
def ahead_of(shop: Shop, machine: int, key: float, i: int) -> int:
    """The operation, or the head, that task `i` would follow on `machine` with this key."""
    ops, head = shop.ops, shop.machines[machine].head
    at = shop.fingers[machine] if ops[shop.fingers[machine]].machine == machine else head
    while at != head and (ops[at].key > key or (ops[at].key == key and at > i)):
        at = ops[at].before
    after = ops[at].after
    while after != head and (ops[after].key < key or (ops[after].key == key and after < i)):
        at, after = after, ops[after].after
    shop.fingers[machine] = at
    return at


@routine
def lift(shop: Shop, i: int) -> None:
    """Takes operation `i` off its machine, if it is on one."""
    op = touch(shop, i)
    if op.machine == NONE:
        return
    shop.state.astray |= is_outside(shop, shop.journal[op.saved])
    if not shop.machines[op.machine].unlimited:
        touch(shop, op.before).after = op.after
        touch(shop, op.after).before = op.before
        shop.fingers[op.machine] = op.before
        mark(shop, op.after)
    if shop.tasks[i].traced:
        cancel(shop, i)
    book(shop, op, 0, 0, 0.0, 0)
    op.machine, op.rides = NONE, False


@inner
def lift_from(shop: Shop, i: int) -> None:
    """Lifts operation `i` and the steps that its order lists after it."""
    for step in range(i, shop.orders[shop.tasks[i].order].last + 1):
        lift(shop, step)


@routine
def put(shop: Shop, i: int, option: int, key: float, floor: int) -> None:
    """Moves operation `i` to where `key` falls on the machine of `option`."""
    lift(shop, i)
    op, task, machine = shop.ops[i], shop.tasks[i], shop.options[option].machine
    op.before = op.after = shop.machines[machine].head
    if not shop.machines[machine].unlimited:
        op.before = ahead_of(shop, machine, key, i)
        op.after = shop.ops[op.before].after
        touch(shop, op.before).after = i
        touch(shop, op.after).before = i
        mark(shop, op.after)
    op.option, op.machine, op.key = option, machine, key
    aim(shop, i, floor)
    if task.at_once:
        _mark_leaders(shop, task)


@inner
def _mark_leaders(shop: Shop, task: Record) -> None:
    """Marks the steps whose starts depend on the calendar of this at-once step."""
    for row in predecessors(task):
        i = shop.neighbours[row]
        while i != NONE and shop.tasks[i].leads:
            mark(shop, i)
            i = last_predecessor(shop, i)


@inner
def withdraw(shop: Shop, order_id: int) -> None:
    """Takes an order out of the plan. Its revenue is lost until it is put back."""
    order = shop.orders[order_id]
    for i in range(order.first, order.last + 1):
        lift(shop, i)
    book(shop, shop.ops[order.last], 0, 0, order.revenue, 0)
    for row in successors(shop.tasks[order.last]):
        wake(shop, shop.neighbours[row])


@inner
def postpone(shop: Shop, i: int, floor: int, behind: float) -> None:
    """A rule sends operation `i` back to `floor`. It goes behind the key `behind`, so that what it waits for stays."""
    op = shop.ops[i]
    put(shop, i, op.option, op.key if shop.state.same_order else max(behind + 0.25, floor - 0.25), floor)
    op.bound = True


@routine
def commit(shop: Shop) -> None:
    """Keeps a settled edit. Starts become the keys, so that a key tells where in time a place in a queue is."""
    state = shop.state
    if state.traced:
        commit_pieces(shop)
    for row in range(state.touched):
        op = shop.ops[shop.journal[row].id]
        op.saved, op.aimed, op.bound = NONE, False, False
        if not state.same_order and op.id < len(shop.tasks):
            op.key = op.start - INSTANT * (op.start == op.end)
    state.touched = 0
    shop.tallies[SAVED] = shop.tallies[CURRENT]


@routine
def undo(shop: Shop) -> None:
    state = shop.state
    if state.traced:
        undo_pieces(shop)
    for row in range(state.touched):
        shop.ops[shop.journal[row].id] = shop.journal[row]
    state.touched = state.pending = 0
    state.astray = False
    shop.tallies[CURRENT] = shop.tallies[SAVED]
