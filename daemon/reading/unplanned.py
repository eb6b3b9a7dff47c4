"""Refuses what can be read, but is not planned with yet."""

from dataclasses import replace

from .faults import Refused
from .result import Reading

KINDS = ("link", "shift", "resource", "power")
ACTIONS = ("confirm", "call_off", "requote", "undo", "unlink")


def not_yet(what: str) -> Refused:
    return Refused.whole(f"Retakt does not plan with {what} yet", "Leave that out of the file.")


def only_what_is_planned(reading: Reading) -> Reading:
    if reading.set_aside:
        raise Refused(reading.set_aside)
    for row in reading.rows:
        if row.kind in KINDS or getattr(row, "action", None) in ACTIONS:
            raise not_yet(f"this kind of {row.kind} row")
        if getattr(row, "parent", None) or getattr(row, "partial", None):
            raise not_yet("parent orders, or lists of operations with no due date,")
    return replace(reading, notes=[*reading.notes, *reading.warnings])
