"""Try before committing: what would these rows do to the plan?"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from ...config.rows import ActionRow, OrderRow, Row
from ...solvers.settings import Settings
from ..document import Document, OrderEntry, Time
from ..inbox.requests import Rows, as_bytes
from ..outbox.changes import costs_of
from ..outbox.schedule_json import Reviewed
from .what_if import WhatIf

if TYPE_CHECKING:
    from .odds.reckoning import Experience

QUOTE_SECONDS = 1.0


@dataclass(frozen=True)
class Delay:
    order: str
    hours: float  # by which it ends later; below 0 if earlier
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
    earlier: list[Delay]
    dropped: list[OrderEntry]  # the other orders that would no longer be planned
    # Of the orders that both plans accept.
    costs_before: dict[str, float]
    costs_after: dict[str, float]
    safe_dates: dict[str, Time] = field(default_factory=dict)  # for the orders sent, if a confidence was asked for
    basis: str = ""  # of those dates


def quote(what_if: WhatIf, content: Rows | bytes, name: str = "quote.json", seconds: float = QUOTE_SECONDS) -> Quote:
    """Plans as if `content` had been dropped, and changes nothing. To commit, `requests.send` the same content.

    Raises Refused where the daemon would refuse it.
    """
    return compared(*_tried(what_if, content, name, seconds))


def safe_quote(
    what_if: WhatIf, content: Rows | bytes, name: str, seconds: float, known: "Experience", confidence: float
) -> Quote:
    """With the date that each order sent keeps as often as `confidence` says."""
    from .odds.reckoning import forecasts

    without, with_rows, rows = _tried(what_if, content, name, seconds)
    found, floor = compared(without, with_rows, rows), with_rows.verdict.floor
    sent = {order["order"] for order in found.orders}
    dates = {
        forecast.order: datetime.fromtimestamp(
            known.record.safe_date(forecast, confidence), floor.plant.zone
        ).isoformat()
        for forecast in forecasts(floor, what_if.state, known)
        if forecast.order in sent
    }
    return replace(found, safe_dates=dates, basis=known.basis)


def _tried(what_if: WhatIf, content: Rows | bytes, name: str, seconds: float) -> tuple[Reviewed, Reviewed, list[Row]]:
    untouched = replace(what_if)
    rows = what_if.take(name, as_bytes(content)).reading.rows
    return untouched.reviewed(), what_if.reviewed(Settings(seconds=seconds) if seconds else None), rows


def compared(without: Reviewed, with_rows: Reviewed, rows: Sequence[Row]) -> Quote:
    before, after = without.document, with_rows.document
    sent = {row.order for row in rows if isinstance(row, OrderRow)}
    sent |= {row.order or "" for row in rows if isinstance(row, ActionRow) and row.action == "change"}
    costs = {kind: round(cost - before["costs"][kind], 2) for kind, cost in after["costs"].items()}
    planned, moves = without.verdict.floor.ends, [move for move in _moves(before, after) if move.order not in sent]
    same = planned.keys() & with_rows.verdict.floor.ends
    places = {op[:2]: (op.machine, op.start) for op in without.publication.plan.operations}
    unstarted = (step.operation for step in with_rows.verdict.floor.unstarted)
    return Quote(
        orders=[order for order in after["orders"] if order["order"] in sent],
        cost=costs["total"],
        costs=costs,
        bill=round(after["summary"]["bill"] - before["summary"]["bill"], 2),
        moved=sum(places.get(op[:2]) not in (None, (op.machine, op.start)) for op in unstarted),
        later=[move for move in moves if move.hours > 0],
        warnings=after["warnings"],
        plan=after,
        before=before,
        earlier=[move for move in reversed(moves) if move.hours < 0],
        dropped=[o for o in after["orders"] if not o["end"] and o["order"] in planned and o["order"] not in sent],
        costs_before=costs_of(without.verdict, without.publication.plan, same),
        costs_after=costs_of(with_rows.verdict, with_rows.publication.plan, same),
    )


def _moves(before: Document, after: Document) -> list[Delay]:
    earlier = {order["order"]: order for order in before["orders"]}
    moves = []
    for order in after["orders"]:
        was = earlier.get(order["order"])
        if was and was["end"] and order["end"]:
            hours = (datetime.fromisoformat(order["end"]) - datetime.fromisoformat(was["end"])) / timedelta(hours=1)
            newly_late = order["late_hours"] > 0 and not was["late_hours"]
            moves.append(Delay(order["order"], hours, order["end"], order["late_hours"], newly_late))
    return sorted(moves, key=lambda move: (not move.newly_late, -move.hours))
