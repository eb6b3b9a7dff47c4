"""What the user must be told of a file, an edit or the clock. A notice stands in each plan's warnings for a while."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ...solvers.timeline import HOUR
from .model import Notice, State

SHOWN_FOR = 12 * HOUR
MOST_KEPT = 100


def current(notices: Iterable[Notice], now: int) -> tuple[Notice, ...]:
    return tuple(notice for notice in notices if now < notice.at + SHOWN_FOR)


def with_notices(state: State, texts: Sequence[str], now: int, source: str = "") -> State:
    """The same state, if all of them are showing already."""
    showing = current(state.notices, now)
    new = [Notice(text, now, source) for text in dict.fromkeys(texts) if all(text != n.text for n in showing)]
    return replace(state, notices=(*showing, *new)[-MOST_KEPT:]) if new else state


def without_notices_of(state: State, source: str, but: Sequence[str] = ()) -> State:
    return replace(state, notices=tuple(n for n in state.notices if n.source != source or n.text in but))
