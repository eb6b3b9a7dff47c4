"""Calendar weeks, as ISO 8601 counts them."""

import re
from contextlib import suppress
from datetime import date, timedelta

from ..faults import Unreadable, quoted
from ..limits import FIRST_YEAR, LAST_YEAR
from ..table import Cell

MARK = r"(?:kw|cw|wk|week|woche|w|第)\.? ?"
FORMS = [
    re.compile(form)
    for form in (
        rf"(?P<year>20\d\d)[-/. 年]*(?:{MARK})?(?P<week>\d\d?)周?",
        rf"(?:{MARK})?(?P<week>\d\d?)周?(?:[-/., ]+(?P<year>20\d\d|\d\d))?",
    )
]
# A week with no year is the first that is no longer ago than this.
LOOK_BACK = timedelta(weeks=17)


def names_a_week(cell: Cell) -> bool:
    """Whether the cell itself says so, as "KW 3" and "2027-W03" do."""
    return isinstance(cell, str) and bool(re.search(rf"(?i)(?<![a-z]){MARK}\d", cell[:20]))


def monday_of(cell: Cell, today: date, year: int | None = None) -> date:
    text = str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).lower()
    if found := next(filter(None, (form.fullmatch(text) for form in FORMS)), None):
        year = int(found["year"]) if found["year"] else year
        for candidate in [year + 2000 * (year < 100)] if year else range(today.year - 1, today.year + 2):
            with suppress(ValueError, OverflowError):
                monday = date.fromisocalendar(candidate, int(found["week"]), 1)
                if FIRST_YEAR <= candidate <= LAST_YEAR and (year or monday >= today - LOOK_BACK):
                    return monday
    raise Unreadable(f"{quoted(cell)} is not a calendar week", "Write it like 2027-W03, or give a date.")
