"""`retakt status` and `retakt reschedule`."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from typing import Any

from ...config.names import listed
from ..document import Document, OrderEntry
from ..inbox import requests
from ..outbox.headline import hours_late, plan_line, short, short_date
from ..service import queries
from ..service.standstill import troubles_at_rest, waiting_files
from ..site import Site, SiteError
from ..store.odds import Odds

LATE_ORDERS_SHOWN = 10


def print_status(site: Site, as_json: bool) -> None:
    must_exist(site)
    status, plan, refused = queries.status(site), queries.plan(site), queries.refusals(site)
    if not status.alive:
        status = replace(status, troubles=tuple(troubles_at_rest(site)))
    waiting = waiting_files(site)
    late = sorted((o for o in plan["orders"] if o["late_hours"]), key=lambda o: -o["late_hours"]) if plan else []
    odds = queries.odds(site)
    at_risk = _at_risk(plan, odds) if plan and odds else []
    if as_json:
        figures = _for_scripts(status, plan, late, refused) | _odds_for_scripts(odds, at_risk)
        print(json.dumps(figures | {"waiting_files": waiting}, indent=1))
        return
    print(_daemon_line(status), *status.troubles, sep="\n")
    if plan:
        print(*_plan_lines(plan, late), sep="\n")
        if not (status.alive or plan["settled"]):
            print(f"No better plan follows, and no new promise binds, before: retakt run {site.as_typed}")
    elif status.searching:
        print("The first plan is being made.")
    elif not site.schedule.exists():
        print(f"There is no plan yet. Drop orders in {site.inbox}.")
    if odds and at_risk:
        print(*_risk_lines(odds, at_risk), sep="\n")
    if waiting:
        print(f"Waiting in the inbox: {listed(waiting)}.")
    for file in refused:
        print(f"{'Rows set aside' if file.set_aside_as else 'Refused'}: {file.name}. See {file.in_rejected}.error.txt.")


def ask_for_replan(site: Site) -> None:
    must_exist(site)
    if not queries.status(site).alive:
        raise SiteError(f"Retakt is not running on {site.root}. To replan without it: retakt run {site.root} --once")
    requests.send(site, [{"action": "reschedule"}], "reschedule.json")
    print("Asked for a replan.")


def must_exist(site: Site) -> None:
    if not site.plant.exists() and not site.database.exists():
        raise SiteError(f"{site.root} is not a site: it has no plant.toml. `retakt init` makes one.")


def _daemon_line(status: queries.Status) -> str:
    if status.preparing:
        return "Retakt is running. The fast search is still being prepared."
    if status.searching:
        return "Retakt is running, and improving the plan."
    return "Retakt is running." if status.alive else "Retakt is not running."


def _plan_lines(plan: Document, late: Sequence[OrderEntry]) -> Iterator[str]:
    yield plan_line(plan)
    costs = [
        f"{kind.replace('_', ' ')} {cost:,.2f}" for kind, cost in plan["costs"].items() if cost and kind != "total"
    ]
    unit = f" in {plan['currency']}" if plan["currency"] else ""
    yield f"Made for {short(plan['now'])}. Costs{unit}: {', '.join(costs) or 'none'}."
    for order in late[:LATE_ORDERS_SHOWN]:
        yield f"Late: {order['order']}, by {hours_late(order)}: {order['reason']}"
    if len(late) > LATE_ORDERS_SHOWN:
        yield f"{len(late) - LATE_ORDERS_SHOWN:,} more are late; outbox/promises.csv lists them all."
    yield from (f"Warning: {warning}" for warning in plan["warnings"])


def _at_risk(plan: Document, odds: Odds) -> list[OrderEntry]:
    """The odds may be those of the plan before."""
    on_time = {order["order"]: order for order in plan["orders"] if order["end"] and not order["late_hours"]}
    return [on_time[name] for name in odds.at_risk if name in on_time]


def _risk_lines(odds: Odds, at_risk: Sequence[OrderEntry]) -> Iterator[str]:
    for order in at_risk[:LATE_ORDERS_SHOWN]:
        chance, promise = odds.chances[order["order"]], short_date(order["promise"] or "")
        yield f"At risk: {order['order']}, with a chance of {chance:.0%} of keeping its promise, {promise}."
    if len(at_risk) > LATE_ORDERS_SHOWN:
        yield f"{len(at_risk) - LATE_ORDERS_SHOWN:,} more are at risk; --json lists them all."
    yield f"Odds from {odds.runs} runs of plan {odds.version}. {odds.basis}"


def _odds_for_scripts(odds: Odds | None, at_risk: Sequence[OrderEntry]) -> dict[str, Any]:
    return {"odds": odds and asdict(odds) | {"at_risk": [order["order"] for order in at_risk]}}


def _for_scripts(
    status: queries.Status, plan: Document | None, late: Sequence[OrderEntry], refused: Sequence[queries.DroppedFile]
) -> dict[str, Any]:
    return {
        "alive": status.alive,
        "searching": status.searching,
        "preparing": status.preparing,
        "troubles": status.troubles,
        **{key: plan.get(key) if plan else None for key in ("version", "settled", "now", "costs", "summary")},
        "warnings": plan["warnings"] if plan else [],
        "late_orders": [{key: o.get(key) for key in ("order", "promise", "end", "late_hours", "reason")} for o in late],
        "refused_files": [file.in_rejected for file in refused],
    }
