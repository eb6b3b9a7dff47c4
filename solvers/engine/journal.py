"""What an edit has touched, and what it has made stale."""

from .jit import inline, inner
from .tables import NONE, Record, Shop


@inline
def touch(shop: Shop, i: int) -> Record:
    """Operation `i`, saved in the journal and so free to be changed."""
    op, state = shop.ops[i], shop.state
    if op.saved == NONE:
        shop.journal[state.touched] = op
        op.saved = state.touched
        state.touched += 1
    return op


@inline
def mark(shop: Shop, i: int) -> None:
    """Has operation `i` placed again. Heads never are."""
    if i < len(shop.tasks) and not shop.ops[i].stale:
        touch(shop, i).stale = True
        shop.pending[shop.state.pending] = i
        shop.state.pending += 1


@inner
def wake(shop: Shop, i: int) -> None:
    """`mark`, for the paths that are not hot."""
    mark(shop, i)


@inner
def aim(shop: Shop, i: int, floor: int) -> None:
    """Has operation `i` start at `floor`, or as soon after it as it can."""
    mark(shop, i)
    shop.ops[i].floor, shop.ops[i].aimed = max(0, floor), True
