"""`retakt quote`."""

import gc
import json
import sys
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

from ..document import OrderEntry
from ..inbox import requests
from ..outbox.headline import short, short_date
from ..planning.quote import Quote
from ..reading import Refused
from ..service.site_copy import copy_of, quoted
from ..site import Site, SiteError
from ..state.wording import counted
from .arguments import given_file, given_time
from .console import await_search, progress


class Question(NamedTuple):
    name: str
    data: bytes


def question(
    file: Path | None,
    order: Mapping[str, object],
    stoppages: Mapping[str, str | None],
    period: Mapping[str, str | None],
    commit: bool,
) -> Question:
    rows: list[Mapping[str, object]] = [{"machine": m, "state": state, **period} for state, m in stoppages.items() if m]
    if any(period.values()) and not rows:
        raise SiteError("--from and --until belong to a stoppage. Name the machine with --down or --maintenance.")
    if any(value is not None for value in order.values()):
        if not order["product"] or (commit and not order["order"]):
            raise SiteError("A new order needs --product and, to be committed, an id: --order.")
        rows.append({**order, "order": order["order"] or "(new)"})
    if bool(file) == bool(rows):
        raise SiteError("Give either a file, or options: --product for a new order, --down or --maintenance.")
    return Question(file.name, given_file(file)) if file else Question("quote.json", requests.as_bytes(rows))


def answer(
    site: Site,
    asked: Question,
    seconds: float | None,
    now: str | None,
    as_json: bool,
    commit: bool,
    confidence: float | None = None,
) -> bool:
    """False if the daemon would refuse it."""
    await_search(seconds)
    try:
        with progress("Trying it"), copy_of(site, given_time(site, now)) as what_if:
            found = quoted(site, what_if, asked.data, asked.name, seconds, confidence)
    except Refused as refusal:
        print(f"That would be refused:\n{refusal}", file=sys.stderr)
        return False
    sent = requests.send(site, asked.data, asked.name) if commit else None
    if as_json:
        print(as_json_text(found, committed=sent))
    else:
        print(*_lines(found, confidence), f"Dropped as inbox/{sent}." if sent else "Nothing was changed.", sep="\n")
    gc.freeze()
    return True


def as_json_text(found: Quote, **more: object) -> str:
    figures = {key: value for key, value in vars(found).items() if key not in ("plan", "before")}
    return json.dumps(figures | more, indent=1, default=asdict)


def _lines(found: Quote, confidence: float | None) -> Iterator[str]:
    for order in found.orders:
        yield order_line(order)
        if date := found.safe_dates.get(order["order"]):
            yield f"  With a confidence of {confidence:.0%}, it is ready by {short_date(date)}."
        elif confidence and order["end"]:
            yield "  It ends too far down the plan for a safe date."
    if confidence:
        yield found.basis if found.orders else "There is no safe date, as no order was sent."
    currency = f" {found.plan['currency']}".rstrip()
    yield f"Cost of the plan: {found.cost:+,.2f}{currency}. Electricity bill: {found.bill:+,.2f}{currency}."
    late = sum(delay.newly_late for delay in found.later)
    yield f"Moved: {counted(found.moved, 'operation')}. Later: {counted(len(found.later), 'order')}, {late} newly late."
    yield from move_lines(found)
    yield from (f"Warning: {warning}" for warning in found.warnings)


def move_lines(found: Quote) -> Iterator[str]:
    yield from (f"  {order_line(order)}" for order in found.dropped)
    were_late = {order["order"] for order in found.before["orders"] if order["late_hours"]}
    for move in (*found.later, *found.earlier):
        on_time = "now on time" if move.order in were_late else "still on time"
        verdict = f"{move.late_hours:,.1f} h past its promise" if move.late_hours else on_time
        way = "later" if move.hours > 0 else "earlier"
        yield f"  {move.order} ends {abs(move.hours):,.1f} h {way}, {short(move.end)}: {verdict}"


def order_line(order: OrderEntry) -> str:
    if not order["end"] or not order["promise"]:
        return f"{order['order']} would not be planned: {order['reason']}."
    late = f", {order['late_hours']:,.1f} h late: {order['reason']}" if order["late_hours"] else ""
    return (
        f"{order['order']} can be ready {short(order['end'])}, and promised for {short_date(order['promise'])}{late}."
    )
