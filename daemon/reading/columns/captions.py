"""Units and zones that are said once for a whole table: in a title, a footer or the name of its sheet."""

import re
from collections.abc import Iterator
from datetime import tzinfo

from ..values.currencies import currency_in
from ..values.pieces import PIECES_IN, pieces_in
from ..values.time_units import CLOCK_FORM, PER, SECONDS_IN, VAGUE
from ..values.words import tokens
from ..values.zones import find_zone, zone_in
from .headings import PER_ENERGY, POWER_WORDS, spaced
from .vocabulary import ASIDES, TELLTALES

LEAD = r"\b(?:in|as|are)\s|\b(?:units?|einheit|zeiteinheit)\s*[:=]|单位\s*[:：]?|[:：(\[（]|(?=\b(?:per|je|pro) \d)"
SAID = re.compile(rf"(?=(?:{LEAD})\s*([^()\[\]（）]+))", re.IGNORECASE)
UNIT_WORDS = {*SECONDS_IN, *PIECES_IN, *PER, "of", "decimal"}
SUBJECTS = {"setup": TELLTALES["setup"], "time": r"\b(run|cycle|piece|processing) |stueckzeit|bearbeitung|加工|单件"}
OF_TIME = r"\b(times?|durations?)\b|zeit|dauer|时间|工时"


def is_unit(text: str) -> bool:
    """Whether a cell holds a unit or a zone, and nothing else."""
    words = tokens(text)
    if not words or words[0].isdigit() or len(text) > 20:
        return currency_in(text) == text
    if CLOCK_FORM.fullmatch(text) or PER_ENERGY.search(text) or currency_in(text) == text or find_zone(text.lower()):
        return True
    return all(word in UNIT_WORDS or word in POWER_WORDS or word.isdigit() for word in words)


def time_units_for(column: str, captions: list[str]) -> list[str]:
    """What is said of this column, or else of all times."""
    own, general = list[str](), list[str]()
    for clause, said in _statements(captions):
        words, subject = tokens(CLOCK_FORM.sub("h", said)), spaced(clause.removesuffix(said))
        known = UNIT_WORDS | VAGUE if re.search(OF_TIME, subject) else UNIT_WORDS
        is_of_time = words and (words[0] in PER or not (SECONDS_IN.keys() | VAGUE).isdisjoint(words))
        if is_of_time and _is_only(words, known) and not re.search(ASIDES, subject):
            about = [name for name, pattern in SUBJECTS.items() if re.search(pattern, f"{subject} ")]
            if not about or column.replace("fixed", "setup") in about:
                (own if about else general).append(said)
    return own or general


def pieces_for(captions: list[str]) -> int | None:
    about_pieces = (said for clause, said in _statements(captions) if re.search(r"(?i)qua?n?t|menge|数量|单位", clause))
    return next(filter(None, map(pieces_in, about_pieces)), None)


def zone_for(captions: list[str]) -> tzinfo | None:
    """A zone beside a time of day is only that of the moment when the report was made."""
    for clause in _clauses(captions):
        is_of_times = re.search(r"(?i)\btimes?\b|zone|zeit|时间|时区|\bin\b|\([A-Z/]{3,}", clause)
        if is_of_times and not re.search(r"\d:\d\d", re.sub(r"[+-]\d\d:\d\d", "", clause)):
            capitals = re.findall(r"\b[A-Z]{3,4}\b(?:/[A-Z]+|[+-][\d:]+)?|\b[A-Z][a-z]+/\w+|北京时间", clause)
            if zone := zone_in(" ".join(capitals)):
                return zone
    return None


def names_a_unit(caption: str) -> bool:
    """Whether it may decide how a table is read."""
    of_time = any(time_units_for(column, [caption]) for column in SUBJECTS)
    of_power = not POWER_WORDS.isdisjoint(tokens(caption))
    return bool(of_time or of_power or pieces_for([caption]) or zone_for([caption]))


def _is_only(words: list[str], known: set[str]) -> bool:
    """A number belongs to a unit only after a slash: "Day 2" is no unit."""
    return all(word in known or (word[0].isdigit() and at and words[at - 1] in PER) for at, word in enumerate(words))


def _clauses(captions: list[str]) -> Iterator[str]:
    return (clause.strip(" .") for caption in captions for clause in re.split(r"[;；，]|, |\. | [-–] | and ", caption))


def _statements(captions: list[str]) -> Iterator[tuple[str, str]]:
    return ((clause, said.strip()) for clause in _clauses(captions) for said in SAID.findall(clause))
