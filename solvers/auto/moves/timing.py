"""Moves in time. The decoder only ever pushes work later; here is what moves the work ahead of an operation."""

from ...engine.clock import last_start, price_row, window_row
from ...engine.jit import inner
from ...engine.journal import aim
from ...engine.network import first_successor, last_predecessor, predecessors
from ...engine.randomness import below, chance, uniform
from ...engine.tables import NEVER, NONE, Shop

LONGEST_BLOCK = 60
# The kinds of telling time. The first two take two draws in ten each, and the others one.
START_AT_PRICE_EDGE, END_AT_PRICE_EDGE = 1, 3
SHIFT_EDGE, BEFORE_NEXT, BEFORE_SUCCESSOR, ON_TIME, AS_SETTLED, AT_THE_EARLIEST = range(4, 10)


@inner
def start_to_end_by(shop: Shop, i: int, end: int) -> int:
    op = shop.ops[i]
    return last_start(shop, shop.options[op.option], end, op.work)


@inner
def hurry_route(shop: Shop, i: int, start: int) -> None:
    """Lowers the floors of the steps before `i`, so that it can start at `start`."""
    for row in predecessors(shop.tasks[i]):
        earlier, until = shop.neighbours[row], start - shop.terms[i].wait
        while earlier != NONE and shop.ops[earlier].end > until and not shop.ops[earlier].aimed:
            until = start_to_end_by(shop, earlier, until)
            if shop.ops[earlier].floor > until:
                aim(shop, earlier, until)
            earlier, until = last_predecessor(shop, earlier), until - shop.terms[earlier].wait


@inner
def shift_block(shop: Shop, i: int, end: int) -> None:
    """Has operation `i` end at `end`: those ahead of it on its machine make way, or follow if they touched it."""
    later = end > shop.ops[i].end
    for _ in range(LONGEST_BLOCK):
        op = shop.ops[i]
        if i >= len(shop.tasks) or op.aimed or op.end == end:
            return
        end = start_to_end_by(shop, i, end)
        aim(shop, i, end)
        hurry_route(shop, i, end)
        ahead = shop.ops[op.before]
        parted = ahead.end < op.start if later else ahead.end <= end
        if parted:
            return
        i = ahead.id


@inner
def telling_time(shop: Shop, i: int) -> int:
    """A start for operation `i` at which some cost changes its slope: only such starts can be the best."""
    state, op, task = shop.state, shop.ops[i], shop.tasks[i]
    order, option = shop.orders[task.order], shop.options[op.option]
    for _ in range(8):
        kind = below(state, 10)
        if kind <= END_AT_PRICE_EDGE and len(shop.prices) > 1:
            edge = _price_edge(shop, op.start)
            return edge - (below(state, 8) == 0) if kind <= START_AT_PRICE_EDGE else start_to_end_by(shop, i, edge)
        if kind == SHIFT_EDGE and option.lane != NONE:
            window = shop.windows[window_row(shop, option.lane, op.start)]
            if chance(state, 0.5):
                return start_to_end_by(shop, i, window.end if chance(state, 0.7) else window.start)
            return shop.windows[window_row(shop, option.lane, min(window.end, state.horizon))].start
        if kind == BEFORE_NEXT and op.after < len(shop.tasks):
            return start_to_end_by(shop, i, shop.ops[op.after].start)
        if kind == BEFORE_SUCCESSOR and task.first_successor < task.end_successor:
            successor = first_successor(shop, i)
            longest = min(shop.tasks[successor].cools_after, shop.terms[successor].max_wait)
            lead = longest if longest != NEVER and chance(state, 0.5) else shop.terms[successor].wait
            return start_to_end_by(shop, i, shop.ops[successor].start - lead)
        if kind == ON_TIME and order.early_cost > 0:
            end = order.promise_from if order.promised == NEVER else order.promised
            for later in range(order.last, i - 1, -1):
                end = start_to_end_by(shop, later, end)
            return end
        if kind == AS_SETTLED and task.settled_start != -NEVER and task.settled_start != op.start:
            return task.settled_start
        if kind == AT_THE_EARLIEST and not op.tight:
            return 0
    return op.start + int((2 * uniform(state) - 1) * op.work)


@inner
def _price_edge(shop: Shop, moment: int) -> int:
    """Mostly a neighbouring change of price; now and then one up to a few days away."""
    state = shop.state
    if chance(state, 0.4):
        moment = max(0, moment + int((2 * uniform(state) - 1) * uniform(state) * 3 * 86400))
    period = shop.prices[price_row(shop, moment)]
    if period.start == moment and chance(state, 0.3):
        period = shop.prices[price_row(shop, max(0, moment - 1))]
    return period.start if period.end == NEVER or chance(state, 0.5) else period.end


@inner
def retime(shop: Shop, i: int) -> bool:
    """Moves an operation in time, keeping every queue as it is."""
    state = shop.state
    start, op = telling_time(shop, i), shop.ops[i]
    if start == op.start:
        return False
    while shop.tasks[i].at_once and not shop.tasks[i].first:
        i, start = last_predecessor(shop, i), start - shop.terms[i].wait
        start, op = start_to_end_by(shop, i, start), shop.ops[i]
    aim(shop, i, start)
    ahead = shop.ops[op.before]
    if 0 < start < op.start:
        hurry_route(shop, i, start)
        if ahead.end > start:
            shift_block(shop, ahead.id, start)
    elif start > op.start and chance(state, 0.5):
        if ahead.end == op.start and chance(state, 0.7):
            shift_block(shop, ahead.id, start)
        elif not shop.tasks[i].first:
            earlier = last_predecessor(shop, i)
            aim(shop, earlier, start_to_end_by(shop, earlier, start - shop.terms[i].wait))
    return True
