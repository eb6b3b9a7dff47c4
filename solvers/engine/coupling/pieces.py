"""The pool of pieces, and the two places where they are entered: the index of resources, and the meter."""

from ..jit import inline, inner
from ..tables import DRAW, NONE, USE, Record, Shop


@inline
def slot_of(shop: Shop, resource: int, moment: int) -> int:
    return resource * shop.site.slots + (min(moment, shop.state.horizon) >> shop.site.slot_bits)


@inline
def interval_of(shop: Shop, moment: int) -> int:
    return (min(moment, shop.state.horizon) - shop.site.meter_from) // shop.site.step


@inline
def interval_start(shop: Shop, interval: int) -> int:
    return shop.site.meter_from + interval * shop.site.step


@inline
def mean_in(shop: Shop, piece: Record, opens: int) -> float:
    """What a piece adds to the mean power of the interval that starts at `opens`."""
    step = shop.site.step
    return piece.amount * max(0, min(piece.end, opens + step) - max(piece.start, opens)) / step


@inner
def chained(shop: Shop, chain: int, op: int, kind: int, start: int, end: int, amount: float, resource: int) -> int:
    """`chain` with a new piece in front, not yet entered. One that concerns a resource is repeated for each slot."""
    site, first, last = shop.site, NONE, NONE
    if kind >= USE:
        first, last = slot_of(shop, resource, start), slot_of(shop, resource, end - 1)
    for slot in range(first, last + 1):
        row = site.free_piece
        if row == NONE:
            site.exhausted = True
            break
        piece = shop.pieces[row]
        site.free_piece, piece.next, chain = piece.next, chain, row
        piece.kind, piece.op, piece.start, piece.end = kind, op, start, end
        piece.amount, piece.resource, piece.slot = amount, resource, slot
    return chain


@inner
def free(shop: Shop, chain: int) -> None:
    """Gives back a chain that is not entered."""
    while chain != NONE:
        piece = shop.pieces[chain]
        following = piece.next
        piece.next, shop.site.free_piece, chain = shop.site.free_piece, chain, following


@inner
def enter(shop: Shop, chain: int, until: int = NONE) -> None:
    """Enters the pieces of a chain that come before the piece `until`."""
    while chain != until:
        piece = shop.pieces[chain]
        if piece.kind <= DRAW:
            _draw(shop, piece, 1.0)
        else:
            piece.left, piece.right = NONE, shop.index[piece.slot]
            if piece.right != NONE:
                shop.pieces[piece.right].left = chain
            shop.index[piece.slot] = chain
        chain = piece.next


@inner
def strike(shop: Shop, chain: int) -> None:
    while chain != NONE:
        piece = shop.pieces[chain]
        if piece.kind <= DRAW:
            _draw(shop, piece, -1.0)
        else:
            if piece.right != NONE:
                shop.pieces[piece.right].left = piece.left
            if piece.left == NONE:
                shop.index[piece.slot] = piece.right
            else:
                shop.pieces[piece.left].right = piece.right
        chain = piece.next


@inline
def _draw(shop: Shop, piece: Record, sign: float) -> None:
    if shop.site.metered and piece.amount:
        first, last = interval_of(shop, piece.start), interval_of(shop, piece.end - 1)
        shop.site.last_drawn = max(shop.site.last_drawn, last)
        shop.state.effort += (last - first) >> 6
        shop.intervals[first].load += sign * mean_in(shop, piece, interval_start(shop, first))
        for interval in range(first + 1, last):
            shop.intervals[interval].load += sign * piece.amount
        if last > first:
            shop.intervals[last].load += sign * mean_in(shop, piece, interval_start(shop, last))


@inner
def are_alike(shop: Shop, one: int, other: int) -> bool:
    while one != NONE and other != NONE:
        a, b = shop.pieces[one], shop.pieces[other]
        if a.start != b.start or a.end != b.end or a.kind != b.kind or a.slot != b.slot or a.amount != b.amount:
            return False
        one, other = a.next, b.next
    return one == other
