"""Stops, absences and changes of shift that are under way or to come, each with the way to take it back."""

from ...config.language import mark, number, tr
from ...daemon.document import StopEntry
from ..data.indexed_plan import Schedule, moment
from ..style.markup import Html, button, form_button, quiet, table
from ..style.words import amount, as_typed, percent

STOPS = {
    "down": mark("down"),
    "maintenance": mark("maintenance"),
    "open": mark("extra shift"),
    "closed": mark("closed"),
}


def whose(stop: StopEntry) -> str:
    return tr("Power limit") if stop["state"] == "cap" else stop["name"]


def what(stop: StopEntry) -> str:
    if stop["state"] == "cap":
        return amount(stop["amount"] or 0, "kW")
    if stop["of"] == "resource":
        count = number(stop["amount"] or 1)
        return tr("{n} away", n=count) if stop["state"] == "down" else tr("{n} added", n=count)
    if stop["state"] == "slow":
        return tr("{share} speed", share=percent(stop["amount"] or 1))
    return tr(STOPS[stop["state"]])


def when(schedule: Schedule, stop: StopEntry) -> str:
    if stop["end"]:
        return schedule.time.between(moment(stop["start"]), moment(stop["end"]))
    return tr("from {time}, with no end", time=schedule.time.words(moment(stop["start"])))


def ending(stop: StopEntry, look: str = "button") -> Html | None:
    """For one that has begun."""
    if stop["state"] in ("open", "closed", "cap"):
        return None
    if stop["of"] == "resource":
        return form_button(
            tr("Back"), "resource", look, resource=stop["name"], state="up", count=as_typed(stop["amount"] or 1)
        )
    return form_button(tr("Repaired"), "machine", look, machine=stop["name"], state="up")


def stop_table(schedule: Schedule, now: int, may_act: bool) -> Html:
    def remedy(stop: StopEntry) -> Html:
        row = {"action": "call_off", "machine": stop["name"], "at": stop["start"]}
        asked = tr("call off {name}: {what}, {when}", name=whose(stop), what=what(stop), when=when(schedule, stop))
        return (moment(stop["start"]) <= now and ending(stop)) or button(tr("Call off"), "send", asked, row)

    stops = [stop for stop in schedule.document["stops"] if not stop["end"] or moment(stop["end"]) > now]
    rows = ((whose(stop), what(stop), when(schedule, stop), remedy(stop) if may_act else None) for stop in stops)
    return table(("", tr("What"), tr("When"), ""), rows, "stops") if stops else quiet(tr("None is known."))
