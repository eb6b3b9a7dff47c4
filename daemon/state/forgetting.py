"""Keeps the working state small: what no report can reach any more leaves it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...config.plant import Plant
from . import downtime, series
from .model import LOOK_BACK, Availability, FormerRoute, State, StateReport
from .notices import current
from .route_choice import RouteChoice


class OldStop(NamedTuple):
    """It goes to the database, for the history."""

    name: str
    report: StateReport


def without_the_old(plant: Plant, state: State, now: int) -> tuple[State, list[OldStop]]:
    old: list[OldStop] = []

    def recent(
        table: Mapping[str, Availability], keep: Callable[[Sequence[StateReport], int], tuple[StateReport, ...]]
    ) -> dict[str, Availability]:
        kept = {}
        for name, known in table.items():
            reports = keep(known.reports, now)
            old.extend(OldStop(name, report) for report in known.reports if report not in reports)
            changes = tuple(change for change in known.shift_changes if change.end >= now - LOOK_BACK)
            if reports or changes:
                kept[name] = Availability(reports, changes)
        return kept

    state = replace(
        state,
        stops=recent(state.stops, downtime.recent),
        calendars=recent(state.calendars, downtime.recent),
        resources=recent(state.resources, downtime.recent_of_resource),
        series={name: kept for name, s in state.series.items() if (kept := series.current(name, s, plant, now))},
        former_routes=_former_routes(plant, state, now),
        notices=current(state.notices, now),
        jump=state.jump if state.jump and state.jump.at + LOOK_BACK > now else None,
    )
    return state, old


def _former_routes(plant: Plant, state: State, now: int) -> dict[str, tuple[FormerRoute, ...]]:
    if not state.former_routes:
        return {}
    choice = RouteChoice(plant, state)
    in_use = {(o.terms.product, former.until) for o in state.orders.values() if (former := choice.former(o))}
    kept = {
        product: tuple(f for f in formers if f.until >= now - LOOK_BACK or (product, f.until) in in_use)
        for product, formers in state.former_routes.items()
    }
    return {product: formers for product, formers in kept.items() if formers}
