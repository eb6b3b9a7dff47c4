"""Series that have a row for each day and a column for each period, as many meters and markets give them."""

import re

from ..limits import MAX_ROWS, check_size
from ..table import Cell, Line, Table
from ..values.shapes import is_clock, is_moment
from .headings import HEADER_WITHIN

PERIOD = re.compile(
    r"(?i)(?:(?:hour|hr|he|hh|h|q|p|period|stunde) ?0*)?(\d{1,3}[ab]?)(?:\.0)?|\d\d?:\d\d ?- ?\d\d?:\d\d"
)
FEWEST_PERIODS = 23


def unfolded(table: Table) -> Table:
    """As a table with a row for each period; any other table as it is."""
    for index, (number, header) in enumerate(table.lines[:HEADER_WITHIN]):
        periods = {at: label for at, cell in enumerate(header) if (label := _period(cell)) != ""}
        below = [(line, [*cells, *[""] * (len(header) - len(cells))]) for line, cells in table.lines[index + 1 :][:1]]
        if len(set(periods.values())) < FEWEST_PERIODS or not below:
            continue
        others = [at for at in range(min(periods)) if header[at] != "" or below[0][1][at] != ""]
        day = next((at for at in reversed(others) if is_moment(below[0][1][at])), None)
        if day is None or is_moment(header[day]):
            break
        check_size(len(periods) * len(table.lines), MAX_ROWS, "periods")
        labels = list(periods.values())
        are_ends = is_clock(labels[-1]) and re.match(r"0?0:00", str(labels[-1]))
        periods[max(periods)] = "24:00" if are_ends else labels[-1]
        others.remove(day)
        lines: list[Line] = [
            *table.lines[:index],
            (number, [header[day] or "day"]),  # it may name the unit
            (number, ["date", "interval", "value", *(header[at] for at in others)]),
        ]
        for line, cells in table.lines[index + 1 :]:
            cells = [*cells, *[""] * (len(header) - len(cells))]
            beside = [cells[at] for at in others]
            lines += [
                (line, [cells[day], label, cells[at], *beside]) for at, label in periods.items() if cells[at] != ""
            ]
        return Table(lines, table.name, is_unfolded=True)
    return table


def _period(cell: Cell) -> Cell:
    if is_clock(cell):
        return cell
    found = PERIOD.fullmatch(str(cell))
    return (found[1] or found[0]) if found else ""
