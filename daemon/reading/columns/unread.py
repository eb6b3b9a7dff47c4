"""Warnings for the columns that are not read, where they may matter."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..faults import quoted
from ..table import Cell
from ..values.shapes import is_clock, is_date, is_duration, is_moment, is_number
from ..values.words import Status
from .headings import FLAGS, MAPPED, MOMENTS, OURS, spaced
from .layout import Column, Layout
from .vocabulary import ASIDES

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


class Suspect(NamedTuple):
    """A column that changes what the others mean, unless it holds only `neutral`. `cure` is ours, or a sentence."""

    kinds: str
    heading: str
    neutral: str
    consequence: str
    cure: str


STATUS = Status({})
PART_OF_A_DATE = r"^(month|day|monat|tag)$|\b(due|week|kw)\b|termin\b"
ZERO, ONE, STEPS = r"[0.,:]+", r"[01]([.,]0*)?", "route operation"
SUSPECTS = (
    Suspect(
        STEPS,
        r"\b(wait|queue|move|transport|tear ?down|unload|handling)|wartezeit|liegezeit|nebenzeit"
        r"|transportzeit|abruest|等待|转运",
        ZERO + r"|\D*",
        "its time is not planned",
        "wait",
    ),
    Suspect(
        STEPS,
        r"cavit|kavit|nutzen|\bnester|empreinte|穴数|取り?数"
        r"|\b(parts|pcs|pieces) (per|/) (cycle|shot|run)|^(per|je|pro)$",
        ONE + r"|\D*",
        "each time is taken for one piece",
        "per",
    ),
    Suspect(
        STEPS,
        r"efficien|\boee\b|zeitgrad|nutzungsgrad|效率|\bfactor\b|faktor|^hours / time$",
        ONE + r"|100([.,]0*)? ?%?|\D*",
        "the times are taken as they stand",
        "Work it into the times",
    ),
    Suspect(
        STEPS,
        r"\balt(ern\w*)?\b|ausweich|替代",
        ZERO + "|(?i:no|false)",
        "no other machine is planned with",
        "Give each machine of a step a row",
    ),
    Suspect(
        "progress operation", "%|percent|prozent|进度", ZERO + r"%?|\D*", "it reports nothing", "Give pieces as done"
    ),
    Suspect(
        "order",
        r"^(qty |quantity )?(delivered|shipped|produced|geliefert|gefertigt)( qty| quantity)?$",
        ZERO + r"|\D*|.*\d[-./]\d+[-./].*",
        "the whole quantity is planned",
        "made",
    ),
    Suspect(
        "order",
        r"^(balance|rest|open|remaining|outstanding|offen)( qty| quantity)?$",
        r"\D*",
        "the whole quantity is planned",
        "left",
    ),
    Suspect(
        "machine",
        r"repeat|recur|frequency|wiederhol|turnus",
        r"(?i)no|none|never|once|0|false",
        "each state counts once",
        "Give each time a row",
    ),
    Suspect(
        "power",
        r"multiplier|factor$(?<!power factor)|wandler|倍率|乗率",
        ONE,
        "the readings are taken as they stand",
        "Multiply them by it, if they are not yet",
    ),
    Suspect(
        "price", r"(?<!/ )(?<!per )\b[km]wh?$", ZERO, "only the prices are", "Send readings in a file of their own"
    ),
)


def lacking(layout: Layout) -> Iterator[str]:
    """The columns that matter and have no values."""
    for name, (stand_ins, _) in DEFAULTS.get(layout.kind, {}).items():
        if not any(layout.sample(layout.columns[ours]) for ours in (name, *stand_ins) if ours in layout.columns):
            yield name


def warn_of_unread(layout: Layout) -> None:
    untold = [column for column in layout.unread() if not _warn_if_suspect(layout, column)]

    def warn(name: str, shape: Callable[[Cell], bool], consequence: str, telltale: str = "(?!)") -> None:
        able = [column for column in untold if name != "setup" or not re.search(ASIDES, spaced(column.heading))]
        for column in [
            column
            for column in able
            if (re.search(telltale, spaced(column.heading)) and layout.sample(column)) or layout.holds(column, shape)
        ][:3]:
            untold.remove(column)
            label = quoted(column.heading) if column.heading else f"column {column.position + 1}"
            remedy = f"Set {column.choices(name)}." if column.heading else f"If it is {name}, give it that heading."
            layout.warn(f"{label} is not read, so {consequence}. {remedy}")

    for name in sorted(lacking(layout), key=lambda name: name not in MOMENTS):
        consequence = DEFAULTS[layout.kind][name][1]
        if name in MOMENTS:
            warn(
                name, lambda cell: is_date(cell) or is_clock(cell) or _is_day_number(cell), consequence, PART_OF_A_DATE
            )
        elif name == "quantity":
            warn(name, is_number, consequence)
        elif name == "setup":
            warn(name, is_duration, consequence)
        if name == "until":
            warn("duration", is_duration, consequence)
    if layout.kind == "order" and layout.columns.keys().isdisjoint(("status", *FLAGS)):
        untold = [c for c in untold if {STATUS.find(str(cell)) for cell in layout.sample(c)} & {"done", "cancelled"}]
        warn("status", lambda cell: bool(STATUS.find(str(cell))), "every order is open")


def _warn_if_suspect(layout: Layout, column: Column) -> bool:
    heading, words = quoted(column.heading), spaced(column.heading)
    if layout.kind == "order" and column.claims.get("after") in (MAPPED, OURS) and layout.sample(column):
        layout.warn(f"{heading} is not read among orders. Send order and after in a file of their own.")
        return True
    for kinds, pattern, neutral, consequence, cure in SUSPECTS:
        if layout.kind in kinds.split() and re.search(pattern, words):
            if not all(re.fullmatch(neutral, str(cell)) for cell in layout.sample(column)):
                otherwise = f"{cure}, or set {column.mapping('ignore')} in plant.toml"
                layout.warn(
                    f"{heading} is not read, so {consequence}. "
                    f"{otherwise if ' ' in cure else f'Set {column.choices(cure)}'}."
                )
            return True
    return False


def _is_day_number(cell: Cell) -> bool:
    """A date that has lost its format in Excel, or 20270131."""
    return is_moment(cell) and bool(re.fullmatch(r"(4[5-9]|5\d)\d{3}(\.\d+)?|20[23]\d{5}(\.0)?", str(cell)))
