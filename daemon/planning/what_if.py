"""A private copy of a site's state, on which files and plans can be tried. It writes nothing."""

from dataclasses import dataclass, replace

from ...config.plant import Plant
from ...solvers.engine.cache import is_ready
from ...solvers.settings import Settings
from ..document import Document
from ..inbox.apply_file import Applied, apply_file
from ..outbox.schedule_json import Reviewed, review
from ..reading import Refused
from ..state.events.plant_edits import edited
from ..state.model import Closed, State
from ..state.situation import situation
from .solving import repaired, searched


@dataclass
class WhatIf:
    plant: Plant
    state: State
    now: int
    closed: Closed

    def take(self, name: str, data: bytes) -> Applied:
        """Raises Refused."""
        applied = apply_file(name, data, self.plant, self.state, self.now, self.closed)
        if applied.undo:
            raise Refused.whole("an undo cannot be tried first", "Send it, and go back with another if need be.")
        self.state = applied.folded.state
        return applied

    def edit(self, plant: Plant) -> None:
        """Raises PlantError."""
        if plant != self.plant:
            self.plant, self.state = plant, edited(self.plant, plant, self.state, self.now)

    def plan(self, state: State, settings: Settings | None = None) -> Document:
        return replace(self, state=state).reviewed(settings).document

    def reviewed(self, settings: Settings | None = None) -> Reviewed:
        """Without `settings`, or until the fast search is compiled, the current plan is only repaired."""
        at_hand = situation(self.plant, self.state, self.now)
        found = searched(at_hand, settings) if settings and is_ready() else repaired(at_hand)
        return review(found, self.state.version + 1, settled=False)
