"""The site's time, in epoch seconds."""

import threading
import time
from typing import NamedTuple


class Pace(NamedTuple):
    """The site's time was `shown` when the computer's was `real`, and has run `speed` times as fast since."""

    shown: float = 0.0
    real: float = 0.0
    speed: float = 1.0

    def now(self) -> float:
        return self.shown + (time.time() - self.real) * self.speed


class Clock:
    """The computer's clock or, given a `start`, one that runs from there at `speed` (0 stands still).

    A fast clock would leave a plan behind before its search ends, so it may take `search_speed` meanwhile.
    Any thread may use it.
    """

    def __init__(self, start: float | None = None, speed: float = 1.0, search_speed: float | None = None) -> None:
        self._speeds = {False: speed, True: speed if search_speed is None else search_speed}
        self._is_set, self._searching, self._factor = start is not None, False, 1.0
        self._setting = threading.Lock()
        self.pace = Pace() if start is None else Pace(start, time.time(), speed)

    def now(self) -> int:
        return int(self.pace.now())

    def set_searching(self, searching: bool) -> None:
        self._searching = searching
        self.set_to(None)

    def set_factor(self, factor: float) -> None:
        """Of both its speeds."""
        self._factor = factor
        self.set_to(None)

    def set_to(self, moment: int | None) -> None:
        """Sets a set clock to `moment`, or lets it go on from where it is."""
        with self._setting:
            if self._is_set:
                shown = self.pace.now() if moment is None else moment
                self.pace = Pace(shown, time.time(), self._factor * self._speeds[self._searching])

    def catch_up(self, moment: int) -> None:
        """Moves a set clock on to `moment`, if it is behind."""
        if self.now() < moment:
            self.set_to(moment)
