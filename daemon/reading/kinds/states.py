"""Tables of states: of machines, of calendars, and of crews and tools."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta

from ....config.rows import MachineRow, ResourceRow, ShiftRow
from ..columns.cells import Cells, Values
from ..columns.context import Context
from ..columns.layout import Column, Layout
from ..faults import Unreadable
from ..values.moments import Stamp, moment

StateRow = MachineRow | ShiftRow | ResourceRow
SUBJECTS = ("machine", "resource", "calendar")


def read_states(layout: Layout, context: Context) -> Iterator[tuple[int, StateRow]]:
    cells = Cells(layout, context)
    found = cells.read(layout.lines, layout.columns, required=("state",))
    return cells.make(layout.lines, found, lambda values: _rows(values, layout, context))


def past_midnight(end: datetime, column: Column, context: Context) -> datetime:
    """For an end before its start. Where the two share a date, it is on the next day."""
    if "day" not in column.beside:
        return end
    zone = context.plant.zone
    return moment(Stamp(end.astimezone(zone).replace(tzinfo=None) + timedelta(days=1)), zone)


def _rows(values: Values, layout: Layout, context: Context) -> list[StateRow]:
    plant, state, span = context.plant, values["state"], _span(values, layout, context)
    subject = next((name for name in SUBJECTS if name in values), None)
    if subject is None:
        empty = next(name for name in SUBJECTS if name in layout.columns)
        raise Unreadable("the cell is empty", "Fill it in, or remove the row.", empty)
    name = values[subject]
    if values.get("count", 1) != 1 and (subject == "calendar" or name not in plant.resources):
        layout.warn(f"a count is for a crew or tool, so the row holds for all of {name}. Name single machines instead.")
    elif values.get("count") == 0:
        layout.warn(f"a row of {name} has the count 0, and changes nothing. To end an absence, send up.")
        return []
    if subject == "calendar":
        if state in ("up", "slow"):
            raise Unreadable(f"a calendar cannot be {state}", "Use open or closed.", "state")
        return [ShiftRow(calendar=name, state="open" if state == "open" else "closed", **_bounded(span, "a calendar"))]
    if name in plant.resources:
        if state == "slow":
            raise Unreadable("a crew or tool cannot be slow", "Use down, up or open.", "state")
        span = _bounded(span, "an extra shift") if state == "open" else span
        state = state if state in ("up", "open") else "down"
        return [ResourceRow(resource=name, state=state, count=values.get("count", 1), **span)]
    machines = [name] if name in plant.machines else plant.groups[name]
    if state in ("open", "closed"):
        return [ShiftRow(machine=machine, state=state, **_bounded(span, f"the state {state}")) for machine in machines]
    if state == "slow" and "speed" not in values:
        raise Unreadable("a slow machine needs a speed", "Give one, such as 0.5 for half its usual speed.", "speed")
    if state != "slow" and values.get("speed", 1) != 1:
        layout.warn(f"a speed has no effect beside the state {state}. For a machine that runs slowly, send slow.")
    speed = values["speed"] if state == "slow" else None
    return [MachineRow(machine=machine, state=state, speed=speed, **span) for machine in machines]


def _span(values: Values, layout: Layout, context: Context) -> Values:
    since, until = values.get("from"), values.get("until")
    if until is None and values.get("duration") and values["state"] != "up":
        until = (since or context.now) + timedelta(seconds=round(values["duration"]))
    elif since and until and until <= since:
        until = past_midnight(until, layout.columns["until"], context)
    if since and until and until <= since:
        remedy = "Correct one of the two. A date with no time of day is the start of that day."
        raise Unreadable("until is not after from", remedy, "until")
    if since and not until and since > context.now and since.time() == time.min and values["state"] == "maintenance":
        layout.warn(f"the stop on {since:%Y-%m-%d} starts at 0:00 and has no end. Give its time of day, and until.")
    return {"since": since, "until": until}


def _bounded(span: Values, what: str) -> Values:
    if span["until"] is None:
        raise Unreadable(f"{what} needs an end", "Give until, or a duration.", "until")
    return span
