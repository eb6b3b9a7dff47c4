"""Finds a table's header, and what each column could be by its heading and its cells."""

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise, zip_longest

from ....config.names import folded, listed
from ....config.spelling import IGNORE, split_mapping
from ..faults import Refused, quoted
from ..table import Cell, Line, Table
from ..values.shapes import is_bare_number, is_clock, is_date, is_duration, is_moment, is_number
from ..values.words import tokens
from .captions import is_unit
from .cells import YES_NO
from .headings import (
    DURATIONS,
    FLAGS,
    HEADER_WITHIN,
    LOOSE,
    MAPPED,
    MOMENTS,
    PER_ENERGY,
    PIECES,
    POWER_WORDS,
    POWERS,
    WEAK,
    meanings,
    recognised,
)
from .kind import REPORTS, kind_of
from .layout import MAX_CAPTION_LENGTH, Column, Layout
from .misfits import Misfits, key_of
from .systems import apply_habits

# The heading of the column that is added to rows set aside.
CAUSE = "cause and remedy"
SHAPES: dict[str, Callable[[Cell], bool]] = {
    **dict.fromkeys(MOMENTS, lambda cell: is_moment(cell) or is_clock(cell)),
    **dict.fromkeys(DURATIONS, is_duration),
    **dict.fromkeys((*PIECES, *POWERS, "number"), is_number),
    **dict.fromkeys(FLAGS, lambda cell: YES_NO.find(str(cell).removesuffix(".0")) is not None),
    "unit": lambda cell: not is_bare_number(cell),
}
# Even a loose heading must fit its cells to be one of these.
PARTICULAR = ("started", "finished", "done", "scrap", "per", "number", "duration", *POWERS)


def find_layout(table: Table, mapped: Mapping[str, str], misfits: Misfits | None = None) -> Layout:
    """Its kind is empty if its headings make none."""
    index = _header_index(table, mapped)
    number, header = table.lines[index]
    headings, below = [str(cell) for cell in header], index + 1
    if table.noun != "item":
        below += _take_subheadings(headings, table.lines[below : below + 1], mapped)
        below += _take_units(headings, table.lines[below : below + 1])
        _take_units(headings, table.lines[:index][-1:])
    lines = [line for line in table.lines[below:] if line[1] != header and not _is_rule(line[1])]
    for _, cells in lines:
        if len(cells) < len(headings):
            cells += [""] * (len(headings) - len(cells))
    found = [_column(at, *both, mapped) for at, both in enumerate(zip_longest(headings, header, fillvalue=""))]
    captions = [table.name, *(_caption(cells) for _, cells in table.lines[:index])]
    layout = Layout(table, table.place(number), lines, found, captions)
    _take_hints(layout)
    for column in found:
        if misfits and key_of(layout, column) in misfits:
            layout.pass_over(column, misfits[key_of(layout, column)])
        _drop_misfits(layout, column)
    apply_habits(layout)
    _claim_plain_values(layout)
    layout.kind = kind_of(column.claims for column in layout.found if column.heading) or ""
    return layout


def unrecognised(layout: Layout) -> Refused:
    headings = listed([quoted(column.heading) for column in layout.found if column.heading])
    remedy = (
        "Orders need the column order; machine states machine and state; progress order, step and state; routes "
        "product, step, machine and time; prices from and price. Rename the headings, or say what they mean in "
        'the dashboard under Files, or in plant.toml: import.columns = { "Their heading" = "order" }.'
    )
    remedy += " A hidden sheet is not read." * bool(layout.table.sheet)
    return layout.refusal(None, f"the headings {headings} are those of no kind of file", remedy)


def _header_index(table: Table, mapped: Mapping[str, str]) -> int:
    """The line with the most headings that we know; with hardly any, the first of the widest."""
    top = [cells for _, cells in table.lines[: 1 if table.noun == "item" else HEADER_WITHIN]]
    known = [recognised(cells, mapped) for cells in top]
    # A row of data may have a word or two that could be headings.
    known = [0 if 0 < n < 3 and any(map(is_date, cells)) else n for n, cells in zip(known, top, strict=True)]
    tied = [index for index, count in enumerate(known) if count == max(known)]
    best = next((index for index in tied if known[index] and not all(map(_could_be_a_title, top[index]))), tied[0])
    if best and known[best - 1] > 1 and _are_subheadings(top[best], top[best - 1]):
        return best - 1
    if known[best] > 1 or kind_of(meanings(cell, mapped) for cell in top[best]):
        return best
    return max(range(len(top)), key=lambda index: len(top[index]) - top[index].count(""))


def _could_be_a_title(cell: Cell) -> bool:
    """As in a line "Unit, kWh" above the table."""
    return is_unit(str(cell)) or meanings(cell, {}).keys() <= {"unit"}


def _are_subheadings(cells: Sequence[Cell], above: Sequence[Cell]) -> bool:
    """Headings such as Ordered and Open, under a Quantity that spans both."""
    pairs = list(zip_longest(above, cells, fillvalue=""))
    are_words = all(isinstance(cell, str) and not re.search(r"\d", cell) for cell in cells)
    spans = any(left[0] and left[1] and right[1] and not right[0] for left, right in pairwise(pairs))
    return are_words and spans and any(upper and lower in ("", upper) for upper, lower in pairs[:1])


def _take_subheadings(headings: list[str], neighbour: list[Line], mapped: Mapping[str, str]) -> bool:
    if not (neighbour and _are_subheadings(neighbour[0][1], headings)):
        return False
    group, pairs = "", list(zip_longest(headings, map(str, neighbour[0][1]), fillvalue=""))
    headings.clear()
    for upper, lower in pairs:
        group = upper or group
        forms = [f"{group} {lower}", f"{lower} {group}", lower] if lower not in ("", upper) else [upper]
        headings.append(next((form for form in forms if meanings(form, mapped)), forms[0]))
    return True


def _take_units(headings: list[str], neighbour: list[Line]) -> bool:
    """Some tables give the units in a line of their own, next to the header."""
    for _, cells in neighbour:
        units = {at: str(cell).strip("()[]") for at, cell in enumerate(cells) if cell not in ("", "-")}
        if units and 0 not in units and max(units) < len(headings) and all(map(is_unit, units.values())):
            headings[:] = [f"{text} ({units[at]})" if at in units else text for at, text in enumerate(headings)]
            return True
    return False


def _column(position: int, heading: str, written: Cell, mapped: Mapping[str, str]) -> Column:
    """`written` is the heading without a unit from the line next to it."""
    mapping = mapped.get(folded(heading)) or mapped.get(folded(str(written)), "")
    name, stated = split_mapping(mapping)
    claims = meanings(heading, {folded(heading): mapping} if mapping else {})
    return Column(position, heading, claims, stated, is_ignored=name == IGNORE, written=str(written))


def _caption(cells: list[Cell]) -> str:
    return re.sub(r"([:：=]);", r"\1", "; ".join(str(cell)[:MAX_CAPTION_LENGTH] for cell in cells[:20] if cell != ""))


def _is_rule(cells: list[Cell]) -> bool:
    """A line of dashes, as reports draw below their header."""
    return str(cells[0])[:1] in "-=" and not "".join(map(str, cells)).strip("-=+ ")


def _take_hints(layout: Layout) -> None:
    for column in [column for column in layout.found if column.heading.startswith(CAUSE)]:
        layout.is_correction = True
        layout.hints |= set(column.heading.removeprefix(CAUSE).strip(" ()").split(" + "))
        column.claims, column.is_ignored = {}, True
        for _, cells in layout.lines:
            cells[column.position] = ""


def _claim_plain_values(layout: Layout) -> None:
    """In a series, a column headed Value holds what its unit says."""
    plain = [column for column in layout.found if "value" in column.claims]
    if plain and not any(column.claims.keys() & {"price", "product", "machine", *POWERS} for column in layout.found):
        units = (str(cell) for column in layout.found if "unit" in column.claims for cell in layout.sample(column))
        said = " ".join([plain[0].heading, *units, *map(str, layout.sample(plain[0])[:1]), *layout.captions])
        if PER_ENERGY.search(said) or re.search(r"(?i)price|preis|prix|precio|电价", said):
            plain[0].claims = {"price": WEAK}
        elif not POWER_WORDS.isdisjoint(tokens(said)) or layout.table.is_unfolded:
            plain[0].claims = {"metered_kw": WEAK}


def _drop_misfits(layout: Layout, column: Column) -> None:
    claims = column.claims
    doubtful = [name for name, rank in claims.items() if rank >= (LOOSE if name in PARTICULAR else WEAK)]
    for name in doubtful:
        if name in SHAPES and layout.sample(column) and not layout.holds(column, SHAPES[name]):
            del claims[name]
    if any(name in claims and not all(map(SHAPES[name], layout.sample(column))) for name in FLAGS):
        column.claims = claims = {name: rank for name, rank in claims.items() if name not in FLAGS or rank == MAPPED}
    # "Time" is how long, or when.
    if {"time", "at"} <= claims.keys() and any(other.claims.keys() & {"state", *REPORTS} for other in layout.found):
        has_day = any("at" in other.claims and layout.holds(other, is_moment) for other in layout.found)
        if layout.holds(column, is_date) or (has_day and layout.holds(column, is_clock)):
            del claims["time"]
