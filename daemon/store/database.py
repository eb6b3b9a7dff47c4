"""retakt.db: its tables, its format version, and how it is opened and checked."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ..site import SiteError

APPLICATION_ID = 0x52544B54  # "RTKT"

# MIGRATIONS[n] takes a database from format n to n + 1. Add to the end; never edit a released one.
MIGRATIONS = (
    """
    -- Every file taken or refused. `stamp` knows it again, should a crash leave it in the inbox.
    CREATE TABLE files (
        id INTEGER PRIMARY KEY, name TEXT NOT NULL, stamp TEXT NOT NULL, kept_as TEXT NOT NULL, at INTEGER NOT NULL,
        rows INTEGER NOT NULL, changed INTEGER NOT NULL, after_version INTEGER NOT NULL, notes TEXT NOT NULL,
        error TEXT, faults TEXT
    );
    CREATE INDEX files_by_name ON files (name);
    CREATE INDEX files_by_place ON files (kept_as);
    CREATE INDEX files_refused ON files (id) WHERE error IS NOT NULL;

    -- Every row that changed something, and every acceptance, rejection and promise that a settled plan made.
    CREATE TABLE events (id INTEGER PRIMARY KEY, file INTEGER NOT NULL REFERENCES files, row TEXT NOT NULL);
    CREATE INDEX events_by_file ON events (file);
    CREATE TABLE promises (
        id INTEGER PRIMARY KEY, version INTEGER NOT NULL, "order" TEXT NOT NULL, status TEXT NOT NULL, promise INTEGER
    );

    -- The last published plan and recent settled ones. `document` is schedule.json, compressed with zlib.
    CREATE TABLE plans (
        version INTEGER PRIMARY KEY, settled INTEGER NOT NULL, published REAL NOT NULL, heading TEXT NOT NULL,
        document BLOB NOT NULL
    );

    -- Orders that have left the working state, kept so that a repeated row or a late report finds them.
    CREATE TABLE closed_orders (
        name TEXT PRIMARY KEY, outcome TEXT NOT NULL, at INTEGER NOT NULL, routed INTEGER NOT NULL, record TEXT NOT NULL
    );
    CREATE INDEX closed_orders_by_time ON closed_orders (outcome, at);
    CREATE INDEX closed_orders_routed ON closed_orders (name) WHERE routed;

    -- "plant": the last good plant. "state": the working state as of the last plan; later files are folded onto it.
    CREATE TABLE snapshots (name TEXT PRIMARY KEY, value BLOB NOT NULL);
    """,
)
FORMAT = len(MIGRATIONS)


def open_for_writing(path: Path) -> sqlite3.Connection:
    """The one writing connection. A damaged or newer database is refused before anything can touch it."""
    with reading(path) as reader:
        if (verdict := reader.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
            raise damaged(path, verdict)
    connection = sqlite3.connect(path, isolation_level=None)
    connection.execute("PRAGMA journal_mode = WAL")
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute("PRAGMA journal_size_limit = 16000000")
    _migrate(connection)
    return connection


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """One consistent, read-only view. A site with no database yet reads as an empty one."""
    try:
        with closing(_connect_read_only(path)) as connection:
            connection.execute("BEGIN")
            if _format(connection, path) == FORMAT:
                yield connection
                return
            with closing(sqlite3.connect(":memory:", isolation_level=None)) as copy:
                connection.backup(copy)
                _migrate(copy)
                yield copy
    except sqlite3.OperationalError as error:
        raise SiteError(f"{path} cannot be read ({error}). It must be on a local disk, open to this user.") from error
    except sqlite3.DatabaseError as error:
        raise damaged(path, error) from error


@contextmanager
def transaction(connection: sqlite3.Connection) -> Iterator[None]:
    try:
        connection.execute("BEGIN IMMEDIATE")
        yield
        connection.execute("COMMIT")
    finally:
        if connection.in_transaction:
            connection.execute("ROLLBACK")


def damaged(path: Path, detail: object) -> SiteError:
    return SiteError(
        f"{path} is damaged ({' '.join(str(detail).split())[:200]}), and was left untouched. "
        "Put a backup in its place, or move it away and drop the files from archive/ in the inbox again."
    )


def _connect_read_only(path: Path) -> sqlite3.Connection:
    if not path.exists():
        return sqlite3.connect(":memory:", isolation_level=None)
    # With no log beside it nobody is writing, and "immutable" keeps SQLite from leaving files of its own behind.
    mode = "mode=ro" if path.with_name(f"{path.name}-wal").exists() else "immutable=1"
    return sqlite3.connect(f"{path.resolve().as_uri()}?{mode}", uri=True, isolation_level=None)


def _format(connection: sqlite3.Connection, path: Path) -> int:
    version: int = connection.execute("PRAGMA user_version").fetchone()[0]
    if version > FORMAT:
        raise SiteError(
            f"{path} was written by a newer version of Retakt (format {version}; this one reads up to {FORMAT}), "
            "and was left untouched. Upgrade Retakt."
        )
    ours = connection.execute("PRAGMA application_id").fetchone()[0] == APPLICATION_ID
    if not ours and connection.execute("SELECT 1 FROM sqlite_master").fetchone():
        raise SiteError(f"{path} is not a Retakt database, and was left untouched. Move it away.")
    return version


def _migrate(connection: sqlite3.Connection) -> None:
    for version in range(connection.execute("PRAGMA user_version").fetchone()[0], FORMAT):
        connection.executescript(
            f"BEGIN IMMEDIATE; {MIGRATIONS[version]}"
            f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {version + 1}; COMMIT;"
        )
