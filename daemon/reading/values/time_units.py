"""What a text says about the unit of a time: h, min/100 pcs, pcs/h, mm:ss, per order."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from ..faults import Unreadable, quoted
from .pieces import MEASURE_WORDS, PIECES_IN, count_in
from .spellings import LOT, TIME_UNITS, VAGUE_TIMES, WHOLE_ORDER
from .words import entries, tokens

SECONDS_IN = {word: seconds for seconds, words in TIME_UNITS.items() for word in entries(words)}
VAGUE = frozenset(entries(VAGUE_TIMES))
PER = frozenset(("/", "per", "pro", "je", "par", "por"))
Basis = Literal["", "piece", "lot", "order"]
BASES: dict[str, Basis] = dict.fromkeys(entries(WHOLE_ORDER), "order")
BASES |= dict.fromkeys(entries(LOT), "lot")
CLOCK_FORM = re.compile(r"(?i)\b(?:(h+|std):m+(?:in)?(?::ss?)?|m+(?:in)?:s+(?:e[ck])?)\b")
# Outside brackets it is just "time".
HOURS_IN_JAPANESE = re.compile(r"(?:^|(?<=[(（\[/]))時間(?=$|[)）\]/])")
NAMES = {1: "seconds", 60: "minutes", 3600: "hours", 86400: "days"}
EXAMPLES = "Use a unit such as s, min, h, min/100 pcs, pcs/h, mm:ss or h/order."


class TimeUnit(NamedTuple):
    """A number counts `seconds`, for so many `pieces`; a rate counts so many `pieces` in `seconds`.

    `clock` is the seconds of the first part of 01:30. What is not said is 0 or empty.
    """

    seconds: float = 0
    basis: Basis = ""
    pieces: float = 1
    is_rate: bool = False
    clock: int = 0

    def over(self, other: "TimeUnit") -> "TimeUnit":
        """This, with `other` filling in what it leaves unsaid."""
        if self.is_rate or other.is_rate:
            return self if self.seconds or self.clock else other
        what = self if self.basis else other
        return TimeUnit(self.seconds or other.seconds, what.basis, what.pieces, clock=self.clock or other.clock)

    def __str__(self) -> str:
        name = NAMES.get(int(self.seconds)) if self.seconds >= 1 else None
        name = name or f"units of {self.seconds:g} s"
        count = f"{self.pieces:,g} pieces" if self.pieces != 1 else "pieces" if self.is_rate else "piece"
        if self.is_rate:
            return f"{count} per {name.removesuffix('s') if self.seconds in NAMES else f'{self.seconds:g} s'}"
        name = "minutes and seconds" if self.clock == 60 else name
        return f"{name} per {count if self.basis == 'piece' else self.basis}" if self.basis else name


UNSAID = TimeUnit()


@lru_cache(maxsize=4096)
def time_unit_in(text: str) -> TimeUnit:
    """From a heading or a unit. A unit that is there but not understood is `Unreadable`."""
    form = CLOCK_FORM.search(text)
    clock = 0 if not form else 3600 if form[1] else 60
    words = tokens(CLOCK_FORM.sub(" ", HOURS_IN_JAPANESE.sub("h", text)).replace("每", "/"))
    if words[:1] == ["std"] and words[1:2] and words[1] not in PER:  # "standard", and not German hours
        words.pop(0)
    unit = UNSAID
    for at in (at for at, word in enumerate(words) if word in PER):
        count = count_in(words[at + 1]) if at + 1 < len(words) else None
        below = [*words[at + 1 + bool(count) :], ""][0]
        if found := _ratio(words[:at], count, below, text):
            unit, words = found, words[:at] + words[at + 2 + bool(count) :] if below else words[:at]
            if below in SECONDS_IN and not found.is_rate and count:  # "per 100 (min)"
                words.append(below)
            break
    if not VAGUE.isdisjoint(words):
        raise _not_understood(text)
    if unit.is_rate:
        return unit
    return unit._replace(seconds=next((SECONDS_IN[w] for w in reversed(_units(words))), clock), clock=clock)


def _units(words: list[str]) -> list[str]:
    """The s of "hour(s)" is none."""
    return [
        w for at, w in enumerate(words) if w in SECONDS_IN and not (w == "s" and at and words[at - 1] in SECONDS_IN)
    ]


def _ratio(above: list[str], count: int | None, below: str, text: str) -> TimeUnit | None:
    """None where the slash is none of a unit, as in "Setup/teardown"."""
    last = above[-1] if above else ""
    is_time = last in SECONDS_IN or last in ("time", "zeit")
    counts = last in PIECES_IN or last in MEASURE_WORDS
    if below in SECONDS_IN and not is_time and (counts or not (count or count_in(last))):
        scale = count_in(above[-2]) if counts and len(above) > 1 else None
        return TimeUnit(SECONDS_IN[below] * (count or 1), "piece", PIECES_IN.get(last, 1) * (scale or 1), is_rate=True)
    if below in BASES and not count:
        return TimeUnit(basis=BASES[below])
    if below in PIECES_IN or below in MEASURE_WORDS or (count and last and not (below in SECONDS_IN and counts)):
        return TimeUnit(basis="piece", pieces=(count or 1) * PIECES_IN.get(below, 1))
    if last in SECONDS_IN or counts or count or count_in(last):
        raise _not_understood(text)
    return None


def strict_time_unit(text: str) -> TimeUnit:
    """For a text that can be nothing but a unit."""
    if text and time_unit_in(text) == UNSAID:
        raise _not_understood(text)
    return time_unit_in(text)


def _not_understood(text: str) -> Unreadable:
    return Unreadable(f"the unit in {quoted(text)} is not understood", EXAMPLES)
