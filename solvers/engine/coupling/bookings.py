"""Changes an operation's pieces, and wakes the operations that the change concerns.

The pieces that an operation had before the edit are kept until it is committed, so they need no journal of their own.
"""

from ..jit import inner, traced_routine
from ..journal import aim, wake
from ..tables import DRAW, FIRM_USE, NONE, PAUSE, RUN, USE, Record, Shop
from .levels import ALL, TOLERANCE, comes_later, first_shortage
from .pieces import are_alike, enter, free, interval_of, interval_start, slot_of, strike


@traced_routine
def cancel(shop: Shop, i: int) -> None:
    """For a touched operation that leaves its machine. The rest of its load is placed again."""
    op = shop.ops[i]
    if shop.machines[op.machine].capacity and shop.ops[op.before].key == op.key:
        wake(shop, op.before)
    old, op.pieces = op.pieces, NONE
    strike(shop, old)
    replaced(shop, op, old)


@inner
def replaced(shop: Shop, op: Record, old: int) -> None:
    """The operation's pieces are entered, in place of the `old` ones."""
    if not are_alike(shop, op.pieces, old):
        _wake_waiting(shop, old)
        _wake_crowded(shop, op)
    if old != shop.journal[op.saved].pieces:
        free(shop, old)


@inner
def _wake_waiting(shop: Shop, chain: int) -> None:
    """Those that paused for what is now free must be placed again. Those that started as it ended may gain by it."""
    while chain != NONE:
        freed = shop.pieces[chain]
        if freed.kind in (USE, FIRM_USE):
            near = shop.site.step if freed.resource == shop.site.power else 0
            is_last = freed.slot == slot_of(shop, freed.resource, freed.end - 1)
            last_slot = slot_of(shop, freed.resource, freed.end + near) if is_last else freed.slot
            for slot in range(freed.slot, last_slot + 1):
                _wake_in_slot(shop, slot, freed, near)
        chain = freed.next


@inner
def _wake_in_slot(shop: Shop, slot: int, freed: Record, near: int) -> None:
    row = shop.index[slot]
    while row != NONE:
        piece = shop.pieces[row]
        if piece.kind == PAUSE:
            if piece.start < freed.end and freed.start < piece.end:
                wake(shop, piece.op)
        elif abs(piece.start - freed.end) <= near and _may_gain(shop, piece, freed):
            wake(shop, piece.op)
        row = piece.right


@inner
def _may_gain(shop: Shop, piece: Record, freed: Record) -> bool:
    op = shop.ops[piece.op]
    return op.start > shop.ops[op.before].end and comes_later(op, shop.ops[freed.op].key, freed.op)


@inner
def _wake_crowded(shop: Shop, op: Record) -> None:
    """Wakes those that must give way, wherever the operation's pieces leave too little for all."""
    chain = op.pieces
    while chain != NONE:
        piece = shop.pieces[chain]
        if piece.kind <= DRAW:
            if shop.site.limited and piece.amount:
                _wake_over_the_limit(shop, op, piece)
        elif piece.kind != PAUSE and piece.resource != shop.site.power and _is_in_first_slot(shop, piece):
            _wake_over_the_count(shop, op, piece)
        chain = piece.next


@inner
def _is_in_first_slot(shop: Shop, piece: Record) -> bool:
    return piece.slot == slot_of(shop, piece.resource, piece.start)


@inner
def _wake_over_the_count(shop: Shop, op: Record, use: Record) -> None:
    since = use.start
    while since < use.end:
        moment, _ = first_shortage(shop, use.resource, 0.0, since, use.end, ALL)
        if moment == use.end:
            return
        slot = slot_of(shop, use.resource, moment)
        since, row = min(use.end, (slot % shop.site.slots + 1) << shop.site.slot_bits), shop.index[slot]
        while row != NONE:
            piece = shop.pieces[row]
            gives_way = piece.kind == USE and (use.kind == FIRM_USE or comes_later(shop.ops[piece.op], op.key, op.id))
            if gives_way and piece.start > moment:
                since = min(since, piece.start)
            elif gives_way and piece.end > moment:
                wake(shop, piece.op)
            row = piece.right


@inner
def _wake_over_the_limit(shop: Shop, op: Record, draw: Record) -> None:
    """Idling cannot be put off, so under the cap even earlier work gives way to it."""
    site = shop.site
    for interval in range(interval_of(shop, draw.start), interval_of(shop, draw.end - 1) + 1):
        meter, opens = shop.intervals[interval], interval_start(shop, interval)
        if meter.load <= meter.limit + TOLERANCE:
            continue
        all_give_way = draw.kind > RUN and meter.load > meter.cap + TOLERANCE
        for slot in range(
            slot_of(shop, site.power, max(0, opens)), slot_of(shop, site.power, opens + site.step - 1) + 1
        ):
            row = shop.index[slot]
            while row != NONE:
                piece = shop.pieces[row]
                if piece.op != op.id and piece.start < opens + site.step and opens < piece.end:
                    other = shop.ops[piece.op]
                    if comes_later(other, op.key, op.id):
                        wake(shop, other.id)
                    elif all_give_way:
                        aim(shop, other.id, other.start)
                        other.bound = True
                row = piece.right


@traced_routine
def commit_pieces(shop: Shop) -> None:
    for row in range(shop.state.touched):
        old = shop.journal[row]
        if old.pieces != shop.ops[old.id].pieces:
            free(shop, old.pieces)
    for b in range(len(shop.billings)):
        billing = shop.billings[b]
        billing.saved_peak, billing.saved_at = billing.peak, billing.at


@traced_routine
def undo_pieces(shop: Shop) -> None:
    for row in range(shop.state.touched):
        old = shop.journal[row]
        new = shop.ops[old.id].pieces
        if new != old.pieces:
            strike(shop, new)
            free(shop, new)
            enter(shop, old.pieces)
    for b in range(len(shop.billings)):
        billing = shop.billings[b]
        billing.peak, billing.at = billing.saved_peak, billing.saved_at
