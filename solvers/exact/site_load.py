"""The site's load in each interval of the meter, under its cap and its demand charges."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ..plan import Span
from ..timeline import HOUR, TOLERANCE, within
from ..verifier.power import draws
from ..verifier.site_load import SiteLoad
from .algebra import Moment, Term, span_of, whole_units
from .model import Model


class Steady(NamedTuple):
    """On `condition`, `kw` in all of `hours` between two moments."""

    kw: float
    start: Moment
    end: Moment
    hours: Sequence[Span]
    condition: Term
    is_work: bool = False


class StartUp(NamedTuple):
    kwh: float
    moment: Moment
    condition: Term


def load_keeps_to_the_meter(model: Model, steady: Sequence[Steady], startups: Sequence[StartUp]) -> None:
    """Energy is counted in a unit of which one kW in one tick makes `unit`."""
    grid = model.grid
    given = SiteLoad(grid.past, list(draws(grid.past)), grid.end)
    meter = given.meter
    unit = whole_units([*(draw.kw for draw in steady), *(draw.kwh * HOUR / grid.tick for draw in startups)])
    per_kw = unit * meter.step / grid.tick
    energy: dict[int, Term] = defaultdict(int)
    work: dict[int, Term] = defaultdict(int)
    for draw in steady:
        for i in range(meter.index(grid.moment(draw.start.low)), meter.index(grid.moment(draw.end.high) - 1) + 1):
            spans = [(grid.at(a), grid.at(b)) for a, b in within(draw.hours, meter.start(i), meter.start(i + 1))]
            if spans:
                ticks = sum(draw.end.clamped(*span) - draw.start.clamped(*span) for span in spans)
                ticks = model.when(draw.condition, ticks, 0)
                energy[i] += round(draw.kw * unit) * ticks
                work[i] += ticks if draw.is_work else 0
    for kwh, moment, condition in startups:
        for i in range(meter.index(grid.moment(moment.low)), meter.index(grid.moment(moment.high)) + 1):
            opens, closes = grid.at(meter.start(i)), grid.at(meter.start(i + 1))
            here = model.all_of(condition, moment.reached(opens), ~moment.reached(closes))
            energy[i] += round(kwh * HOUR / grid.tick * unit) * here
    for i, ticks in work.items():
        if given.cap_kw[i] < math.inf and not isinstance(ticks, int):
            room = math.floor((given.cap_kw[i] - given.kw[i] + TOLERANCE) * per_kw)
            model.require(energy[i] <= room, ~model.only_if(ticks <= 0))
    for billing in given.billings:
        above = [
            energy[i] + round((given.kw[i] - billing.paid_kw) * per_kw) for hours in billing.intervals for i in hours
        ]
        peak = model.integer(0, max([0, *(span_of(excess)[1] for excess in above)]))
        for excess in above:
            model.require(peak >= excess)
        model.charge(model.plant.objective.energy * billing.price / per_kw, peak)
