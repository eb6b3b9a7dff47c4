"""Costs in words. Only what the user has priced is money; the default penalties are points."""

from collections.abc import Mapping

from ...config.language import mark, tr
from ..data.indexed_plan import Schedule
from ..style.markup import Html, quiet, table, tag, tile
from ..style.words import amount

Costs = Mapping[str, float]

KINDS = {
    "energy": mark("Energy"),
    "demand": mark("Demand charge"),
    "lateness": mark("Lateness"),
    "earliness": mark("Earliness"),
    "quoting": mark("Promising later"),
    "lost_revenue": mark("Lost revenue"),
    "overtime": mark("Overtime"),
    "makespan": mark("Makespan"),
    "max_load": mark("Busiest machine"),
    "changes": mark("Moving work"),
}
POINTS = mark("Points are penalties that nobody has priced. They rank plans, and are not money.")


def difference(before: Costs, after: Costs) -> dict[str, float]:
    return {kind: after.get(kind, 0) - before.get(kind, 0) for kind in KINDS}


def parts(schedule: Schedule, costs: Costs, signed: bool = False) -> list[str]:
    """The money, then the points; neither if it is nothing."""
    priced = schedule.document["priced"]
    money = round(sum(costs.get(kind, 0) for kind in KINDS if kind in priced), 2)
    points = round(sum(costs.get(kind, 0) for kind in KINDS if kind not in priced))
    words = [amount(money, schedule.currency, signed)] if money else []
    return words + ([tr("{n} points", n=amount(points, signed=signed))] if points else [])


def total(schedule: Schedule, costs: Costs, signed: bool = False) -> str:
    return ", ".join(parts(schedule, costs, signed)) or "0"


def cost_tile(schedule: Schedule, change: Costs) -> Html:
    first, *more = parts(schedule, change, signed=True) or [tr("The same")]
    if power := round(change["energy"] + change["demand"], 2):
        unit = schedule.currency if "energy" in schedule.document["priced"] else ""
        more.append(tr("power {amount}", amount=amount(power, unit, signed=True)))
    return tile(tr("Cost"), first, " · ".join(more), title=tr(POINTS))


def cost_table(schedule: Schedule, before: Costs | None, after: Costs) -> Html:
    sides = [(after, False)] if before is None else [(before, False), (after, False), (difference(before, after), True)]
    kinds = [kind for kind in KINDS if any(round(costs.get(kind, 0), 2) for costs, _ in sides)]
    rows = [
        [tr(KINDS[kind]), *(total(schedule, {kind: costs.get(kind, 0)}, signed) for costs, signed in sides)]
        for kind in kinds
    ]
    whole = [tag("b", cell) for cell in (tr("Total"), *(total(schedule, *side) for side in sides))]
    headings = [""] if before is None else [tr("Before"), tr("After"), tr("Difference")]
    has_points = any(kind not in schedule.document["priced"] for kind in kinds)
    return tag(
        "div", table([tr("Cost"), *headings], [*rows, whole], "numbers"), quiet(tr(POINTS)) if has_points else None
    )
