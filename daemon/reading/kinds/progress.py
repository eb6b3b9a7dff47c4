"""Tables of progress reports."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta

from ....config.rows import ProgressRow
from ..columns.cells import Cells, Values
from ..columns.context import Context
from ..columns.headings import LOOSE, OURS
from ..columns.layout import Layout, counted
from ..columns.moment_cells import Day
from ..faults import Unreadable, quoted
from ..table import Line
from ..values.spellings import NO_VALUE
from .lines import name_lines
from .states import past_midnight

PIECES = ("done", "scrap", "left", "remaining")


def read_progress(layout: Layout, context: Context) -> Iterator[tuple[int, ProgressRow]]:
    cells = Cells(layout, context)
    found = cells.read(layout.lines, layout.columns, required=("order", "step"))
    name_lines(found, layout, context)
    silent: set[int] = set()

    def rows_of(values: Values) -> list[ProgressRow]:
        if not (rows := progress_rows(values, layout, context)):
            silent.add(id(values))
        return rows

    yield from cells.make(layout.lines, found, rows_of)
    _warn_of_increments([values for values in found if values and values.get("done")], layout)
    if silent:
        layout.note(f"skipped {counted(len(silent), 'row')} with no progress to report")
        skipped = [(line, values) for line, values in zip(layout.lines, found, strict=True) if id(values) in silent]
        _warn_of_skipped([(line, values) for line, values in skipped if values and "state" not in values], layout)


def _warn_of_skipped(skipped: list[tuple[Line, Values]], layout: Layout) -> None:
    """A row with no state and no pieces is usual in an export, unless it says something else that we do not read."""
    uncounted = [(line, values) for line, values in skipped if values.keys().isdisjoint(PIECES)]
    for column in layout.unread():
        if numbers := [number for (number, cells), _ in uncounted if cells[column.position] not in NO_VALUE]:
            label = quoted(column.heading) if column.heading else f"column {column.position + 1}"
            remedy = f"If {label} says what happened, set {column.choices('state')}."
            break
    else:
        numbers = [number for (number, _), values in uncounted if values.keys() & {"at", "started", "finished"}]
        remedy = "Give each a state, or the pieces done."
    if numbers:
        first = f"{layout.table.noun} {numbers[0]}"
        layout.warn(f"skipped {counted(len(numbers), 'row')} with no state and no pieces, from {first} on. {remedy}")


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
    started, ended = _times(values, has_pieces, layout, context)
    if state == "cancelled":
        return []
    if state in (None, "waiting"):
        is_partial = values.get("left") or values.get("remaining") or (state == "waiting" and has_pieces)
        # A plain End is that of a spell of work, and its pieces say whether the step is finished.
        state = "finished" if ended and not is_partial and layout.rank("finished") != LOOSE else None
        pieces = pieces if has_pieces else {}
    step = {name: values.get(name) for name in ("order", "step", "number", "machine")}
    if step["machine"] not in context.plant.machines:  # a group
        step["machine"] = None
    rows = [ProgressRow(**step, state="started", **_when(started))] if started else []
    state = None if started and state == "started" else state
    if state or pieces:
        at = (values.get("at") or ended) if state == "started" else (ended or values.get("at"))
        rows.append(ProgressRow(**step, **pieces, state=state, **_when(at)))
    return rows


def _when(at: datetime | None) -> Values:
    return {"at": datetime.combine(at, at.timetz()), "by_day": True} if isinstance(at, Day) else {"at": at}


def _times(values: Values, has_pieces: bool, layout: Layout, context: Context) -> tuple:
    """A column headed just Start or End holds a plan until a state, pieces or an end still open say otherwise."""
    started, ended, state = values.get("started"), values.get("finished"), values.get("state")
    is_open = "finished" in layout.columns and not ended and "state" not in layout.columns
    is_booked = state is None and (has_pieces or is_open) and (ended or started or context.now) <= context.now
    is_plan = state in (None, "waiting") and not is_booked
    if started and layout.rank("started") == LOOSE and is_plan:
        started = None
    if ended and layout.rank("finished") == LOOSE and (is_plan or state == "started"):
        ended = None
        if state is None and has_pieces:
            heading = quoted(layout.heading("finished"))
            layout.warn(
                f"{heading} has times to come, so those rows' pieces count from now. Give when each was counted."
            )
    is_that_day = isinstance(ended, Day) and started and started < ended + timedelta(days=1)
    if started and ended and ended < started and not is_that_day:
        ended = past_midnight(ended, layout.columns["finished"], context)
        if ended < started:
            raise Unreadable("the end is before the start", "Correct one of the two.", "finished")
    return started, ended
