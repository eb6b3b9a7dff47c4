"""Wakes the daemon as soon as the inbox changes, where the system can tell. Otherwise the next scan finds out."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from watchdog.events import (
    DirDeletedEvent,
    FileClosedEvent,
    FileCreatedEvent,
    FileMovedEvent,
    FileSystemEvent,
    FileSystemEventHandler,
)
from watchdog.observers import Observer


class Watcher(FileSystemEventHandler):
    def __init__(self, folder: Path, wake: Callable[[], None]) -> None:
        self._folder, self._wake = folder, wake
        self._watched: int | None = None
        self._observer = Observer()
        self._observer.start()

    def on_any_event(self, event: FileSystemEvent) -> None:
        if isinstance(event, DirDeletedEvent):
            self._watched = None
        self._wake()

    def renew(self) -> None:
        """A folder that was deleted and made again sends no events until it is watched anew."""
        with suppress(OSError):
            if (identity := self._folder.stat().st_ino) != self._watched:
                self._watched = identity
                self._observer.unschedule_all()
                events = [FileCreatedEvent, FileMovedEvent, FileClosedEvent, DirDeletedEvent]
                self._observer.schedule(self, str(self._folder), event_filter=events)

    def close(self) -> None:
        self._observer.stop()
