"""How the floor kept its promises and its plans, and how long its steps really take. Only reported times count."""

from collections.abc import Iterable
from dataclasses import dataclass
from statistics import median

from ...config.rows import RouteRow
from ...solvers.timeline import HOUR
from ..state.actuals import Actual
from ..store.history import History

# A step that starts this close to its planned start has kept to the plan.
ON_PLAN = HOUR
# A time is corrected once it has been measured so often.
ENOUGH_RUNS = 3


@dataclass(frozen=True)
class Delivery:
    """Against each order's first promise."""

    measured: int  # orders whose end was reported
    on_time: int
    late_hours: float
    closed_unmeasured: int  # came as done, or left a snapshot, with no time of their end
    closed_in_time: int  # those of them that did so before their promise
    assumed: int  # only taken to have finished


@dataclass(frozen=True)
class Adherence:
    starts: int  # that were reported, of steps that had been planned
    on_plan: int
    on_planned_machine: int
    median_hours_off: float | None


@dataclass(frozen=True)
class StepTime:
    product: str | None
    step: str
    machine: str
    runs: int
    planned_hours: float
    actual_hours: float
    ratio: float  # the median of its runs


@dataclass(frozen=True)
class Performance:
    delivery: Delivery
    adherence: Adherence
    steps: list[StepTime]
    scrap: float
    downtime_hours: dict[str, dict[str, float]]  # by machine, then down or maintenance


def performance(history: History) -> Performance:
    downtime: dict[str, dict[str, float]] = {}
    for machine, state, start, end in history.downtime:
        hours = downtime.setdefault(machine, {})
        hours[state] = round(hours.get(state, 0) + (end - start) / HOUR, 4)
    scrap = sum(step.scrap for step in history.steps)
    return Performance(_delivery(history), _adherence(history.steps), step_times(history.steps), scrap, downtime)


def step_times(actuals: Iterable[Actual]) -> list[StepTime]:
    return [
        StepTime(
            *key,
            runs=len(runs),
            planned_hours=round(sum(run.planned_seconds for run in runs) / len(runs) / HOUR, 4),
            actual_hours=round(sum(run.seconds or 0 for run in runs) / len(runs) / HOUR, 4),
            ratio=round(median((run.seconds or 0) / run.planned_seconds for run in runs), 4),
        )
        for key, runs in sorted(_measured(actuals).items(), key=lambda item: item[0][0] or "")
    ]


def corrected(product: str, route: Iterable[RouteRow], actuals: Iterable[Actual]) -> list[RouteRow] | None:
    """The route with each time that was measured often enough scaled to fit, or None if there is none.

    Runs are compared with the route as it is today, so that a correction is not applied twice.
    """
    runs, rows = _measured(a for a in actuals if a.product == product and not a.own_route), list(route)
    scaled = []
    for row in rows:
        ratios = [
            (run.seconds or 0) / planned
            for run in runs.get((product, row.step, row.machine), ())
            if (planned := row.fixed + row.setup + row.time * run.quantity)
        ]
        factor = median(ratios) if len(ratios) >= ENOUGH_RUNS else 1
        times = {name: getattr(row, name) * factor for name in ("time", "fixed", "setup")}
        scaled.append(row if factor == 1 else row.model_copy(update={n: float(f"{t:.4g}") for n, t in times.items()}))
    return scaled if scaled != rows else None


def _measured(actuals: Iterable[Actual]) -> dict[tuple[str | None, str, str], list[Actual]]:
    runs: dict[tuple[str | None, str, str], list[Actual]] = {}
    for actual in actuals:
        if actual.seconds is not None and actual.planned_seconds:
            runs.setdefault((actual.product, actual.step, actual.machine), []).append(actual)
    return runs


def _delivery(history: History) -> Delivery:
    lateness = [order.end - order.first_promise for order in history.orders if order.end is not None]
    closed = [o.done_by <= o.first_promise for o in history.orders if o.end is None and o.done_by is not None]
    return Delivery(
        measured=len(lateness),
        on_time=sum(late <= 0 for late in lateness),
        late_hours=round(sum(max(0, late) for late in lateness) / HOUR, 4),
        closed_unmeasured=len(closed),
        closed_in_time=sum(closed),
        assumed=len(history.orders) - len(lateness) - len(closed),
    )


def _adherence(actuals: Iterable[Actual]) -> Adherence:
    starts = [(a, abs(a.start - a.planned_start)) for a in actuals if a.start and a.planned_start]
    return Adherence(
        starts=len(starts),
        on_plan=sum(off <= ON_PLAN for _, off in starts),
        on_planned_machine=sum(actual.machine == actual.planned_machine for actual, _ in starts),
        median_hours_off=round(median(off for _, off in starts) / HOUR, 4) if starts else None,
    )
