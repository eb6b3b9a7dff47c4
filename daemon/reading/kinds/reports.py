"""Tables of machine states, progress reports and planners' actions: a row is a row, whatever the others say."""

from collections.abc import Iterator
from typing import Any

from ....config.rows import ActionRow, MachineRow, ProgressRow, Row
from ..columns.cells import Cells, Context
from ..columns.layout import REQUIRED, Layout
from ..faults import Unreadable
from ..values.moments import moment

ACTIONS_NEED = {
    "pin": ("order", "step"),
    "release": ("order",),
    "accept": ("order",),
    "reject": ("order",),
    "promise": ("order", "at"),
    "reschedule": (),
}


def read_reports(layout: Layout, context: Context) -> Iterator[tuple[int, Row]]:
    cells = Cells(layout, context)
    make = {"machine": _machine_state, "progress": _progress, "action": _action}[layout.kind]
    for line, values in zip(layout.lines, cells.read(layout.lines, layout.columns, REQUIRED[layout.kind]), strict=True):
        if values:
            try:
                yield line[0], make(values)
            except Unreadable as unreadable:
                context.faults.add(layout.fault(line[0], unreadable.column, unreadable.cause, unreadable.remedy))


def _machine_state(values: dict[str, Any]) -> Row:
    if values["state"] != "slow":
        values.pop("speed", None)
    elif "speed" not in values:
        raise Unreadable("a slow machine needs a speed", "Give one, such as 0.5 for half its usual speed.", "speed")
    if "from" in values and "until" in values and values["until"] <= values["from"]:
        remedy = "Correct one of the two. A date with no time of day is the start of that day."
        raise Unreadable("until is not after from", remedy, "until")
    return MachineRow.model_validate(values)


def _progress(values: dict[str, Any]) -> Row:
    return ProgressRow.model_validate(values)


def _action(values: dict[str, Any]) -> Row:
    action = values["action"]
    for column in ACTIONS_NEED[action]:
        if column not in values:
            raise Unreadable(f"the action {action} needs a value here", "Fill it in.", column)
    if "at" in values:
        stamp, zone = values["at"]
        values["at"] = moment(stamp, zone, day_end=action == "promise")
    return ActionRow.model_validate(values)
