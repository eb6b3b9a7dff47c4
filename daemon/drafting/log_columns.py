"""The columns of a log of past production, which the inbox has no kind of file for."""

import re
from datetime import time

from ..reading.columns.companions import attach_clocks, attach_units, attach_zones
from ..reading.columns.headings import GUESSED, LOOSE, MAPPED, WEAK, spaced
from ..reading.columns.layout import Column, Layout
from ..reading.values.shapes import is_clock, is_number
from .telltales import NOT_WHAT_HAPPENED, fits, guesses
from .unknown_logs import guess_by_cells

# Where two columns are equally sure of each, the earlier is served first. `time` is how long the work took.
LOG_COLUMNS = (
    *("order", "product", "machine", "number", "step", "started", "finished", "at", "setup", "time"),
    *("done", "quantity", "scrap", "state", "work_type", "rework"),
)
IN_A_LOG = {"from": "started", "until": "finished", "duration": "time", "made": "done", "step_state": "state"}
TIMES = ("started", "finished", "at", "time", "setup")
A_LENGTH = r"run|cycle|set ?up|actual|labou?r|elapsed|work|dauer|lauf|ruest|bearbeit|istzeit|工时"


def assign_log_columns(layout: Layout) -> None:
    """Raises Refused."""
    layout.kind = "progress"  # which has the same columns of moments
    for column in layout.found:
        column.claims = _claims(layout, column)
    lengths = [column for column in layout.found if not column.is_ignored and _is_a_length(layout, column)]
    for column in lengths:
        column.is_ignored = True  # so that 1:30 beside a date is not taken for its time of day
    attach_clocks(layout)
    for column in lengths:
        column.is_ignored = False
    claims = [(rank, name, column) for column in layout.found for name, rank in column.claims.items()]
    for _, name, column in sorted(claims, key=lambda claim: (claim[0], LOG_COLUMNS.index(claim[1]))):
        if name not in layout.columns and column in layout.unread():
            layout.columns[name] = column
    guess_by_cells(layout)
    attach_zones(layout)
    attach_units(layout)
    if layout.columns.keys().isdisjoint(("step", "number", "machine")):
        raise layout.refusal(None, "no column names a step or a machine", "Say which one does.")
    if layout.columns.keys().isdisjoint(("order", "product")):
        raise layout.refusal(None, "no column names an order or a product", "Say which one does.")
    if layout.columns.keys().isdisjoint(("started", "finished", "at", "time")):
        raise layout.refusal(None, "no column says when the work was done, or how long it took", "Say which one does.")


def _claims(layout: Layout, column: Column) -> dict[str, int]:
    claims: dict[str, int] = {}
    for name, rank in sorted(column.claims.items(), key=lambda claim: claim[1]):
        if (name := IN_A_LOG.get(name, name)) in LOG_COLUMNS and (rank == MAPPED or fits(layout, column, name)):
            claims.setdefault(name, rank)
    if column.is_ignored or MAPPED in column.claims.values():
        return claims
    if not claims and min(column.claims.values(), default=LOOSE) >= LOOSE:
        claims = {name: GUESSED + place for place, name in enumerate(guesses(layout, column, LOG_COLUMNS))}
    elif claims.keys() == {"state"} and "event" in spaced(column.heading):
        claims["step"] = GUESSED
    if "number" in claims and claims["number"] != WEAK:
        claims.pop("step", None)
    if "at" in column.claims and "started" not in column.claims:
        claims.pop("started", None)  # a plain Date is a start only among machine states
    if not claims.keys().isdisjoint(("started", "finished")):
        claims = {name: rank for name, rank in claims.items() if name in ("started", "finished")}
    is_planned = re.search(NOT_WHAT_HAPPENED, spaced(column.heading))
    return {name: rank for name, rank in claims.items() if not (is_planned and name in TIMES)}


def _is_a_length(layout: Layout, column: Column) -> bool:
    if column.claims.keys().isdisjoint(("time", "setup")):
        return False
    is_plain = layout.holds(column, lambda cell: is_number(cell) and not is_clock(cell) and not isinstance(cell, time))
    if is_plain or re.search(A_LENGTH, spaced(column.heading)) or "at" not in column.claims:
        column.claims.pop("at", None)
        return True
    del column.claims["time"]
    return False
