"""How far a floor's times are off, and how often its machines break down: as reported, or else by default."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from ....config.plant import Plant
from ....solvers.timeline import DAY, HOUR
from ...state.actuals import Actual
from ...store.history import Downtime
from .hours import Times

# Until so many have been reported, the defaults hold.
ENOUGH_STEPS, ENOUGH_BREAKDOWNS = 20, 5
DEFAULT_SPREAD = 0.2
DEFAULT_DAYS_BETWEEN_BREAKDOWNS = 30
# A step that took this many times as long as planned, or as short, is taken for a wrong report.
IMPLAUSIBLE = 10
SHARES = (np.arange(200) + 0.5) / 200
DEFAULT_RATIOS = np.exp(DEFAULT_SPREAD * np.array([NormalDist().inv_cdf(share) for share in SHARES]))

Group = tuple[str | None, str] | str | None  # a product's step, a machine, or the whole site


@dataclass(frozen=True)
class Habits:
    ratios: Mapping[Group, Times]  # actual over planned work, sorted
    rates: Mapping[str, float]  # breakdowns a second, by machine
    repairs: Times  # seconds
    steps: int = 0  # how many were measured; 0 for the default
    breakdowns: int = 0

    @property
    def spread(self) -> float:
        return float(self.ratios[None].std())

    def ratios_of(self, product: str | None, step: str, machine: str) -> Times:
        return next(self.ratios[group] for group in ((product, step), machine, None) if group in self.ratios)

    @property
    def basis(self) -> str:
        hours = f"{self.repairs.mean() / HOUR:.2g}"
        days = f"{len(self.rates) / sum(self.rates.values()) / DAY:,.0f}"
        if self.steps:
            times = f"Times vary by {self.spread:.0%}, as in {self.steps:,} reported steps."
        else:
            times = f"Too few steps have been reported, so times are taken to vary by {DEFAULT_SPREAD:.0%}."
        if self.breakdowns:
            return f"{times} A machine stops for {hours} h every {days} days, as in {self.breakdowns:,} breakdowns."
        return f"{times} By default, a machine is taken to stop for {hours} h every {days} days."


def habits(plant: Plant, steps: Sequence[Actual] = (), stops: Sequence[Downtime] = (), watched: int = 0) -> Habits:
    """The `stops` are all those of the `watched` seconds."""
    groups: dict[Group, list[float]] = defaultdict(list)
    for step in steps:
        if step.seconds and step.seconds / IMPLAUSIBLE < step.planned_seconds < step.seconds * IMPLAUSIBLE:
            for group in (None, step.machine, *([] if step.own_route else [(step.product, step.step)])):
                groups[group].append(step.seconds / step.planned_seconds)
    ratios = {group: np.sort(found) for group, found in groups.items() if len(found) >= ENOUGH_STEPS}
    measured = len(ratios.get(None, ()))
    ratios.setdefault(None, DEFAULT_RATIOS)
    breakdowns = [stop for stop in stops if stop.state == "down" and stop.machine in plant.machines]
    machine_time = max(DAY, watched) * len(plant.machines)
    if len(breakdowns) < ENOUGH_BREAKDOWNS:
        rate = 1 / (DEFAULT_DAYS_BETWEEN_BREAKDOWNS * DAY)
        if measured:  # a floor that reports its steps would have reported its breakdowns
            rate = min(rate, (len(breakdowns) + 1) / machine_time)
        repairs = -np.log(SHARES) * plant.repair_seconds
        return Habits(ratios, dict.fromkeys(plant.machines, rate), repairs, measured)
    # A machine's own count is weighed with the site's, as a few breakdowns say little.
    counts, usual = Counter(stop.machine for stop in breakdowns), len(breakdowns) / machine_time
    seconds = max(DAY, watched) + ENOUGH_BREAKDOWNS / usual
    rates = {name: (counts[name] + ENOUGH_BREAKDOWNS) / seconds for name in plant.machines}
    return Habits(ratios, rates, np.array([end - start for _, _, start, end in breakdowns]), measured, len(breakdowns))
