"""What machines share, as tables: crews and tools, the meter, and an empty pool of pieces."""

import numpy as np

from ...meter import Meter, add_means
from ...problem import Problem
from ...timeline import DAY, HOUR, Level
from ..tables import (
    BILLING,
    INTERVAL,
    JOB,
    LONGEST_HORIZON,
    MEMBER,
    NEED,
    NEVER,
    NONE,
    PIECE,
    SITE,
    SUPPLY,
    Table,
    table,
)
from .past import Past

MOST_SLOTS, MOST_INTERVALS = 8192, 2_000_000
# For the size of the pool: how long a stretch of work and a hold usually last.
USUAL_STRETCH, USUAL_HOLD = 4 * HOUR, 2 * DAY


def is_metered(problem: Problem) -> bool:
    return problem.is_capped or bool(problem.plant.tariff.demand and problem.plant.objective.energy)


def longest_horizon(problem: Problem) -> int:
    if is_metered(problem):
        return min(LONGEST_HORIZON, MOST_INTERVALS * 60 * problem.plant.power.interval)
    return LONGEST_HORIZON


def site_tables(problem: Problem, past: Past, horizon: int, seconds: Table, holds: int, room: int) -> dict[str, Table]:
    """`seconds` has the longest option of each traced task. The pool is `room` times its usual size."""
    resources, metered = len(problem.plant.resources), is_metered(problem)
    usual = int(np.median(seconds)) if len(seconds) else horizon
    bits = max((usual // 2).bit_length(), (horizon // MOST_SLOTS).bit_length())
    slots = (horizon >> bits) + 1
    site = table(SITE, 1, metered=metered, slot_bits=bits, slots=slots, power=resources, step=1)
    stretches = 3 + np.minimum(seconds, horizon) // min(USUAL_STRETCH, 1 << bits)
    size = room * (
        int(stretches.sum()) * 2 * (1 + metered + min(resources, 2)) + holds * (2 + (USUAL_HOLD >> bits)) + 8
    )
    pieces = table(PIECE, size, next=np.append(np.arange(1, size), NONE))
    return {
        "pieces": pieces,
        "index": np.full((resources + metered) * slots, NONE, np.int64),
        **_supplies(problem, past, horizon, np.arange(slots) << bits),
        **_meter(problem, past, horizon, site[0]),
        "site": site[0],
        "job": table(JOB, 1)[0],
        "members": table(MEMBER, len(seconds)),
        "wanted": table(NEED, resources),
    }


def _supplies(problem: Problem, past: Past, horizon: int, slot_starts: Table) -> dict[str, Table]:
    period = problem.now, problem.now + horizon
    rows: list[tuple[int, float]] = []
    firsts: list[Table] = [np.zeros(0, np.int64)]
    for name in problem.plant.resources:
        taken = [(start, end, -amount) for start, end, amount in past.uses[name]]
        left = Level([*problem.count(name, period).over(*period), *taken]).over(*period)
        steps = [*((end - problem.now, count) for _, end, count in left), (NEVER, np.inf)]
        firsts.append(len(rows) + np.searchsorted([end for end, _ in steps], slot_starts, side="right"))
        rows += steps
    return {"supplies": np.array(rows, SUPPLY), "supply_rows": np.concatenate(firsts).astype(np.int64)}


def _meter(problem: Problem, past: Past, horizon: int, site: Table) -> dict[str, Table]:
    """Also fills in the meter's part of `site`."""
    if not site.metered:
        return {"intervals": table(INTERVAL, 0), "billings": table(BILLING, 0), "charged": np.zeros(0, np.int64)}
    meter, weight = Meter(problem, problem.now + horizon), problem.plant.objective.energy
    loads, caps = meter.base_kw(), meter.cap_kw()
    add_means(loads, meter.first, meter.step, past.draws)
    intervals = table(INTERVAL, meter.count, load=loads, cap=caps, limit=caps)
    site.meter_from, site.step, site.limited = meter.first - problem.now, meter.step, problem.is_capped
    site.charges = len(problem.plant.tariff.demand)
    site.last_drawn = meter.index(problem.now + min(past.end, horizon))
    found = [billing for billing in meter.billings() if billing.intervals and billing.price * weight]
    billings, charged = table(BILLING, len(found)), np.full((site.charges, meter.count), NONE, np.int64)
    for b, (row, billing) in enumerate(zip(billings, found, strict=True)):
        own = np.concatenate([np.arange(hours.start, hours.stop) for hours in billing.intervals])
        highest = own[intervals["load"][own].argmax()]
        charged[billing.charge - 1, own] = b
        row.charge, row.first, row.end = billing.charge - 1, own[0], own[-1] + 1
        row.price, row.paid, row.free = weight * billing.price, billing.paid_kw, billing.paid_kw
        row.peak = row.saved_peak = max(billing.paid_kw, loads[highest])
        row.at = row.saved_at = highest if loads[highest] > billing.paid_kw else NONE
    return {"intervals": intervals, "billings": billings, "charged": charged.ravel()}
