"""One plan against another: which orders end when, and who becomes late."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

from ...config.language import number, tr
from ...solvers.timeline import HOUR
from ..data.indexed_plan import Order, Schedule, moment
from ..style.markup import Html, badge, note, quiet, table, tag, tile, two_lines
from ..style.told import each_told, told
from ..style.words import lasting, orders, shift, some
from . import costs
from .orders import verdict

MOST_LISTED = 500


class Change(NamedTuple):
    """An order in two plans. In one of them it may be missing."""

    name: str
    before: Order | None
    after: Order | None

    @property
    def seconds(self) -> int:
        if self.before and self.after and self.before.end and self.after.end:
            return self.after.end - self.before.end
        return 0

    @property
    def is_dropped(self) -> bool:
        return bool(self.before and self.before.end and self.after and not self.after.end)

    @property
    def is_newly_late(self) -> bool:
        return bool(self.after and self.after.late and not (self.before and self.before.late))

    @property
    def is_saved(self) -> bool:
        return bool(self.before and self.before.late and self.after and self.after.end and not self.after.late)


def changes(after: Schedule, before: Schedule) -> list[Change]:
    """Every order whose end or standing is another, the worst news first. One that simply finished is no change."""
    found = []
    for name in after.orders | before.orders:
        was, now = before.orders.get(name), after.orders.get(name)
        is_same = was and now and (was.end, was.standing) == (now.end, now.standing)
        is_over = was and not now and (was.end is None or was.end <= after.now)
        if not is_same and not is_over:
            found.append(Change(name, was, now))
    return sorted(found, key=lambda c: (not c.is_dropped, not c.is_newly_late, bool(c.before and c.after), -c.seconds))


def comparison(before: Schedule, after: Schedule) -> Html:
    def end(order: Order | None) -> str:
        return after.time.words(order.end) if order and order.end else "–"

    def what(change: Change) -> str:
        if not change.before or not change.after:
            return tr("new") if change.after else tr("left the plan")
        return shift(change.seconds) if change.seconds else ""

    def standing(change: Change) -> Html | None:
        news = tr("newly late") if change.is_newly_late else tr("no longer late") if change.is_saved else None
        return change.after and two_lines(badge(*verdict(change.after)), news)

    found = after.remember(changes, before)
    if not found:
        return quiet(tr("Every order ends when it did."))
    rows = (
        (two_lines(c.name, c.after and c.after.customer), end(c.before), end(c.after), what(c), standing(c))
        for c in found[:MOST_LISTED]
    )
    headings = tr("Order"), tr("End before"), tr("End after"), tr("Difference"), tr("Against its promise")
    more = quiet(tr("and {n} more", n=number(len(found) - MOST_LISTED))) if len(found) > MOST_LISTED else None
    return tag("div.scrolls.comparison", table(headings, rows), more)


def change_rows(before: Schedule, after: Schedule) -> list[dict[str, Any]]:
    return [
        {
            "Order": change.name,
            "End before": change.before and change.before.end and after.time.local(change.before.end),
            "End after": change.after and change.after.end and after.time.local(change.after.end),
            "Shift (h)": round(change.seconds / HOUR, 2),
            "Status": change.after and change.after.standing,
        }
        for change in after.remember(changes, before)
    ]


def hurt(before: Schedule, after: Schedule) -> list[str]:
    return [change.name for change in after.remember(changes, before) if change.is_newly_late or change.is_dropped]


def effect_tiles(before: Schedule, after: Schedule, cost: costs.Costs) -> Iterator[Html]:
    found, harmed = after.remember(changes, before), hurt(before, after)
    saved = [change.name for change in found if change.is_saved]
    detail = [some(harmed, 4)] * bool(harmed) + [tr("no longer late: {names}", names=some(saved))] * bool(saved)
    count = orders(len(harmed)) if harmed else tr("None")
    yield tile(tr("Newly late"), count, " · ".join(detail), "bad" if harmed else "good")
    hours = after.document["summary"]["late_hours"] - before.document["summary"]["late_hours"]
    later, earlier = (sum(sign * change.seconds > 0 for change in found) for sign in (1, -1))
    ends = tr("{later} end later, {earlier} earlier", later=number(later), earlier=number(earlier))
    yield tile(
        tr("Late hours"),
        tr("{n} h", n=number(round(hours, 1), "+,.10g").replace("-", "−") if round(hours, 1) else 0),
        ends,
    )
    yield costs.cost_tile(after, cost)


def doubts(before: Schedule, after: Schedule, reservation: str | None) -> Iterator[Html]:
    known = set(before.document["warnings"])
    texts = [reservation, *(told(text) for text in after.document["warnings"] if text not in known)]
    yield from (note("warn", "", text) for text in dict.fromkeys(texts) if text)
    for name, machine in after.machines.items():
        for stop in machine.down:
            if stop.open_ended and stop.end > after.now:
                back = after.time.words(stop.end)
                yield note("warn", "", tr("{name} is down with no end. This assumes {time}.", name=name, time=back))


def answer(
    before: Schedule,
    after: Schedule,
    cost: costs.Costs,
    about: Collection[str] = (),
    reservation: str | None = None,
    safe_dates: Mapping[str, str] | None = None,
    basis: str = "",
) -> Html:
    """To "what if": when the order that it is `about` can be delivered, what it costs, and whose end moves."""
    asked = [after.orders[name] for name in about if name in after.orders] if len(about) == 1 else []
    safe = [tile(tr("Kept nine times in ten"), after.time.due(moment(date))) for date in (safe_dates or {}).values()]
    return tag(
        "div.stack.quote",
        tag("div.tiles", *(_delivery(after, order) for order in asked), *safe) if asked else None,
        tag("div.tiles", *effect_tiles(before, after, cost)),
        *(note("warn", order.name, told(order.reason)) for order in asked if order.reason),
        *doubts(before, after, reservation),
        comparison(before, after),
        quiet(tr("Nothing has changed yet."), " ", each_told(basis) if safe else None),
    )


def _delivery(schedule: Schedule, order: Order) -> Html:
    label, time = tr("We can deliver"), schedule.time
    if order.end is None or order.promise is None:
        return tile(label, tr("No"), tr(order.standing), "bad")
    if order.late:
        return tile(label, time.words(order.end), tr("{length} late", length=lasting(order.late)), "bad")
    return tile(label, time.due(order.promise), tr("Ready {time}", time=time.words(order.end)), "good")
