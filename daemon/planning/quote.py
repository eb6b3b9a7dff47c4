"""Try before committing: what would these rows do to the plan?"""

from dataclasses import dataclass
from datetime import datetime, timedelta

from ...config.rows import ActionRow, OrderRow
from ...solvers.settings import Settings
from ..document import Document, OrderEntry, Time
from ..inbox.requests import Rows, as_bytes
from .what_if import WhatIf

QUOTE_SECONDS = 1.0


@dataclass(frozen=True)
class Delay:
    order: str
    hours: float  # by which it ends later
    end: Time
    late_hours: float  # past its promise
    newly_late: bool


@dataclass(frozen=True)
class Quote:
    """Differences are the plan with the rows, less the plan without them."""

    orders: list[OrderEntry]  # the orders sent, each with its status, end, promise and reason
    cost: float
    costs: dict[str, float]  # the same, by kind of cost
    bill: float
    moved: int  # operations
    later: list[Delay]  # the other orders that end later: the newly late first, then by hours
    warnings: list[str]
    plan: Document  # as it would be
    before: Document  # as it is, at the same moment


def quote(what_if: WhatIf, content: Rows | bytes, name: str = "quote.json", seconds: float = QUOTE_SECONDS) -> Quote:
    """Plans as if `content` had been dropped, and changes nothing. To commit, `requests.send` the same content.

    Raises Refused where the daemon would refuse it.
    """
    untouched = what_if.state
    reading = what_if.take(name, as_bytes(content)).reading
    before = what_if.plan(untouched)
    after = what_if.plan(what_if.state, Settings(seconds=seconds) if seconds else None)
    sent = {
        row.order
        for row in reading.rows
        if isinstance(row, OrderRow) or (isinstance(row, ActionRow) and row.action == "change")
    }
    costs = {kind: round(cost - before["costs"][kind], 2) for kind, cost in after["costs"].items()}
    return Quote(
        orders=[order for order in after["orders"] if order["order"] in sent],
        cost=costs["total"],
        costs=costs,
        bill=round(after["summary"]["bill"] - before["summary"]["bill"], 2),
        moved=after["changes"]["moved"],
        later=[delay for delay in _delays(before, after) if delay.order not in sent],
        warnings=after["warnings"],
        plan=after,
        before=before,
    )


def _delays(before: Document, after: Document) -> list[Delay]:
    earlier = {order["order"]: order for order in before["orders"]}
    delays = []
    for order in after["orders"]:
        was = earlier.get(order["order"])
        if was and was["end"] and order["end"]:
            hours = (datetime.fromisoformat(order["end"]) - datetime.fromisoformat(was["end"])) / timedelta(hours=1)
            if hours > 0:
                newly_late = order["late_hours"] > 0 and not was["late_hours"]
                delays.append(Delay(order["order"], hours, order["end"], order["late_hours"], newly_late))
    return sorted(delays, key=lambda delay: (not delay.newly_late, -delay.hours))
