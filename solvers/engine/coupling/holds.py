"""Tools that are held across steps.

Nothing ever waits while it holds a tool, so there is no deadlock. A hold is booked when its last step is placed. If
the tool was not free for all that time, the step that took it is sent back, to take it later.
"""

from ..jit import inner
from ..tables import FIRM_USE, NONE, USE, Record, Shop
from .levels import SEEN, first_shortage
from .pieces import chained, enter


@inner
def book_holds(shop: Shop, op: Record) -> tuple[int, int]:
    """Books the holds that end with a placed operation. Returns a taker that must wait, and until when; or NONE."""
    terms, job = shop.terms[op.id], shop.job
    job.id = op.id
    for row in range(terms.first_release, terms.end_release):
        hold, since, kind = shop.holds[row], 0, FIRM_USE
        if hold.taker != NONE:
            if shop.ops[hold.taker].stale:
                continue  # it marks this operation once it is placed
            since, kind = shop.ops[hold.taker].start, USE
            short_from, short_until = first_shortage(shop, hold.tool, 1.0, since, op.end, SEEN)
            if short_from < op.end:
                return hold.taker, short_until
        if since < op.end:
            earlier, op.pieces = op.pieces, chained(shop, op.pieces, op.id, kind, since, op.end, 1.0, hold.tool)
            enter(shop, op.pieces, until=earlier)
    return NONE, 0
