"""Optional columns whose headings other systems use for other things, and which give way rather than refuse a file."""

from collections.abc import Iterable

from ..faults import Fault, quoted, shown
from ..values.shapes import is_moment, is_number
from .headings import MAPPED
from .layout import Column, Layout

EVERYDAY_WORDS = ("line", "parent", "number", "size", "wait", "transfer", "year", "count", "per")
TEXTS = ("customer", "priority", "notes")
# Spelled just so, these are surely ours.
STEP_KEYS = ("after", "max_wait", "at_once", "per_order", "cooling_after", "cooling_reheat", "cooling_hold_kw")
FIGURES = ("week", "made", "left", "done", "scrap", "remaining", "started", "finished", "duration")
OF_RESOURCES = ("needs", "setup_needs", "holds")
# What makes a list of operations of an order's route.
TERMS = {"quantity": is_number, "due": is_moment}

# The warning for each column that is passed over, by its table's name, its heading and its position.
Misfits = dict[tuple[str, str, int], str]


def key_of(layout: Layout, column: Column) -> tuple[str, str, int]:
    return layout.table.name, column.heading, column.position


def warning_for(column: Column, name: str, cause: str) -> str:
    remedy = f"Correct it, or set {column.mapping('ignore')} in plant.toml."
    if name in TERMS:  # files of orders need that heading
        remedy = "Correct it, or give it another heading."
    return f"{quoted(column.heading)} is not read as {name}: {cause}. {remedy}"


def is_optional(layout: Layout, name: str, has_resources: bool = True) -> bool:
    """Whether the table says enough without it, so that it is passed over if none of its cells fit."""
    if layout.kind in ("link", "action", "price", "power") or layout.rank(name) == MAPPED:
        return False
    if name in ("calendar", "resource"):
        return "machine" in layout.columns and bool(layout.sample(layout.columns["machine"]))
    if name in FIGURES:
        return layout.kind != "progress" or "state" in layout.columns
    return name in (*EVERYDAY_WORDS, *TEXTS, *STEP_KEYS) or (name in OF_RESOURCES and not has_resources)


def is_fragile(layout: Layout, name: str, sets_aside: bool) -> bool:
    """Whether one fault in it passes it over. Where bad rows are set aside, one bad figure is only its row's fault."""
    if not is_optional(layout, name):
        return False
    if name in FIGURES:
        is_the_time = name in ("started", "finished") and "at" not in layout.columns
        return not (sets_aside or is_the_time or layout.kind == "operation")
    return name in (*EVERYDAY_WORDS, *TEXTS) or (name in STEP_KEYS and layout.heading(name) != name)


def misfits_in(layouts: Iterable[Layout], faults: Iterable[Fault], sets_aside: bool, known: Misfits) -> Misfits:
    """The columns without which the file must be read again: they caused faults, or gave their table its kind."""
    causes = {(fault.place.rpartition(", ")[0], fault.column): fault.cause for fault in reversed(list(faults))}
    found: Misfits = {}
    for layout in layouts:
        if layout.kind == "operation":
            found |= {key_of(layout, column): warning for column, warning in layout.passed_over.items()}
        for name, column in layout.columns.items():
            cause = causes.get((layout.table.sheet, shown(column.heading)))
            if cause and (is_fragile(layout, name, sets_aside) or _is_no_term(layout, name)):
                found[key_of(layout, column)] = warning_for(column, name, cause)
    return {key: warning for key, warning in found.items() if key not in known}


def _is_no_term(layout: Layout, name: str) -> bool:
    if layout.kind != "operation" or name not in TERMS or layout.rank(name) == MAPPED:
        return False
    return not any(map(TERMS[name], layout.sample(layout.columns[name])))
