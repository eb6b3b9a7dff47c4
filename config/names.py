"""Comparing names as people type them."""

import unicodedata
from collections.abc import Collection
from difflib import get_close_matches
from itertools import islice

MAX_LISTED = 12


def folded(name: str) -> str:
    """`name` without its letter case and stray spaces."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def nearest(name: str, known: Collection[str], likeness: float = 0.7) -> str | None:
    # Excel drops leading zeros, so 7 is a near miss of 007.
    spellings = {folded(candidate).lstrip("0"): candidate for candidate in known}
    matches = get_close_matches(folded(name).lstrip("0"), spellings, n=1, cutoff=likeness)
    return spellings[matches[0]] if matches else None


def listed(names: Collection[str]) -> str:
    return ", ".join(islice(names, MAX_LISTED)) + (", …" if len(names) > MAX_LISTED else "")
