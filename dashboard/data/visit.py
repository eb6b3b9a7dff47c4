"""What each part of the page is given: the site at this moment, and who is looking."""

from dataclasses import dataclass

from ...daemon.service import queries
from ...daemon.site import Site
from .indexed_plan import Schedule
from .site_cache import SiteCache


@dataclass(frozen=True)
class Visit:
    source: SiteCache
    status: queries.Status
    schedule: Schedule
    refusals: list[queries.DroppedFile]
    may_act: bool

    @property
    def site(self) -> Site:
        return self.source.site

    @property
    def now(self) -> int:
        """To the minute, so that pages share their figures. A stopped daemon's plan is shown as of its own time."""
        return max(self.schedule.now, self.status.now // 60 * 60) if self.status.alive else self.schedule.now
