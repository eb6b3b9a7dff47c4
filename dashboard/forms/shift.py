"""An extra shift or a closure, of one machine or of all on a calendar."""

import streamlit as st

from ...config.language import mark, tr
from ...daemon.service import queries
from ..data.visit import Visit
from .request import Request, Values, choice, period_fields, period_of, required

TITLE = mark("Extra or closed shift")
STATES = {"open": mark("Extra shift"), "closed": mark("Closed")}


def fields(visit: Visit) -> None:
    plant = queries.plant(visit.site)
    subjects = {f"calendar {name}": tr("Calendar {name}: all its machines", name=name) for name in plant.calendars}
    subjects |= {f"machine {name}": name for name in plant.machines}
    first = 0 if len(plant.calendars) == 1 else None
    st.selectbox(tr("For"), list(subjects), first, subjects.__getitem__, "form-subject", placeholder=tr("Choose"))
    choice(tr("State"), "form-state", STATES)
    period_fields(tr("A day with no times is that whole day."))


def request(visit: Visit, values: Values) -> Request:
    column, _, name = required(values, "form-subject", tr("Choose a calendar or a machine.")).partition(" ")
    period, state = period_of(visit, values, needs_end=True), values["form-state"]
    words = tr("extra shift for {name}, {when}") if state == "open" else tr("{name} closed, {when}")
    return Request(
        words.format(name=name, when=period.words(visit)), [{column: name, "state": state} | period.cells(visit)]
    )
