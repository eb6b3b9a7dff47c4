"""Decides when to search, for how long, and which plans to publish."""

import gc
import logging
import math
import sqlite3
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ...solvers.verifier import InvalidPlan
from ..planning.background import BackgroundSearch
from ..planning.options import Options
from ..planning.publisher import Patiently, Publisher
from ..state.situation import Found, Situation, situation
from ..store.health import Health, explained
from ..store.live_state import LiveState
from .clock import Clock
from .oddsmaker import Oddsmaker

log = logging.getLogger(__name__)

# In multiples of `seconds`, from the first file that no settled plan has answered: past OVERDUE a new file settles
# the search that it interrupts, and by LATEST the search ends anyway. A stream of files cannot put promises off.
OVERDUE, LATEST, SHORTEST = 1.5, 2.0, 0.25
# On a large shop, publishing is slow. This leaves the search four fifths of the time.
REST_AFTER_PUBLISHING = 4
# In seconds.
STOPPING = 5.0
FIRST_RETRY, LAST_RETRY = 2.0, 300.0


class Replanner:
    def __init__(
        self,
        live: LiveState,
        clock: Clock,
        options: Options,
        publisher: Publisher,
        health: Health,
        wake: Callable[[], None],
        patiently: Patiently,
    ) -> None:
        self._patiently = patiently
        self._live, self._clock, self._options = live, clock, options
        self._publisher, self._health, self._wake = publisher, health, wake
        self.odds = Oddsmaker(live, wake)
        self.search: BackgroundSearch | None = None
        self._situation: Situation | None = None
        self._revision = self._rewrites = 0
        self._unsettled_since: float | None = None
        self._arrival: float | None = None
        self._publish_from = 0.0  # until the search's repaired plan is out
        self._retry_at, self._retry_after = math.inf, FIRST_RETRY
        self._lapse: tuple[int, str] | None = None

    @property
    def is_repairing(self) -> bool:
        """No new file cuts this short, or a stream of them could keep a large shop from ever getting a plan."""
        return self.search is not None and not self._publish_from and self._rewrites == self._live.rewrites

    def before_taking_files(self, first_seen: float) -> None:
        search, since = self.search, self._unsettled_since
        is_overdue = since is not None and time.monotonic() >= since + OVERDUE * self._seconds
        if search and is_overdue and not self.is_repairing:
            search.stop(STOPPING)
            self.attend()
        self._arrival = first_seen

    def attend(self) -> None:
        now = self._live.now()
        if self._lapse and self._lapse[0] <= now:
            self._live.call_for_replan(self._lapse[1])
            self._lapse = None
        if self.search and self.search.best and self.search.best.plan.search.never_began:
            self._unsettled_since = time.monotonic()  # the wait for the compiler takes nothing from a search
        try:
            if self._revision != self._live.revision or time.monotonic() >= self._retry_at:
                self._move_on()
            elif self.search:
                self._follow(self.search)
        except Exception as error:
            self._give_up(error)
        self._arrival = None
        self.odds.attend()

    def stop(self, patience: float) -> None:
        if self.search:
            self.search.stop(patience)

    @property
    def _seconds(self) -> float:
        return self._options.settings(self._live.plant).seconds

    def _move_on(self) -> None:
        if self.search and self.is_repairing:
            self._publish_found(self.search)
        if not (self.search and self.is_repairing) or self.search.is_done:
            self._restart()

    def _restart(self) -> None:
        interrupted, self._revision, self._retry_at = self.search, self._live.revision, math.inf
        if interrupted:
            interrupted.ask_to_stop()
        self._clock.set_searching(True)
        gc.disable()  # until the repaired plan is out, which a collection would hold up
        live, now = self._live, self._live.now()
        self._revision, self._rewrites = live.revision, live.rewrites
        self._situation = at_hand = self._patiently(partial(situation, live.plant, live.state, now, self._situation))
        self._lapse = min(at_hand.shop.lapses(), default=None)
        self.stop(STOPPING)
        settings = self._options.settings(self._live.plant)
        if self._unsettled_since is None:
            self._unsettled_since = self._arrival or time.monotonic()
        else:
            left = self._unsettled_since + LATEST * settings.seconds - time.monotonic()
            settings = replace(settings, seconds=min(settings.seconds, max(left, SHORTEST * settings.seconds)))
        start = interrupted.best.plan if interrupted and interrupted.best else None
        self.search, self._publish_from = BackgroundSearch(at_hand, settings, start, self._wake), 0.0

    def _follow(self, search: BackgroundSearch) -> None:
        if search.is_done:
            if search.error or not search.best:
                raise search.error or RuntimeError("no plan")
            if search.best.plan.search.never_began:
                self._unsettled_since, self._retry_at = None, 0.0  # it binds no promise, and the search starts afresh
                return
            self._publish(search.best, settled=True)
            self._lapse = search.best.situation.next_lapse(search.best.plan)
            self._health.clear("planning")
            self._retry_after = FIRST_RETRY
            self._rest()
        else:
            self._publish_found(search)

    def _publish_found(self, search: BackgroundSearch) -> None:
        if search.unpublished and time.monotonic() >= self._publish_from:
            try:
                self._publish(search.unpublished.pop(), settled=False)
            except InvalidPlan as error:
                log.error("%s", failure(error))
            search.go_on()

    def _publish(self, found: Found, settled: bool) -> None:
        began = time.monotonic()
        try:
            floor = self._publisher.publish(found, settled)
            if settled and self._revision == self._live.revision:
                self.odds.ask(floor)
        finally:
            gc.enable()
            self._publish_from = time.monotonic() + REST_AFTER_PUBLISHING * (time.monotonic() - began)

    def _give_up(self, error: Exception) -> None:
        log.debug("The replan failed.", exc_info=error)
        self._health.report("planning", f"{failure(error)} It is tried again.")
        self.stop(STOPPING)
        self._retry_at = time.monotonic() + self._retry_after
        self._retry_after = min(LAST_RETRY, 2 * self._retry_after)
        self._rest()

    def _rest(self) -> None:
        gc.enable()
        self.search = self._unsettled_since = None
        self._clock.set_searching(False)


def failure(error: Exception) -> str:
    if isinstance(error, InvalidPlan):
        what = f"A plan failed verification and was not published: {'; '.join(map(str, error.faults[:3]))}"
    elif isinstance(error, OSError | sqlite3.Error):
        what = f"The new plan cannot be stored: {explained(error)}"
    else:
        what = f"The solver failed: {type(error).__name__}: {error}"
    return f"{what.rstrip('.')}. The last good plan stays, and no input is lost."
