"""Warnings for the columns that are not read, where they may matter."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ....config.plant import Plant
from ..faults import quoted
from ..table import Cell
from ..values.shapes import is_clock, is_date, is_duration, is_moment, is_number
from ..values.words import Names, Status
from .cells import states_of
from .headings import FLAGS, MAPPED, MOMENTS, OURS, spaced
from .layout import Column, Layout
from .vocabulary import ASIDES, LABELS, PLANNED, TELLTALES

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


# Our column that is missing, what follows from that, and whether an unread column may be it.
Gap = tuple[str, str, Callable[[Column], bool]]
HAPPENED = r"\b(actual|act|real|made|done|built|booked|reported|complete\w*)\b|^ist|gefertigt|gemeldet|实际"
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


def time_of_report(column: Column) -> str:
    """Which of a report's times its heading suggests."""
    words = spaced(column.heading)
    if re.search(TELLTALES["from"] + r"|\bin$|anfang|kommt", words):
        return "started"
    return "finished" if re.search(TELLTALES["until"] + r"|\b(out|stop\w*)\b|^end|geht", words) else "at"


def warn_of_unread(layout: Layout, plant: Plant) -> None:
    untold = [column for column in layout.unread() if not _warn_if_suspect(layout, column)]
    for name, consequence, may_be_it in (*_defaults(layout), *_gaps(layout, plant)):
        for column in list(filter(may_be_it, untold))[:3]:
            untold.remove(column)
            ours = time_of_report(column) if (layout.kind, name) == ("progress", "at") else name
            label = quoted(column.heading) if column.heading else f"column {column.position + 1}"
            remedy = f"Set {column.choices(ours)}." if column.heading else f"If it is {ours}, give it that heading."
            if column.claims and layout.kind in ("progress", "action"):
                remedy = f"To read it, {column.in_these_files(ours)}."
            layout.warn(f"{label} is not read, so {consequence}. {remedy}")


def _defaults(layout: Layout) -> Iterator[Gap]:
    def holds_times(column: Column) -> bool:
        return (_says(column, PART_OF_A_DATE) and bool(layout.sample(column))) or layout.holds(column, _is_time)

    for name in sorted(lacking(layout), key=lambda name: name not in MOMENTS):
        consequence = DEFAULTS[layout.kind][name][1]
        if name in MOMENTS:
            yield name, consequence, holds_times
        elif name == "quantity":
            yield name, consequence, lambda column: layout.holds(column, is_number)
        elif name == "setup":
            yield name, consequence, lambda column: not _says(column, ASIDES) and layout.holds(column, is_duration)
        if name == "until":
            yield "duration", consequence, lambda column: layout.holds(column, is_duration)


def _gaps(layout: Layout, plant: Plant) -> Iterator[Gap]:
    """What a table may do without, unless it seems to be there under another heading."""
    kind, statuses = layout.kind, plant.spelling.statuses

    def lacks(*names: str) -> bool:
        return not any(layout.sample(layout.columns[name]) for name in names if name in layout.columns)

    def has_words(find: Callable[[str], object], *meanings: object) -> Callable[[Column], bool]:
        return lambda column: any(isinstance(cell, str) and find(cell) in meanings for cell in layout.sample(column))

    def counts(column: Column) -> bool:
        return (
            layout.holds(column, is_number) and not _says(column, LABELS) and any(map(_is_some, layout.sample(column)))
        )

    def holds_times(column: Column) -> bool:
        return layout.holds(column, _is_time) and not _says(column, PLANNED)

    if kind in ("progress", "operation") and lacks("state", "closed"):
        events = has_words(states_of(kind, statuses).find, "started", "paused", "finished", "scrapped", "cancelled")
        yield "state", "the states in it are not reported", events
    if kind == "order" and lacks("status", *FLAGS):
        yield "status", "every order is open", has_words(Status(statuses).find, "done", "cancelled")
    if kind in ("progress", "action") and lacks("machine"):
        yield "machine", "each step stays on its planned machine", has_words(Names("", plant.machines).has, True)
    if kind == "action" and lacks("at"):
        yield "at", "no action has a time", lambda column: layout.holds(column, _is_time)
    if kind == "machine" and not lacks("resource") and lacks("count") and plant.resources:
        yield "count", "each row is for one of a crew or tool", counts
    for name in ("started", "finished") if kind in ("progress", "operation") else ():
        if lacks(name):
            yield (
                name,
                f"it does not say when a step {name}",
                lambda column, name=name: (  # type: ignore[misc]
                    time_of_report(column) == name
                    and holds_times(column)
                    and (kind == "progress" or _says(column, HAPPENED))
                ),
            )
    if kind == "progress" and lacks("done", "left"):
        yield "done", "no pieces are counted as done", counts
    if kind == "operation" and lacks("done", "left"):
        yield "done", "no pieces are counted as done", lambda column: counts(column) and _says(column, HAPPENED)
    for name in ("at", "from", "until") if kind in ("progress", "machine", "action") else ():
        if not lacks(name) and not layout.columns[name].beside and layout.holds(layout.columns[name], _is_bare_date):
            yield name, "the dates have no time of day", lambda column: layout.holds(column, is_clock)


def _says(column: Column, words: str) -> bool:
    return bool(re.search(words, spaced(column.heading)))


def _is_time(cell: Cell) -> bool:
    return is_date(cell) or is_clock(cell) or _is_day_number(cell)


def _is_bare_date(cell: Cell) -> bool:
    return is_date(cell) and ":" not in str(cell)


def _is_some(cell: Cell) -> bool:
    return not re.fullmatch(ZERO, str(cell))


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
