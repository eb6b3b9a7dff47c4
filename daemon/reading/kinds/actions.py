"""Tables of planners' actions."""

from collections.abc import Iterator

from ....config.rows import ActionRow
from ..columns.cells import Cells, Values
from ..columns.context import Context
from ..columns.layout import Layout
from ..faults import Unreadable
from ..values.moments import moment

NEEDS = {
    "pin": ("order", "step"),
    "promise": ("order", "at"),
    "call_off": ("machine",),
    **dict.fromkeys(("release", "accept", "reject", "unlink"), ("order",)),
    **dict.fromkeys(("change", "rush", "first", "normal", "hold", "resume"), ("order",)),
}
# The cells that an action reads, beside those that it needs.
READS = {
    "pin": ("machine", "at"),
    "release": ("step",),
    "hold": ("at",),
    "call_off": ("at",),
    "requote": ("order",),
}
ONLY_FOR = {"file": "undo", "version": "undo", "after": "unlink"}


def read_actions(layout: Layout, context: Context) -> Iterator[tuple[int, ActionRow]]:
    cells = Cells(layout, context)
    actions = {values["action"] for values in cells.read(layout.lines, ["action"]) if values}
    for name, action in ONLY_FOR.items():
        if name in layout.columns and action not in actions and layout.sample(layout.columns[name]):
            cells.pass_over(name, f"no row has the action {action}")
    found = cells.read(layout.lines, layout.columns, required=("action",))
    return cells.make(layout.lines, found, lambda values: [_row(values, layout, context)])


def _row(values: Values, layout: Layout, context: Context) -> ActionRow:
    action = values["action"]
    for column in NEEDS.get(action, ()):
        if column not in values:
            raise Unreadable(f"the action {action} needs a value here", "Fill it in.", column)
    if action == "undo" and ("file" in values) == ("version" in values):
        raise Unreadable("the action undo needs a file or a version", "Give one of the two.", "file")
    terms = [column for column in ("quantity", "due") if column in values]
    if action == "change" and not terms:
        raise Unreadable("the action change needs a quantity or a due date", "Give one, or both.", "action")
    if action != "change" and terms:
        remedy = "Leave it empty, or add a row with the action change."
        raise Unreadable(f"the action {action} changes no quantity or due date", remedy, terms[0])
    if values.get("version", 0) % 1:
        raise Unreadable("a version is a whole number", "Give one that retakt status has shown.", "version")
    if action != "call_off" and values.get("machine") not in (None, *context.plant.machines):
        raise Unreadable(f"the action {action} needs a machine here", "Name one of the plant's machines.", "machine")
    for column in ("order", "step", "machine", "at"):
        if column in values and column not in (*NEEDS.get(action, ()), *READS.get(action, ())):
            layout.warn(f"the action {action} takes no {layout.heading(column)}, so that cell has no effect.")
    for column in values.keys() & {"at", "due"}:
        stamp, zone = values[column]
        values[column] = moment(stamp, zone, day_end=action in ("promise", "change"))
    return ActionRow.model_validate(values)
