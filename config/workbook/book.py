"""A plant's table as a grid of cells for each sheet, and back."""

import re

from ..mistakes import Mistake
from ..names import folded, listed
from ..shorthand import Toml
from .changeovers import Changeovers
from .lines import OWN, lines_of
from .routes import Routes
from .settings import Settings
from .sheet import Entries, Grid, Row, Sheet
from .shop import Machines, Resources, Shifts, Tariff

Book = dict[str, Grid]

# Changeovers are read after the machines that they name.
SHEETS = {
    sheet.name: sheet for sheet in (Settings(), Machines(), Shifts(), Routes(), Changeovers(), Resources(), Tariff())
}
HOMES = {"machines": Machines.name, "calendars": Shifts.name, "resources": Resources.name}
# Mistakes are worded for plant.toml.
REWORDINGS = {rf"add \[{key}\.(.*?)\]": rf"add \1 on the sheet {sheet}" for key, sheet in HOMES.items()} | {
    "^missing; add .*": "missing; fill it in",
    " in quotes|, with no quotes or unit": "",
    "true or false": "yes or no",
    "unlimited = true": "unlimited = yes",
}


def book_of(plant: Toml, earlier: Book | None = None) -> Book:
    """Of an `earlier` workbook, the remarks and the user's own columns and sheets are kept."""
    book, theirs = Book(), dict(earlier or {})
    for name, sheet in SHEETS.items():
        before = lines_of(sheet, theirs.pop(_find(name, theirs) or "", []), Entries())
        own = {_identity(sheet, line.cells): line.own for line in before}
        rows = [own.get(_identity(sheet, row), {}) | row for row in sheet.rows(plant)]
        headings = dict.fromkeys([*sheet.headings(plant), *(heading for cells in own.values() for heading in cells)])
        book[name] = [[*headings], *([row.get(heading, "") for heading in headings] for row in rows)]
    return book | theirs


def entries_of(book: Book) -> Entries:
    entries = Entries()
    found = {name: _find(name, book) for name in SHEETS}
    others = [
        name
        for name, grid in book.items()
        if name not in found.values() and not name.startswith(OWN) and any(any(cells) for cells in grid)
    ]
    for name, sheet in SHEETS.items():
        if written := found[name]:
            sheet.take(list(lines_of(sheet, book[written], entries)), entries)
        elif others:
            remedy = f"if it is one of {listed(others)}, give it its name back, or else add an empty one"
            entries.faults.append(f"there is no sheet {name}; {remedy}")
    remedy = f"move its rows to one of our sheets, or start its name with {OWN} if it is your own"
    entries.unread += [f"sheet {name} is not read; {remedy}" for name in others]
    entries.places.setdefault(("timezone",), f"sheet {Settings.name}, setting timezone")
    entries.places.setdefault(("machines",), f"sheet {Machines.name}, cell A2")
    return entries


def worded(mistake: Mistake, entries: Entries) -> str:
    """A mistake in the table of `entries`, named by its sheet and cell."""
    message = mistake.message
    for pattern, wording in REWORDINGS.items():
        message = re.sub(pattern, wording, message)
    place = entries.place_of(mistake)
    return f"{place}: {message}" if place else str(mistake._replace(message=message))


def _find(name: str, book: Book) -> str | None:
    return next((written for written in book if folded(written) == folded(name)), None)


def _identity(sheet: Sheet, row: Row) -> tuple[str, ...]:
    return tuple(str(row.get(heading, "")) for heading in sheet.naming)
