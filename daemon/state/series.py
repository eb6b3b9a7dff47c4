"""Dated values such as prices, caps and meter readings: later files are laid over earlier ones."""

from collections.abc import Collection, Sequence

from ...config.plant import Plant
from ...solvers.meter import billing_period
from ...solvers.timeline import DAY, Dated, subtract, union

KEPT_BEHIND = 7 * DAY


def laid_over(known: Sequence[Dated], sent: Collection[Dated]) -> tuple[Dated, ...]:
    """Where rows of `sent` overlap, the later one holds."""
    covered = union((start, end) for start, end, _ in sent)
    if sum(end - start for start, end, _ in sent) > sum(end - start for start, end in covered):
        for row in sent:
            known = laid_over(known, [row])
        return tuple(known)
    rest = [(a, b, value) for start, end, value in known for a, b in subtract([(start, end)], covered)]
    return tuple(sorted([*rest, *sent]))


def current(name: str, series: Sequence[Dated], plant: Plant, now: int) -> tuple[Dated, ...]:
    """What still matters. The last price stays however old, as a sign that the site relies on a series."""
    since = min(now - KEPT_BEHIND, billed_from(plant, now)) if name == "metered_kw" else now - KEPT_BEHIND
    kept = tuple(value for value in series if value[1] > since)
    return kept or (tuple(series[-1:]) if name == "price" else ())


def billed_from(plant: Plant, now: int) -> int:
    """The start of the longest period whose peak is charged for. With no charge, one may yet be added: a month."""
    starts = (billing_period(charge, plant.zone, now)[1][0] for charge in plant.tariff.demand)
    return min(starts, default=now - 31 * DAY)
