"""retakt.db: its format version, and how it is opened and checked."""

import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ..site import Site, SiteError
from .health import is_disk_full
from .migrations import MIGRATIONS

APPLICATION_ID = 0x52544B54  # "RTKT"

FORMAT = len(MIGRATIONS)
ROOM_TO_OPEN = 1_000_000  # bytes, for the files that SQLite keeps beside an open database


class Damaged(SiteError):
    def __init__(self, path: Path, detail: object) -> None:
        self.detail = " ".join(str(detail).split())[:200]
        site = Site(path.parent)
        remedy = f" To rebuild it from the last good backup and the archive: retakt restore {site.as_typed}"
        super().__init__(
            f"{path} is damaged ({self.detail}), and was left untouched.{remedy * (path == site.database)}"
        )


class DiskFull(SiteError):
    def __init__(self, folder: Path) -> None:
        super().__init__(f"The disk of {folder} is full, or failing. Make room on it; nothing is lost.")


def open_for_writing(path: Path) -> sqlite3.Connection:
    """The one writing connection. A damaged or newer database is refused before anything can touch it."""
    with _as_stored(path) as reader:
        check_pages(reader, path)
    connection = sqlite3.connect(path, isolation_level=None)
    try:
        connection.execute("PRAGMA journal_mode = WAL")
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute("PRAGMA journal_size_limit = 16000000")
        with _explaining(path):
            _migrate(connection)
    except BaseException:
        connection.close()
        raise
    return connection


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """One consistent, read-only view. A site with no database yet reads as an empty one."""
    with _as_stored(path) as connection:
        if _format(connection, path) == FORMAT:
            yield connection
            return
        with closing(_in_memory(connection)) as copy:
            _migrate(copy)
            yield copy


def check_pages(connection: sqlite3.Connection, path: Path) -> None:
    """Reads all of it, and compares each index with its table. Raises Damaged."""
    if (verdict := connection.execute("PRAGMA integrity_check(1)").fetchone()[0]) != "ok":
        raise Damaged(path, verdict)


def copy_into(path: Path, target: Path) -> None:
    """The database as it is at one moment, in the format that it has."""
    with _as_stored(path) as source, closing(sqlite3.connect(target)) as copy:
        try:
            source.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")
        except sqlite3.OperationalError as error:
            raise SiteError(f"{target.parent} cannot take the copy ({error}).") from error


@contextmanager
def transaction(connection: sqlite3.Connection) -> Iterator[None]:
    try:
        connection.execute("BEGIN IMMEDIATE")
        yield
        connection.execute("COMMIT")
    finally:
        if connection.in_transaction:
            connection.execute("ROLLBACK")


def with_its_logs(path: Path) -> list[Path]:
    """SQLite keeps them beside the file itself, not beside a link to it."""
    return [Path(f"{path.resolve()}{ending}") for ending in ("", "-wal", "-shm", "-journal")]


@contextmanager
def _as_stored(path: Path) -> Iterator[sqlite3.Connection]:
    with _explaining(path), closing(_connect_to_read(path)) as connection:
        connection.execute("BEGIN")
        _format(connection, path)
        yield connection


@contextmanager
def _explaining(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.OperationalError as error:
        if is_disk_full(error):
            raise DiskFull(path.parent) from error
        raise SiteError(f"{path} cannot be read ({error}). It must be on a local disk, open to this user.") from error
    except sqlite3.DatabaseError as error:
        raise Damaged(path, error) from error


def _connect_to_read(path: Path) -> sqlite3.Connection:
    """Leaves no file behind, and needs no right to write."""
    if not path.exists():
        return sqlite3.connect(":memory:", isolation_level=None)
    real, log, *_ = with_its_logs(path)
    while not log.exists():
        if _may_write_beside(real):
            # Only a connection that may write clears away the files that SQLite makes for it.
            connection = _connect(real, "mode=rw")
            connection.execute("PRAGMA query_only = ON")
            return connection
        # "immutable" takes no lock, so it serves only for a copy, which counts if no writer came meanwhile.
        before = real.stat().st_mtime_ns
        with closing(_connect(real, "immutable=1")) as source:
            copy = _in_memory(source)
        if real.stat().st_mtime_ns == before and not log.exists():
            return copy
        copy.close()
    return _connect(real, "mode=ro")


def _connect(path: Path, mode: str) -> sqlite3.Connection:
    return sqlite3.connect(f"{path.as_uri()}?{mode}", uri=True, isolation_level=None)


def _may_write_beside(path: Path) -> bool:
    is_ours = not hasattr(os, "geteuid") or os.geteuid() in (0, path.stat().st_uid)
    may_write = os.access(path, os.W_OK) and os.access(path.parent, os.W_OK)
    return is_ours and may_write and shutil.disk_usage(path.parent).free > ROOM_TO_OPEN


def _in_memory(source: sqlite3.Connection) -> sqlite3.Connection:
    copy = sqlite3.connect(":memory:", isolation_level=None)
    source.backup(copy)
    return copy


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
