"""How much of a crew or a tool is left for the job that is being fitted in.

A job sees only the operations with an earlier key. Later ones give way to it: see `bookings`.
"""

from ..jit import inline, inner
from ..tables import FIRM_USE, NEVER, NONE, Record, Shop
from .pieces import slot_of

# Half of the verifier's, so that rounding never sets the two against each other.
TOLERANCE = 5e-7
# Whose uses are counted: those that the job sees; of these, those that started before it; or all.
SEEN, SENIOR, ALL = range(3)


@inline
def comes_later(op: Record, key: float, i: int) -> bool:
    return op.key > key or (op.key == key and op.id > i)


@inline
def _counts(shop: Shop, piece: Record, whose: int) -> bool:
    job, owner = shop.job, shop.ops[piece.op]
    if whose == ALL:
        return True
    if piece.kind != FIRM_USE and comes_later(owner, job.key, job.id):
        return False
    return whose == SEEN or owner.start < job.start or (owner.start == job.start and owner.id < job.id)


@inner
def is_short(shop: Shop, resource: int, amount: float, moment: int, whose: int) -> tuple[bool, int]:
    """Whether less than `amount` is left at `moment`, and a later moment until which that answer is sure to hold."""
    if moment >= shop.state.horizon:
        return False, NEVER
    slot, bits = slot_of(shop, resource, moment), shop.site.slot_bits
    row = shop.supply_rows[slot]
    while shop.supplies[row].end <= moment:
        row += 1
    spare, next_rise = shop.supplies[row].count - amount + TOLERANCE, shop.supplies[row].end
    unchanged = min(next_rise, ((moment >> bits) + 1) << bits)
    next_fall, still_to_come, blocker = unchanged, 0.0, NONE
    row = shop.index[slot]
    while row != NONE:
        piece = shop.pieces[row]
        if piece.end > moment and piece.amount and _counts(shop, piece, whose):
            if piece.start > moment:
                next_fall, still_to_come = min(next_fall, piece.start), still_to_come + piece.amount
            else:
                next_rise, spare = min(next_rise, piece.end), spare - piece.amount
                if piece.kind == FIRM_USE and comes_later(shop.ops[piece.op], shop.job.key, shop.job.id):
                    blocker = piece.op
        row = piece.right
    if spare >= 0:
        return False, unchanged if spare >= still_to_come else next_fall
    if blocker != NONE and whose == SEEN:
        shop.job.blocker = blocker
    return True, next_rise


@inner
def first_shortage(shop: Shop, resource: int, amount: float, since: int, until: int, whose: int) -> tuple[int, int]:
    """When less than `amount` is first left, and when that may end; both are `until` if it never is before that."""
    while since < until:
        short, changes = is_short(shop, resource, amount, since, whose)
        if short:
            return since, changes
        since = changes
    return until, until


@inner
def after_a_junior(shop: Shop, resource: int, moment: int) -> int:
    """The first start at which the job would be behind one more of those that use the resource at `moment`."""
    start, row = NEVER, shop.index[slot_of(shop, resource, moment)]
    while row != NONE:
        piece = shop.pieces[row]
        uses = piece.start <= moment < piece.end and piece.amount > 0
        if uses and _counts(shop, piece, SEEN) and not _counts(shop, piece, SENIOR):
            start = min(start, shop.ops[piece.op].start + (piece.op >= shop.job.id))
        row = piece.right
    return start
