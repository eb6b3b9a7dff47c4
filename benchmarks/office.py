"""A site that is run in this process, one replan at a time, on a clock that stands until it is moved."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count

from retakt.daemon.document import Document
from retakt.daemon.inbox.intake import Intake
from retakt.daemon.inbox.requests import Rows, as_bytes
from retakt.daemon.outbox.writer import Outbox
from retakt.daemon.planning.publisher import Publisher
from retakt.daemon.planning.solving import repaired, searched
from retakt.daemon.service import queries
from retakt.daemon.service.clock import Clock
from retakt.daemon.service.oddsmaker import Oddsmaker
from retakt.daemon.site import Site
from retakt.daemon.store.health import Health
from retakt.daemon.store.live_state import LiveState, open_site
from retakt.daemon.store.odds import Odds
from retakt.solvers.settings import Settings


class Office:
    """It does what the daemon does, but leaves the outbox unwritten."""

    def __init__(self, live: LiveState, clock: Clock) -> None:
        self.live, self.clock, self.site = live, clock, live.site
        self.intake = Intake(live, Health(), patient=False)
        self._publisher, self._numbers = Publisher(live, _NoOutbox(live.site, Health())), count(1)

    def take(self, rows: Rows, name: str = "") -> None:
        if rows:
            (self.site.inbox / (name or f"file{next(self._numbers)}.json")).write_bytes(as_bytes(rows))
            self.intake.ready()
            self.intake.take(list(self.intake.inbox.drops.values()))

    def replan(self, iterations: int | None = None, settled: bool = True) -> Document:
        """Without `iterations`, the plan is only repaired."""
        situation = self.live.situation()
        found = searched(situation, Settings(iterations=iterations, threads=1)) if iterations else repaired(situation)
        self.floor = self._publisher.publish(found, settled)
        plan = queries.plan(self.site)
        assert plan
        return plan

    def odds(self) -> Odds:
        """Of the last plan."""
        Oddsmaker(self.live).at_once(self.floor)
        odds = queries.odds(self.site)
        assert odds
        assert odds.version == self.live.state.version
        return odds


class _NoOutbox(Outbox):
    def attend(self) -> None:
        pass


@contextmanager
def office(site: Site, now: float) -> Iterator[Office]:
    site.inbox.mkdir(exist_ok=True)
    clock = Clock(now, speed=0)
    with open_site(site, clock) as live:
        yield Office(live, clock)
