"""Kernels over time: what electricity costs, and when a machine can work."""

import math

from .jit import inline, inner
from .tables import LONGEST_HORIZON, NONE, Record, Shop


@inline
def _bucket(shop: Shop, moment: int) -> int:
    return min(moment >> shop.state.bucket_bits, shop.state.last_bucket)


@inline
def price_row(shop: Shop, moment: int) -> int:
    row = shop.buckets[_bucket(shop, moment)]
    while shop.prices[row].end <= moment:
        row += 1
    return row


@inline
def paid_until(shop: Shop, moment: int) -> float:
    """What one kW costs from now to `moment`."""
    period = shop.prices[price_row(shop, moment)]
    return period.paid + period.price * (moment - period.start) * (1 / 3600)


@inline
def window_row(shop: Shop, lane: int, moment: int) -> int:
    """The first window that ends after `moment`. Each lane's last one starts at the horizon and never ends."""
    row = shop.buckets[lane + _bucket(shop, moment)]
    while shop.windows[row].end <= moment:
        row += 1
    return row


@inline
def gap_cost(shop: Shop, machine: Record, since: int, until: int) -> float:
    """Idling between two stretches of work, or starting up again where that is allowed and cheaper."""
    idle = machine.idle_kw * (paid_until(shop, until) - paid_until(shop, since))
    return min(idle, machine.startup_kwh * shop.prices[price_row(shop, until)].price) if machine.restarts else idle


@inline
def whole_seconds(seconds: float) -> int:
    return math.ceil(min(seconds, 2 * LONGEST_HORIZON) - 1e-6)


@inner
def speed_at(shop: Shop, machine: int, moment: int) -> tuple[float, int]:
    """A machine's speed, and until when it holds."""
    row = shop.machines[machine].first_speed
    while shop.speeds[row].end <= moment:
        row += 1
    return shop.speeds[row].speed, shop.speeds[row].end


@inner
def seconds_from(shop: Shop, option_id: int, start: int) -> int:
    """An option's work at the speed that is in force at `start`."""
    option, pace = shop.options[option_id], shop.paces[option_id]
    if start < shop.speeds[shop.machines[option.machine].first_speed].end:
        return option.seconds
    return min(pace.loads * whole_seconds(pace.work / speed_at(shop, option.machine, start)[0]), 2 * LONGEST_HORIZON)


@inline
def first_start(shop: Shop, option: Record, earliest: int, work: int) -> int:
    if option.lane == NONE:
        return earliest
    row = window_row(shop, option.lane, earliest)
    while not option.pauses and max(earliest, shop.windows[row].start) + work > shop.windows[row].limit:
        row += 1
    return max(earliest, shop.windows[row].start)


@inline
def run(shop: Shop, option: Record, start: int, work: int) -> tuple[int, float]:
    """When work from a possible `start` ends, and what its power, pauses and overtime cost."""
    priced, cost = shop.state.priced, 0.0
    if option.lane != NONE:
        machine, row = shop.machines[option.machine], window_row(shop, option.lane, start)
        while start + work > shop.windows[row].end:
            closes, opens = shop.windows[row].end, shop.windows[row + 1].start
            if option.pauses:
                if priced:
                    cost += option.kw * (paid_until(shop, closes) - paid_until(shop, start))
                    cost += gap_cost(shop, machine, closes, opens)
                work -= closes - start
                start = opens
            else:
                cost += machine.overtime_cost * (min(opens, start + work) - closes)
            row += 1
    if priced:
        cost += option.kw * (paid_until(shop, start + work) - paid_until(shop, start))
    return start + work, cost


@inner
def last_start(shop: Shop, option: Record, end: int, work: int) -> int:
    """The latest start from which `work` is done by `end`, or 0 if there is none."""
    if option.lane == NONE or end <= work:
        return max(0, end - work)
    first = shop.buckets[option.lane]
    for row in range(window_row(shop, option.lane, end), first - 1, -1):
        window = shop.windows[row]
        start = min(min(end, window.end if option.pauses else window.limit) - work, window.end - 1)
        if start >= window.start:
            return start
        if option.pauses:
            work -= max(0, min(end, window.end) - window.start)
    return 0
