"""A site as its one writer holds it: the plant in force and the state, always in step with the database."""

import json
import logging
from collections.abc import Iterator
from contextlib import closing, contextmanager

from ..config.load import load_plant
from ..config.plant import Plant
from .clock import Clock
from .document import Document
from .planning import Found
from .plant_edits import check_edit
from .pulse import sole_daemon
from .report import review
from .site import Site
from .state.advance import advance
from .state.causes import with_causes
from .state.model import State
from .state.situation import Situation, situation
from .store import Store
from .wording import plan_line

log = logging.getLogger(__name__)


class Ledger:
    def __init__(self, site: Site, store: Store, clock: Clock) -> None:
        self.site, self.store, self.clock = site, store, clock
        stored, self.state = store.load()
        self.plant: Plant = stored or load_plant(site.plant)
        if stored is None:
            store.save_plant(self.plant)
        clock.catch_up(self.state.latest)
        self.revision = 0  # counts the changes that call for a replan
        self._warned: set[str] = set()
        self._logged_revision = -1

    def now(self) -> int:
        return max(self.clock.now(), self.state.latest)

    def situation(self) -> Situation:
        return situation(self.plant, self.state, self.now())

    def change(self, state: State) -> None:
        self.state = state
        self.revision += 1

    def call_for_replan(self, cause: str) -> None:
        self.change(with_causes(self.state, [cause]))

    def reload_plant(self) -> None:
        """Raises PlantError, and keeps the plant in force, if plant.toml is broken or drops what is still in use."""
        plant = load_plant(self.site.plant)
        if plant != self.plant:
            check_edit(self.plant, plant, self.state, self.now())
            self.store.save_plant(plant)
            self.plant = plant
            self.call_for_replan("plant.toml edited")

    def publish(self, found: Found, settled: bool) -> tuple[Document, bytes]:
        """Verifies and stores a plan for the present revision, and returns it for the outbox. Raises InvalidPlan."""
        publication, document = review(found, self.state.version + 1, settled)
        text = json.dumps(document, ensure_ascii=False, separators=(",", ":")).encode(errors="replace")
        advanced = advance(found.situation, publication)
        self.store.save_plan(document, text, advanced)
        self.state = advanced.state
        log.log(
            logging.INFO if settled or self._logged_revision != self.revision else logging.DEBUG,
            "%s",
            plan_line(document),
        )
        for warning in (warning for warning in document["warnings"] if warning not in self._warned):
            log.warning("%s", warning)
        self._warned, self._logged_revision = set(document["warnings"]), self.revision
        return document, text


@contextmanager
def open_ledger(site: Site, clock: Clock) -> Iterator[Ledger]:
    """Raises SiteError or PlantError. A folder that is no site is left as it was."""
    if not site.database.exists():
        load_plant(site.plant)
    with sole_daemon(site), closing(Store(site.database)) as store:
        for folder in (site.archive, site.rejected, site.outbox):
            folder.mkdir(exist_ok=True)
        yield Ledger(site, store, clock)
