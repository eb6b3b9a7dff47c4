"""Wakes the daemon as soon as the inbox changes, where the system can tell. Otherwise the next scan finds out."""

import os
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from watchdog.events import (
    DirDeletedEvent,
    FileClosedEvent,
    FileCreatedEvent,
    FileMovedEvent,
    FileSystemEvent,
    FileSystemEventHandler,
)
from watchdog.observers import Observer
from watchdog.observers.api import BaseObserver


class Watcher(FileSystemEventHandler):
    def __init__(self, folder: Path, wake: Callable[[], None]) -> None:
        self._folder, self._wake = folder, wake
        self._watched: int | None = None
        self._renamed: deque[str] = deque()
        self._observer = _observer()
        self._observer.start()

    def on_any_event(self, event: FileSystemEvent) -> None:
        if isinstance(event, DirDeletedEvent):
            self._watched = None
        elif isinstance(event, FileMovedEvent) and event.dest_path:
            self._renamed.append(Path(os.fsdecode(event.dest_path)).name)
        self._wake()

    def renamed(self) -> list[str]:
        """The files that have come by renaming, since this was last asked."""
        return [self._renamed.popleft() for _ in range(len(self._renamed))]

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


def _observer() -> BaseObserver:
    """Linux can also tell a file that is moved in from another folder from one that is being made."""
    kind: Any = Observer
    return kind(generate_full_events=True) if kind.__name__ == "InotifyObserver" else kind()
