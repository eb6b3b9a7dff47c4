"""Tables of progress reports."""

from collections import defaultdict
from collections.abc import Iterator

from ....config.rows import ProgressRow
from ..columns.cells import Cells, Values
from ..columns.context import Context
from ..columns.headings import LOOSE, OURS
from ..columns.layout import Layout, counted
from ..faults import Unreadable, quoted
from .lines import name_lines
from .states import past_midnight

PIECES = ("done", "scrap", "left", "remaining")


def read_progress(layout: Layout, context: Context) -> Iterator[tuple[int, ProgressRow]]:
    cells = Cells(layout, context)
    found = cells.read(layout.lines, layout.columns, required=("order", "step"))
    name_lines(found, layout, context)
    silent = 0

    def rows_of(values: Values) -> list[ProgressRow]:
        nonlocal silent
        rows = progress_rows(values, layout, context)
        silent += not rows
        return rows

    yield from cells.make(layout.lines, found, rows_of)
    _warn_of_increments([values for values in found if values and values.get("done")], layout)
    if silent:
        layout.note(f"skipped {counted(silent, 'row')} with no progress to report")


def _warn_of_increments(reports: list[Values], layout: Layout) -> None:
    """A list of confirmations gives the pieces of each, and Retakt counts the pieces so far."""
    counts = defaultdict(list)
    for values in reports:
        counts[values["order"], values["step"], values.get("number")].append(values["done"])
    for (order, step, _), done in counts.items():
        if len(done) > 1 and (layout.rank("done") > OURS or done not in (sorted(done), sorted(done, reverse=True))):
            doubt = f"{quoted(layout.heading('done'))} is taken for the pieces so far, and its rows are not added up"
            layout.warn(f"{doubt}, as for {quoted(step)} of {quoted(order)}. Send the running total, headed done.")
            return


def progress_rows(values: Values, layout: Layout, context: Context) -> list[ProgressRow]:
    """None, one, or a start and what followed it."""
    state = values.get("state")
    pieces = {name: max(0, values[name]) for name in PIECES if name in values}
    has_pieces = bool(values.get("done") or values.get("scrap") or pieces.keys() & {"left", "remaining"})
    started, ended = _times(values, layout, context)
    if state == "cancelled":
        return []
    if state in (None, "waiting"):
        is_partial = values.get("left") or values.get("remaining") or (state == "waiting" and has_pieces)
        state = "finished" if ended and not is_partial else None
        pieces = pieces if has_pieces else {}
    step = {name: values.get(name) for name in ("order", "step", "number", "machine")}
    if step["machine"] not in context.plant.machines:  # a group
        step["machine"] = None
    rows = [ProgressRow(**step, state="started", at=started)] if started else []
    state = None if started and state == "started" else state
    if state or pieces:
        rows.append(ProgressRow(**step, **pieces, state=state, at=ended or values.get("at")))
    return rows


def _times(values: Values, layout: Layout, context: Context) -> tuple:
    """A column headed just Start or End holds a plan until the state says that it has happened."""
    started, ended, state = values.get("started"), values.get("finished"), values.get("state")
    if started and layout.rank("started") == LOOSE and state in (None, "waiting"):
        started = None
    if ended and layout.rank("finished") == LOOSE and state in (None, "waiting", "started"):
        ended = None
    if started and ended and ended < started:
        ended = past_midnight(ended, layout.columns["finished"], context)
        if ended < started:
            raise Unreadable("the end is before the start", "Correct one of the two.", "finished")
    return started, ended
