"""What stands in the daemon's way. Each trouble is logged when it begins and when it ends, and shown meanwhile."""

import errno
import logging
import sqlite3
from collections.abc import Collection, Iterator
from contextlib import contextmanager

log = logging.getLogger(__name__)


class Health:
    def __init__(self) -> None:
        self.troubles: dict[str, str] = {}

    def report(self, topic: str, message: str) -> None:
        if self.troubles.get(topic) != message:
            self.troubles = self.troubles | {topic: message}
            log.error("%s", message)

    def clear(self, topic: str) -> None:
        if message := self.troubles.get(topic):
            self.troubles = {other: text for other, text in self.troubles.items() if other != topic}
            log.info("No longer so: %s", message.splitlines()[0].partition(". ")[0])

    def keep_only(self, prefix: str, subjects: Collection[str]) -> None:
        for topic in self.troubles:
            if topic.startswith(prefix) and topic.removeprefix(prefix) not in subjects:
                self.clear(topic)

    @contextmanager
    def watching(self, topic: str, what: str, outlook: str) -> Iterator[None]:
        """Turns a failure of the disk or the database within the block into a trouble, and a success into its end."""
        try:
            yield
        except (OSError, sqlite3.Error) as error:
            self.report(topic, f"{what}: {explained(error)}. {outlook}")
        else:
            self.clear(topic)


def is_disk_full(error: OSError | sqlite3.Error) -> bool:
    """SQLite reports some writes to a full disk as it does those to a failing one."""
    if isinstance(error, sqlite3.Error):
        return getattr(error, "sqlite_errorname", "").startswith(("SQLITE_FULL", "SQLITE_IOERR"))
    return error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def explained(error: OSError | sqlite3.Error) -> str:
    if isinstance(error, sqlite3.Error) and getattr(error, "sqlite_errorname", "").startswith("SQLITE_READONLY"):
        return "this user may not change the database; give it to the user who runs Retakt"
    if isinstance(error, sqlite3.Error):
        return f"the disk is full or failing ({error})" if is_disk_full(error) else f"the database fails ({error})"
    if is_disk_full(error):
        return "the disk is full"
    if isinstance(error, PermissionError):
        return "another program holds it, or this user may not change it"
    if isinstance(error, FileExistsError):
        return f"{error.filename} is no folder, or is a link to one that is away"
    return (error.strerror or str(error)).lower()
