"""Writes the latest plan's files. One that cannot be replaced is tried again, and never holds up the others."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from zoneinfo import ZoneInfo

from ...config.spelling import Export
from ..document import Document
from ..site import Site, write_whole
from ..state.actuals import Actual
from ..store.health import Health
from . import sheets
from .xlsx_process import WorkbookMaker

SCHEDULE, WORKBOOK = "schedule.json", "schedule.xlsx"
RETRY = 1.0
MOST_OPERATIONS_AT_ONCE = 5000  # beyond these, the workbook takes longer than a child process does to start


class Outbox:
    """The workbook is slow to make, so a daemon always has that done `in_background`."""

    def __init__(self, site: Site, health: Health, in_background: bool = False) -> None:
        self._folder, self._health, self._in_background = site.outbox, health, in_background
        self._due: dict[str, Callable[[], bytes] | bytes] = {}
        self._retry_at = 0.0
        self._workbook_wanted: bytes | None = None
        self._maker: WorkbookMaker | None = None

    def publish(self, document: Document, text: bytes, export: Export, actuals: Callable[[], list[Actual]]) -> None:
        self._due[SCHEDULE] = text
        self._due["schedule.csv"] = partial(sheets.schedule_csv, document, export)
        self._due["promises.csv"] = partial(sheets.promises_csv, document, export)
        if document["settled"]:
            self._due["actuals.csv"] = lambda: sheets.actuals_csv(actuals(), ZoneInfo(document["timezone"]), export)
            if self._in_background or len(document["operations"]) > MOST_OPERATIONS_AT_ONCE:
                self._workbook_wanted = text
            else:
                self._due[WORKBOOK] = partial(sheets.schedule_xlsx, document)
        self._retry_at = 0.0
        self.attend()

    def holds(self, text: bytes) -> bool:
        with suppress(OSError):
            return (self._folder / SCHEDULE).read_bytes() == text
        return False

    def attend(self) -> None:
        self._attend_to_workbook()
        if self._due and time.monotonic() >= self._retry_at:
            self._retry_at = time.monotonic() + RETRY
            for name in sorted(self._due, key=lambda name: name != SCHEDULE):
                self._write(name)

    def finish(self) -> bool:
        """Waits for the workbook, and tries once more. True if every file is written."""
        while self._maker:
            self._maker.wait()
            self.attend()
        if self._due:
            time.sleep(RETRY)
        self.attend()
        return not self._due and WORKBOOK not in self._health.troubles

    def close(self) -> None:
        if self._maker:
            self._maker.close()

    def _attend_to_workbook(self) -> None:
        if self._maker and self._maker.is_done:
            if self._maker.workbook:
                self._due[WORKBOOK], self._retry_at = self._maker.workbook, 0.0
            else:
                self._health.report(WORKBOOK, f"outbox/{WORKBOOK} cannot be made: {self._maker.complaint}.")
            self._maker = None
        if self._workbook_wanted and not self._maker:
            self._maker, self._workbook_wanted = WorkbookMaker(self._workbook_wanted), None

    def _write(self, name: str) -> None:
        content = self._due[name]
        outlook = "It still shows an older plan, and is tried again."
        with self._health.watching(name, f"outbox/{name} cannot be replaced", outlook):
            self._due[name] = data = content if isinstance(content, bytes) else content()
            write_whole(self._folder / name, data)
            del self._due[name]
