"""Writes the site's records. Each write is one transaction."""

import json
import sqlite3
import sys
import time
import zlib
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from pydantic import ValidationError

from ...config.plant import Plant
from ...config.rows import Row
from ..document import Document, Heading
from ..reading import Fault
from ..state.advance import Advance
from ..state.events.fold import Before
from ..state.model import LOOK_BACK, Delivery, State
from . import journal
from .database import Damaged, open_for_writing, transaction
from .odds import Forecast, Odds, write_odds, write_outcome
from .records import ACTUALS, BEFORE, DELIVERY, ORDER, ROW, STATE, Records

SETTLED_PLANS_KEPT = 100
CLOSED = "name, job, outcome, at, routed, record, actuals"

# A row of closed_orders, by its name and job; None for none.
ClosedRows = dict[tuple[str, int], tuple[object, ...] | None]


class FileRecord(NamedTuple):
    name: str
    stamp: str
    at: int
    kept_as: str = ""
    rows: int = 0
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    error: str | None = None  # if it was refused
    faults: Sequence[Fault] = ()  # why, or why some rows were set aside
    set_aside_as: str | None = None
    said: Sequence[str] = ()


class Store(Records):
    """The one writer. Only the holder of the site's lock may open it."""

    def __init__(self, path: Path, journal_path: Path | None = None) -> None:
        super().__init__(open_for_writing(path))
        self._path, self.journal = path, journal_path
        self._as_left = _identity(path)
        self.numbered_from = 1  # a restore gives each file the number that it had

    @property
    def is_replaced(self) -> bool:
        """Another program has deleted, replaced or overwritten the file."""
        return _identity(self._path) != self._as_left

    def next_file(self) -> int:
        return max(super().next_file(), self.numbered_from)

    def close(self) -> None:
        self._db.close()

    def load(self) -> tuple[Plant | None, State]:
        try:
            return self.plant(), self.state()
        except (ValidationError, zlib.error) as error:
            raise Damaged(self._path, "its records cannot be read") from error

    def save_plant(self, plant: Plant, state: State) -> None:
        text = plant.model_dump_json(by_alias=True, exclude_defaults=True)
        with self._writing():
            self._note(journal.PlantEntry(self.next_file() - 1, state.version, state.latest, text))
            self._save_snapshot("plant", text.encode())
            self._save_state(state)

    def save_without_rows(self, file: FileRecord, after_version: int) -> None:
        with self._writing():
            self._log(file, [], after_version, effect=False)

    def save_file(
        self, file: FileRecord, delivery: Delivery, before: Before, news: Sequence[Row], state: State, effect: bool
    ) -> int:
        content = DELIVERY.dump_json(delivery, by_alias=True, exclude_none=True)
        packed = zlib.compress(content, 1), zlib.compress(BEFORE.dump_json(before, exclude_defaults=True), 1)
        with self._writing():
            number = self._log(file, news, state.version, effect)
            self._db.execute("INSERT INTO deliveries VALUES (?, ?, ?)", (number, *packed))
        return number

    def save_undo(self, file: FileRecord, request: Row, state: State, back_to: int | None) -> None:
        """`back_to` is the plan whose closed orders are to be brought back with the state."""
        with self._writing():
            self._log(file, [request], state.version, effect=False, back_to=back_to)
            self._mark_undone(state)
            if back_to is not None:
                query = f"SELECT {CLOSED} FROM closed_before WHERE version > ? ORDER BY id DESC"
                rows = self._db.execute(query, (back_to,))
                self._change_closed({row[:2]: row if row[5] else None for row in rows}, state.version + 1)
                self._db.execute("DELETE FROM old_stops WHERE version > ?", (back_to,))
            self._save_state(state)

    def save_plan(self, document: Document, text: bytes, advance: Advance) -> None:
        """The plan, the state that follows from it, and the promises it makes: all of them or none."""
        db, state = self._db, advance.state
        heading = json.dumps({key: value for key, value in document.items() if key in Heading.__annotations__})
        decided = [(state.version, o.name, o.decision, o.promised) for o in advance.decided]
        old_stops = [(name, *report, state.version) for name, report in advance.old_stops]
        with ThreadPoolExecutor() as packers, self._writing():  # zlib works on another core
            packed = packers.submit(zlib.compress, text, 1)
            last_file = self._leave_out_later_files(state)
            words = tuple((order.name, order.promised, order.reason) for order in advance.decided)
            closed = tuple(order.name for order, _ in advance.closed if order.name not in state.orders)
            self._note(journal.PlanEntry(last_file, state.version, state.planned_at, words, closed))
            self._change_closed(self._closed_rows(advance), state.version)
            db.executemany('INSERT INTO promises (version, "order", status, promise) VALUES (?, ?, ?, ?)', decided)
            db.executemany("INSERT OR REPLACE INTO old_stops VALUES (?, ?, ?, ?, ?, ?)", old_stops)
            for order, _ in advance.closed:
                write_outcome(db, order)
            stored = self._save_state(state)
            plan = state.version, document["settled"], time.time(), heading, packed.result()
            db.execute("DELETE FROM plans WHERE NOT settled")
            db.execute("INSERT INTO plans VALUES (?, ?, ?, ?, ?)", plan)
            if document["settled"]:
                checkpoint = state.version, state.planned_at, last_file, zlib.compress(stored, 1)
                db.execute("INSERT INTO checkpoints VALUES (?, ?, ?, ?)", checkpoint)
                self._prune(state, advance.shift_began)

    def save_odds(self, odds: Odds, forecasts: list[Forecast]) -> None:
        with self._writing():
            write_odds(self._db, odds, forecasts)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        if self.is_replaced:
            raise sqlite3.OperationalError("it has been replaced")
        try:
            with transaction(self._db):
                yield
        finally:
            if (now := _identity(self._path))[:1] == self._as_left[:1]:
                self._as_left = now

    def _note(self, entry: journal.Entry) -> None:
        if self.journal:
            journal.append(self.journal, entry)

    def _leave_out_later_files(self, state: State) -> int:
        """Those that came while this plan was being made are for the next one. Returns the last file before them."""
        query = "UPDATE files SET after_version = ? WHERE id > ? AND effect"
        self._db.execute(query, (state.version, state.last_file))
        first = self._db.execute("SELECT min(id) FROM files WHERE id > ? AND effect", (state.last_file,)).fetchone()[0]
        return (first or self.next_file()) - 1

    def _log(
        self, file: FileRecord, news: Sequence[Row], after_version: int, effect: bool, back_to: int | None = None
    ) -> int:
        number = self.next_file()
        self._note(journal.FileEntry(number, file.name, file.stamp, file.kept_as, file.at, back_to))
        error = None if file.error is None else file.error.encode(errors="replace").decode()
        values = (
            *(number, file.name, file.stamp, file.kept_as, file.at, file.rows, len(news), after_version),
            *(json.dumps(file.notes), error, json.dumps(file.faults), json.dumps(file.warnings), effect),
            *(file.set_aside_as, json.dumps(file.said), False),
        )
        self._db.execute(f"INSERT INTO files VALUES ({', '.join('?' * len(values))})", values)
        rows = ((number, ROW.dump_json(row, by_alias=True, exclude_none=True).decode()) for row in news)
        self._db.executemany("INSERT INTO events (file, row) VALUES (?, ?)", rows)
        return number

    def _mark_undone(self, state: State) -> None:
        """An undo is among the files that no longer count, but has not been taken back."""
        self._db.execute("UPDATE files SET undone = 0 WHERE undone")
        query = "UPDATE files SET undone = 1 WHERE id BETWEEN ? AND ? AND error IS NULL AND (effect OR NOT changed)"
        self._db.executemany(query, state.undone)

    def _closed_rows(self, advance: Advance) -> ClosedRows:
        """An order in the working state, or one that closes, outdates the rows of its own job and any later one."""
        jobs = {order.name: order.job for order, _ in advance.closed}
        jobs |= {name: order.job for name, order in advance.state.orders.items()}
        query = "SELECT name, job FROM closed_orders WHERE name IN (SELECT value FROM json_each(?))"
        known = self._db.execute(query, (json.dumps(list(jobs)),))
        rows: ClosedRows = {(name, job): None for name, job in known if job >= jobs[name]}
        for order, actuals in advance.closed:
            at = order.closed_at or advance.state.planned_at
            texts = ORDER.dump_json(order, exclude_defaults=True).decode(), ACTUALS.dump_json(actuals).decode()
            rows[order.name, order.job] = order.name, order.job, order.outcome, at, bool(order.route), *texts
        return rows

    def _change_closed(self, rows: ClosedRows, version: int) -> None:
        db, where = self._db, "WHERE name = ? AND job = ?"
        for key, row in rows.items():
            if (was := db.execute(f"SELECT {CLOSED} FROM closed_orders {where}", key).fetchone()) == row:
                continue
            before = version, *(was or (*key, None, None, None, None, None))
            db.execute(f"INSERT INTO closed_before (version, {CLOSED}) VALUES (?, ?, ?, ?, ?, ?, ?, ?)", before)
            if row:
                db.execute("INSERT OR REPLACE INTO closed_orders VALUES (?, ?, ?, ?, ?, ?, ?)", row)
            else:
                db.execute(f"DELETE FROM closed_orders {where}", key)

    def _prune(self, state: State, shift_began: int) -> None:
        """The plan with which the shift began is kept, and so is what an undo of a jump of the clock needs."""
        db = self._db
        query = "SELECT version FROM plans WHERE settled ORDER BY version DESC LIMIT -1 OFFSET ?"
        spared = state.jump and state.jump.version, self.in_force_at(shift_began)
        too_old = [row for row in db.execute(query, (SETTLED_PLANS_KEPT,)) if row[0] not in spared]
        db.executemany("DELETE FROM plans WHERE version = ?", too_old)
        db.executemany("DELETE FROM checkpoints WHERE version = ?", too_old)
        db.execute("DELETE FROM closed_before WHERE version <= (SELECT min(version) FROM checkpoints)")
        if state.jump is None:
            is_old = "(SELECT at FROM files WHERE id = file) < ?"
            db.execute(f"DELETE FROM deliveries WHERE {is_old}", (state.planned_at - LOOK_BACK,))

    def _save_state(self, state: State) -> bytes:
        stored = STATE.dump_json(state, exclude_defaults=True)
        self._save_snapshot("state", stored)
        return stored

    def _save_snapshot(self, name: str, value: bytes) -> None:
        self._db.execute("INSERT OR REPLACE INTO snapshots VALUES (?, ?)", (name, value))


def _identity(path: Path) -> tuple[int, ...]:
    """While the writer has the file open, nothing else changes it. Windows dates an open file when it pleases."""
    with suppress(OSError):
        found = path.stat()
        return found.st_ino, found.st_size, 0 if sys.platform == "win32" else found.st_mtime_ns
    return ()
