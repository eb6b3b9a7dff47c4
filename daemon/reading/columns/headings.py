"""What headings mean, and which kind of file they make."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from ....config.names import folded
from ....config.rows import IGNORE
from ..limits import MAX_NAME_LENGTH
from ..table import Cell
from ..values.words import bare, entries
from ..vocabulary import HEADINGS, MARKET_PERIODS, MARKET_PRICES, PERIOD_ENDS

# The header is one of the first so many rows that hold anything.
HEADER_WITHIN = 30
# How sure a heading's meaning is. Where two headings mean one column, the surer is read.
MAPPED, OURS, USUAL, LOOSE = range(4)
REMARK = re.compile(r"[(\[（][^)\]）]*[)\]）]")
PER, ENERGY = r"(?:/|\bper\b|_per_|\bpro\b|\bje\b)", "(?:kwh|mwh|千瓦时|兆瓦时|度)"
PER_ENERGY = re.compile(rf"{PER}\s*{ENERGY}", re.IGNORECASE)


def _meanings() -> dict[str, dict[str, int]]:
    meanings: dict[str, dict[str, int]] = {}
    market = {"price": MARKET_PRICES, "period": f"{MARKET_PERIODS}, {PERIOD_ENDS}"}
    for column, headings in [*HEADINGS.items(), *market.items()]:
        usual, _, loose = headings.partition(";")
        for rank, words in ((OURS, column), (USUAL, usual), (LOOSE, loose)):
            for word in entries(words):
                meanings.setdefault(word, {}).setdefault(column, rank)
    return meanings


MEANINGS = _meanings()


@lru_cache(maxsize=4096)
def stem(heading: str) -> str:
    """A heading without its remarks: "Order quantity (GMEIN)" is "orderquantity"."""
    return bare(REMARK.sub("", heading[:MAX_NAME_LENGTH]))


def meanings(heading: Cell, mapped: Mapping[str, str]) -> dict[str, int]:
    """The columns that a heading may stand for, each with how surely. `mapped` comes from `by_heading`."""
    if not isinstance(heading, str) or not heading:
        return {}
    heading = heading[:MAX_NAME_LENGTH]
    if mapped and (column := mapped.get(folded(heading))):
        twin = {"state": "status", "status": "state"}.get(column, column)
        return {} if column == IGNORE else {column: MAPPED, twin: MAPPED}
    found = MEANINGS.get(bare(heading)) or MEANINGS.get(stem(heading))
    if found or PER_ENERGY.search(heading):
        return found or {"price": USUAL}
    return {"price": LOOSE} if re.search(r"(?i)\bprice\b|preis\b|电价", heading) else {}


def by_heading(columns: Mapping[str, str]) -> dict[str, str]:
    """`import.columns`, to be looked up in any letter case."""
    return {folded(heading): column for heading, column in columns.items()}


def recognised(cells: Iterable[Cell], mapped: Mapping[str, str]) -> int:
    return sum(bool(meanings(cell, mapped)) for cell in cells)


def kind_of(headings: Iterable[Cell], mapped: Mapping[str, str]) -> str | None:
    """The kind that these headings come closest to. It may still lack a column that it needs."""
    found: dict[str, int] = {}
    unknown = 0
    for heading in headings:
        claims = meanings(heading, mapped)
        unknown += not claims and heading != ""
        for column, rank in claims.items():
            found[column] = min(rank, found.get(column, rank))
    sure = {column for column, rank in found.items() if rank < LOOSE}
    has_terms = bool(found.keys() & {"quantity", "due", "deadline"}) or "product" in sure
    if "action" in found and not has_terms and "state" not in found:
        return "action"
    if {"order", "step", "state"} <= found.keys() and ("order" in sure or "product" not in found):
        return "progress"
    if "step" in found and found.keys() & {"product", "order"}:
        return "route" if "product" in found or ("time" in found and "at" not in sure) else "progress"
    if {"order", "at"} <= sure and "state" in found and not has_terms:
        return "progress"
    if {"machine", "state"} <= found.keys() and not ("order" in found and has_terms):
        return "machine"
    if "order" in sure or ("order" in found and found.keys() & {"product", "quantity", "due", "deadline", "status"}):
        return "order"
    if "price" in found and found.keys() & {"from", "until", "period"} and "product" not in found:
        return "price"
    if found.get("from") == OURS and unknown > 1 and not found.keys() & {"machine", "state", "product"}:
        return "price"  # a column for each market
    if "machine" in sure:
        return "route" if "product" in found else "machine"
    return "order" if "product" in found and found.keys() & {"quantity", "due"} else None
