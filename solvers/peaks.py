"""The peak so far: what the meter read where it reaches, and what the published plans drew elsewhere."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from ..config.plant import Plant
from .meter import billing_period, charged_hours, interval_start
from .plan import Span
from .timeline import HOUR, Dated, Level, within
from .verifier import Verdict


def profile(verdict: Verdict) -> list[Dated]:
    """What a plan draws, as (from, until, kWh), to keep until the next plan. A start-up has no length.

    It is empty for a plant with no demand charge.
    """
    if not verdict.floor.plant.tariff.demand:
        return []
    power = [draw for draw in verdict.power if draw.kwh]
    steady = Level((d.start, d.end, d.kwh * HOUR / (d.end - d.start)) for d in power if d.start < d.end)
    stretches = steady.over(verdict.floor.now, verdict.floor.last_end)
    return [
        *((start, end, kw * (end - start) / HOUR) for start, end, kw in stretches if kw),
        *((draw.start, draw.end, draw.kwh) for draw in power if draw.start == draw.end),
    ]


def interval_loads(plant: Plant, drawn: Iterable[Dated], base_load: Iterable[Dated], span: Span) -> dict[int, float]:
    """What a `profile` and the base load add within `span` to the mean kW of each interval, by its start.

    The results for spans that follow each other add up, wherever they cut an interval.
    """
    step, usual = 60 * plant.power.interval, plant.power.base_kw
    loads: dict[int, float] = defaultdict(float)
    steady = [(*span, usual), *((start, end, kw - usual) for start, end, kw in base_load)]
    for start, end, kwh in drawn:
        if start < end:
            steady.append((start, end, kwh * HOUR / (end - start)))
        elif span[0] <= start < span[1]:
            loads[interval_start(plant, start)] += kwh * HOUR / step
    for start, end, kw in steady:
        for interval, seconds in _shares(plant, max(start, span[0]), min(end, span[1])) if kw else ():
            loads[interval] += kw * seconds / step
    return dict(loads)


def peaks_so_far(
    plant: Plant, planned: Mapping[int, float], metered: Iterable[Dated], now: int
) -> dict[tuple[int, str], float]:
    """`Problem.peaks`, from the summed `interval_loads` and from disjoint readings of the meter in kW."""
    energy: dict[int, float] = defaultdict(float)
    covered: dict[int, int] = defaultdict(int)
    for start, end, kw in metered:
        for interval, seconds in _shares(plant, start, min(end, now)):
            energy[interval] += kw * seconds
            covered[interval] += seconds
    loads = {**planned, **{interval: energy[interval] / seconds for interval, seconds in covered.items()}}
    peaks = {}
    for number, charge in enumerate(plant.tariff.demand, 1):
        period, (start, _) = billing_period(charge, plant.zone, now)
        hours = charged_hours(charge, plant.zone, (start, now))
        peaks[number, period] = max((kw for t, kw in loads.items() if within(hours, t, t + 1)), default=0.0)
    return peaks


def _shares(plant: Plant, start: int, end: int) -> Iterable[tuple[int, int]]:
    """Each interval from `start` to `end`, with its seconds between the two."""
    step = 60 * plant.power.interval
    intervals = range(interval_start(plant, start), end, step) if start < end else ()
    return ((interval, min(end, interval + step) - max(start, interval)) for interval in intervals)
