"""Writes the latest plan's files. One that cannot be replaced is tried again, and never holds up the others."""

import time
from collections.abc import Callable
from functools import partial
from threading import Thread

from . import sheets
from .document import Document
from .site import Site, write_whole
from .troubles import Troubles

SCHEDULE, WORKBOOK = "schedule.json", "schedule.xlsx"
RETRY = 1.0


class Outbox:
    def __init__(self, site: Site, troubles: Troubles) -> None:
        self._folder, self._troubles = site.outbox, troubles
        self._due: dict[str, Callable[[], bytes] | bytes] = {}
        self._retry_at = 0.0
        self._workbook_wanted: Document | None = None
        self._workbook_maker: Thread | None = None
        self._workbooks: list[bytes] = []

    def publish(self, document: Document, text: bytes) -> None:
        self._due[SCHEDULE] = text
        self._due["schedule.csv"] = partial(sheets.schedule_csv, document)
        self._due["promises.csv"] = partial(sheets.promises_csv, document)
        if document["settled"]:
            self._workbook_wanted = document
        self._retry_at = 0.0
        self.attend()

    def attend(self) -> None:
        """Writes what is due. The workbook is slow to make, so that happens in a thread, off the next repair's path."""
        if self._workbooks:
            self._due[WORKBOOK], self._retry_at = self._workbooks.pop(0), 0.0
        if self._due and time.monotonic() >= self._retry_at:
            self._retry_at = time.monotonic() + RETRY
            for name in sorted(self._due, key=lambda name: name != SCHEDULE):
                self._write(name)
        if self._workbook_wanted and not (self._workbook_maker and self._workbook_maker.is_alive()):
            self._workbook_maker = Thread(target=self._make_workbook, args=(self._workbook_wanted,), daemon=True)
            self._workbook_wanted = None
            self._workbook_maker.start()

    def finish(self) -> bool:
        """Waits for the workbook and tries once more. True if schedule.json is written."""
        if self._workbook_maker:
            self._workbook_maker.join()
        if self._due:
            time.sleep(RETRY)
        self.attend()
        return SCHEDULE not in self._due

    def _make_workbook(self, document: Document) -> None:
        self._workbooks.append(sheets.schedule_xlsx(document))

    def _write(self, name: str) -> None:
        content = self._due[name]
        self._due[name] = data = content if isinstance(content, bytes) else content()
        outlook = "It still shows an older plan, and is tried again."
        with self._troubles.watching(name, f"outbox/{name} cannot be replaced", outlook):
            write_whole(self._folder / name, data)
            del self._due[name]
