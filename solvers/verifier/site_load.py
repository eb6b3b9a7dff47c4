"""The site's load in each interval of the meter: the cap on it, and the peaks that are charged for."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..meter import Billing, Meter, add_means
from ..timeline import DAY, HOUR, TOLERANCE, within
from ..wording import clock, kilowatts
from .floor import Floor, Placed
from .power import Draw

# A curtailment this soon is looked at even if the plan ends before it.
CAPS_AHEAD = 7 * DAY


class Peak(NamedTuple):
    """A demand charge (from 1) in one period: the plan's highest interval, and what that adds to the bill."""

    charge: int
    period: str
    so_far_kw: float
    paid_kw: float
    kw: float
    start: int | None  # None if no interval of the plan counts
    cost: float
    steps: Sequence[Placed]  # those that work in it, the hungriest first


class SiteLoad:
    """`kw` has the mean load of each interval of `meter`, with `base_kw` in it. A `cap_kw` may be infinite."""

    def __init__(self, floor: Floor, power: Sequence[Draw], until: int) -> None:
        self.floor = floor
        self.meter = meter = Meter(floor.problem, max(floor.last_end, until))
        self.base_kw, self.cap_kw = meter.base_kw(), meter.cap_kw()
        self.kw = self.base_kw.copy()
        steady = ((d.start, d.end, d.kwh * HOUR / (d.end - d.start)) for d in power if d.start < d.end)
        add_means(self.kw, meter.first, meter.step, steady)
        for draw in power:
            if draw.use == "startup":
                self.kw[meter.index(draw.start)] += draw.kwh * HOUR / meter.step
        self.over_cap = [i for i, kw in enumerate(self.kw) if kw > self.cap_kw[i] + TOLERANCE]
        self.billings = list(meter.billings())
        self.peaks = [self._peak(billing) for billing in self.billings]

    def drawing(self, interval: int) -> list[Placed]:
        """The steps that work and draw power in an interval, the hungriest first."""
        start, end = self.meter.start(interval), self.meter.start(interval + 1)
        near = (step for step in self.floor.steps if step.start < end and start < step.end)
        found = [step for step in near if within(step.work_left, start, end) and self.floor.kw(step)]
        return sorted(found, key=self.floor.kw, reverse=True)

    def _peak(self, billing: Billing) -> Peak:
        terms = billing.charge, billing.period, billing.so_far_kw, billing.paid_kw
        highest = max((i for hours in billing.intervals for i in hours), key=self.kw.__getitem__, default=None)
        if highest is None:
            return Peak(*terms, 0.0, None, 0.0, ())
        cost = billing.price * max(0.0, self.kw[highest] - billing.paid_kw)
        return Peak(*terms, self.kw[highest], self.meter.start(highest), cost, self.drawing(highest))


def site_load(floor: Floor, power: Sequence[Draw]) -> SiteLoad | None:
    """None for a site that has no cap, no demand charge and no base load."""
    problem, plant = floor.problem, floor.plant
    is_metered = problem.is_capped or plant.tariff.demand or plant.power.base_kw or problem.base_load
    caps_end = max((end - 1 for _, end, _ in problem.caps), default=0)
    return SiteLoad(floor, power, min(caps_end, floor.now + CAPS_AHEAD)) if is_metered else None


def new_work_keeps_under_the_cap(site: SiteLoad) -> Iterator[str]:
    over = [(site.meter.start(i), site.meter.start(i + 1)) for i in site.over_cap]
    for step in site.floor.loads if over else ():
        found = [span for stretch in step.work_left for span in within(over, *stretch)]
        if found and not step.task.started and site.floor.kw(step):
            i = site.meter.index(found[0][0])
            yield f"{step} works while the site draws {site.kw[i]:g} kW, above the cap of {site.cap_kw[i]:g} kW"


def overloads(site: SiteLoad) -> Iterator[str]:
    """In a valid plan, no new work has a part in these."""
    if not site.over_cap:
        return
    first, more = site.over_cap[0], len(site.over_cap) - 1
    if site.base_kw[first] > site.cap_kw[first] + TOLERANCE:
        cause = "the base load alone is above it"
    elif started := dict.fromkeys(step.order.name for step in site.drawing(first)):
        cause = f"work that has started ({', '.join(started)}) is not paused for it"
    else:
        cause = "machines that idle, and pieces that are held warm, draw too much"
    also = f" It is also broken in {more:,} later interval{'s' * (more > 1)}." if more else ""
    yield (
        f"The site draws {kilowatts(site.kw[first])} kW from {clock(site.floor.problem, site.meter.start(first))}, "
        f"above the cap of {kilowatts(site.cap_kw[first])} kW: {cause}.{also}"
    )
