"""The freeze: which frozen operations have moved although they could have stayed."""

from .clock import first_start, run
from .jit import inline, inner
from .network import predecessors, ready_at
from .rules import wait_of_successors
from .tables import NEVER, NONE, Shop


@inner
def count_thawed(shop: Shop) -> int:
    """Frozen operations that have moved with no excuse, or have been given one."""
    count, i = 0, shop.state.first_frozen
    while i != NONE:
        count += not _may_move(shop, i) if _has_moved(shop, i) else _is_crowded(shop, i)
        i = shop.tasks[i].next_frozen
    return count


@inline
def _has_moved(shop: Shop, i: int) -> bool:
    op, task = shop.ops[i], shop.tasks[i]
    placed = op.machine != NONE and task.current_start != -NEVER
    return placed and (op.machine != task.current_machine or op.start != task.current_start)


@inline
def _is_crowded(shop: Shop, i: int) -> bool:
    """Work slipped in ahead must not lengthen a frozen operation's changeover: that would thaw those behind it."""
    op, task = shop.ops[i], shop.tasks[i]
    if op.machine == NONE or op.end <= task.current_end or op.before >= len(shop.tasks):
        return False
    ahead = shop.tasks[op.before]
    return ahead.pin == -NEVER and (ahead.current_machine != op.machine or ahead.current_start > task.current_start)


@inner
def _may_move(shop: Shop, i: int) -> bool:
    op, task = shop.ops[i], shop.tasks[i]
    start = task.current_start
    if task.blocked or ready_at(shop, i) > start:
        return True
    for row in predecessors(task):
        earlier = shop.neighbours[row]
        if shop.tasks[earlier].order == task.order and _has_moved(shop, earlier):
            return True
    ahead = task.current_before
    while ahead != NONE and shop.ops[ahead].machine == NONE:
        ahead = shop.tasks[ahead].current_before
    if ahead != NONE and (shop.ops[ahead].end > start or _has_moved(shop, ahead)):
        return True
    if op.machine != task.current_machine:
        return False
    option = shop.options[op.option]
    if op.work and first_start(shop, option, start, op.work) != start:
        return True
    return task.leads and wait_of_successors(shop, i, run(shop, option, start, op.work)[0] if op.work else start) > 0
