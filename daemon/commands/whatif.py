"""`retakt whatif`."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..document import Document
from ..planning.quote import Quote
from ..planning.scenario import SCENARIO_SECONDS, is_plant, scenario
from ..reading import Refused
from ..service.scenarios import apply_scenario
from ..service.site_copy import copy_of
from ..site import Site
from ..state.wording import counted
from .arguments import given_file, given_time
from .console import await_search, progress
from .quote import as_json_text, move_lines, order_line

ROW = "{:<34}{:>14}{:>14}{:>14}"


def answer(
    site: Site, paths: Sequence[Path], seconds: float | None, now: str | None, as_json: bool, apply: bool
) -> bool:
    """False if the daemon would refuse one of the files."""
    files, moment = [(path.name, given_file(path)) for path in paths], given_time(site, now)
    await_search(seconds)
    try:
        with progress("Planning with and without them"), copy_of(site, moment) as what_if:
            found = scenario(what_if, files, SCENARIO_SECONDS if seconds is None else seconds)
        sent = apply_scenario(site, files, now=moment) if apply else None
    except Refused as refusal:
        print(f"That would be refused:\n{refusal}", file=sys.stderr)
        return False
    if as_json:
        summaries = {"summary_before": found.before["summary"], "summary_after": found.plan["summary"]}
        print(as_json_text(found, **summaries, applied=sent))
        return True
    print(*_lines(found), sep="\n")
    if sent is None:
        print("Nothing was changed. --apply makes it so.")
    elif any(is_plant(name) for name, _ in files):
        print(f"Replaced {site.plant.name}. The one before is in {site.earlier_plants}.")
    for name in sent or ():
        print(f"Dropped as inbox/{name}.")
    return True


def _lines(found: Quote) -> Iterator[str]:
    yield ROW.format("", "as it is", "what if", "difference")
    before, after = _figures(found.before, found.costs_before), _figures(found.plan, found.costs_after)
    for label, was in before.items():
        if was or after[label] or not label.startswith(" "):
            form = ",.0f" if label.startswith("orders") else ",.2f"
            yield ROW.format(label, f"{was:{form}}", f"{after[label]:{form}}", f"{after[label] - was:+{form}}")
    yield from map(order_line, found.orders)
    ends = f"Later: {counted(len(found.later), 'order')}. Earlier: {len(found.earlier):,}."
    yield f"Moved: {counted(found.moved, 'operation')}. {ends}"
    yield from move_lines(found)
    yield from (f"Warning: {warning}" for warning in found.warnings)


def _figures(plan: Document, costs: dict[str, float]) -> dict[str, float]:
    summary = plan["summary"]
    return {
        "orders planned": summary["accepted"],
        "orders late": summary["late"],
        "hours late": summary["late_hours"],
        "electricity bill": summary["whole_bill"],
        "cost of the plan": plan["costs"]["total"],
        "cost of the orders in both plans": costs["total"],
        **{f"  {kind.replace('_', ' ')}": cost for kind, cost in costs.items() if kind != "total"},
    }
