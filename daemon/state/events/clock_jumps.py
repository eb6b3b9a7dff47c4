"""A clock that leaps ahead or falls behind is followed as far as it can be, and the user is told the way back."""

from dataclasses import replace
from zoneinfo import ZoneInfo

from ....solvers.timeline import DAY
from ..model import LOOK_BACK, Jump, State
from ..notices import with_notices, without_notices_of
from ..wording import full
from .checks import CLOCK_SKEW

SOURCE, BEHIND = "the clock", "the clock, which is behind"


def leapt_ahead(state: State, seen: int, now: int, zone: ZoneInfo, site: str) -> State:
    """`seen` is the last time that the site knew."""
    if state.settled_version is None or now - seen <= LOOK_BACK:
        return state
    text = (
        f"The clock has jumped {(now - seen) / DAY:,.0f} days ahead, from {full(seen, zone)} to {full(now, zone)}. "
        f"If that is a mistake, `retakt undo {site} --to {state.settled_version}` brings it back, with the orders."
    )
    return replace(with_notices(state, [text], now, SOURCE), jump=Jump(state.settled_version, now))


def fell_behind(state: State, clock: int, zone: ZoneInfo, site: str, version: int | None) -> State:
    """`version` is the last settled plan that was not ahead of `clock`."""
    state = without_notices_of(state, BEHIND)
    if clock >= state.latest - CLOCK_SKEW:
        return state
    text = f"The clock says {full(clock, zone)}, but the site has reached {full(state.latest, zone)}, and stays there."
    if version is not None:
        text += f" If the site's time is the wrong one, `retakt undo {site} --to {version}` brings it back."
    return with_notices(without_notices_of(state, SOURCE), [text], state.latest, BEHIND)
