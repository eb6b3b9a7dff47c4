"""The meter: the limit on each interval, and the peaks that are charged for."""

import math

from ..jit import inline, inner
from ..tables import CURRENT, DRAW, NONE, RUN, Record, Shop
from .levels import TOLERANCE, comes_later
from .pieces import interval_of, interval_start, mean_in, slot_of


@inner
def start_under_the_limit(shop: Shop) -> int:
    """The job's start if its draft keeps under the limit wherever it works, and else a later one that may."""
    job, row = shop.job, shop.job.draft
    while row != NONE:
        piece = shop.pieces[row]
        if piece.kind <= RUN and piece.start < shop.state.horizon:
            for interval in range(interval_of(shop, piece.end - 1), interval_of(shop, piece.start) - 1, -1):
                later = _start_to_suit(shop, interval)
                if later > job.start:
                    return later
        row = piece.next
    return job.start


@inline
def _start_to_suit(shop: Shop, interval: int) -> int:
    job, step, opens = shop.job, shop.site.step, interval_start(shop, interval)
    meter = shop.intervals[interval]
    room, own, row = (meter.limit if job.obeys_limit else meter.cap) - meter.load + TOLERANCE, 0.0, job.draft
    while row != NONE:
        if shop.pieces[row].kind <= DRAW:
            own += mean_in(shop, shop.pieces[row], opens)
        row = shop.pieces[row].next
    if own > room:
        room += _load_of_later_work(shop, opens)
    if own <= room:
        return job.start
    # The job keeps only as many seconds at the end of the interval as there is room for.
    least = opens if job.start < opens else job.start + math.ceil(min(1.0, (own - room) / job.kw) * step)
    return min(opens + step, max(least, opens + step - int(min(1.0, max(0.0, room) / job.kw) * step)))


@inner
def _load_of_later_work(shop: Shop, opens: int) -> float:
    site, job, load = shop.site, shop.job, 0.0
    first = slot_of(shop, site.power, max(0, opens))
    for slot in range(first, slot_of(shop, site.power, opens + site.step - 1) + 1):
        row = shop.index[slot]
        while row != NONE:
            piece = shop.pieces[row]
            is_repeat = slot > first and slot_of(shop, site.power, piece.start) < slot
            if not is_repeat and comes_later(shop.ops[piece.op], job.key, job.id):
                load += mean_in(shop, piece, opens)
            row = piece.right
    return load


@inner
def tally_peaks(shop: Shop) -> None:
    """Looks only at what the edit has drawn, and at a whole period only if the edit has lowered its peak."""
    for b in range(len(shop.billings)):
        billing = shop.billings[b]
        billing.peak, billing.at = billing.saved_peak, billing.saved_at
        if billing.at != NONE and shop.intervals[billing.at].load < billing.peak - 1e-9:
            _find_peak(shop, b)
    for row in range(shop.state.touched):
        old = shop.journal[row]
        chain = shop.ops[old.id].pieces if shop.ops[old.id].pieces != old.pieces else NONE
        while chain != NONE:
            piece = shop.pieces[chain]
            if piece.kind <= DRAW and piece.amount:
                _raise_peaks(shop, piece)
            chain = piece.next
    tally = shop.tallies[CURRENT]
    tally.demand = tally.rebate = 0.0
    for b in range(len(shop.billings)):
        billing = shop.billings[b]
        tally.demand += billing.price * (billing.peak - billing.paid)
        tally.rebate += billing.price * (min(billing.peak, billing.free) - billing.paid)


@inline
def _raise_peaks(shop: Shop, piece: Record) -> None:
    for interval in range(interval_of(shop, piece.start), interval_of(shop, piece.end - 1) + 1):
        load = shop.intervals[interval].load
        for charge in range(shop.site.charges):
            b = shop.charged[charge * len(shop.intervals) + interval]
            if b != NONE and load > shop.billings[b].peak + 1e-9:
                shop.billings[b].peak, shop.billings[b].at = load, interval


@inner
def _find_peak(shop: Shop, b: int) -> None:
    """The search ends early at an interval that is as high as the old peak."""
    billing = shop.billings[b]
    billing.peak, billing.at = billing.paid, NONE
    for interval in range(billing.first, min(billing.end, shop.site.last_drawn + 1)):
        load = shop.intervals[interval].load
        if load > billing.peak + 1e-9 and shop.charged[billing.charge * len(shop.intervals) + interval] == b:
            billing.peak, billing.at = load, interval
            if load >= billing.saved_peak - 1e-9:
                return
