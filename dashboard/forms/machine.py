"""A machine is down, due for maintenance, slow or repaired."""

import streamlit as st

from ..data.visit import Visit
from ..style.words import lasting
from .request import Request, Values, required, time_field

TITLE = "Report a machine"
STATES = {"Down": "down", "Maintenance": "maintenance", "Slow": "slow", "Repaired": "up"}


def fields(visit: Visit) -> None:
    st.selectbox("Machine", list(visit.schedule.machines), None, key="form-machine", placeholder="Choose a machine")
    state = st.segmented_control("State", list(STATES), default="Down", required=True, key="form-state")
    left, right = st.columns(2)
    with left:
        time_field("From", "form-from", "now if empty")
    if state == "Slow":
        right.number_input("Speed, in % of normal", 1, 99, 50, 5, key="form-speed")
    elif state != "Repaired":
        right.number_input("For how many hours", 0.01, 8760.0, None, 0.5, "%g", "form-hours", placeholder="Not known")


def can_try(values: Values) -> bool:
    return values.get("form-state") != "Repaired"


def request(visit: Visit, values: Values) -> Request:
    machine, state = required(values, "form-machine", "Choose a machine."), values["form-state"]
    since, time = values.get("form-from"), visit.schedule.time
    what = f"{machine} {'in maintenance' if state == 'Maintenance' else state.lower()}"
    row = {"machine": machine, "state": STATES[state], "from": since}
    if state == "Slow":
        return Request(f"{what}, at {values['form-speed']}%", row | {"speed": values["form-speed"] / 100})
    if state != "Repaired" and (hours := values.get("form-hours")):
        start = time.moment(since) if since else visit.source.status().now
        until = time.exact(start + round(hours * 3600))
        return Request(f"{what} for {lasting(hours * 3600)}", row | {"until": until})
    return Request(what, row)
