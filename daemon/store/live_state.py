"""A site as its one writer holds it: the plant in force and the state, always in step with the database."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import date, datetime
from typing import Protocol

from ...config.load import PlantError, load_plant
from ...config.plant import Plant
from ...config.rows import ActionRow
from ..document import Document
from ..site import Site
from ..state.advance import Advance
from ..state.events import clock_jumps
from ..state.events.causes import with_causes
from ..state.events.plant_edits import EDITED, edited
from ..state.model import State
from ..state.notices import with_notices
from ..state.situation import Situation, situation
from .backups import put_aside_former
from .database import DiskFull
from .health import is_disk_full
from .lock import sole_daemon
from .soundness import check_is_the_sites, is_older_than_outbox, stored_version
from .undo import Undone
from .writer import FileRecord, Store


class SiteClock(Protocol):
    def now(self) -> int: ...

    def catch_up(self, moment: int) -> None: ...

    def set_to(self, moment: int) -> None: ...


class LiveState:
    """With no `clock`, the site's time stands where it is."""

    def __init__(self, site: Site, store: Store, clock: SiteClock | None) -> None:
        self.site, self.store, self._clock = site, store, clock
        stored, self.state = store.load()
        self.plant: Plant = stored or load_plant(site.plant)
        if stored is None:
            store.save_plant(self.plant, self.state)
        self.plant_warnings: tuple[str, ...] = ()
        self._has_read_plant = False
        self.revision = 0  # counts the changes that call for a replan
        self.rewrites = 0  # and those of them that cannot be folded onto a plan begun before: edits and undos
        self._seen = self.state.latest
        if clock:
            self._tell_if_behind(clock.now())
            clock.catch_up(self.state.latest)

    def now(self) -> int:
        now, zone = max(self._clock.now() if self._clock else 0, self.state.latest), self.plant.zone
        state = clock_jumps.leapt_ahead(self.state, self._seen, now, zone, self.site.as_typed)
        self._seen = now
        if state is not self.state:
            self.change(with_causes(state, ["the clock jumped"]))
        return now

    def today(self) -> date:
        return datetime.fromtimestamp(self.now(), self.plant.zone).date()

    def situation(self) -> Situation:
        now = self.now()
        return situation(self.plant, self.state, now)

    def change(self, state: State) -> None:
        self.state = state
        self.revision += 1

    def call_for_replan(self, cause: str) -> None:
        self.change(with_causes(self.state, [cause]))

    def reload_plant(self) -> None:
        """Raises PlantError, and keeps the plant in force, if plant.toml is broken or drops what is still in use."""
        plant, warnings = self.site.read_plant()
        if self._has_read_plant and warnings != self.plant_warnings:
            self.call_for_replan(EDITED)
        self.plant_warnings, self._has_read_plant = warnings, True
        if plant != self.plant:
            try:
                state = edited(self.plant, plant, self.state, self.now())
            except PlantError as error:
                raise PlantError(self.site.worded(str(error))) from None
            self.store.save_plant(plant, state)
            self.plant = plant
            self.rewrites += 1
            self.change(state)

    def adopt(self, advanced: Advance, document: Document, text: bytes) -> None:
        """Stores a verified plan, and the state that follows from it and from the files taken since it was begun."""
        self.store.save_plan(document, text, advanced)
        self.state = advanced.state if advanced.state.last_file == self.state.last_file else self.store.state()

    def undo(self, file: FileRecord, request: ActionRow, undone: Undone) -> None:
        self.store.save_undo(file, request, undone.state, undone.back_to)
        self.rewrites += 1
        self.change(undone.state)
        if undone.back_to is not None:
            self._seen = undone.state.latest
            if self._clock:
                self._clock.set_to(self._seen)

    def _tell_if_behind(self, clock: int) -> None:
        version = max((version for version, at in self.store.checkpoints() if at <= clock), default=None)
        self.state = clock_jumps.fell_behind(self.state, clock, self.plant.zone, self.site.as_typed, version)


@contextmanager
def open_site(
    site: Site, clock: SiteClock | None, catch_up: Callable[[Site], object] | None = None
) -> Iterator[LiveState]:
    """Raises SiteError or PlantError. A folder that is no site is left as it was.

    `catch_up` is called if an older database has been put in place of the site's own.
    """
    if not site.database.exists():
        load_plant(site.plant)
    with ExitStack() as held:
        try:
            held.enter_context(sole_daemon(site))
            check_is_the_sites(site)
            afresh = put_aside_former(site) if stored_version(site) is None else None
            if catch_up and is_older_than_outbox(site):
                catch_up(site)
            store = held.enter_context(closing(Store(site.database, site.journal)))
            for folder in (site.archive, site.rejected, site.outbox):
                folder.mkdir(exist_ok=True)
            live = LiveState(site, store, clock)
            if afresh:
                live.change(with_notices(live.state, [afresh], live.now(), "the start"))
        except (OSError, sqlite3.Error) as error:
            if is_disk_full(error):
                raise DiskFull(site.root) from error
            raise
        yield live
