"""The stops, slow spells, absences, changes of shift and caps that are under way or to come."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ...config.rows import POWER
from ...solvers.timeline import FOREVER
from ..document import StopEntry, Time
from ..state import downtime
from ..state.shop import Shop


class Stop(NamedTuple):
    start: int
    of: str
    name: str
    state: str
    end: int | None
    amount: float | None = None


def stops(shop: Shop, time: Callable[[int], Time]) -> list[StopEntry]:
    ahead = (stop for stop in _known(shop) if (stop.end or FOREVER) > max(shop.now, stop.start))
    return [
        StopEntry(of=of, name=name, state=state, start=time(start), end=time(end) if end else None, amount=amount)
        for start, of, name, state, end, amount in sorted(ahead, key=lambda stop: stop[:4])
    ]


def _known(shop: Shop) -> Iterator[Stop]:
    state, plant = shop.state, shop.plant
    yield from (Stop(start, "site", POWER, "cap", end, kw) for start, end, kw in state.series.get("max_kw", ()))
    for name, blocks in shop.blocks.items():
        yield from (Stop(b.start, "machine", name, b.state, None if b.open_ended else b.end) for b in blocks)
    for name in plant.machines.keys() & state.stops.keys():
        spells = (
            (report, end) for report, end in downtime.with_ends(state.stops[name].reports) if report.state == "slow"
        )
        yield from (Stop(spell.since, "machine", name, "slow", end, spell.amount) for spell, end in spells)
    for name in plant.resources.keys() & state.resources.keys():
        reports = state.resources[name].reports
        yield from (Stop(start, "resource", name, "down", end, n) for start, end, n in downtime.absences(reports))
        yield from (Stop(r.since, "resource", name, "open", r.until, r.amount) for r in reports if r.state == "open")
    for of, names, table in (("machine", plant.machines, state.stops), ("calendar", plant.calendars, state.calendars)):
        for name in table.keys() & names:
            changes = table[name].shift_changes
            yield from (Stop(c.start, of, name, "open" if c.open else "closed", c.end) for c in changes)
