"""The steps that a step waits for, and those that wait for it. A predecessor always has the lower id."""

from .jit import inline
from .tables import NONE, Record, Shop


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
    ready = task.ready
    for row in predecessors(task):
        ready = max(ready, shop.ops[shop.neighbours[row]].end)
    return ready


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
