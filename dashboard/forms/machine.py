"""A machine is down, due for maintenance, slow or repaired."""

from functools import partial

import streamlit as st

from ...config.language import mark, number, tr
from ..data.indexed_plan import Schedule
from ..data.visit import Visit
from ..figures import stops
from ..style.markup import joined, quiet
from .request import (
    Request,
    Values,
    choice,
    given_number,
    is_whole_day,
    moment_fields,
    moment_of,
    number_field,
    one_of,
    period_fields,
    period_of,
    required,
)

TITLE = mark("Report a machine")
STATES = {"down": mark("Down"), "maintenance": mark("Maintenance"), "slow": mark("Slow"), "up": mark("Repaired")}


def fields(visit: Visit) -> None:
    machine = one_of(tr("Machine"), "form-machine", list(visit.schedule.machines))
    state = choice(tr("State"), "form-state", STATES)
    if state == "up":
        moment_fields(tr("Since (now, if empty)"), "form-from")
    else:
        period_fields(tr("With no start, from now. With no end, until it is reported repaired."), hours=True)
    if state == "slow":
        number_field(tr("Speed, in % of normal"), "form-speed", "50")
    if known := _stops_of(machine, visit.schedule):
        st.html(joined(map(quiet, [tr("Already known:"), *known])))


def request(visit: Visit, values: Values) -> Request:
    machine, state = required(values, "form-machine", tr("Choose a machine.")), values["form-state"]
    row = {"machine": machine, "state": state}
    if state == "up":
        since, time = moment_of(visit, values, "form-from"), visit.schedule.time
        what = tr("{machine} repaired, {time}", machine=machine, time=time.words(since) if since else tr("now"))
        return Request(what, [row | {"from": since and time.exact(since)}], partial(_still_stopped, machine))
    period = period_of(visit, values, needs_end=state == "maintenance" and is_whole_day(values))
    words = {
        "down": tr("{machine} down, {when}"),
        "maintenance": tr("{machine} in maintenance, {when}"),
        "slow": tr("{machine} at {speed}% speed, {when}"),
    }
    speed = given_number(values, "form-speed", tr("Give the speed."), 1, 99) if state == "slow" else 100
    what = words[state].format(machine=machine, speed=number(speed), when=period.words(visit))
    return Request(what, [row | period.cells(visit) | ({"speed": speed / 100} if state == "slow" else {})])


def _stops_of(machine: str | None, schedule: Schedule) -> list[str]:
    known = (stop for stop in schedule.document["stops"] if stop["name"] == machine and stop["state"] != "open")
    return [f"{stops.what(stop)}, {stops.when(schedule, stop)}" for stop in known if stop["of"] == "machine"]


def _still_stopped(machine: str, schedule: Schedule) -> str | None:
    known = "; ".join(_stops_of(machine, schedule))
    return tr("This still stands: {stops}. Floor can call it off.", stops=known) if known else None
