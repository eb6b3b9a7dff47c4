"""A site as it stands, copied for a what-if by a process that is not its daemon."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ...config.load import PlantError, load_plant
from ...config.plant import Plant
from ..inbox.requests import Rows
from ..planning.quote import QUOTE_SECONDS, Quote, quote, safe_quote
from ..planning.what_if import WhatIf
from ..site import Site
from ..store.database import reading
from ..store.lock import is_alive
from ..store.records import Records
from .heartbeat import read_heartbeat


@contextmanager
def copy_of(site: Site, now: int | None = None) -> Iterator[WhatIf]:
    """With the running daemon's plant, or else the one that a daemon would start with.

    Files can be taken only within the block, which holds the database open.
    """
    with reading(site.database) as db:
        records = Records(db)
        stored, state = records.plant(), records.state()
        moment = max(_time_at(site) if now is None else now, state.latest)
        copy = WhatIf(stored or load_plant(site.plant), state, moment, records)
        if stored and not is_alive(site):
            with suppress(PlantError):
                copy.edit(load_plant(site.plant))
        yield copy


def quoted(
    site: Site, what_if: WhatIf, content: Rows | bytes, name: str, seconds: float | None, confidence: float | None
) -> Quote:
    """With a `confidence`, the site's history is consulted. Raises Refused."""
    seconds = QUOTE_SECONDS if seconds is None else seconds
    if confidence is None:
        return quote(what_if, content, name, seconds)
    from ..planning.odds.reckoning import experience

    with reading(site.database) as db:
        known = experience(db, what_if.plant, what_if.state)
    return safe_quote(what_if, content, name, seconds, known, confidence)


def plant_in_force(site: Site) -> Plant:
    with reading(site.database) as db:
        stored = Records(db).plant()
    with suppress(PlantError):
        if stored and (is_alive(site) or load_plant(site.plant) == stored):
            return stored
    with copy_of(site) as copy:
        return copy.plant


def _time_at(site: Site) -> int:
    return int(read_heartbeat(site).pace.now() if is_alive(site) else time.time())
