"""What is always in view: the plan in five figures, and what needs the planner."""

from collections.abc import Iterator, Sequence

from ...daemon.document import Heading
from ...daemon.service.queries import DroppedFile, Status
from ...daemon.state.wording import counted
from ...solvers.timeline import HOUR
from ..data.indexed_plan import Schedule
from ..style.markup import Html, note, tag, tile
from ..style.words import amount, lasting, some

BASELINE = "The baseline is the same operations in the same sequence, each run as early as possible."
PAID = ("lateness", "earliness", "overtime")


def tiles(schedule: Schedule, settled: Heading | None) -> Html:
    """`settled` is the last settled plan: only those have a baseline."""
    plan, currency = schedule.document, schedule.currency
    summary, costs = plan["summary"], plan["costs"]
    accepted, late = summary["accepted"], summary["late"]
    tone = "bad" if late > accepted / 10 else "warn" if late else "good" if accepted else "plain"
    share = f"{100 * (accepted - late) // accepted}%" if accepted else "–"
    lateness = f"{counted(late, 'order')}, costing {amount(costs['lateness'], currency)}" if late else "Nothing is late"
    hours = summary["late_hours"]
    return tag(
        "div.tiles.glance",
        tile("On time", share, f"{accepted - late:,} of {counted(accepted, 'order')}", tone),
        tile(
            "Late hours",
            lasting(hours * HOUR) if 0 < hours < 1 else amount(hours, "h"),
            lateness,
            tone if late else "plain",
        ),
        tile("Power bill from now", amount(summary["bill"], currency), saving(settled, plan, currency), title=BASELINE),
        _net_revenue(schedule),
        tile("What just changed", cause(plan), effect(plan), "words", "\n".join(plan["causes"])),
    )


def saving(settled: Heading | None, plan: Heading, currency: str) -> str:
    if not settled or not (baseline := settled["summary"]["baseline_bill"]):
        return "The saving follows when the plan settles" if plan["summary"]["bill"] else "No priced power is planned"
    saved = baseline - settled["summary"]["bill"]
    if abs(saved / baseline) < 0.005:
        return "The same as if all ran as early as possible"
    share = f"{abs(saved / baseline):.0%} {'less' if saved > 0 else 'more'}"
    if settled["version"] != plan["version"]:
        return f"Plan {settled['version']}: {share} than if run as early as possible"
    return f"{share} than {amount(baseline, currency)} if run as early as possible"


def _net_revenue(schedule: Schedule) -> Html:
    plan, currency, summary = schedule.document, schedule.currency, schedule.document["summary"]
    if not summary["revenue"]:
        return tile("Net revenue", "–", "No order gives a revenue")
    net = summary["revenue"] - summary["bill"] - sum(plan["costs"][kind] for kind in PAID)
    meaning = "The revenue of the accepted orders, less the power bill, lateness, earliness and overtime."
    unknown = sum(order["status"] == "accepted" and not order["revenue"] for order in plan["orders"])
    detail = f"None given for {counted(unknown, 'order')}" if unknown else f"of {amount(summary['revenue'], currency)}"
    return tile("Net revenue", amount(net, currency), detail, title=meaning)


def cause(plan: Heading) -> str:
    return "; ".join(plan["causes"]) or "–"


def effect(plan: Heading) -> str:
    """Without the change in cost, much of which is only the power used since the plan before."""
    changes = plan["changes"]
    if changes["since"] is None:
        return f"First plan: {counted(plan['summary']['operations'], 'operation')}"
    late = f"{some(changes['newly_late'], 2)} newly late" if changes["newly_late"] else "none newly late"
    saved = f" · {len(changes['no_longer_late']):,} no longer late" if changes["no_longer_late"] else ""
    return f"{counted(changes['moved'], 'operation')} moved · {late}{saved}"


def alarms(status: Status, refusals: Sequence[DroppedFile], restart: str) -> Iterator[Html]:
    """What is never folded away."""
    if not status.alive:
        yield note("bad", "Retakt is not running.", restart)
    for trouble in status.troubles:
        yield note("bad", "Retakt needs attention.", trouble)
    if refusals:
        names = some([file.name for file in refusals])
        yield note("bad", f"Refused: {names}.", "Nothing of a refused file is planned. Files shows what to correct.")
    if status.preparing:
        once = "That takes up to a minute, once. Until then, plans are valid but not yet improved."
        yield note("info", "The fast search is still being prepared.", once)


def advice(schedule: Schedule) -> list[Html]:
    """What the planner could do about this plan, the most pressing first."""
    notes = []
    for name, machine in schedule.machines.items():
        for stop in machine.down:
            if stop.open_ended and stop.end > schedule.now:
                guess = f"The plan assumes {schedule.time.words(stop.end)}. Report the repair under Machine."
                notes.append(note("warn", f"{name} is down with no end.", guess))
    remedies = {
        "Past deadline": "Tell the customer, or make room by cancelling or rejecting other work.",
        "Waiting": "Drop a route file, or send the order again with a product.",
        "Set aside": "It fits nowhere. Orders gives the reason.",
    }
    for standing, remedy in remedies.items():
        if names := [order.name for order in schedule.orders.values() if order.standing == standing]:
            notes.append(note("warn", f"{standing}: {some(names)}.", remedy))
    return notes + [note("warn", "", warning) for warning in schedule.document["warnings"]]
