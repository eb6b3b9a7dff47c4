"""Decides which of a table's columns is which of ours, and accounts for the others."""

import re
from collections.abc import Callable, Iterator

from ....config.names import nearest
from ..faults import Fault, Refused, quoted, shown
from ..table import Cell
from ..values.shapes import is_clock, is_date, is_duration, is_moment, is_number
from ..values.words import bare
from .companions import attach_clocks, attach_units, attach_zones
from .headings import GUESSED, LOOSE, MAPPED, MOMENTS, OURS, spaced, stem
from .kind import KINDS, REQUIRED, columns_of
from .layout import Column, Layout
from .vocabulary import ASIDES, TELLTALES

NEAR_MISS = 0.85
# A misspelling of one of these is refused, and so are two columns that could each be it.
ESSENTIAL = """order product quantity release due due_latest deadline revenue optional late_cost early_cost quote_cost
    status machine state from until speed step at time fixed setup run kw family action done""".split()  # noqa: SIM905
# The columns whose absence changes a plan, each with those that can stand in for it and what happens without any.
ORDER_DEFAULTS = {
    "quantity": (("left",), "every quantity is 1"),
    "due": (("due_latest", "deadline", "week"), "the orders have no due date"),
}
ROUTE_DEFAULTS = {"setup": (("fixed",), "the steps have no setup time"), "time": ((), "")}
DEFAULTS: dict[str, dict[str, tuple[tuple[str, ...], str]]] = {
    "order": ORDER_DEFAULTS,
    "route": ROUTE_DEFAULTS,
    "operation": ROUTE_DEFAULTS | ORDER_DEFAULTS,
    "machine": {"from": ((), "each state begins now"), "until": (("duration",), "no state has an end")},
    "progress": {"at": (("started", "finished"), "each report counts from now")},
}


def assign_columns(layout: Layout) -> None:
    """Fills in `layout.columns`, for any kind but a series."""
    attach_clocks(layout)
    _narrow_claims(layout)
    faults = list(_choose(layout))
    if "step" not in layout.columns and "number" in layout.columns:
        _take(layout, "step", layout.columns.pop("number"), LOOSE)
    faults += _misspelled(layout)
    for name in _lacking(layout):
        faults += _guess(layout, name)
    if faults := faults or list(_missing(layout)):
        raise Refused(faults, preview=layout.preview())
    attach_zones(layout)
    attach_units(layout)
    _warn_of_unread(layout)


def _narrow_claims(layout: Layout) -> None:
    """What a heading means depends on the kind of table too."""
    has_at = any("at" in column.claims for column in layout.found)
    says_state = any(column.claims.keys() & {"state", "step_state"} for column in layout.found)
    for claims in (column.claims for column in layout.found):
        if "step_state" in claims and layout.kind in ("progress", "operation"):
            claims.setdefault("state", claims["step_state"])
        if layout.kind == "operation" and "state" in claims:
            claims.pop("status", None)
        # A plain Start or End may be a plan's. Beside a state, and with no other time, it is a report's.
        if layout.kind == "operation" or has_at or not says_state:
            for name in ("started", "finished"):
                if claims.get(name) == LOOSE:
                    del claims[name]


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


def _lacking(layout: Layout) -> Iterator[str]:
    """The columns that matter and have no values."""
    for name, (stand_ins, _) in DEFAULTS.get(layout.kind, {}).items():
        if not any(layout.sample(layout.columns[ours]) for ours in (name, *stand_ins) if ours in layout.columns):
            yield name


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
    if len(suggested) == 1:
        _take(layout, name, column := suggested[0], GUESSED)
        layout.warn(f"{quoted(column.heading)} is read as {name}, which is a guess. Set {column.choices(name)}.")
    elif suggested:
        cause = f"{' and '.join(quoted(column.heading) for column in suggested[:4])} could each be {name}"
        yield Fault(layout.header_place, "", cause, f"Choose in plant.toml: {suggested[0].mapping(name)}.")


def _missing(layout: Layout) -> Iterator[Fault]:
    for name, *others in REQUIRED[layout.kind]:
        if layout.columns.keys().isdisjoint((name, *others)):
            cause = f"these look like {KINDS[layout.kind]}, which need a column {name}"
            remedy = f'Add it, or say which it is in plant.toml: import.columns = {{ "Its heading" = "{name}" }}.'
            if "step" in layout.columns and "order" in layout.columns:
                remedy += f" If they are orders, set {layout.columns['step'].mapping('ignore')}."
            yield Fault(layout.header_place, "", cause, remedy)


def _warn_of_unread(layout: Layout) -> None:
    told: set[Column] = set()

    def warn(name: str, shape: Callable[[Cell], bool], consequence: str) -> None:
        for column in [column for column in layout.unread() if column not in told and layout.holds(column, shape)][:3]:
            told.add(column)
            label = quoted(column.heading) if column.heading else f"column {column.position + 1}"
            remedy = f"Set {column.choices(name)}." if column.heading else f"If it is {name}, give it that heading."
            layout.warn(f"{label} is not read, so {consequence}. {remedy}")

    for name in sorted(_lacking(layout), key=lambda name: name not in MOMENTS):
        consequence = DEFAULTS[layout.kind][name][1]
        if name in MOMENTS:
            warn(name, lambda cell: is_date(cell) or is_clock(cell) or _is_day_number(cell), consequence)
        elif name == "quantity":
            warn(name, is_number, consequence)
        elif name == "setup":
            warn(name, is_duration, consequence)
        if name == "until":
            warn("duration", is_duration, consequence)
    for column in (column for column in layout.unread() if column not in told and layout.sample(column)):
        if layout.kind in ("route", "operation") and _is_other_work(layout, column):
            layout.warn(
                f"{quoted(column.heading)} is not read, so its time is not planned. Set {column.choices('wait')}."
            )
        elif layout.kind == "order" and column.claims.get("after") in (MAPPED, OURS):
            layout.warn(
                f"{quoted(column.heading)} is not read among orders. Send order and after in a file of their own."
            )


def _is_day_number(cell: Cell) -> bool:
    """A date that has lost its format in Excel, or 20270131."""
    return is_moment(cell) and bool(re.fullmatch(r"(4[5-9]|5\d)\d{3}(\.\d+)?|20[23]\d{5}(\.0)?", str(cell)))


def _is_other_work(layout: Layout, column: Column) -> bool:
    pattern = r"\b(wait|queue|move|transport|tear ?down)|wartezeit|liegezeit|transportzeit|abruest|等待|转运"
    takes_time = any(is_duration(cell) and str(cell).strip("0.,:") for cell in layout.sample(column))
    return takes_time and bool(re.search(pattern, spaced(column.heading)))
