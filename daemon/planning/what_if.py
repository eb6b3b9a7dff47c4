"""A private copy of a site's state, on which files and plans can be tried. It writes nothing."""

from dataclasses import dataclass

from ...config.plant import Plant
from ...solvers.engine.cache import is_ready
from ...solvers.settings import Settings
from ..document import Document
from ..inbox.apply_file import apply_file
from ..outbox.schedule_json import review
from ..reading import Reading
from ..state.model import ClosedOrders, State
from ..state.situation import situation
from .solving import repaired, searched


@dataclass
class WhatIf:
    plant: Plant
    state: State
    now: int
    closed: ClosedOrders

    def take(self, name: str, data: bytes) -> Reading:
        """Raises Refused."""
        read, self.state, _ = apply_file(name, data, self.plant, self.state, self.now, self.closed)
        return read

    def plan(self, state: State, settings: Settings | None = None) -> Document:
        """Without `settings`, or until the fast search is compiled, the current plan is only repaired."""
        at_hand = situation(self.plant, state, self.now)
        found = searched(at_hand, settings) if settings and is_ready() else repaired(at_hand)
        return review(found, state.version + 1, settled=False).document
