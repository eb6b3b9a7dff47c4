"""The answer to "what if": when can we deliver, what does it cost, and who gets later?"""

from typing import TYPE_CHECKING

from ...daemon.state.wording import counted
from ...solvers.timeline import HOUR
from ..data.indexed_plan import Order, Schedule, moment
from ..style.markup import Html, note, table, tag, tile
from ..style.words import amount, lasting

if TYPE_CHECKING:
    from ...daemon.planning.quote import Quote

MOST_DELAYS = 6


def answer(quote: "Quote", schedule: Schedule) -> Html:
    orders, currency, words = [Order.of(entry) for entry in quote.orders], schedule.currency, schedule.time.words
    newly_late = sum(delay.newly_late for delay in quote.later)
    tiles = [
        *(_delivery(order, schedule) for order in orders),
        tile("It costs", amount(quote.cost, currency, True), f"of which power {amount(quote.bill, currency, True)}"),
        tile(
            "Who gets later",
            counted(len(quote.later), "order"),
            f"{newly_late} newly late",
            "bad" if newly_late else "good",
        ),
    ]
    rows = [
        (
            delay.order,
            lasting(delay.hours * HOUR),
            words(moment(delay.end)),
            _standing(delay.late_hours, delay.newly_late),
        )
        for delay in quote.later[:MOST_DELAYS]
    ]
    more = f"{len(quote.later) - MOST_DELAYS:,} more get later. " if len(quote.later) > MOST_DELAYS else ""
    warnings = [warning for warning in quote.warnings if warning not in schedule.document["warnings"]]
    warnings += [
        f"{machine['machine']} is down with no end. This assumes that it is back {words(moment(stop['end']))}."
        for machine in quote.plan["machines"]
        for stop in machine["downtime"]
        if stop["open_ended"]
    ]
    return tag(
        "div.stack.quote",
        tag("div.tiles", *tiles),
        *(note("warn", "", text) for text in [*(order.reason for order in orders), *warnings] if text),
        table(("Order", "Later by", "Would end", "Against its promise"), rows) if rows else None,
        tag("p.quiet", f"{more}{counted(quote.moved, 'operation')} would move. Nothing changes until you commit."),
    )


def _delivery(order: Order, schedule: Schedule) -> Html:
    if order.end is None or order.promise is None:
        return tile("We can deliver", "No", order.standing, "bad")
    words = schedule.time.words
    if order.late:
        return tile("We can deliver", words(order.end), f"{lasting(order.late)} later than wished", "bad")
    return tile("We can deliver", words(order.promise), f"Ready {words(order.end)}", "good")


def _standing(late_hours: float, newly_late: bool) -> str:
    if not late_hours:
        return "Still on time"
    return f"{'Newly' if newly_late else 'Already'} late, {lasting(late_hours * HOUR)}"
