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
    role: str

    @classmethod
    def of(cls, source: SiteCache, role: str) -> "Visit | None":
        """None until there is a plan."""
        status, schedule = source.status(), source.latest()
        return cls(source, status, schedule, queries.refusals(source.site), role) if schedule else None

    @property
    def site(self) -> Site:
        return self.source.site

    @property
    def may_act(self) -> bool:
        return self.role in ("open", "planner")

    @property
    def now(self) -> int:
        """To the minute, so that pages share their figures. A stopped daemon's plan is shown as of its own time."""
        return max(self.schedule.now, self.status.now // 60 * 60) if self.status.alive else self.schedule.now

    @property
    def chances(self) -> dict[str, float]:
        """Of keeping each promise, by the last settled plan."""
        odds = self.source.odds()
        return odds.chances if odds else {}

    @property
    def at_risk(self) -> list[str]:
        """On time in this plan, but not likely enough to stay so."""
        odds, orders = self.source.odds(), self.schedule.orders
        return [name for name in odds.at_risk if name in orders and orders[name].standing == "On time"] if odds else []

    def must_be_planner(self) -> None:
        """Before anything is changed: a browser can send picks that its page does not offer."""
        if not self.may_act:
            raise PermissionError("This login is read-only.")
