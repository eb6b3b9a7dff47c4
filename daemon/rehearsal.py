"""A private copy of a site's state, on which files and plans can be tried. It writes nothing."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from ..config.load import PlantError, load_plant
from ..config.plant import Plant
from ..solvers.engine.cache import is_ready
from ..solvers.settings import Settings
from .admission import admit
from .database import reading
from .document import Document
from .planning import repaired, searched
from .plant_edits import check_edit
from .pulse import is_alive, read_pulse
from .reading import Reading
from .report import review
from .site import Site
from .state.model import ClosedOrders, State
from .state.situation import situation
from .store import Records


@dataclass
class Rehearsal:
    plant: Plant
    state: State
    now: int
    closed: ClosedOrders

    def take(self, name: str, data: bytes) -> Reading:
        """Raises Refused."""
        read, self.state, _ = admit(name, data, self.plant, self.state, self.now, self.closed)
        return read

    def plan(self, state: State, settings: Settings | None = None) -> Document:
        """Without `settings`, or until the fast search is compiled, the current plan is only repaired."""
        at_hand = situation(self.plant, state, self.now)
        found = searched(at_hand, settings) if settings and is_ready() else repaired(at_hand)
        return review(found, state.version + 1, settled=False).document


@contextmanager
def rehearse(site: Site, now: int | None = None) -> Iterator[Rehearsal]:
    """Files can be taken only within the block, which holds the database open."""
    plant = plant_in_force(site)
    with reading(site.database) as db:
        records = Records(db)
        state = records.state()
        yield Rehearsal(plant, state, max(_time_at(site) if now is None else now, state.latest), records)


def plant_in_force(site: Site) -> Plant:
    """The running daemon's plant, or else the one that a daemon would start with."""
    with reading(site.database) as db:
        records = Records(db)
        stored = records.plant()
        if stored is None:
            return load_plant(site.plant)
        with suppress(PlantError):
            if not is_alive(site) and (edited := load_plant(site.plant)) != stored:
                state = records.state()
                check_edit(stored, edited, state, max(_time_at(site), state.latest))
                return edited
        return stored


def _time_at(site: Site) -> int:
    return int(read_pulse(site).pace.now() if is_alive(site) else time.time())
