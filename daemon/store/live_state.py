"""A site as its one writer holds it: the plant in force and the state, always in step with the database."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

from ...config.load import load_plant
from ...config.plant import Plant
from ..document import Document
from ..site import Site
from ..state.advance import Advance
from ..state.causes import with_causes
from ..state.model import State
from ..state.plant_edits import check_edit
from ..state.situation import Situation, situation
from .lock import sole_daemon
from .records import Store


class LiveState:
    def __init__(self, site: Site, store: Store, clock: Callable[[], int]) -> None:
        self.site, self.store, self._clock = site, store, clock
        stored, self.state = store.load()
        self.plant: Plant = stored or load_plant(site.plant)
        if stored is None:
            store.save_plant(self.plant)
        self.revision = 0  # counts the changes that call for a replan

    def now(self) -> int:
        return max(self._clock(), self.state.latest)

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

    def adopt(self, advanced: Advance, document: Document, text: bytes) -> None:
        """Stores a verified plan, and the state that follows from it."""
        self.store.save_plan(document, text, advanced)
        self.state = advanced.state


@contextmanager
def open_site(site: Site, clock: Callable[[], int]) -> Iterator[LiveState]:
    """Raises SiteError or PlantError. A folder that is no site is left as it was."""
    if not site.database.exists():
        load_plant(site.plant)
    with sole_daemon(site), closing(Store(site.database)) as store:
        for folder in (site.archive, site.rejected, site.outbox):
            folder.mkdir(exist_ok=True)
        yield LiveState(site, store, clock)
