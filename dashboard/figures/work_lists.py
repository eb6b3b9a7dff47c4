"""What each machine and crew has to do, for the screen and for paper."""

from collections.abc import Iterable, Iterator

from ...config.language import number, tr
from ...daemon.document import Use
from ...daemon.outbox.sheets import PARTS
from ..data.indexed_plan import Operation, Schedule, moment
from ..style.markup import Html, badge, joined, note, panel, quiet, table, table_row, tag, two_lines
from ..style.words import day, lasting
from . import stops
from .operations import remarks, state_badge

ON_A_PHONE = 6


def names(schedule: Schedule) -> list[str]:
    return [*schedule.machines, *schedule.resources]


def to_do(schedule: Schedule, machine: str) -> list[Operation]:
    """What is running, then the rest in its turn. A paused operation takes the turn of what is left of it."""

    def turn(op: Operation) -> tuple[bool, int]:
        return op.state != "running", next((start for start, end in op.work if end > schedule.now), op.start)

    return sorted((op for op in schedule.queues.get(machine, ()) if op.state != "finished"), key=turn)


def work_lists(schedule: Schedule, wanted: Iterable[str], now: int, days: int) -> Iterator[Html]:
    """For so many days, of which today is the first."""
    today = schedule.time.local(now).date()
    until = schedule.time.midnight(today, days)
    last = day(schedule.time.local(until - 1), year=True)
    period = last if days == 1 else tr("{start} to {end}", start=day(today), end=last)
    aside = f"{period} · {tr('Plan {version}', version=schedule.version)}"
    for name in wanted:
        if name in schedule.machines:
            queue = [op for op in to_do(schedule, name) if op.start < until]
            content = _of_machine(schedule, queue, now) if queue else None
        else:
            uses = [use for use in schedule.resources[name].uses if moment(use["start"]) < until]
            content = _of_resource(schedule, uses, now) if uses else None
        known = (stop for stop in schedule.document["stops"] if stop["name"] == name and moment(stop["start"]) < until)
        notes = (note("warn", stops.what(stop), stops.when(schedule, stop)) for stop in known)
        yield panel(name, aside, *notes, content or quiet(tr("Nothing is planned.")))


def phone_lists(schedule: Schedule) -> Html:
    """In place of the board, where that has no room."""

    def row(op: Operation) -> tuple[str, ...]:
        order = schedule.orders[op.order]
        when = _time(schedule, op.start, schedule.now)
        return when, two_lines(f"{op.order} · {op.step}", order.goods), joined([state_badge(op), _late(order.late)])

    queues = {name: to_do(schedule, name)[:ON_A_PHONE] for name in schedule.machines}
    lists = (panel(name, "", table((), map(row, queue))) for name, queue in queues.items() if queue)
    return tag("div.stack.on-a-phone", *lists)


def _of_machine(schedule: Schedule, queue: list[Operation], now: int) -> Html:
    def row(op: Operation) -> Html:
        order = schedule.orders[op.order]
        cells = (
            *(_time(schedule, op.start, now), _time(schedule, op.end, now)),
            two_lines(tag("b", op.order), order.customer),
            two_lines(f"{number(op.entry['quantity'])} × {order.product or order.name}", order.notes),
            op.step,
            joined([schedule.time.due(order.promise) if order.promise else None, " ", _late(order.late)]),
            joined([state_badge(op), " ", ", ".join(remarks(schedule, op))]),
            "",
        )
        return table_row(cells)

    headings = tr("Start"), tr("End"), tr("Order"), tr("Product"), tr("Step"), tr("Promised"), tr("Notes"), tr("Done")
    return table(headings, map(row, queue), "work")


def _of_resource(schedule: Schedule, uses: list[Use], now: int) -> Html:
    rows = (
        (
            *(_time(schedule, moment(use["start"]), now), _time(schedule, moment(use["end"]), now), use["machine"]),
            *(tr(PARTS[use["part"]]), number(use["amount"]), tag("b", use["order"]), use["step"], ""),
        )
        for use in uses
    )
    headings = tr("Start"), tr("End"), tr("Machine"), tr("Task"), tr("How many"), tr("Order"), tr("Step"), tr("Done")
    return table(headings, rows, "work")


def _time(schedule: Schedule, when: int, now: int) -> str:
    time = schedule.time
    return time.clock(when) if time.local(when).date() == time.local(now).date() else time.words(when)


def _late(seconds: int) -> Html | None:
    return badge("bad", tr("{length} late", length=lasting(seconds))) if seconds else None
