"""What one row does to one order. Each function returns the record as it then is; an equal one means no news."""

from dataclasses import replace

from ...config.rows import ActionRow, OrderRow, ProgressRow
from .model import OrderRecord, Pin, Progress, Terms
from .times import epoch


def sent(order: OrderRecord | None, row: OrderRow, now: int) -> OrderRecord | None:
    if row.status != "open":
        removable = order and order.outcome in (None, "rejected")
        return replace(order, outcome=row.status) if order and removable else order
    terms = _terms(row)
    if order is None or order.outcome in ("unsent", "done") or _is_another_job(order, terms):
        return OrderRecord(row.order, now, terms, route=order.route if order else ())
    if order.outcome == "finished" or (terms == order.terms and order.outcome != "cancelled"):
        return order
    taken_at = now if order.outcome and not order.plan else order.taken_at
    return replace(order, terms=terms, taken_at=taken_at, decision=None, promised=None, reason="", outcome=None)


def reported(order: OrderRecord, row: ProgressRow, now: int) -> OrderRecord:
    report = Progress(row.step, row.state, now if row.at is None else epoch(row.at), row.machine)
    if order.outcome in ("cancelled", "done", "unsent") or report in order.reports:
        return order
    if row.at is None and _says_it_again(order, report):
        return order
    order = replace(order, reports=(*order.reports, report))
    # Work on the floor overrules a rejection.
    return replace(order, decision="accepted", reason="", outcome=None) if order.decision == "rejected" else order


def acted_on(order: OrderRecord, row: ActionRow) -> OrderRecord:
    if order.outcome not in (None, "rejected"):
        return order
    match row.action:
        case "pin" if row.step and (row.machine or row.at):
            return replace(order, pins=order.pins | {row.step: Pin(row.machine, epoch(row.at))})
        case "release":
            return replace(order, pins={step: pin for step, pin in order.pins.items() if row.step not in (None, step)})
        case "reject" if order.decision != "rejected":
            return replace(order, decision="rejected", promised=None, reason="rejected by the planner")
        case "accept":
            return replace(order, decision="accepted", reason="", outcome=None)
        case "promise":
            return replace(order, decision="accepted", promised=epoch(row.at), reason="", outcome=None)
    return order


def _terms(row: OrderRow) -> Terms:
    return Terms(
        product=row.product,
        quantity=row.quantity,
        release=epoch(row.release),
        due=epoch(row.due),
        due_latest=epoch(row.due_latest),
        deadline=epoch(row.deadline),
        revenue=row.revenue,
        optional=row.optional,
        late_cost=row.late_cost,
        early_cost=row.early_cost,
        quote_cost=row.quote_cost,
    )


def _is_another_job(order: OrderRecord, terms: Terms) -> bool:
    """A finished order's id, used again: for another product, or released after the first job ended."""
    if order.outcome != "finished" or terms == order.terms:
        return False
    return terms.product != order.terms.product or (terms.release or 0) >= order.plan[-1].end


def _says_it_again(order: OrderRecord, report: Progress) -> bool:
    """A list of started and finished steps with no times, sent again, does not move them all to now."""
    for earlier in reversed(order.reports):
        if "scrapped" in (earlier.state, report.state):
            return False
        if earlier[:2] == report[:2]:
            return report.machine in (None, earlier.machine)
    return False
