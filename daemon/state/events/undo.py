"""Takes back one file. What it changed is put as it was, and the later files are folded onto that again."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from ....config.plant import Plant
from ..model import Booking, Closed, Delivery, NothingClosed, OrderRecord, State
from ..notices import without_notices_of
from .fold import Before, fold
from .folding import SENT, recalled, with_doubt
from .orders import PROMISED_FOR
from .renaming import renamed, renamings

OF_THE_PAST = ("orders", "stops", "calendars", "resources")


class Logged(NamedTuple):
    delivery: Delivery
    before: Before


def without_file(plant: Plant, state: State, file: Logged, later: Sequence[Logged], now: int, closed: Closed) -> State:
    """The plans published meanwhile stay what the floor has followed, and other orders keep their promises."""
    names = renamings(plant)
    orders = set(file.before.names("orders"))
    replayed = replace(state, orders={}, known_until=file.before.entries.known_until)
    for logged in (*reversed(later), file):
        replayed = _put_back(replayed, logged.before, orders if logged is file else ())
    for logged in later:
        replayed = fold(plant, replayed, _about(orders, logged.delivery), NothingClosed()).state
    replayed = renamed(replayed, names)
    tables = {}
    for field in SENT:
        table, again = dict(getattr(state, field)), getattr(replayed, field)
        for name in file.before.names(field):
            name = names.get(name, name) if field == "stops" else name
            if field == "orders":
                today = state.orders.get(name) or closed.closed_order(name)
                table[name] = _grafted(name, again.get(name), today, file.delivery.at, now)
            elif name in again:
                table[name] = again[name]
            else:
                table.pop(name, None)
        tables[field] = table
    after = replace(state, **tables, arrivals=replayed.arrivals)  # type: ignore[arg-type]
    after = replace(after, superseded=tuple(o for o in after.superseded if o.job < after.orders.get(o.name, o).job))
    if any(file.before.names(field) for field in OF_THE_PAST):
        after = with_doubt(after, min(replayed.known_until, file.delivery.at), now)
    return without_notices_of(replace(after, orders=recalled(after, closed)), file.delivery.name)


def as_it_was_before(plant: Plant, file: Delivery, earlier: Sequence[Delivery]) -> Before:
    """For a file whose record of that is not kept: worked out from all the rows that ever changed something."""
    orders = {name for row in file.rows if (name := getattr(row, "order", None))}
    state = State()
    for delivery in earlier:
        state = fold(plant, state, _about(orders, delivery), NothingClosed()).state
    before = fold(plant, state, file, NothingClosed()).before
    known = {name: replace(order, job=-1) for name, order in before.entries.orders.items()}
    return replace(before, entries=replace(before.entries, orders=known, known_until=0))


def _put_back(state: State, before: Before, orders: Collection[str]) -> State:
    tables = {}
    for field in SENT:
        table = getattr(state, field) | getattr(before.entries, field)
        new = {name for where, name in before.new if where == field}
        tables[field] = {n: v for n, v in table.items() if n not in new and (field != "orders" or n in orders)}
    return replace(state, **tables)  # type: ignore[arg-type]


def _about(orders: Collection[str], delivery: Delivery) -> Delivery:
    """A snapshot stays whole, since what it leaves out counts too."""
    if delivery.pattern is not None:
        return delivery

    def concerns(row: object) -> bool:
        order = getattr(row, "order", None)
        return order is None or order in orders or getattr(row, "parent", None) in orders

    return replace(delivery, rows=tuple(filter(concerns, delivery.rows)))


def _grafted(name: str, replayed: OrderRecord | None, today: OrderRecord | None, since: int, now: int) -> OrderRecord:
    """What users sent as `replayed` has it, with the plans made for the order `since` the file came."""
    if replayed is None:
        return OrderRecord(name, now, outcome="unsent")
    if today is None or replayed.outcome == "unsent":
        return replayed
    if replayed.job < 0:
        replayed = replace(replayed, job=today.job, past=today.past, plan=today.plan)
    if replayed.job != today.job:
        return replace(replayed, plan=tuple(b for b in replayed.plan if not since <= b.op.start < now))
    used = {stage.booking for stages in replayed.past.values() for stage in stages}
    booked = {b: None for b in _bookings(today) if b.op.start >= since}
    steps = {booking.op.step for booking in booked}
    # A place that has passed since was never the floor's to follow.
    kept = [b for b in replayed.plan if b.op.start < since or (b.op.start >= now and b.op.step not in steps)]
    order = replace(
        replayed,
        plan=tuple(booking for booking in (*kept, *booked) if booking not in used),
        settled=today.settled or replayed.settled,
        missed=today.missed,
        settled_end=today.settled_end,
        was_late=today.was_late,
        was_left_out=today.was_left_out,
        on_record=today.on_record,
        outcome=None if replayed.outcome == "finished" and today.outcome != "finished" else replayed.outcome,
    )
    has_the_same_terms = all(getattr(order.terms, term) == getattr(today.terms, term) for term in PROMISED_FOR)
    if order.promised is not None or order.decision == "rejected" or today.by_planner or not has_the_same_terms:
        return order
    is_rejected = today.outcome == "rejected" and order.decision is None and order.terms == today.terms
    if today.decision == "rejected" and not is_rejected:
        return order
    return replace(
        order,
        decision=today.decision or order.decision,
        promised=today.promised,
        first_promise=order.first_promise or today.first_promise,
        reason=today.reason,
        outcome="rejected" if is_rejected else order.outcome,
    )


def _bookings(order: OrderRecord) -> list[Booking]:
    return [*(stage.booking for stages in order.past.values() for stage in stages if stage.booking), *order.plan]
