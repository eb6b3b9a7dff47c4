"""Reads a log of past production: who worked on what, when, and for how long."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from ...config.names import folded
from ..reading.columns.cells import PROGRESS, YES_NO, Cells, Values
from ..reading.columns.context import Context
from ..reading.columns.headings import core
from ..reading.columns.layout import Layout, counted
from ..reading.faults import quoted
from ..reading.kinds.step_times import PER_PIECE
from ..reading.values.time_units import UNSAID, time_unit_in
from ..reading.values.words import bare, free_text
from .context import Drafting, NewNames
from .survey import Surveyed

SETUP = r"set ?up|change ?over|rüsten|ruesten|rüstzeit|einrichten|换型|调机|准备"
NO_REGULAR_WORK = r"rework|nacharbeit|返工|breakdown|downtime|\bidle\b|störung|stillstand|故障|停机"
DASH = re.compile(r"\s+[-–]\s*|\s*[-–]\s+")


@dataclass
class Booking:
    """Moments are those of the plant's clock, where the log has a time of day. `seconds` is what it says was worked."""

    order: str
    product: str | None
    step: str
    number: str | None
    machine: str
    start: datetime | None
    end: datetime | None
    day: datetime | None
    seconds: float | None
    setup_seconds: float
    is_setup: bool
    quantity: float | None
    made: float


def read_log(table: Surveyed, drafting: Drafting, orders: Mapping[str, tuple[str | None, float]]) -> list[Booking]:
    """`orders` has the product and quantity of those that other files list."""
    layout, context = table.layout, drafting.context(table)
    rows = _rows(layout, context)
    if context.dialect.day_order is None and any("does not settle" in fault.cause for fault in context.faults):
        rows = _in_the_likelier_order(table, context, drafting)
    drafting.tell_of(table, context)
    if "product" in layout.columns:
        products = {row["order"]: row["product"] for row in rows if "order" in row and "product" in row}
        orders = {**orders, **{order: (product, orders.get(order, ("", 0))[1]) for order, product in products.items()}}
    if {"at", "state"} <= layout.columns.keys() and layout.columns.keys().isdisjoint(("started", "finished", "time")):
        rows = list(_paired(rows))
    if not _goes_by_hours(layout, rows):
        rows = [{name: value for name, value in row.items() if name != "time"} for row in rows]
    timed = {name for name in ("started", "finished", "at") if _has_clock(rows, name)}
    has_codes = {"s"} < {folded(row["work_type"]) for row in rows if "work_type" in row}
    if has_codes:
        drafting.guess(f"{table.name}: S under {quoted(layout.heading('work_type'))} is setup.")
    regular = [row for row in rows if not _is_irregular(row)]
    if len(regular) < len(rows):
        drafting.guess(f"{table.name}: rework and stoppages are left out ({counted(len(rows) - len(regular), 'row')}).")
    made = (_booking(row, layout, context, timed, orders) for row in regular)
    bookings = [booking for booking in made if booking]
    if nameless := len(regular) - len(bookings):
        drafting.lack(f"{table.name}: rows that name no order or no step are left out ({nameless:,}).")
    if "started" not in timed and not any(booking.seconds for booking in bookings) and timed:
        drafting.guess(f"{table.name} has only ends, so work is taken to start when machine and order are free.")
        _start_when_free(bookings)
    if unended := {row["order"] for row in rows if "started" in row and "order" in row and _is_unended(row, layout)}:
        drafting.lack(f"{table.name}: work has not ended on {counted(len(unended), 'order')}. Send those still open.")
    if layout.columns.keys().isdisjoint(("step", "number")):
        _join_like_machines(bookings)
    _name_steps(bookings)
    return bookings


def _rows(layout: Layout, context: Context) -> list[Values]:
    cells = Cells(layout, context)
    cells.use("step", NewNames("step"))
    for name in ("state", "work_type", "rework"):
        cells.use(name, free_text)
    return [row for row in cells.read(layout.lines, layout.columns) if row]


def _in_the_likelier_order(table: Surveyed, context: Context, drafting: Drafting) -> list[Values]:
    """With day and month swapped, a few days of work would be spread over a year."""

    def rows(order: str) -> list[Values]:
        context.faults.clear()
        context.dialect = context.dialect._replace(day_order=order)
        return _rows(table.layout, context)

    def span(order: str) -> timedelta:
        moments = [value for row in rows(order) for value in row.values() if isinstance(value, datetime)]
        return max(moments) - min(moments) if moments else timedelta.max

    order = min(("dmy", "mdy"), key=span)
    drafting.guess(f"{table.name}: dates have the {'day' if order == 'dmy' else 'month'} first.")
    return rows(order)


def _paired(events: list[Values]) -> Iterator[Values]:
    """For a log with a row for each start, and one for each end."""
    starts = {}
    dated = [(event, PROGRESS.find(event.get("state", "done"))) for event in events if "at" in event]
    if not any(state == "started" for _, state in dated):
        yield from events
        return
    for event, state in sorted(dated, key=lambda pair: pair[0]["at"]):
        work = tuple(event.get(name) for name in ("order", "step", "number"))
        if state == "started":
            starts[work] = event
        elif state in ("finished", "paused") and (start := starts.pop(work, None)):
            yield start | event | {"started": start["at"], "finished": event["at"]}


def _goes_by_hours(layout: Layout, rows: list[Values]) -> bool:
    """Rather than by start and end, between which there may be breaks. That needs hours in a known unit."""
    if "time" not in layout.columns or not (_has_clock(rows, "started") and _has_clock(rows, "finished")):
        return True
    column = layout.columns["time"]
    has_unit = column.beside or time_unit_in(column.says) != UNSAID
    return bool(has_unit) and not any(_is_per_piece(row, layout) for row in rows[:100] if "time" in row)


def _is_per_piece(row: Values, layout: Layout) -> bool:
    return row["time"].basis == "piece" or core(layout.heading("time")) in PER_PIECE


def _has_clock(rows: list[Values], name: str) -> bool:
    return any(row[name].time() != time.min for row in rows if name in row)


def _is_irregular(row: Values) -> bool:
    is_flagged = "rework" in row and YES_NO.find(row["rework"]) != "no"
    return is_flagged or bool(re.search(NO_REGULAR_WORK, folded(f"{row.get('step', '')} {row.get('work_type', '')}")))


def _is_unended(row: Values, layout: Layout) -> bool:
    return "finished" in layout.columns and "finished" not in row


def _booking(
    row: Values, layout: Layout, context: Context, timed: set[str], orders: Mapping[str, tuple[str | None, float]]
) -> Booking | None:
    order = row.get("order") if "order" in layout.columns else row.get("product")
    step = row.get("step") or row.get("number") or row.get("machine")
    if order is None or step is None:
        return None
    product, ordered = orders.get(order, (None, 0))
    quantity, made = row.get("quantity") or ordered or None, row.get("done", 0) + row.get("scrap", 0)
    if "order" not in layout.columns:
        quantity, made = None, made or quantity or 0
    wall = {name: row[name].astimezone(context.plant.zone).replace(tzinfo=None) for name in timed if name in row}
    start, end = wall.get("started"), wall.get("finished") or (None if "started" in timed else wall.get("at"))
    if start and end and end < start and "day" in layout.columns["finished"].beside:
        end += timedelta(days=1)
    seconds = None
    if "time" in row:
        seconds = row["time"].seconds * ((made or quantity or 1) if _is_per_piece(row, layout) else 1)
    day = next((row[name].replace(tzinfo=None) for name in ("started", "finished", "at") if name in row), None)
    is_setup = bool(re.fullmatch(f"s|{SETUP}", folded(row.get("work_type", ""))))
    return Booking(
        order=order,
        product=row.get("product") or product,
        step=step,
        number=row.get("number"),
        machine=row.get("machine") or ("" if "machine" in layout.columns else context.machines.define(step)),
        start=start,
        end=end,
        day=day,
        seconds=seconds,
        setup_seconds=row.get("setup", 0),
        is_setup=is_setup,
        quantity=quantity,
        made=made,
    )


def _start_when_free(bookings: list[Booking]) -> None:
    free: dict[tuple[str, str], datetime] = {}
    for booking, end in sorted(((b, b.end) for b in bookings if b.end), key=lambda pair: pair[1]):
        keys = ("machine", booking.machine), ("order", booking.order)
        booking.start = max((free[key] for key in keys if key in free), default=None)
        free |= dict.fromkeys(keys, end)


def _join_like_machines(bookings: list[Booking]) -> None:
    """With no steps in the log, Lathe 1 and Lathe 2 do one step, unless orders go from one to the other."""
    stems = {booking.machine: re.sub(r"[\s#_-]*\d+$", "", booking.machine) for booking in bookings}
    visited = defaultdict(set)
    for booking in bookings:
        visited[stems[booking.machine], booking.order].add(booking.machine)
    votes = Counter[str]()
    for (stem, _), machines in visited.items():
        votes[stem] += 1 if len(machines) == 1 else -4
    shared = Counter(stems.values())
    for booking in bookings:
        if (stem := stems[booking.machine]) and shared[stem] > 1 and votes[stem] > 0:
            booking.step = stem


def _name_steps(bookings: list[Booking]) -> None:
    """Turning - Machine 4 is Turning. Setup is a part of the order's next work on that machine."""
    machines = {booking.machine for booking in bookings}
    labels = {bare(part) for machine in machines for part in (machine, *DASH.split(machine)) if re.search(r"\d", part)}
    names, waiting = NewNames("step"), defaultdict(list)
    for booking in sorted(bookings, key=lambda booking: booking.day or datetime.min):
        parts = [part for part in DASH.split(booking.step) if bare(part) not in labels]
        step = " - ".join(parts) if parts and len(parts) < len(DASH.split(booking.step)) else booking.step
        step, marks = re.subn(rf"(?i)^(?:{SETUP})\b[\s:–-]*|[\s:–-]*\(?\b(?:{SETUP})\)?$", "", step)
        booking.is_setup |= bool(marks)
        if not step:
            waiting[booking.order, booking.machine].append(booking)
            continue
        booking.step = names(" ".join(step.split()))
        for setup in waiting.pop((booking.order, booking.machine), ()):
            setup.step, setup.number = booking.step, booking.number
