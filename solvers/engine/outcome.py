"""What goes into placing any operation, and what comes of it."""

from .edits import book, is_outside
from .jit import inline
from .journal import mark
from .network import successors
from .rules import cost_of_delivery
from .tables import BROKEN_RULE, EARLY, FOLLOW, MISSED_PIN, NEVER, NONE, STAY, Record, Shop


@inline
def floor_of(shop: Shop, op: Record, old: Record, habit: int) -> int:
    """The time before which a touched operation is not to start."""
    outside, floor = is_outside(shop, old), op.floor
    if not op.aimed and (habit == STAY or outside or shop.tasks[op.id].frozen):
        floor = old.start
    elif (habit == EARLY and not op.bound) or (habit == FOLLOW and old.tight and not op.aimed):
        floor = op.floor = 0
    return floor if outside else max(floor, shop.state.zone_from)


@inline
def record_place(
    shop: Shop, op: Record, start: int, end: int, work: int, cost: float, strain: int, next_in_queue: int
) -> None:
    """Books an operation's place, with the delivery of its order, and marks what waits for it."""
    task = shop.tasks[op.id]
    if task.last:
        order = shop.orders[task.order]
        cost += cost_of_delivery(order, end, shop.state.buffer)
        strain += 0 if order.rejectable else max(0, end - order.deadline)
    if task.pin != -NEVER and start > task.pin:
        strain += MISSED_PIN + 256 * (start - task.pin)
    book(shop, op, start, work, cost, BROKEN_RULE if end > shop.state.horizon else strain)
    if end != op.end or op.aimed:
        op.end = end
        mark(shop, next_in_queue)
        if task.followed_by != NONE:
            mark(shop, task.followed_by)
        else:
            for row in successors(task):
                mark(shop, shop.neighbours[row])


@inline
def is_overdue(shop: Shop, op: Record) -> bool:
    """Whether it ends an undecided order after its deadline."""
    task = shop.tasks[op.id]
    return task.last and shop.orders[task.order].rejectable and op.end > shop.orders[task.order].deadline


@inline
def keeps_to_its_zone(shop: Shop, op: Record, old: Record) -> bool:
    if is_outside(shop, old):
        return op.start == old.start and op.end == old.end and not op.aimed
    return op.end <= shop.state.zone_until
