"""Finds what has happened since the ledger was last brought up to date, and notes there that it has been seen."""

import json
import sqlite3
import zlib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from fnmatch import fnmatchcase
from itertools import chain
from pathlib import Path

from ...config.plant import AlertKind, Plant
from ...solvers.wording import length
from ..document import Document
from ..outbox.headline import hours_late
from ..outbox.old_plans import with_todays_fields
from ..site import SiteError
from ..state.wording import counted
from ..store.database import reading
from .ledger import Alert, Ledger

ORDERS_NAMED = 20
HIGHER = 1.02  # a peak is told again once it is this many times as high


def news(database: Path, troubles: Mapping[str, str], plant: Plant, ledger: Ledger, now: int) -> list[Alert]:
    found = list(_of_troubles(troubles, ledger, now))
    if not troubles.keys() & {"database", "start"}:
        with suppress(SiteError), reading(database) as db:
            found += chain(_of_plans(db, ledger, now), _of_files(db, ledger), _of_feeds(db, plant, ledger, now))
    return [alert for alert in found if alert.kind in plant.alerts.on]


def _of_troubles(troubles: Mapping[str, str], ledger: Ledger, now: int) -> Iterator[Alert]:
    """Not those of the alerts themselves, nor of the outbox, whose files Excel holds whenever it shows one."""
    told = ledger.told_troubles
    ledger.told_troubles = [topic for topic, text in troubles.items() if not text.startswith(("Alerts", "outbox/"))]
    for topic in ledger.told_troubles:
        if topic not in told:
            yield Alert("trouble", f"Retakt needs attention\n{troubles[topic]}", now, (topic,))


def _of_plans(db: sqlite3.Connection, ledger: Ledger, now: int) -> Iterator[Alert]:
    """Only settled plans count: the search may yet save an order that a repair has made late."""
    query = "SELECT version, document FROM plans WHERE settled AND version > ? ORDER BY version"
    for version, text in db.execute(query, (ledger.version,)):
        plan, ledger.version = with_todays_fields(json.loads(zlib.decompress(text))), version
        yield from _of_orders(plan, "late", plan["changes"]["newly_late"], now)
        yield from _of_orders(plan, "rejected", plan["changes"]["rejected"], now)
        yield from _of_peaks(plan, ledger, now)


def _of_orders(plan: Document, kind: AlertKind, names: list[str], now: int) -> Iterator[Alert]:
    if not names:
        return
    orders = {order["order"]: order for order in plan["orders"]}
    what = "newly late" if kind == "late" else "rejected or set aside"
    lines = [f"{counted(len(names), 'order')} {what} in plan {plan['version']}"]
    for order in (orders[name] for name in names[:ORDERS_NAMED]):
        by = f", by {hours_late(order)}" * (kind == "late")
        lines.append(f"{order['order']}{by}: {order['reason']}")
    if len(names) > ORDERS_NAMED:
        lines.append("outbox/promises.csv lists the others.")
    yield Alert(kind, "\n".join(lines), now, tuple(names))


def _of_peaks(plan: Document, ledger: Ledger, now: int) -> Iterator[Alert]:
    """One that the plan would set and pay for, or one that has been reached and is paid for."""
    for peak in plan["peaks"]:
        key, is_planned = f"{peak['charge']} {peak['period']}", peak["plan_kw"] > peak["paid_kw"]
        kw = peak["plan_kw"] if is_planned else peak["so_far_kw"]
        if kw >= peak["paid_kw"] and kw > HIGHER * ledger.peaks.get(key, 0):
            ledger.peaks[key] = kw
            cost = f"{peak['cost']:,.2f} {plan['currency']}".strip()
            how = f"Plan {plan['version']} would set it, which costs {cost}." if is_planned else "It has been reached."
            yield Alert("peak", f"A new peak of {kw:,.0f} kW for {peak['period']}\n{how}", now, (peak["period"],))


def _of_files(db: sqlite3.Connection, ledger: Ledger) -> Iterator[Alert]:
    query = "SELECT id, name, at, error, set_aside_as FROM files WHERE id > ? ORDER BY id"
    for number, name, at, error, set_aside_as in db.execute(query, (ledger.file,)):
        ledger.file = number
        if error is not None:
            yield Alert("refused", f"{name} was refused\n{error}", at, (name,))
        elif set_aside_as:
            yield Alert("refused", f"Rows of {name} were set aside\nSee {set_aside_as}.error.txt.", at, (name,))


def _of_feeds(db: sqlite3.Connection, plant: Plant, ledger: Ledger, now: int) -> Iterator[Alert]:
    told, ledger.quiet = ledger.quiet, []
    for pattern, longest in plant.alerts.quiet.items():
        since = now - plant.seconds(longest)
        taken = db.execute("SELECT DISTINCT name FROM files WHERE error IS NULL AND at >= ?", (since,))
        if since > ledger.since and not any(fnmatchcase(name.lower(), pattern.lower()) for (name,) in taken):
            ledger.quiet.append(pattern)
            if pattern not in told:
                text = f"No file like {pattern} has been taken for {length(plant.seconds(longest))}"
                yield Alert("quiet", text, now, (pattern,))
