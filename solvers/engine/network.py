"""The steps that a step waits for, and those that wait for it. A predecessor always has the lower id."""

from .clock import speed_at, whole_seconds
from .jit import inline, inner
from .tables import NONE, RUN, Record, Shop


@inline
def predecessors(task: Record) -> range:
    """Rows of `shop.neighbours`."""
    return range(task.first_predecessor, task.first_successor)


@inline
def successors(task: Record) -> range:
    """Rows of `shop.neighbours`."""
    return range(task.first_successor, task.end_successor)


@inline
def ready_at(shop: Shop, i: int) -> int:
    task = shop.tasks[i]
    if task.follows != NONE:
        return shop.ops[task.follows].end
    return task.ready if task.first else max(task.ready, handover(shop, i) + shop.terms[i].wait)


@inner
def handover(shop: Shop, i: int) -> int:
    """The latest end, or transfer of a first lot, that task `i` waits for. -NEVER if there is none."""
    task, terms = shop.tasks[i], shop.terms[i]
    latest = terms.handed_over
    for row in predecessors(task):
        j = shop.neighbours[row]
        overlaps = terms.lot > 0 and shop.tasks[j].order == task.order
        latest = max(latest, _with_pieces_left(shop, j, terms.other_pieces) if overlaps else shop.ops[j].end)
    return latest


@inner
def _with_pieces_left(shop: Shop, i: int, pieces: float) -> int:
    """When operation `i` has only the time of so many pieces left, and a second of its work is done."""
    op = shop.ops[i]
    speed, _ = speed_at(shop, shop.options[op.option].machine, op.start)
    left = whole_seconds(shop.paces[op.option].piece * pieces / speed)
    row = shop.ops[carrier(shop, i)].pieces
    if row == NONE:
        return op.end - max(0, min(left, shop.options[op.option].seconds - 1))  # a guess, until it is placed
    left = min(left, op.work - 1)
    while row != NONE:
        piece = shop.pieces[row]
        if piece.kind <= RUN:
            if left < piece.end - piece.start:
                return piece.end - left
            left -= piece.end - piece.start
        row = piece.next
    return op.end


@inline
def carrier(shop: Shop, i: int) -> int:
    """The first operation of the load that `i` is in."""
    while shop.ops[i].rides:
        i = shop.ops[i].before
    return i


@inline
def last_predecessor(shop: Shop, i: int) -> int:
    """The one that ends last, and so holds `i` up. NONE if it has none."""
    last = NONE
    for row in predecessors(shop.tasks[i]):
        j = shop.neighbours[row]
        if last == NONE or shop.ops[j].end > shop.ops[last].end:
            last = j
    return last


@inline
def first_successor(shop: Shop, i: int) -> int:
    """The one that comes first in the plan, and so limits `i`. NONE if it has none."""
    first = NONE
    for row in successors(shop.tasks[i]):
        j = shop.neighbours[row]
        if first == NONE or shop.ops[j].key < shop.ops[first].key:
            first = j
    return first


@inline
def at_once_successor(shop: Shop, i: int) -> int:
    for row in successors(shop.tasks[i]):
        if shop.tasks[shop.neighbours[row]].at_once:
            return shop.neighbours[row]
    return NONE


@inner
def rejected_forerunner(shop: Shop, order_id: int) -> int:
    """An order that this one waits for, and that is not in the plan. NONE if there is none."""
    order = shop.orders[order_id]
    for i in range(order.first, order.last + 1 if shop.state.coupled else 0):
        for row in predecessors(shop.tasks[i]):
            if shop.neighbours[row] < order.first and shop.ops[shop.neighbours[row]].machine == NONE:
                return shop.tasks[shop.neighbours[row]].order
    return NONE
