"""Trying a request first, on a copy of the site."""

import threading
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from ...config.language import tr
from ...config.load import PlantError
from ...daemon.inbox.requests import Rows
from ...daemon.reading import Refused
from ...daemon.service import queries
from ...daemon.site import Site, SiteError
from ..data.indexed_plan import Schedule
from ..data.visit import Visit
from ..style.markup import Html, note, tag
from ..style.told import told
from ..style.words import capital
from .request import Incomplete

if TYPE_CHECKING:
    from ...daemon.planning.quote import Quote

FAILURES = (Incomplete, Refused, SiteError, PlantError, OSError)


class Trial(NamedTuple):
    before: Schedule
    after: Schedule
    quote: "Quote"


def tried(
    visit: Visit,
    content: Rows | bytes,
    seconds: float | None = None,
    name: str = "trial.json",
    confidence: float | None = None,
) -> Trial:
    """With 0 `seconds`, the plan is only repaired. Raises one of FAILURES."""
    if seconds is None and visit.source.status().preparing:
        raise Incomplete(tr("The fast search is still being prepared. Try again in a minute."))
    quote = queries.quote(visit.site, content, seconds, name, confidence)
    return Trial(Schedule(quote.before), Schedule(quote.plan), quote)


def complaint(failure: Exception) -> Html:
    if isinstance(failure, Refused):
        notes = (note("bad", f"{capital(told(fault.cause))}.", told(fault.remedy)) for fault in failure.faults)
        return tag("div.notes", *notes)
    return note("warn", str(failure))


@cache
def warm_up(site: Site) -> None:
    """Loads the solver while the planner is still deciding, so that the first answer is as quick as the rest."""

    def load() -> None:
        from ...solvers.engine.cache import is_ready

        if is_ready():
            with suppress(*FAILURES):
                queries.quote(site, [{"action": "reschedule"}], seconds=0.01)

    threading.Thread(target=load, daemon=True).start()
