"""An operation in words."""

from collections.abc import Iterator

from ...config.language import mark, number, tr
from ..data.indexed_plan import Operation, Schedule
from ..style.markup import Html, badge
from ..style.words import lasting

STATES = {"running": mark("running"), "paused": mark("paused"), "finished": mark("finished")}


def state_of(op: Operation) -> tuple[str, str] | None:
    """A tone and a few words, unless it is simply yet to come. What is only assumed says so."""
    if op.entry["overdue"]:
        return "warn", tr("overdue")
    if op.entry["slipped"]:
        return "warn", tr("not started on time")
    if op.state == "planned":
        return None
    if op.entry["reported"]:
        return "warn" if op.state == "paused" else "good", tr("{state}, as reported", state=tr(STATES[op.state]))
    return "plain", tr("{state}, by the plan", state=tr(STATES[op.state]))


def state_badge(op: Operation) -> Html | None:
    state = state_of(op)
    return badge(*state) if state else None


def pieces(op: Operation) -> Iterator[str]:
    if op.entry["done"] is not None:
        yield tr("{done} of {quantity} done", done=number(op.entry["done"]), quantity=number(op.entry["quantity"]))
    if op.entry["scrap"]:
        yield tr("{n} scrapped", n=number(op.entry["scrap"]))


def remarks(schedule: Schedule, op: Operation) -> Iterator[str]:
    entry = op.entry
    yield from pieces(op)
    if entry["pinned"]:
        yield tr("pinned")
    elif entry["frozen"]:
        yield tr("frozen")
    if entry["setup_s"] and op.state != "finished":
        yield tr("setup {length}", length=lasting(entry["setup_s"]))
    if entry["reheat_seconds"]:
        yield tr("reheat {length}", length=lasting(entry["reheat_seconds"]))
    if op.held_from and op.held_from < op.start:
        yield tr("held warm {length}", length=lasting(op.start - op.held_from))
    if entry["load"]:
        load = schedule.document["loads"][entry["load"] - 1]
        filled = {"size": number(load["size"]), "capacity": number(load["capacity"])}
        yield tr("load {load}, {size} of {capacity}", load=load["load"], **filled)
