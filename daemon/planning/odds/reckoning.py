"""The odds of one plan."""

import sqlite3
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ....config.plant import Plant
from ....solvers.timeline import DAY, HOUR
from ....solvers.verifier.floor import Floor
from ...state import downtime
from ...state.model import State
from ...store.history import all_actuals, all_downtime
from ...store.odds import Forecast, Odds, last_noted, outcomes
from ...store.records import Records
from .habits import Habits, habits
from .runs import RUNS, Runs
from .track_record import TrackRecord

AT_RISK_BELOW = 0.8
# The history that counts: no older than this, and the steps of no more orders.
REMEMBERED, ORDERS_REMEMBERED = 90 * DAY, 500


class Experience(NamedTuple):
    habits: Habits
    record: TrackRecord
    noted: dict[str, int]  # when each open order was last put on record

    @property
    def basis(self) -> str:
        if orders := self.record.orders:
            return (
                f"{self.habits.basis} New orders and replans are allowed for by how {orders:,} earlier odds came out."
            )
        return f"{self.habits.basis} New orders and replans are allowed for by default."


def experience(db: sqlite3.Connection, plant: Plant, state: State) -> Experience:
    records, now = Records(db), state.latest
    since = max(now - REMEMBERED, records.began() or now)
    steps = all_actuals(records, plant, state, max(now - REMEMBERED, records.closed_since(ORDERS_REMEMBERED)))
    found = habits(plant, steps, list(all_downtime(records, plant, state, since)), now - since)
    return Experience(found, TrackRecord(outcomes(db, now)), last_noted(db))


def forecasts(floor: Floor, state: State, known: Experience, give_way: Callable[[], object] = bool) -> list[Forecast]:
    """`give_way` is called between loads, and may wait."""
    now, products = floor.now, {name: order.terms.product for name, order in state.orders.items()}
    blocks = (
        (name, downtime.blocks(stops.reports, now, floor.plant.repair_seconds)) for name, stops in state.stops.items()
    )
    stuck = {name for name, own in blocks for block in own if block.open_ended and block.start <= now}
    ends = dict(Runs(floor, known.habits, products, stuck).ends(give_way))
    if not (deliveries := [delivery for delivery in floor.deliveries if delivery.order.name in ends]):
        return []
    table = np.array([ends[order.name] for order, _, _ in deliveries])
    shares = (table <= np.array([[promise + 0.5] for _, _, promise in deliveries])).mean(axis=1)
    medians, highs = np.quantile(table, (0.5, 0.9), axis=1).tolist()
    crowding = float((1 - shares).sum() / (len(shares) + 3))  # a few orders are no crowd
    found = [
        Forecast(
            order=order.name,
            at=now,
            promise=promise,
            share=share,
            lead=median - now,
            tail=high - median,
            steps=sum(bool(step.work_left) for step in floor.routes[order.name]),
            crowding=crowding,
            is_free=not order.late_cost,
            is_first=order.name not in known.noted,
        )
        for (order, _, promise), share, median, high in zip(deliveries, shares.tolist(), medians, highs, strict=True)
    ]
    return [f._replace(chance=chance) for f, chance in zip(found, known.record.chances(found), strict=True)]


def summed_up(floor: Floor, version: int, known: Experience, found: list[Forecast]) -> tuple[Odds, list[Forecast]]:
    """With the forecasts to put on record: an order's first, and then about ten more as its end draws near."""
    doubtful = [f for f in found if f.chance < AT_RISK_BELOW and floor.ends[f.order] <= f.promise and not f.is_free]
    odds = Odds(
        version=version,
        runs=RUNS,
        chances={forecast.order: forecast.chance for forecast in found},
        at_risk=[forecast.order for forecast in sorted(doubtful, key=lambda forecast: forecast.chance)],
        measured=bool(known.habits.steps),
        spread=round(known.habits.spread, 3),
        basis=known.basis,
    )
    is_due = (f for f in found if f.at - known.noted.get(f.order, 0) >= max(HOUR, f.lead / 4))
    return odds, [forecast for forecast in is_due if forecast.promise > forecast.at]
