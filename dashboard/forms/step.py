"""A word on one step of an order: its progress, or a pin."""

from functools import partial

import streamlit as st

from ...config.language import mark, number, tr
from ..data.indexed_plan import Operation, Schedule
from ..data.visit import Visit
from ..style.told import told
from .request import (
    Incomplete,
    Request,
    Values,
    choice,
    moment_fields,
    moment_of,
    moment_values,
    number_field,
    number_of,
    one_of,
    required,
)

ACTIONS = {"progress": mark("Progress"), "pin": mark("Pin"), "release": mark("Release")}
STATES = {
    "started": mark("Started"),
    "paused": mark("Paused"),
    "going": mark("Going on"),
    "finished": mark("Finished"),
    "scrapped": mark("To be done again"),
}


def actions_for(op: Operation) -> list[str]:
    possible = {"progress": True, "pin": not op.entry["started"], "release": op.entry["pinned"]}
    return [action for action, allowed in possible.items() if allowed]


def fields(visit: Visit, order: str, action: str) -> None:
    schedule, state = visit.schedule, st.session_state
    steps = [op.step for op in schedule.routes[order] if action in actions_for(op)]
    if state.get("form-step") not in steps:
        current = schedule.current_step(order)
        state["form-step"] = current.step if current and current.step in steps else steps[0]
    left, right = st.columns(2)
    op = schedule.operation(order, left.selectbox(tr("Step"), steps, key="form-step"))
    if action == "release" or not op:
        return
    if state.get("form-filled-for") != (order, op.step, action) or "form-on" not in state:
        state.update(_as_planned(visit, op, action) | {"form-filled-for": (order, op.step, action)})
    with right:
        one_of(tr("Machine"), "form-on", op.entry["can_run_on"], tr("Any") if action == "pin" else tr("As planned"))
    if action == "pin":
        moment_fields(tr("Start at (any time, if empty)"), "form-at")
        return
    choice(tr("It is"), "form-state", STATES)
    done, scrap, remaining = st.columns(3)
    so_far = tr("of {n}", n=number(op.entry["quantity"]))
    with done:
        number_field(tr("Pieces done so far"), "form-done", placeholder=so_far)
    with scrap:
        number_field(tr("Scrap so far"), "form-scrap")
    with remaining:
        number_field(tr("Minutes of work left"), "form-remaining")
    moment_fields(tr("At (now, if empty)"), "form-at")


def request(visit: Visit, values: Values, order: str, action: str) -> Request:
    step, time = required(values, "form-step", tr("Choose a step.")), visit.schedule.time
    if action == "release":
        return Request(
            tr("release {order}, {step}", order=order, step=step), [{"action": action, "order": order, "step": step}]
        )
    machine, at = values.get("form-on"), moment_of(visit, values, "form-at")
    if action == "pin":
        op = visit.schedule.operation(order, step)
        # The field has no seconds, so the planned minute means the planned moment.
        return pin(visit, order, step, machine, op.start if op and at and at // 60 == op.start // 60 else at)
    state = values["form-state"]
    done, scrap, minutes = (number_of(values, f"form-{key}") for key in ("done", "scrap", "remaining"))
    if state == "going" and (done, scrap, minutes) == (None, None, None):
        raise Incomplete(tr("Give the pieces done, the scrap, or the work left."))
    row = {"order": order, "step": step, "state": None if state == "going" else state, "machine": machine}
    row |= {"at": at and time.exact(at), "done": done, "scrap": scrap}
    row |= {"remaining": None if minutes is None else f"{minutes:g} min"}
    counts = {tr("{n} done"): done, tr("{n} scrapped"): scrap, tr("{n} min left"): minutes}
    parts = [
        order,
        step,
        tr(STATES[state]).lower(),
        *(text.format(n=number(n)) for text, n in counts.items() if n is not None),
    ]
    return Request(", ".join(parts + ([time.words(at)] if at else [])), [row])


def pin(visit: Visit, order: str, step: str, machine: str | None, start: int | None) -> Request:
    if not machine and not start:
        raise Incomplete(tr("Give a machine, a time, or both."))
    time = visit.schedule.time
    place = ", ".join(filter(None, (machine, time.words(start) if start else None)))
    row = {"action": "pin", "order": order, "step": step, "machine": machine, "at": start and time.exact(start)}
    what = tr("pin {order}, {step}: {place}", order=order, step=step, place=place)
    return Request(what, [row], partial(_unkept, order, step, machine, start))


def _as_planned(visit: Visit, op: Operation, action: str) -> dict[str, object]:
    if action == "pin":
        return {"form-on": op.machine} | moment_values(visit, "form-at", op.start)
    is_under_way = op.state == "running"
    empty = dict.fromkeys(("form-on", "form-at-day", "form-at-time"))
    empty |= dict.fromkeys(("form-done", "form-scrap", "form-remaining"), "")
    return {**empty, "form-state": "finished" if is_under_way or op.state == "finished" else "started"}


def _unkept(order: str, step: str, machine: str | None, start: int | None, schedule: Schedule) -> str | None:
    op = schedule.operation(order, step)
    if not op or (machine in (None, op.machine) and start in (None, op.start)):
        return None
    why = (told(text) for text in schedule.document["warnings"] if text.startswith(f"The pin of {order} {step} "))
    place = {"machine": op.machine, "time": schedule.time.words(op.start)}
    return next(why, None) or tr("The pin cannot be kept. The step starts on {machine}, {time}.", **place)
