"""The latest odds, and a sample of earlier ones with how they came out."""

import sqlite3
from dataclasses import dataclass
from typing import NamedTuple

from pydantic import TypeAdapter

from ..state.actuals import reported_end
from ..state.model import OrderRecord

FORECASTS_KEPT = 10_000


@dataclass(frozen=True)
class Odds:
    version: int  # of the plan
    runs: int
    chances: dict[str, float]  # of each order keeping its promise
    at_risk: list[str]  # on time in the plan, but not likely enough to be so; the least likely first
    measured: bool  # the spread of times is the site's own, not the default
    spread: float
    basis: str


class Forecast(NamedTuple):
    """What the runs of a plan said of an order `at` some time, in seconds."""

    order: str
    at: int
    promise: int
    share: float  # of the runs in which it was on time
    lead: float  # until its median end
    tail: float  # from there until its end in nine runs of ten
    steps: int  # that it had left
    crowding: float  # the share of all the orders that were late, over all the runs
    is_free: bool  # its lateness costs nothing
    chance: float = 0  # as it was given
    is_first: bool = True
    ended: int | None = None


ODDS = TypeAdapter(Odds)
COLUMNS = ", ".join(f'"{name}"' for name in Forecast._fields)


def latest_odds(db: sqlite3.Connection) -> Odds | None:
    found = db.execute("SELECT content FROM odds").fetchone()
    return ODDS.validate_json(found[0]) if found else None


def outcomes(db: sqlite3.Connection, now: int) -> list[Forecast]:
    """Oldest first. Counting an order before its promise has come would favour those that are on time."""
    query = f"SELECT {COLUMNS} FROM forecasts WHERE ended AND promise <= ? ORDER BY max(promise, ended)"
    return list(map(Forecast._make, db.execute(query, (now,))))


def last_noted(db: sqlite3.Connection) -> dict[str, int]:
    """When each open order's odds were last put on record."""
    return dict(db.execute('SELECT "order", max(at) FROM forecasts WHERE ended IS NULL GROUP BY "order"'))


def write_odds(db: sqlite3.Connection, odds: Odds, forecasts: list[Forecast]) -> None:
    db.execute("DELETE FROM odds")
    db.execute("INSERT INTO odds VALUES (?, ?)", (odds.version, ODDS.dump_json(odds)))
    db.executemany(f"INSERT INTO forecasts ({COLUMNS}) VALUES ({', '.join('?' * len(Forecast._fields))})", forecasts)
    oldest = "SELECT id FROM forecasts WHERE ended ORDER BY id DESC LIMIT 1 OFFSET ?"
    db.execute(f"DELETE FROM forecasts WHERE ended AND id <= ({oldest})", (FORECASTS_KEPT,))


def write_outcome(db: sqlite3.Connection, order: OrderRecord) -> None:
    """Odds count only if the order's end was reported, and its promise was still the same."""
    if end := reported_end(order):
        db.execute(
            'UPDATE forecasts SET ended = ? WHERE "order" = ? AND promise = ?', (end, order.name, order.promised)
        )
    db.execute('DELETE FROM forecasts WHERE "order" = ? AND ended IS NULL', (order.name,))
