"""What a number format adds to the meaning of a number."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import cache, partial
from typing import Any

# A row, a column, and the cell to put there. A number with a unit is a pair.
Correction = tuple[int, int, Any]

BUILT_IN = {9: "0%", 10: "0.00%", 18: "h:mm AM/PM", 19: "h:mm:ss AM/PM", 20: "h:mm", 21: "h:mm:ss", 22: "m/d/yy h:mm"}
BUILT_IN |= {45: "mm:ss", 46: "[h]:mm:ss", 47: "mm:ss.0"}
PIECE = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[(?![hms]+\])[^\]]*\]|[_*].|(general|.)', re.IGNORECASE)
DAY = 86400


@cache
def reading_of(code: str, from_1904: bool) -> Callable[[float], Any] | None:
    """How to read a number of this format. It may give None, as this does, where the number alone says it all."""
    pieces = _pieces(code)
    signs = "".join(text for text, is_literal in pieces if not is_literal).lower()
    if re.search("[dy]", signs):
        return partial(_midnight, from_1904) if "h" in signs else None
    if "h" in signs:
        return _span if "s" in signs else _hours_and_minutes
    if "s" in signs:
        return lambda days: (round(days * DAY, 3), "s")
    if "%" in signs:
        return lambda share: (round(share * 100, 9), "%")
    if "m" in signs or signs.endswith(","):  # a month; or thousands that are only shown so
        return (lambda days: (round(days * DAY, 3), "s")) if "[" in signs else None
    unit = "".join(text for text, is_literal in pieces if is_literal).strip(" -+()")
    if re.fullmatch("00+", signs):
        return partial(_digits, pieces, unit)
    return (lambda value: (value, unit)) if re.search(r"[^\W\d]|[$€£¥]", unit) else None


def _pieces(code: str) -> list[tuple[str, bool]]:
    """The format of positive numbers, as pieces that are shown as they stand or are not."""
    pieces = []
    for quoted, escaped, currency, sign in PIECE.findall(code):
        if sign == ";":
            break
        if sign.lower() == "general":
            pieces.append(("#", False))
        else:
            pieces.append((quoted or escaped or currency or sign, not re.match(r"[0#?.,%@\[\]dyhmseDYHMSE]", sign)))
    return pieces


def _midnight(from_1904: bool, days: float) -> datetime | None:
    epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
    return epoch + timedelta(days=days) if days.is_integer() and 0 < days < 2e6 else None


def _span(days: float) -> timedelta | None:
    """Larger numbers are moments, of which only the time is shown."""
    return timedelta(seconds=round(days * DAY, 3)) if 0 <= days < 1000 else None


def _hours_and_minutes(days: float) -> str | timedelta | None:
    """As it was typed, since a heading may say that 1:30 is minutes and seconds."""
    span = _span(days)
    if span is None or span.total_seconds() % 60:
        return span
    return "{}:{:02}".format(*divmod(int(span.total_seconds()) // 60, 60))


def _digits(pieces: list[tuple[str, bool]], unit: str, value: float) -> Any:
    """An id such as 007 or WO-0007."""
    if not value.is_integer() or not 0 <= value < 1e15:
        return (value, unit) if unit else None
    places = [index for index, (_, is_literal) in enumerate(pieces) if not is_literal]
    digits, texts = str(int(value)).zfill(len(places)), [text for text, _ in pieces]
    spare = len(digits) - len(places)
    for index, digit in zip(places, [digits[: spare + 1], *digits[spare + 1 :]], strict=True):
        texts[index] = digit
    return "".join(texts).strip()
