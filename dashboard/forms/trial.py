"""Trying a request first, on a copy of the site."""

import gc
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
from ..figures.costs import Costs, difference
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


def tried_quickly(visit: Visit, rows: Rows, seconds: float) -> tuple[Schedule, Schedule, Costs]:
    """Before, after, and the difference in cost. A settled plan can stand for before."""
    if not visit.schedule.document["settled"]:
        before, after, quote = tried(visit, rows, 0)
        return before, after, quote.costs
    plan = queries.foreseen(visit.site, rows, seconds)
    return visit.schedule, Schedule(plan), difference(plan["changes"]["costs_before"], plan["changes"]["costs_after"])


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
        gc.freeze()  # or a collection would now and then walk all that was loaded, in the middle of a trial

    threading.Thread(target=load, daemon=True).start()
