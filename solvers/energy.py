"""What a plan does with electricity, from now on."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from operator import attrgetter
from typing import TypedDict

from ..config.plant import Daily
from .timeline import HOUR, occurrences
from .verifier import Verdict
from .verifier.floor import Floor
from .verifier.power import Draw, draws
from .verifier.site_load import Peak, SiteLoad, site_load

USES = ("working", "idle", "startup", "holding")
WHOLE_DAY = Daily.model_validate({"from": "00:00", "to": "24:00"})


class Share(TypedDict):
    kwh: float
    cost: float


class PeakEntry(TypedDict):
    """A demand charge (from 1) in one period. `start` is that of the plan's highest interval, in epoch seconds."""

    charge: int
    period: str
    so_far_kw: float
    paid_kw: float
    plan_kw: float
    start: int | None
    cost: float
    operations: list[tuple[str, str, str]]  # order, step and machine of those that set it, the hungriest first


@dataclass(frozen=True)
class EnergyReport:
    """`by_day` is keyed by the plant's date, in ISO form.

    `load` is a step curve of (epoch seconds, kW from then on). A start-up is energy without a duration, so it counts
    everywhere but in `load` and `peak_kw`.

    `site_load` is a step curve too, of the meter's intervals: (epoch seconds, mean kW, the base load in that, cap or
    None). It is empty for a site with no base load, cap or demand charge. `whole_bill` is `bill` and `demand_charges`.
    """

    bill: float
    kwh: float
    peak_kw: float
    by_band: dict[str, Share]
    by_machine: dict[str, Share]
    by_day: dict[str, Share]
    by_use: dict[str, Share]
    load: list[tuple[int, float]]
    demand_charges: float
    whole_bill: float
    site_load: list[tuple[int, float, float, float | None]]
    peaks: list[PeakEntry]


def charges(floor: Floor) -> tuple[float, float]:
    """For energy and for demand, of a plan that need not be valid."""
    power = draws(floor)
    site = site_load(floor, power) if floor.plant.tariff.demand else None
    return math.fsum(draw.cost for draw in power), math.fsum(peak.cost for peak in site.peaks) if site else 0.0


def whole_bill(verdict: Verdict) -> float:
    return verdict.bill + math.fsum(peak.cost for peak in verdict.peaks)


def energy_report(verdict: Verdict) -> EnergyReport:
    floor, power = verdict.floor, [draw for draw in verdict.power if draw.kwh]
    load = _load_curve(power)
    pieces = list(_in_time(floor, power, load))
    return EnergyReport(
        bill=verdict.bill,
        kwh=math.fsum(draw.kwh for draw in power),
        peak_kw=max((kw for _, kw in load), default=0.0),
        by_band=_shares((band, kwh, cost) for band, _, kwh, cost in pieces),
        by_machine=_shares(map(attrgetter("machine", "kwh", "cost"), power)),
        by_day=_shares((day, kwh, cost) for _, day, kwh, cost in pieces),
        by_use=_shares([*((use, 0.0, 0.0) for use in USES), *map(attrgetter("use", "kwh", "cost"), power)]),
        load=load,
        demand_charges=math.fsum(peak.cost for peak in verdict.peaks),
        whole_bill=whole_bill(verdict),
        site_load=_site_curve(verdict.site) if verdict.site else [],
        peaks=[_peak_entry(peak) for peak in verdict.peaks],
    )


def _site_curve(site: SiteLoad) -> list[tuple[int, float, float, float | None]]:
    """Each interval that differs from the one before, and last the end of them all, with the base load alone."""
    caps = [None if cap == math.inf else cap for cap in site.cap_kw]
    levels = [(round(kw, 3), round(base, 3), cap) for kw, base, cap in zip(site.kw, site.base_kw, caps, strict=True)]
    curve = [(site.meter.start(i), *level) for i, level in enumerate(levels) if not i or level != levels[i - 1]]
    _, base, cap = levels[-1]
    return [*curve, (site.meter.start(len(levels)), base, base, cap)]


def _peak_entry(peak: Peak) -> PeakEntry:
    return PeakEntry(
        charge=peak.charge,
        period=peak.period,
        so_far_kw=peak.so_far_kw,
        paid_kw=peak.paid_kw,
        plan_kw=round(peak.kw, 3),
        start=peak.start,
        cost=peak.cost,
        operations=[step.operation[:3] for step in peak.steps],
    )


def _load_curve(power: list[Draw]) -> list[tuple[int, float]]:
    jumps: dict[int, float] = defaultdict(float)
    for draw in power:
        if draw.start < draw.end:
            kw = draw.kwh * HOUR / (draw.end - draw.start)
            jumps[draw.start] += kw
            jumps[draw.end] -= kw
    curve: list[tuple[int, float]] = []
    level = 0.0
    for moment in sorted(jumps):
        level += jumps[moment]
        kw = round(level * 1e6) / 1e6 if level > 0 else 0.0  # far quicker than rounding to digits
        if not curve or kw != curve[-1][1]:
            curve.append((moment, kw))
    return curve


def _in_time(floor: Floor, power: list[Draw], load: list[tuple[int, float]]) -> Iterator[tuple[str, str, float, float]]:
    """(band, day, kWh, cost) of each piece of time in which price and date stay the same, in order."""
    zone, prices = floor.plant.zone, floor.prices
    midnights = (start for start, _ in occurrences(WHOLE_DAY, zone, floor.period))
    edges = sorted({*prices.edges, *midnights})
    kwh = [0.0] * len(edges)
    levels, kw = dict(load), 0.0
    for start, end in pairwise(sorted({*levels, *edges})):
        if kw := levels.get(start, kw):
            kwh[bisect_right(edges, start) - 1] += kw * (end - start) / HOUR
    for draw in power:
        if draw.use == "startup":
            kwh[bisect_right(edges, draw.start) - 1] += draw.kwh
    for edge, used in zip(edges, kwh, strict=True):
        if used:
            day = datetime.fromtimestamp(edge, zone).date().isoformat()
            yield prices.bands[prices.index(edge)], day, used, used * prices.at(edge)


def _shares(entries: Iterable[tuple[str, float, float]]) -> dict[str, Share]:
    shares: dict[str, Share] = defaultdict(lambda: Share(kwh=0.0, cost=0.0))
    for name, kwh, cost in entries:
        share = shares[name]
        share["kwh"] += kwh
        share["cost"] += cost
    return dict(shares)
