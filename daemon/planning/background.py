"""One search, in a thread of its own, so that the daemon goes on watching the inbox."""

from collections import deque
from collections.abc import Callable
from threading import Event, Thread

from ...solvers.plan import Plan
from ...solvers.settings import Settings
from ..state.situation import Found, Situation
from .solving import searched


class BackgroundSearch:
    """With its first plan found, it leaves the cores to the publishing of that, until told to `go_on`."""

    def __init__(self, situation: Situation, settings: Settings, start: Plan | None, wake: Callable[[], None]) -> None:
        self.unpublished: deque[Found] = deque(maxlen=1)
        self.best: Found | None = None
        self.error: Exception | None = None
        self.is_done = False
        self._wake, self._stop, self._may_go_on = wake, Event(), Event()
        self._thread = Thread(target=self._run, args=(situation, settings, start), daemon=True, name="search")
        self._thread.start()

    def go_on(self) -> None:
        self._may_go_on.set()

    def ask_to_stop(self) -> None:
        self._stop.set()
        self.go_on()

    def stop(self, patience: float) -> None:
        self.ask_to_stop()
        self._thread.join(patience)

    def _run(self, situation: Situation, settings: Settings, start: Plan | None) -> None:
        try:
            self.best = searched(situation, settings, start, self._offer, self._stop.is_set)
        except Exception as error:
            self.error = error
        self.is_done = True
        self._wake()

    def _offer(self, found: Found) -> None:
        self.best = found
        self.unpublished.append(found)
        self._wake()
        self._may_go_on.wait()
