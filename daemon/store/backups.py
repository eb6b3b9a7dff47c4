"""Copies of retakt.db."""

import sqlite3
from contextlib import closing
from pathlib import Path

from ..site import SiteError
from .database import reading


def back_up(path: Path, target: Path) -> None:
    """Copies the database as it is at one moment, also while the daemon writes to it."""
    if not path.exists():
        raise SiteError(f"{path} does not exist yet, so there is nothing to back up.")
    if target.is_dir() or target.resolve() == path.resolve():
        raise SiteError(f"{target} cannot take the backup. Name a new file, such as backup.db.")
    draft = target.with_name(f".{target.name}.tmp")
    try:
        draft.write_bytes(b"")
        with reading(path) as source, closing(sqlite3.connect(draft)) as copy:
            try:
                source.backup(copy)
                copy.execute("PRAGMA journal_mode = DELETE")
            except sqlite3.OperationalError as error:
                raise SiteError(f"{target} cannot be written ({error}).") from error
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
