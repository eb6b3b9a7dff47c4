"""How much searching is left, and the way better plans are passed on meanwhile."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from threading import Thread

from .plan import Plan
from .settings import Settings

OFFER_SECONDS = 1.0
MOST_PROGRESS_POINTS = 200


class Budget:
    """Counts seconds or, for a search that must be repeatable, iterations. Only its own thread may use it."""

    def __init__(
        self,
        settings: Settings,
        on_plan: Callable[[Plan], None] | None = None,
        should_stop: Callable[[], bool] | None = None,
    ) -> None:
        self.settings = settings
        self.iterations = 0
        self.stopped = self.never_began = False
        self.progress: list[tuple[float, float]] = []
        self._on_plan, self._should_stop = on_plan, should_stop
        self._began = time.monotonic()
        self._next_offer = OFFER_SECONDS / 2
        self._unoffered: Callable[[], Plan] | None = None

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    @property
    def spent(self) -> float:
        """From 0 to 1."""
        if self.settings.iterations is not None:
            used, allowed = float(self.iterations), float(self.settings.iterations)
        else:
            used, allowed = self.seconds, self.settings.seconds
        return used / allowed if used < allowed else 1.0

    def interrupted(self) -> bool:
        self.stopped = self.stopped or bool(self._should_stop and self._should_stop())
        return self.stopped

    def over(self, share: float = 1.0) -> bool:
        """Whether to stop, having `share` of the whole. Searches ask often, so this also passes on the latest plan."""
        if self.interrupted() or self.spent >= min(share, 1):
            return True
        if self._on_plan and self._unoffered and (began := self.seconds) >= self._next_offer:
            read, self._unoffered = self._unoffered, None
            self._on_plan(read())
            # Publishing a large plan is slow, and is kept to a tenth of the time.
            self._next_offer = self.seconds + max(OFFER_SECONDS, 10 * (self.seconds - began))
        return False

    def found(self, cost: float, read: Callable[[], Plan]) -> None:
        """Notes a new best plan. `read` is called only if it is to be passed on."""
        self._unoffered = read
        if len(self.progress) == MOST_PROGRESS_POINTS:
            del self.progress[1::2]
        self.progress.append((round(self.seconds, 3), float(cost)))

    def passed_on(self) -> None:
        self._unoffered = None

    @contextmanager
    def paused(self) -> Iterator[None]:
        began = time.monotonic()
        yield
        self._began += time.monotonic() - began

    def wait_for(self, compiling: Callable[[], object]) -> None:
        """Runs a compiler off the clock, on another thread, so that a request to stop is still heard."""
        outcome = Future[object]()

        def run() -> None:
            try:
                outcome.set_result(compiling())
            except Exception as error:
                outcome.set_exception(error)

        Thread(target=run, daemon=True).start()
        with self.paused():
            while not self.interrupted() and not wait([outcome], 0.02).done:
                pass
        self.never_began |= self.stopped
        if outcome.done():
            outcome.result()
