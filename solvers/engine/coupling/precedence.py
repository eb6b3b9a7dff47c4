"""Restores the order of keys along a network, so that a move need mind only the nearest steps of a route."""

from ..edits import put
from ..jit import inner
from ..network import predecessors
from ..tables import NONE, Record, Shop

NEXT_RANK = 2.0**-10
IN_ORDER, REQUEUED, ORPHANED = range(3)


@inner
def follow_predecessors(shop: Shop, op: Record) -> int:
    """Moves an operation behind its predecessors if it is ahead of one. ORPHANED if one of them has no place.

    On an oven equal keys make a load, so there a step's key must differ from its neighbours'.
    """
    key, same_order = op.key, shop.state.same_order
    for row in predecessors(shop.tasks[op.id]):
        earlier = shop.ops[shop.neighbours[row]]
        if earlier.machine == NONE:
            return ORPHANED
        if same_order:
            key = max(key, earlier.key + NEXT_RANK) if earlier.key > op.key else key
        elif earlier.key > op.key or (earlier.key == op.key and _either_is_in_an_oven(shop, earlier, op)):
            lead = 0 if shop.terms[op.id].lot else shop.options[earlier.option].seconds + shop.terms[op.id].wait
            key = max(key, earlier.key + max(0.125, lead - 0.25))
    order = shop.orders[shop.tasks[op.id].order]
    if key == op.key or order.ranked:
        return IN_ORDER
    for i in range(order.first, order.last + 1) if same_order else range(op.id, op.id + 1):
        step = shop.ops[i]
        if step.machine != NONE:
            put(shop, i, step.option, key, step.floor if step.aimed or not step.tight else 0)
    return REQUEUED


@inner
def _either_is_in_an_oven(shop: Shop, one: Record, other: Record) -> bool:
    return shop.machines[one.machine].capacity > 0 or shop.machines[other.machine].capacity > 0
