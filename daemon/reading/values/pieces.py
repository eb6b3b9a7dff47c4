"""Units of quantity: pieces, dozens, thousands."""

import re

from ..faults import Unreadable, quoted
from ..table import Cell
from .amounts import Amounts
from .spellings import MEASURES, PIECES
from .words import entries, tokens

PIECES_IN = {word: count for count, words in PIECES.items() for word in entries(words)}
MEASURE_WORDS = frozenset(entries(MEASURES))
FILLERS = frozenset(("x", "in", "of", "s"))


def count_in(token: str) -> int | None:
    """A round number in a unit, such as the 1,000 of "per 1,000"."""
    return int(re.sub(r"\D", "", token)) or None if re.fullmatch(r"\d{1,6}|\d{1,3}[.,'’]000", token) else None


def pieces_in(unit: str) -> int | None:
    """How many pieces one of this unit is. None if it is no count of pieces, as kg and box are not."""
    pieces, words = 1, [word for word in tokens(unit) if word not in FILLERS]
    if len(words) == 1 and count_in(words[0]) not in (None, 1, 100, 1000):  # a year, or a footnote
        return None
    for word in words:
        if not (factor := PIECES_IN.get(word) or count_in(word)):
            return None
        pieces *= factor
    return pieces if words else None


def read_pieces(cell: Cell, amounts: Amounts, factor: float = 1) -> float:
    """`factor` is for a cell that has no unit of its own."""
    value, unit = amounts.number(cell)
    if unit and not (factor := pieces_in(unit) or (not isinstance(cell, str) and unit.lower() in MEASURE_WORDS)):
        raise Unreadable(f"{quoted(cell)} has a unit that does not fit here", "Write the number of pieces alone.")
    return value if factor == 1 else round(value * factor, 9)
