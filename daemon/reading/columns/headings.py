"""What a heading may mean."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from ....config.names import folded
from ....config.spelling import IGNORE, split_mapping
from ..limits import MAX_NAME_LENGTH
from ..table import Cell
from ..values.currencies import currency_in
from ..values.pieces import PIECES_IN
from ..values.time_units import CLOCK_FORM, PER, SECONDS_IN
from ..values.words import bare, entries, tokens
from ..values.zones import find_zone
from .languages import MORE_HEADINGS
from .vocabulary import HEADINGS

LANGUAGES = (HEADINGS, *MORE_HEADINGS)
# The header is one of the first so many rows that hold anything.
HEADER_WITHIN = 30
# How sure a heading's meaning is. Where two headings mean one column, the surer is read.
MAPPED, OURS, USUAL, LOOSE, WEAK, GUESSED = range(6)
Claims = dict[str, int]

MOMENTS = ("release", "due", "due_latest", "deadline", "from", "until", "at", "started", "finished")
DURATIONS = ("time", "fixed", "setup", "wait", "max_wait", "remaining", "duration", "cooling_after", "cooling_reheat")
PIECES = ("quantity", "made", "left", "done", "scrap", "per", "transfer")
FLAGS = ("closed", "cancelled")
POWERS = ("base_kw", "max_kw", "metered_kw")

REMARK = re.compile(r"[(\[（][^)\]）]*[)\]）]")
PER_SIGN, ENERGY = r"(?:/|\bper\b|_per_|\bpro\b|\bje\b)", "(?:kwh|mwh|千瓦时|兆瓦时|度)"
PER_ENERGY = re.compile(rf"{PER_SIGN}\s*{ENERGY}", re.IGNORECASE)
# Epicor puts the name of its table before each field.
TABLE_NAME = re.compile(r"^(?:Job(?:Head|Oper|OpDtl|Asmbl)|PartOpr|Calculated)\d?[_.]")
RATE = re.compile(rf"\b(?:{'|'.join(PIECES_IN)}) (?:{'|'.join(PER)}) ")
DAY_OR_CLOCK = re.compile("{0}$|^{0}".format("(?:datum|date|day|tag|uhrzeit|zeit|time|日期|时间|时刻)"))
POWER_WORDS = frozenset(("w", "kw", "mw", "wh", "kwh", "mwh", "千瓦", "千瓦时"))


def _meanings() -> dict[str, Claims]:
    meanings: dict[str, Claims] = {}
    for column, headings in (item for language in LANGUAGES for item in language.items()):
        for rank, words in enumerate([column, *headings.split(";")], OURS):
            for word in entries(words):
                meanings.setdefault(word, {}).setdefault(column, rank)
    return meanings


MEANINGS = _meanings()


@lru_cache(maxsize=4096)
def stem(heading: str) -> str:
    """A heading without its remarks: "Order quantity (GMEIN)" is "orderquantity"."""
    return bare(REMARK.sub("", TABLE_NAME.sub("", heading[:MAX_NAME_LENGTH])))


def spaced(heading: str) -> str:
    """Words in lower case, with umlauts spelled out: SpotPrice_EUR is "spot price eur"."""
    return " ".join(tokens(heading))


def meanings(heading: Cell, mapped: Mapping[str, str]) -> Claims:
    """The columns that a heading may stand for, each with how surely. `mapped` comes from `by_heading`."""
    if not isinstance(heading, str) or not heading:
        return {}
    heading = heading[:MAX_NAME_LENGTH]
    if mapped and folded(heading) in mapped:
        column, _ = split_mapping(mapped[folded(heading)])
        twin = {"state": "status", "status": "state"}.get(column, column)
        return {} if column == IGNORE else {column: MAPPED, twin: MAPPED}
    return dict(_known(heading))


@lru_cache(maxsize=4096)
def _known(heading: str) -> Claims:
    heading = TABLE_NAME.sub("", heading)
    found = MEANINGS.get(bare(heading)) or MEANINGS.get(stem(heading))
    if PER_ENERGY.search(heading) and not (found and "price" in found):
        return {"price": USUAL}
    if found and "remaining" in found and not PIECES_IN.keys().isdisjoint(tokens(heading)):
        return {"left": USUAL}
    if found and found.keys() & {"kw", "speed"} and RATE.search(spaced(heading)):
        return {"time": WEAK}
    if found and "run" in found and not SECONDS_IN.keys().isdisjoint(tokens(heading)):
        return {"time": WEAK}
    if found := found or _without_its_unit(heading) or _as_part_of_a_moment(heading):
        return found
    if re.search(r"\bprice\b|preis\b|电价|プライス", spaced(heading)):
        return {"price": LOOSE}
    is_cap = re.search(r"limit|allowed|permitted|curtail|\bcap\b|grenze|zulaessig|限", spaced(heading))
    return {"max_kw" if is_cap else "metered_kw": WEAK} if POWER_WORDS.intersection(tokens(heading)) else {}


def _without_its_unit(heading: str) -> Claims:
    """For headings such as "Setup Hrs", "Pcs per hour", "HourUTC" and "Qty in thousands"."""
    words = tokens(CLOCK_FORM.sub(" h ", REMARK.sub(" ", heading)))
    fillers = {"in", *PER, *filter(str.isdigit, words)}
    zones = {word for word in words if len(word) > 2 and find_zone(word)} | {"local"}
    found: Claims = {}
    for units, columns in (
        (zones, (*MOMENTS, "period", "period_end")),
        ({word for word in words if currency_in(word) == word}, ("price", "revenue")),
        (POWER_WORDS, POWERS),
        (PIECES_IN.keys() - {"st", "part", "parts", "unit", "nos"}, PIECES),
    ):
        if rest := _rest(words, {*units, *fillers}, units):
            found |= {column: WEAK for column in MEANINGS.get(rest, ()) if column in columns}
    if not found and (PER.intersection(words) or SECONDS_IN.keys() & words):
        rest = _rest(words, {*SECONDS_IN, *PIECES_IN, *fillers, "lot", "batch", "order"}, {*SECONDS_IN, *PER})
        is_rate = rest in ("output", "rate", "qty") or (
            rest == "" and PER.intersection(words) and SECONDS_IN.keys() & words
        )
        named = {"time": WEAK} if is_rate else MEANINGS.get(f"{rest}time") or MEANINGS.get(rest or "", {})
        found = {column: WEAK for column in named if column in DURATIONS and (rest or is_rate)}
    return found


def _as_part_of_a_moment(heading: str) -> Claims:
    """For headings such as "Von Datum" and "Uhrzeit bis"."""
    claims = MEANINGS.get(DAY_OR_CLOCK.sub("", stem(heading), count=1), {})
    return {column: WEAK for column in ("from", "until") if claims.get(column, WEAK) < LOOSE}


def _rest(words: list[str], dropped: set[str], needed: Iterable[str]) -> str | None:
    return None if set(needed).isdisjoint(words) else "".join(word for word in words if word not in dropped)


def core(heading: str) -> str:
    """A heading as the vocabulary has it, where a unit stands for the word time: "Cycle Secs" is "cycletime"."""
    if stem(heading) in MEANINGS:
        return stem(heading)
    rest = "".join(word for word in tokens(REMARK.sub(" ", heading)) if word not in SECONDS_IN and word != "in")
    return rest if rest.endswith("time") else f"{rest}time"


def by_heading(columns: Mapping[str, str]) -> dict[str, str]:
    """`import.columns`, to be looked up in any letter case."""
    return {folded(heading): column for heading, column in columns.items()}


def recognised(cells: Iterable[Cell], mapped: Mapping[str, str]) -> int:
    return sum(bool(meanings(cell, mapped)) for cell in cells)
