"""retakt.db: its format version, and how it is opened and checked."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ..site import SiteError
from .migrations import MIGRATIONS

APPLICATION_ID = 0x52544B54  # "RTKT"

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
    """Each format is reached in one transaction."""
    for version in range(connection.execute("PRAGMA user_version").fetchone()[0], FORMAT):
        try:
            connection.executescript(f"BEGIN IMMEDIATE; {MIGRATIONS[version].tables}")
            MIGRATIONS[version].records(connection)
            connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            connection.execute(f"PRAGMA user_version = {version + 1}")
            connection.execute("COMMIT")
        except (ValueError, LookupError, TypeError) as error:
            raise sqlite3.DatabaseError("its records cannot be read") from error
        finally:
            if connection.in_transaction:
                connection.execute("ROLLBACK")
