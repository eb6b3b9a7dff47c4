"""Reads and writes the site's records. Each write is one transaction."""

import json
import sqlite3
import time
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from pydantic import TypeAdapter, ValidationError

from ...config.plant import Plant
from ...config.rows import Row
from ..document import Document, Heading
from ..reading import Refused
from ..state.advance import Advance
from ..state.fold import fold
from ..state.model import OrderRecord, State
from .database import damaged, open_for_writing, transaction

SETTLED_PLANS_KEPT = 100

ROW: TypeAdapter[Row] = TypeAdapter(Row)
ORDER = TypeAdapter(OrderRecord)
STATE = TypeAdapter(State)


class FileRecord(NamedTuple):
    name: str
    stamp: str
    kept_as: str
    at: int
    rows: int = 0
    notes: Sequence[str] = ()
    refusal: Refused | None = None


class Records:
    """What any connection can read."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def plant(self) -> Plant | None:
        stored = self._snapshot("plant")
        return Plant.model_validate_json(stored) if stored else None

    def state(self) -> State:
        """The state as of the last plan, with the files that came after it folded on."""
        stored = self._snapshot("state")
        state = STATE.validate_json(stored) if stored else State()
        query = "SELECT file, at, row FROM events JOIN files ON files.id = file WHERE file > ? ORDER BY file, events.id"
        events = self._db.execute(query, (state.last_file,)).fetchall()
        if events and (plant := self.plant()):
            for (file, at), rows in groupby(events, key=lambda event: event[:2]):
                folded = fold(state, [ROW.validate_json(row) for *_, row in rows], at, plant.zone, self)
                state = replace(folded.state, last_file=file)
        return state

    def closed_order(self, name: str) -> OrderRecord | None:
        found = self._db.execute("SELECT record FROM closed_orders WHERE name = ?", (name,)).fetchone()
        return ORDER.validate_json(found[0]) if found else None

    def finished_after(self, moment: int) -> list[OrderRecord]:
        query = "SELECT record FROM closed_orders WHERE outcome = 'finished' AND at > ? ORDER BY at, name"
        return [ORDER.validate_json(record) for (record,) in self._db.execute(query, (moment,))]

    def with_own_route(self) -> list[str]:
        return [name for (name,) in self._db.execute("SELECT name FROM closed_orders WHERE routed")]

    def rejected(self, limit: int) -> Iterator[tuple[OrderRecord, int]]:
        query = "SELECT record, at FROM closed_orders WHERE outcome = 'rejected' ORDER BY at DESC LIMIT ?"
        return ((ORDER.validate_json(record), at) for record, at in self._db.execute(query, (limit,)))

    def last_file(self, name: str) -> tuple[str, str] | None:
        """The stamp of the last file of this name, and where it is kept."""
        query = "SELECT stamp, kept_as FROM files WHERE name = ? ORDER BY id DESC LIMIT 1"
        return self._db.execute(query, (name,)).fetchone()

    def is_used(self, kept_as: str) -> bool:
        return bool(self._db.execute("SELECT 1 FROM files WHERE kept_as = ?", (kept_as,)).fetchone())

    def next_file(self) -> int:
        return self._db.execute("SELECT coalesce(max(id), 0) + 1 FROM files").fetchone()[0]

    def _snapshot(self, name: str) -> bytes | None:
        found = self._db.execute("SELECT value FROM snapshots WHERE name = ?", (name,)).fetchone()
        return found[0] if found else None


class Store(Records):
    """The one writer. Only the holder of the site's lock may open it."""

    def __init__(self, path: Path) -> None:
        super().__init__(open_for_writing(path))
        self._path = path

    def close(self) -> None:
        self._db.close()

    def load(self) -> tuple[Plant | None, State]:
        try:
            return self.plant(), self.state()
        except ValidationError as error:
            raise damaged(self._path, "its records cannot be read") from error

    def save_plant(self, plant: Plant) -> None:
        with transaction(self._db):
            self._save_snapshot("plant", plant.model_dump_json(by_alias=True, exclude_defaults=True).encode())

    def save_file(self, file: FileRecord, news: Sequence[Row], after_version: int) -> int:
        refusal = file.refusal
        error, faults = (_storable(str(refusal)), json.dumps(refusal.faults)) if refusal else (None, None)
        values = (*file[:5], len(news), after_version, json.dumps(file.notes), error, faults)
        with transaction(self._db):
            number = self.next_file()
            self._db.execute("INSERT INTO files VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", (number, *values))
            rows = ((number, ROW.dump_json(row, by_alias=True, exclude_none=True).decode()) for row in news)
            self._db.executemany("INSERT INTO events (file, row) VALUES (?, ?)", rows)
        return number

    def save_plan(self, document: Document, text: bytes, advance: Advance) -> None:
        """The plan, the state that follows from it, and the promises it makes: all of them or none."""
        db, state = self._db, advance.state
        heading = json.dumps({key: value for key, value in document.items() if key in Heading.__annotations__})
        plan = state.version, document["settled"], time.time(), heading, zlib.compress(text, 1)
        closed = [
            (o.name, o.outcome, _closed_at(o, state.planned_at), bool(o.route), ORDER.dump_json(o).decode())
            for o in advance.closed
        ]
        decided = [(state.version, o.name, o.decision, o.promised) for o in advance.decided]
        with transaction(db):
            db.execute("DELETE FROM plans WHERE NOT settled")
            db.execute("INSERT INTO plans VALUES (?, ?, ?, ?, ?)", plan)
            too_old = "SELECT version FROM plans WHERE settled ORDER BY version DESC LIMIT -1 OFFSET ?"
            db.execute(f"DELETE FROM plans WHERE version IN ({too_old})", (SETTLED_PLANS_KEPT,))
            db.executemany("DELETE FROM closed_orders WHERE name = ?", ((name,) for name in state.orders))
            db.executemany("INSERT OR REPLACE INTO closed_orders VALUES (?, ?, ?, ?, ?)", closed)
            db.executemany('INSERT INTO promises (version, "order", status, promise) VALUES (?, ?, ?, ?)', decided)
            self._save_snapshot("state", STATE.dump_json(state, exclude_defaults=True))

    def _save_snapshot(self, name: str, value: bytes) -> None:
        self._db.execute("INSERT OR REPLACE INTO snapshots VALUES (?, ?)", (name, value))


def _closed_at(order: OrderRecord, now: int) -> int:
    return order.plan[-1].end if order.outcome == "finished" else now


def _storable(text: str) -> str:
    return text.encode(errors="replace").decode()
