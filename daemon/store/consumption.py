"""The electricity that a site really used: by its meter, and elsewhere by the steps that were reported."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...config.plant import Plant
from ...config.rows import PowerRow, PriceRow
from ...solvers.peaks import interval_loads
from ...solvers.plan import Span
from ...solvers.timeline import DAY, HOUR, Dated, PriceCurve, duration, shifts, split, subtract, union, within
from ..state.actuals import Actual
from ..state.model import State
from ..state.route_choice import RouteChoice
from ..state.series import laid_over
from ..state.times import epoch
from .records import Records

# A period counts as metered if the meter has read this much of it.
METERED = 0.95


class Consumption(NamedTuple):
    """`bill` is without demand charges, which are by the month or the year."""

    kwh: float
    bill: float
    peak_kw: float
    metered: bool


class Ledger:
    """For the time from `since` on. Bands and fees are those of today's plant."""

    def __init__(self, records: Records, plant: Plant, state: State, steps: Sequence[Actual], since: int) -> None:
        series = _series(records, since)
        self._plant, self._metered, self._base_load = plant, series["metered_kw"], series["base_kw"]
        self._prices = [(start, end, price + plant.tariff.surcharge) for start, end, price in series["price"]]
        self._work = list(_work(plant, RouteChoice(plant, state), steps))

    def over(self, period: Span) -> Consumption | None:
        """None if nothing that draws power was reported."""
        plant, metered = self._plant, _clipped(self._metered, period)
        read, work = union((start, end) for start, end, _ in metered), _clipped(self._work, period)
        if not (metered or work):
            return None
        base = [(*period, plant.power.base_kw), *((a, b, kw - plant.power.base_kw) for a, b, kw in self._base_load)]
        estimated = _clipped([*work, *base], period)
        kws = [*metered, *((*span, kw) for start, end, kw in estimated for span in subtract([(start, end)], read))]
        drawn = [(start, end, kw * (end - start) / HOUR) for start, end, kw in kws]
        prices = PriceCurve(plant, self._prices, period)
        return Consumption(
            kwh=round(sum(kwh for *_, kwh in drawn), 3),
            bill=round(sum(kw * prices.per_kw(start, end) for start, end, kw in kws), 2),
            peak_kw=round(max(interval_loads(plant, drawn, [(*period, 0)], period).values(), default=0), 3),
            metered=duration(read) >= METERED * (period[1] - period[0]),
        )


def _clipped(values: Sequence[Dated], period: Span) -> list[Dated]:
    return [(*span, value) for start, end, value in values for span in within([(start, end)], *period)]


def _series(records: Records, since: int) -> dict[str, tuple[Dated, ...]]:
    """The working state forgets these, so they are laid over each other again from the log."""
    series: dict[str, tuple[Dated, ...]] = {"price": (), "base_kw": (), "metered_kw": ()}
    for rows in records.dated_rows(since):
        dated = [row for row in rows if isinstance(row, PriceRow | PowerRow)]
        for name, known in series.items():
            sent = [(epoch(r.since), epoch(r.until), v) for r in dated if (v := getattr(r, name, None)) is not None]
            series[name] = laid_over(known, sent) if sent else known
    return series


def _work(plant: Plant, routes: RouteChoice, steps: Sequence[Actual]) -> Iterator[Dated]:
    """The kW of each step whose end was reported, for as long as it worked. An oven's load counts once."""
    loads: dict[object, tuple[list[Span], float]] = {}
    for step in steps:
        if step.end is None or not (machine := plant.machines.get(step.machine)):
            continue
        rows = () if step.own_route or not step.product else routes.rows(step.product)
        row = next((row for row in rows if row.step == step.step), None)
        kw = machine.work_kw if row is None or row.kw is None else row.kw
        calendar = plant.calendar(step.machine) if row is None or row.run == "pausable" else None
        since = step.end - step.planned_seconds - 31 * DAY if step.start is None else step.start
        spans = shifts(calendar, plant.zone, (since, step.end)) or [(since, step.end)]
        if step.start is None:
            spans = split(spans, duration(spans) - step.planned_seconds)[1]
        key = (step.machine, step.end) if machine.capacity else id(step)
        if kw > loads.get(key, ((), 0))[1]:
            loads[key] = spans, kw
    return ((*span, kw) for spans, kw in loads.values() for span in spans)
