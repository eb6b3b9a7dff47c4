"""Follows a running site, and sends the courier on its rounds. No plan waits for it."""

import time
from contextlib import suppress
from threading import Thread

from ..store.health import Health
from ..store.live_state import LiveState
from .courier import Courier
from .ledger import Ledger, write_ledger

ROUND = 10.0  # seconds


class Messenger:
    def __init__(self, live: LiveState, health: Health) -> None:
        self._live, self._health, self.courier = live, health, Courier(live.site, health)
        if ledger := self.courier.ledger:  # the site may have been started afresh, or restored
            ledger.file = min(ledger.file, live.store.next_file() - 1)
            ledger.version = min(ledger.version, live.state.version)
        self._thread: Thread | None = None
        self._seen: object = None
        self._next_round = 0.0

    def follow_plant(self) -> None:
        """Called before files are taken. What happens while alerts are off is never told."""
        live, courier = self._live, self.courier
        is_on = live.plant.alerts.webhook or live.plant.alerts.email
        if is_on and not courier.ledger:
            courier.ledger = Ledger(live.now(), live.state.version, live.store.next_file() - 1)
            with suppress(OSError):  # the next round tells of that
                write_ledger(live.site.alerts, courier.ledger)
        elif not is_on and courier.ledger and not self._is_out:
            courier.ledger = None
            self._health.keep_only("alerts", ())
            with suppress(OSError):
                live.site.alerts.unlink()

    def attend(self) -> None:
        """Starts a round in a thread, if one is due."""
        if not self.courier.ledger or self._is_out:
            return
        topics = set(self._health.troubles)
        seen = topics, "database" in topics or (self._live.state.settled_version, self._live.store.next_file())
        if seen != self._seen or time.monotonic() >= min([self._next_round, *self.courier.retries]):
            self._seen, self._next_round = seen, time.monotonic() + ROUND
            arguments = self._live.plant, self._live.now()
            self._thread = Thread(target=self.courier.go_round, args=arguments, daemon=True, name="alerts")
            self._thread.start()

    @property
    def _is_out(self) -> bool:
        return self._thread is not None and self._thread.is_alive()
