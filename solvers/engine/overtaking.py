"""When a piece is late, its machine takes the next one instead of waiting."""

from .clock import first_start
from .edits import is_outside, put
from .jit import inline, inner
from .network import first_successor, ready_at
from .tables import NONE, Record, Shop

IDLE_SHARE = 0.3  # of the next operation's work: a shorter wait is not worth a change of sequence


@inline
def holds_up(shop: Shop, op: Record) -> bool:
    """Whether `op` is delayed, and the operation behind it could start well before it."""
    task, after, ready = shop.tasks[op.id], shop.ops[op.after], ready_at(shop, op.id)
    if ready <= op.start or op.after >= len(shop.tasks) or task.first or task.frozen:
        return False
    if shop.tasks[after.id].order == task.order or is_outside(shop, after):
        return False
    free = shop.ops[op.before].end
    wished = max(free, ready_at(shop, after.id), 0 if after.tight else after.floor)
    start = first_start(shop, shop.options[op.option], max(ready, free), op.work)
    return start - first_start(shop, shop.options[after.option], wished, after.work) > IDLE_SHARE * after.work


@inner
def give_way(shop: Shop, i: int) -> int:
    """Moves operation `i` one place back, with the later steps that it passes. Returns how many are newly aimed at."""
    key, aimed = shop.ops[shop.ops[i].after].key + 0.125, 0
    while i != NONE and shop.ops[i].key < key:
        op = shop.ops[i]
        aimed += not op.aimed
        put(shop, i, op.option, key, op.floor)
        i = first_successor(shop, i)
    return aimed
