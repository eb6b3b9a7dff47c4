"""Sees to it that each day on which a site runs has its backup."""

import math
import time
from datetime import date
from threading import Thread

from ..site import Site, SiteError
from ..store.backups import keep_daily
from ..store.health import Health, explained

TOPIC = "backup"
RETRY = 600.0  # seconds


class DailyBackup:
    """The copy is made in a thread, as a large database takes seconds to check."""

    def __init__(self, site: Site, health: Health) -> None:
        self._site, self._health = site, health
        self._thread: Thread | None = None
        self._day: date | None = None
        self._retry_at = math.inf

    def attend(self, today: date) -> None:
        if (today != self._day or time.monotonic() >= self._retry_at) and not (
            self._thread and self._thread.is_alive()
        ):
            self._day, self._retry_at = today, math.inf
            self._thread = Thread(target=self._make, args=(today,), daemon=True, name="backup")
            self._thread.start()

    def _make(self, today: date) -> None:
        if not back_up_today(self._site, today, self._health):
            self._retry_at = time.monotonic() + RETRY


def back_up_today(site: Site, today: date, health: Health) -> bool:
    try:
        keep_daily(site, today)
    except (SiteError, OSError) as error:
        why = f"{site.backups}: {explained(error)}." if isinstance(error, OSError) else str(error)
        health.report(TOPIC, f"Today's backup cannot be made, and the earlier ones stay. {why}")
        return False
    health.clear(TOPIC)
    return True
