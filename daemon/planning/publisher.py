"""The way of a plan that was found: it is verified, stored, logged and written to the outbox."""

import json
import logging
from collections.abc import Callable
from functools import partial
from typing import Protocol, TypeVar

from pydantic_core import PydanticSerializationError, to_json

from ...solvers.verifier.floor import Floor
from ..document import Document
from ..outbox.headline import plan_line
from ..outbox.old_plans import with_todays_fields
from ..outbox.schedule_json import review
from ..outbox.writer import Outbox
from ..state.advance import Advance, advance
from ..state.model import LOOK_BACK
from ..state.situation import Found
from ..store.history import all_actuals
from ..store.live_state import LiveState

log = logging.getLogger(__name__)

# In a plan that will soon be replaced. The reasons of a thousand late orders would hold up a repair.
MOST_REASONS = 20

T = TypeVar("T")


class Patiently(Protocol):
    """Does slow work that changes nothing. The site may change meanwhile."""

    def __call__(self, work: Callable[[], T]) -> T: ...


class Publisher:
    def __init__(self, live: LiveState, outbox: Outbox | None, patiently: Patiently = lambda work: work()) -> None:
        self._live, self._outbox, self._patiently = live, outbox, patiently
        self._warned: set[str] = set()
        self._logged_revision = -1

    def publish(self, found: Found, settled: bool) -> Floor:
        """Raises InvalidPlan. The plan is dropped if an undo or an edit of the plant overtakes it."""
        rewrites = self._live.rewrites
        advanced, document, text, floor = self._patiently(partial(self._written_up, found, settled))
        if self._live.rewrites == rewrites:
            self._live.adopt(advanced, document, text)
            self._log(document)
            self._write_out(document, text)
        return floor

    def _written_up(self, found: Found, settled: bool) -> tuple[Advance, Document, bytes, Floor]:
        version = self._live.state.version + 1
        publication, document, verdict = review(found, version, settled, None if settled else MOST_REASONS)
        document["warnings"] = [*self._live.plant_warnings, *map(self._live.site.worded, document["warnings"])]
        document["causes"] = list(map(self._live.site.worded, document["causes"]))
        return advance(found.situation, publication), document, _as_json(document), verdict.floor

    def catch_up(self, text: bytes) -> None:
        """A crash may have come between storing the last plan and writing it out."""
        if self._outbox and not self._outbox.holds(text):
            self._write_out(with_todays_fields(json.loads(text)), text)

    def _write_out(self, document: Document, text: bytes) -> None:
        live = self._live
        recent = partial(all_actuals, live.store, live.plant, live.state, live.state.planned_at - LOOK_BACK)
        if self._outbox:
            self._outbox.publish(document, text, live.plant.export, recent)

    def _log(self, document: Document) -> None:
        """The first and the last plan of a replan, and each warning when it is new."""
        is_first = self._logged_revision != self._live.revision
        log.log(logging.INFO if is_first or document["settled"] else logging.DEBUG, "%s", plan_line(document))
        for warning in document["warnings"]:
            if warning not in self._warned:
                log.warning("%s", warning)
        self._warned, self._logged_revision = set(document["warnings"]), self._live.revision


def _as_json(document: Document) -> bytes:
    """pydantic's encoder is faster, but refuses text that is not whole Unicode."""
    try:
        return to_json(document)
    except PydanticSerializationError:
        return json.dumps(document, ensure_ascii=False, separators=(",", ":")).encode(errors="replace")
