"""Goes on rounds: it notes what is new, and then sends what is unsent. No plan waits for it."""

import logging
import time
from contextlib import suppress
from threading import Thread

from ...config.plant import Plant
from ..store.health import Health
from ..store.live_state import LiveState
from .ledger import Ledger, read_ledger, write_ledger
from .noticing import news

log = logging.getLogger(__name__)

# In seconds.
ROUND = 10.0
FIRST_RETRY, LAST_RETRY = 2.0, 900.0
MOST_UNSENT = 200


class Messenger:
    def __init__(self, live: LiveState, health: Health) -> None:
        self._live, self._health, self._path = live, health, live.site.alerts
        self._ledger = read_ledger(self._path)
        if self._ledger:  # the site may have been started afresh, or restored
            self._ledger.file = min(self._ledger.file, live.store.next_file() - 1)
            self._ledger.version = min(self._ledger.version, live.state.version)
        self._thread: Thread | None = None
        self._seen: object = None
        self._next_round = 0.0
        self._retries: dict[str, tuple[float, float]] = {}  # by channel: when, and after how long

    def follow_plant(self) -> None:
        """Called before files are taken. What happens while alerts are off is never told."""
        live, is_on = self._live, self._live.plant.alerts.webhook or self._live.plant.alerts.email
        if is_on and not self._ledger:
            self._ledger = Ledger(live.now(), live.state.version, live.store.next_file() - 1)
            with suppress(OSError):  # the next round tells of that
                write_ledger(self._path, self._ledger)
        elif not is_on and self._ledger and not self._is_out:
            self._ledger = None
            self._health.keep_only("alerts", ())
            with suppress(OSError):
                self._path.unlink()

    def attend(self) -> None:
        """Starts a round in a thread, if one is due."""
        if not self._ledger or self._is_out:
            return
        topics = set(self._health.troubles)
        seen = topics, "database" in topics or (self._live.state.settled_version, self._live.store.next_file())
        if seen != self._seen or time.monotonic() >= min([self._next_round, *(at for at, _ in self._retries.values())]):
            self._seen, self._next_round = seen, time.monotonic() + ROUND
            arguments = self._live.plant, self._live.now()
            self._thread = Thread(target=self.go_round, args=arguments, daemon=True, name="alerts")
            self._thread.start()

    def go_round(self, plant: Plant, now: int) -> None:
        if not (ledger := self._ledger):
            return
        from .channels import switched_on  # the libraries for mail and TLS are slow to import

        with self._health.watching("alerts", "Alerts cannot be kept", "It is tried again."):
            found = news(self._live.site.database, self._health.troubles, plant, ledger, now)
            ledger.unsent = {name: [*ledger.unsent.get(name, ()), *found] for name in switched_on(plant)}
            self._retries = {name: retry for name, retry in self._retries.items() if name in ledger.unsent}
            ledger.failures = {name: why for name, why in ledger.failures.items() if name in ledger.unsent}
            for name, unsent in ledger.unsent.items():
                if len(unsent) > MOST_UNSENT:
                    log.warning("The %d oldest alerts by %s are given up.", len(unsent) - MOST_UNSENT, name)
                    del unsent[:-MOST_UNSENT]
            write_ledger(self._path, ledger)
            for name in ledger.unsent:
                self._send(name, plant, ledger)
            write_ledger(self._path, ledger)
            self._health.keep_only("alerts by ", troubles := ledger.troubles(plant))
            for name, trouble in troubles.items():
                self._health.report(f"alerts by {name}", trouble)

    @property
    def _is_out(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    def _send(self, name: str, plant: Plant, ledger: Ledger) -> None:
        from .channels import CHANNELS, NotSent

        channel, unsent = CHANNELS[name], ledger.unsent[name]
        retry_at, waited = self._retries.get(name, (0.0, FIRST_RETRY / 2))
        if time.monotonic() < retry_at:
            return
        self._retries = {other: retry for other, retry in self._retries.items() if other != name}
        try:
            channel.server()
            while unsent:
                refused = channel.send(plant, unsent[0])
                ledger.refused = refused if name == "e-mail" else ledger.refused
                del unsent[0]
                write_ledger(self._path, ledger)
        except NotSent as why:
            unsent[:] = [*unsent[1:], *unsent[:1]]  # one that a server will never take must not hold up the rest
            wait = min(LAST_RETRY, 2 * waited)
            self._retries = self._retries | {name: (time.monotonic() + wait, wait)}
            ledger.failures[name] = str(why)
        else:
            ledger.failures.pop(name, None)
