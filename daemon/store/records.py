"""Reads the site's records. Any connection may."""

import sqlite3
import zlib
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from pydantic import TypeAdapter

from ...config.plant import Plant
from ...config.rows import Row
from ..state.actuals import Actual
from ..state.events.fold import Before, fold
from ..state.model import Delivery, OrderRecord, State, StateReport

ROW: TypeAdapter[Row] = TypeAdapter(Row)
ORDER = TypeAdapter(OrderRecord)
STATE = TypeAdapter(State)
DELIVERY = TypeAdapter(Delivery)
BEFORE = TypeAdapter(Before)
ACTUALS = TypeAdapter(list[Actual])

# A row of closed_orders that no later order with the same id has replaced.
IS_LATEST = "job = (SELECT max(job) FROM closed_orders same WHERE same.name = closed_orders.name)"


class TakenFile(NamedTuple):
    number: int
    name: str
    kept_as: str
    after_version: int
    effect: bool


class Checkpoint(NamedTuple):
    state: State
    last_file: int


class Records:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def plant(self) -> Plant | None:
        stored = self._snapshot("plant")
        return Plant.model_validate_json(stored) if stored else None

    def state(self) -> State:
        """The state as it was last stored, with the files that came after it folded on."""
        stored = self._snapshot("state")
        state = STATE.validate_json(stored) if stored else State()
        later = self._db.execute("SELECT id FROM files WHERE id > ? AND effect ORDER BY id", (state.last_file,))
        if (numbers := later.fetchall()) and (plant := self.plant()):
            for (number,) in numbers:
                state = replace(fold(plant, state, self.delivery(number), self).state, last_file=number)
        return state

    # Files.

    def delivery(self, number: int) -> Delivery:
        """Of an old file, only the rows that changed something are kept."""
        if found := self._db.execute("SELECT content FROM deliveries WHERE file = ?", (number,)).fetchone():
            return DELIVERY.validate_json(zlib.decompress(found[0]))
        name, at = self._db.execute("SELECT name, at FROM files WHERE id = ?", (number,)).fetchone()
        rows = self._db.execute("SELECT row FROM events WHERE file = ? ORDER BY id", (number,))
        return Delivery(name, at, tuple(ROW.validate_json(row) for (row,) in rows))

    def before(self, number: int) -> Before | None:
        found = self._db.execute("SELECT before FROM deliveries WHERE file = ?", (number,)).fetchone()
        return BEFORE.validate_json(zlib.decompress(found[0])) if found else None

    def taken_files(self) -> list[TakenFile]:
        """Oldest first."""
        query = "SELECT id, name, kept_as, after_version, effect FROM files WHERE error IS NULL ORDER BY id"
        return list(map(TakenFile._make, self._db.execute(query)))

    def began(self) -> int | None:
        """When the first file came."""
        return self._db.execute("SELECT min(at) FROM files").fetchone()[0]

    def dated_rows(self, since: int) -> Iterator[list[Row]]:
        """The prices and power figures that reach past `since`, file by file."""
        query = (
            "SELECT file, row FROM events JOIN files ON files.id = file WHERE NOT undone "
            """AND (row LIKE '{"kind":"price"%' OR row LIKE '{"kind":"power"%') """
            "AND CAST(strftime('%s', json_extract(row, '$.until')) AS INTEGER) > ? ORDER BY events.id"
        )
        for _, rows in groupby(self._db.execute(query, (since,)), itemgetter(0)):
            yield [ROW.validate_json(row) for _, row in rows]

    def last_file(self, name: str) -> tuple[str, str] | None:
        """The stamp of the last file of this name, and where it is kept."""
        query = "SELECT stamp, kept_as FROM files WHERE name = ? ORDER BY id DESC LIMIT 1"
        return self._db.execute(query, (name,)).fetchone()

    def is_used(self, kept_as: str) -> bool:
        query = "SELECT 1 FROM files WHERE kept_as = ?1 OR set_aside_as = ?1"
        return bool(self._db.execute(query, (kept_as,)).fetchone())

    def next_file(self) -> int:
        return self._db.execute("SELECT coalesce(max(id), 0) + 1 FROM files").fetchone()[0]

    # What has left the working state.

    def closed_order(self, name: str) -> OrderRecord | None:
        query = "SELECT record FROM closed_orders WHERE name = ? ORDER BY job DESC LIMIT 1"
        found = self._db.execute(query, (name,)).fetchone()
        return ORDER.validate_json(found[0]) if found else None

    def closed_after(self, moment: int) -> list[OrderRecord]:
        """Those that have had a machine."""
        query = (
            f"SELECT record FROM closed_orders WHERE at >= ? AND outcome NOT IN ('rejected', 'unsent') AND {IS_LATEST} "
            "ORDER BY at, name"
        )
        return [ORDER.validate_json(record) for (record,) in self._db.execute(query, (moment,))]

    def with_own_route(self) -> list[str]:
        return [name for (name,) in self._db.execute("SELECT DISTINCT name FROM closed_orders WHERE routed")]

    def rejected(self, limit: int) -> Iterator[tuple[OrderRecord, int]]:
        query = f"SELECT record, at FROM closed_orders WHERE outcome = 'rejected' AND {IS_LATEST} ORDER BY at DESC"
        rows = self._db.execute(f"{query} LIMIT ?", (limit,))
        return ((ORDER.validate_json(record), at) for record, at in rows)

    def delivered(self, since: int) -> Iterator[OrderRecord]:
        query = "SELECT record FROM closed_orders WHERE at >= ? AND outcome IN ('finished', 'done', 'unlisted')"
        return (ORDER.validate_json(record) for (record,) in self._db.execute(f"{query} ORDER BY at", (since,)))

    def closed_since(self, count: int) -> int:
        """When the last so many orders began to close."""
        query = "SELECT at FROM closed_orders ORDER BY at DESC LIMIT 1 OFFSET ?"
        return (self._db.execute(query, (count,)).fetchone() or (0,))[0]

    def actuals(self, since: int) -> list[Actual]:
        """Of the orders that closed since then."""
        rows = self._db.execute("SELECT actuals FROM closed_orders WHERE at >= ? ORDER BY at, name", (since,))
        return [actual for (text,) in rows for actual in ACTUALS.validate_json(text)]

    def knows_stop(self, name: str, report: StateReport) -> bool:
        query = "SELECT 1 FROM old_stops WHERE name = ? AND state = ? AND since = ?"
        return bool(self._db.execute(query, (name, report.state, report.since)).fetchone())

    def old_stops(self) -> Iterator[tuple[str, StateReport]]:
        rows = self._db.execute("SELECT name, state, since, until, amount FROM old_stops ORDER BY since")
        return ((name, StateReport(*report)) for name, *report in rows)

    def promise_as_of(self, order: str, version: int) -> int | None:
        query = 'SELECT promise FROM promises WHERE "order" = ? AND version <= ? ORDER BY id DESC LIMIT 1'
        return (self._db.execute(query, (order, version)).fetchone() or (None,))[0]

    # Settled plans to go back to.

    def checkpoints(self) -> list[tuple[int, int]]:
        """The version and the time of each, oldest first."""
        return self._db.execute("SELECT version, at FROM checkpoints ORDER BY version").fetchall()

    def in_force_at(self, moment: int) -> int | None:
        """The version of the last one made by then, or else of the first."""
        query = "SELECT coalesce(max(version) FILTER (WHERE at <= ?), min(version)) FROM checkpoints"
        return self._db.execute(query, (moment,)).fetchone()[0]

    def checkpoint(self, version: int) -> Checkpoint | None:
        found = self._db.execute("SELECT state, last_file FROM checkpoints WHERE version = ?", (version,)).fetchone()
        return Checkpoint(STATE.validate_json(zlib.decompress(found[0])), found[1]) if found else None

    def _snapshot(self, name: str) -> bytes | None:
        found = self._db.execute("SELECT value FROM snapshots WHERE name = ?", (name,)).fetchone()
        return found[0] if found else None
