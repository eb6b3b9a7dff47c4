"""Works out the odds of each settled plan once it is published, and only while the daemon has nothing else to do."""

import logging
import sqlite3
from collections.abc import Callable
from threading import Event, Thread
from typing import NamedTuple

from ...solvers.verifier.floor import Floor
from ..site import Site
from ..state.model import State
from ..store.database import reading
from ..store.live_state import LiveState
from ..store.odds import Forecast, Odds

log = logging.getLogger(__name__)


class Settled(NamedTuple):
    floor: Floor
    state: State


Reckoned = tuple[Odds, list[Forecast]]


class Oddsmaker:
    """Its thread works while `is_idle` is set. Of the plans that settle meanwhile, it then takes the last."""

    def __init__(self, live: LiveState, wake: Callable[[], None] = lambda: None) -> None:
        self._live, self._wake = live, wake
        self.is_idle = Event()
        self._wanted: Settled | None = None
        self._thread: Thread | None = None
        self._done: list[Reckoned | None] = []

    def ask(self, floor: Floor) -> None:
        """For the plan that has just been published."""
        self._wanted = Settled(floor, self._live.state)

    def attend(self) -> None:
        if self._done:
            self._thread = None
            self._store(self._done.pop())
        if self._wanted and not self._thread:
            self._thread = Thread(target=self._run, args=(self._wanted,), daemon=True, name="odds")
            self._wanted = None
            self._thread.start()

    def at_once(self, floor: Floor) -> None:
        self._store(_reckoned(self._live.site, Settled(floor, self._live.state), give_way=bool))

    def _run(self, settled: Settled) -> None:
        self._done.append(_reckoned(self._live.site, settled, self.is_idle.wait))
        self._wake()

    def _store(self, reckoned: Reckoned | None) -> None:
        try:
            if reckoned:
                self._live.store.save_odds(*reckoned)
        except (OSError, sqlite3.Error) as error:
            log.warning("The odds cannot be stored: %s. The plan is not affected.", error)


def _reckoned(site: Site, settled: Settled, give_way: Callable[[], object]) -> Reckoned | None:
    floor, state = settled
    give_way()
    try:
        from ..planning.odds.reckoning import experience, forecasts, summed_up

        with reading(site.database) as db:
            known = experience(db, floor.plant, state)
        return summed_up(floor, state.version, known, forecasts(floor, state, known, give_way))
    except Exception as error:
        log.debug("The odds failed.", exc_info=True)
        log.warning("Plan %d has no odds: %r. The plan is not affected.", state.version, error)
        return None
