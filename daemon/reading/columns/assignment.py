"""Decides which of a table's columns is which of ours, and accounts for the others."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial

from ....config.names import nearest
from ..faults import Fault, Refused, quoted, shown
from ..table import Cell
from ..values.shapes import is_clock, is_duration, is_moment, is_number
from ..values.words import Names, bare
from .cells import states_of
from .companions import attach_clocks, attach_units, attach_zones
from .headings import GUESSED, LOOSE, MOMENTS, spaced, stem
from .kind import KINDS, REQUIRED, columns_of
from .layout import Column, Layout
from .unread import lacking, time_of_report
from .vocabulary import ASIDES, PLANNED, TELLTALES

NEAR_MISS = 0.85
# A misspelling of one of these is refused, and so are two columns that could each be it.
ESSENTIAL = """order product quantity release due due_latest deadline revenue optional late_cost early_cost quote_cost
    status machine state from until speed step at time fixed setup run kw family action done""".split()  # noqa: SIM905
KNOWN_BY_CELLS = {
    "order": ["product"],
    "route": ["machine", "product"],
    "operation": ["machine"],
    "machine": ["state"],
    "progress": ["state"],
}
Knows = Callable[[str], object]


def assign_columns(layout: Layout, names: Mapping[str, Names], statuses: Mapping[str, str]) -> None:
    """Fills in `layout.columns`, for any kind but a series. `names` are the site's machines and products."""
    knows: dict[str, Knows] = {name: known.has for name, known in names.items()}
    knows["state"] = states_of(layout.kind, statuses).find
    _claim_report_times(layout)
    attach_clocks(layout)
    _narrow_claims(layout, knows["state"])
    faults = list(_choose(layout))
    if "step" not in layout.columns and "number" in layout.columns:
        _take(layout, "step", layout.columns.pop("number"), LOOSE)
    faults += _misspelled(layout)
    for name in lacking(layout):
        faults += _guess(layout, name)
    _guess_by_cells(layout, knows)
    if faults := faults or list(_missing(layout)):
        raise Refused(faults, preview=layout.preview())
    attach_zones(layout)
    attach_units(layout)


def _narrow_claims(layout: Layout, is_state: Knows) -> None:
    """What a heading means depends on the kind of table too."""
    days = [column.beside["day"] for column in layout.found if "day" in column.beside]
    has_at = any("at" in column.claims and column not in days for column in layout.found)
    # A plain Start or End may be a plan's. Beside a state or pieces, and with no other time, it is a report's.
    has_report_times = (
        layout.kind == "progress"
        and not has_at
        and any(
            column.claims.keys() & {"state", "step_state", "done", "scrap", "left", "remaining"}
            or layout.holds(column, partial(_is_word, is_state))
            for column in layout.found
        )
    )
    for column in layout.found:
        claims = column.claims
        if "step_state" in claims and layout.kind in ("progress", "operation"):
            claims.setdefault("state", claims["step_state"])
        if layout.kind == "operation" and "state" in claims:
            claims.pop("status", None)
        for name in ("started", "finished"):
            if claims.get(name) == LOOSE and not has_report_times:
                del claims[name]


def _claim_report_times(layout: Layout) -> None:
    """Any word for a start or an end may be a report's."""
    for column in layout.found if layout.kind == "progress" else ():
        for name, plain in (("started", "from"), ("finished", "until")):
            if plain in column.claims and "at" not in column.claims and _holds_past_times(layout, column):
                column.claims.setdefault(name, LOOSE)


def _holds_past_times(layout: Layout, column: Column) -> bool:
    is_planned = re.search(PLANNED, spaced(column.heading))
    return not is_planned and layout.holds(column, lambda cell: is_moment(cell) or is_clock(cell))


def _choose(layout: Layout) -> Iterator[Fault]:
    def surest(name: str) -> int:
        return min((column.claims[name] for column in layout.found if name in column.claims), default=GUESSED)

    for name in sorted(columns_of(layout.kind), key=lambda name: (surest(name), name == "per")):
        able = [column for column in layout.found if name in column.claims and column not in layout.columns.values()]
        able = [column for column in able if len(able) == 1 or layout.sample(column)] or able
        if best := [column for column in able if column.claims[name] == min(other.claims[name] for other in able)]:
            layout.columns[name] = best[0]
            yield from _merge(layout, name, best[1:] if name in ESSENTIAL else [])


def _take(layout: Layout, name: str, column: Column, rank: int) -> None:
    layout.columns[name], column.claims[name] = column, rank


def _merge(layout: Layout, name: str, rivals: list[Column]) -> Iterator[Fault]:
    """Two columns that are equally likely to be one of ours must agree, or be spellings of one JSON key."""
    kept, complete_each_other = layout.columns[name], layout.table.noun == "item"
    for rival in rivals:
        rival.is_ignored = True
        for _, cells in layout.lines:
            if complete_each_other and cells[kept.position] == "":
                cells[kept.position] = cells[rival.position]
            if cells[rival.position] not in (cells[kept.position], *[""] * complete_each_other):
                choose = f", or choose in plant.toml: {kept.mapping(name)}" * (kept.heading != rival.heading)
                cause = f"{quoted(kept.heading)} and {quoted(rival.heading)} could each be {name}, and they differ"
                yield Fault(layout.header_place, "", cause, f"Remove one{choose}.")
                break


def _misspelled(layout: Layout) -> Iterator[Fault]:
    absent = [name for name in columns_of(layout.kind) if name in ESSENTIAL and name not in layout.columns]
    spellings = {bare(name): name for name in absent if len(name) > 3 and name != "done"}
    for column in layout.unread():
        if not column.claims and (near := nearest(stem(column.heading), spellings, NEAR_MISS)):
            name, column.is_ignored = spellings.pop(near), True
            cause, remedy = f"this looks like {name}, but may not be", f"Rename it, or set {column.choices(name)}."
            yield Fault(layout.header_place, shown(column.heading), cause, remedy)


def _guess(layout: Layout, name: str) -> Iterator[Fault]:
    """Reads a column whose heading suggests this one and whose cells fit, and says so."""
    shape = is_moment if name in MOMENTS else is_number if name == "quantity" else is_duration
    suggested = [
        column
        for column in (layout.unread() if name not in layout.columns else ())
        if re.search(TELLTALES[name], spaced(column.heading))
        and not re.search(ASIDES, spaced(column.heading))
        and not column.claims.keys() & {"made", "done", "scrap", "per"}
        and (layout.holds(column, shape) or (layout.holds(column, is_clock) and name in MOMENTS))
    ]
    if name == "at" and len(suggested) > 1:  # a start and an end are no rivals
        suggested = [column for column in suggested if time_of_report(column) == "at"]
    if len(suggested) == 1:
        _take_as_a_guess(layout, name, suggested[0])
    elif suggested:
        cause = f"{' and '.join(quoted(column.heading) for column in suggested[:4])} could each be {name}"
        yield Fault(layout.header_place, "", cause, f"Choose in plant.toml: {suggested[0].mapping(name)}.")


def _guess_by_cells(layout: Layout, knows: Mapping[str, Knows]) -> None:
    """Under any heading, a column that is needed is known by its names of machines, products or states."""
    for name in KNOWN_BY_CELLS.get(layout.kind, ()):
        if name in layout.columns or (layout.kind, name, "order" in layout.columns) == ("route", "product", True):
            continue
        known = knows.get(name, lambda _: False)
        able = [c for c in layout.unread() if c.heading and layout.holds(c, partial(_is_word, known))]
        if len(able) == 1:
            _take_as_a_guess(layout, name, able[0])


def _is_word(known: Knows, cell: Cell) -> bool:
    """A number may be a name by chance."""
    return isinstance(cell, str) and not is_number(cell) and bool(known(cell))


def _take_as_a_guess(layout: Layout, name: str, column: Column) -> None:
    _take(layout, name, column, GUESSED)
    layout.warn(f"{quoted(column.heading)} is read as {name}, which is a guess. Set {column.choices(name)}.")


def _missing(layout: Layout) -> Iterator[Fault]:
    for name, *others in REQUIRED[layout.kind]:
        if layout.columns.keys().isdisjoint((name, *others)):
            cause = f"these look like {KINDS[layout.kind]}, which need a column {name}"
            remedy = f'Add it, or say which it is in plant.toml: import.columns = {{ "Its heading" = "{name}" }}.'
            for column in layout.unread() if layout.kind == "progress" and name == "state" else ():
                if (time := time_of_report(column)) != "at" and _holds_past_times(layout, column):
                    remedy += f" If {quoted(column.heading)} is no plan, {column.in_these_files(time)}."
            if "step" in layout.columns and "order" in layout.columns:
                remedy += f" If they are orders, set {layout.columns['step'].mapping('ignore')}."
            yield Fault(layout.header_place, "", cause, remedy)
