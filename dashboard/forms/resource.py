"""Some of a crew are absent, a tool is broken, or there are more."""

import streamlit as st

from ...config.language import mark, number, tr
from ..data.visit import Visit
from .request import (
    Request,
    Values,
    choice,
    given_number,
    moment_fields,
    moment_of,
    number_field,
    one_of,
    period_fields,
    period_of,
    required,
)

TITLE = mark("Report a crew or tool")
STATES = {"down": mark("Absent or broken"), "up": mark("Back"), "open": mark("Added")}


def fields(visit: Visit) -> None:
    name, count = st.columns([3, 2])
    with name:
        one_of(tr("Crew or tool"), "form-resource", list(visit.schedule.resources))
    with count:
        number_field(tr("How many"), "form-count", "1")
    if choice(tr("State"), "form-state", STATES) == "up":
        moment_fields(tr("Since (now, if empty)"), "form-from")
    else:
        period_fields(tr("With no start, from now. With no end, until further notice."), hours=True)


def request(visit: Visit, values: Values) -> Request:
    name, state = required(values, "form-resource", tr("Choose a crew or tool.")), values["form-state"]
    count = given_number(values, "form-count", tr("Give the quantity."), least=0.01)
    row = {"resource": name, "state": state, "count": count}
    who, time = {"n": number(count), "name": name}, visit.schedule.time
    if state == "up":
        since = moment_of(visit, values, "form-from")
        what = tr("{n} of {name} back, {time}", **who, time=time.words(since) if since else tr("now"))
        return Request(what, [row | {"from": since and time.exact(since)}])
    period = period_of(visit, values)
    words = tr("{n} of {name} away, {when}") if state == "down" else tr("{n} more of {name}, {when}")
    return Request(words.format(**who, when=period.words(visit)), [row | period.cells(visit)])
