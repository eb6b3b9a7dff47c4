"""A site as it stands, copied for a what-if by a process that is not its daemon."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ...config.load import PlantError, load_plant
from ...config.plant import Plant
from ..planning.what_if import WhatIf
from ..site import Site
from ..state.plant_edits import check_edit
from ..store.database import reading
from ..store.lock import is_alive
from ..store.records import Records
from .heartbeat import read_heartbeat


@contextmanager
def copy_of(site: Site, now: int | None = None) -> Iterator[WhatIf]:
    """Files can be taken only within the block, which holds the database open."""
    plant = plant_in_force(site)
    with reading(site.database) as db:
        records = Records(db)
        state = records.state()
        yield WhatIf(plant, state, max(_time_at(site) if now is None else now, state.latest), records)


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
    return int(read_heartbeat(site).pace.now() if is_alive(site) else time.time())
