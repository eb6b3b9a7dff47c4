"""What each part of the page is given: the site at this moment, and who is looking."""

from dataclasses import dataclass

from ..daemon import view
from ..daemon.site import Site
from .schedule import Schedule
from .source import Source


@dataclass(frozen=True)
class Visit:
    source: Source
    status: view.Status
    schedule: Schedule
    refusals: list[view.DroppedFile]
    may_act: bool

    @property
    def site(self) -> Site:
        return self.source.site

    @property
    def now(self) -> int:
        """To the minute, so that pages share their figures. A stopped daemon's plan is shown as of its own time."""
        return max(self.schedule.now, self.status.now // 60 * 60) if self.status.alive else self.schedule.now
