"""What really happened, from reports alone: week by week, and step by step."""

from collections.abc import Sequence
from typing import Any

from ...config.language import number, tr, trn
from ...daemon.outbox.performance import Performance
from ...daemon.outbox.weeks import Week
from ...solvers.timeline import HOUR
from ..style.markup import Html, badge, gauge, joined, table, tag, tile, two_lines
from ..style.words import amount, day, hours, lasting, percent

GOOD, FAIR = 0.9, 0.75
FAR_OFF = 0.2  # of a step's planned time


def tiles(whole: Performance) -> Html:
    delivery, kept = whole.delivery, whole.adherence
    ends = trn(
        "{on_time} of {n} order, by its first promise",
        "{on_time} of {n} orders, by their first promise",
        delivery.measured,
        on_time=number(delivery.on_time),
    )
    starts = trn(
        "{on_plan} of {n} start within an hour of the plan",
        "{on_plan} of {n} starts within an hour of the plan",
        kept.starts,
        on_plan=number(kept.on_plan),
    )
    down, upkeep = (_stopped(whole, state) for state in ("down", "maintenance"))
    return tag(
        "div.tiles",
        _share_tile(tr("Delivered on time"), delivery.on_time, delivery.measured, ends),
        _share_tile(tr("Started as planned"), kept.on_plan, kept.starts, starts),
        tile(tr("Downtime"), hours(down), tr("and {hours} of maintenance", hours=hours(upkeep))),
        tile(tr("Scrap"), number(whole.scrap), tr("pieces")),
    )


def week_table(weeks: Sequence[Week], currency: str) -> Html:
    most_down = max((_stopped(week.performance, "down") for week in weeks), default=0) or 1
    dearest, highest = (max((getattr(week, key) or 0 for week in weeks), default=0) or 1 for key in ("bill", "peak_kw"))
    has_power = any(week.kwh for week in weeks)

    def power(week: Week) -> list[str]:
        if week.kwh is None or week.bill is None or week.peak_kw is None:
            return ["–", "–"]
        source = tr("metered") if week.metered else tr("from reported steps")
        bill = joined([amount(week.bill, currency), gauge(week.bill / dearest), tag("small", amount(week.kwh, "kWh"))])
        return [bill, joined([amount(week.peak_kw, "kW"), gauge(week.peak_kw / highest), tag("small", source)])]

    def row(week: Week) -> list[str]:
        delivery, kept, down = week.performance.delivery, week.performance.adherence, _stopped(week.performance, "down")
        name = two_lines(tr("Week {n}", n=week.monday.isocalendar().week), day(week.monday, year=True))
        shares = _share(delivery.on_time, delivery.measured), _share(kept.on_plan, kept.starts)
        return [
            name,
            *shares,
            joined([hours(down), gauge(down / most_down, "warn")]),
            *(power(week) if has_power else ()),
        ]

    headings = ["", tr("Delivered on time"), tr("Started as planned"), tr("Downtime")]
    return table(headings + [tr("Energy bill"), tr("Peak")] * has_power, map(row, reversed(weeks)), "weeks")


def week_rows(weeks: Sequence[Week]) -> list[dict[str, Any]]:
    return [
        {
            "Monday": week.monday.isoformat(),
            "Orders measured": week.performance.delivery.measured,
            "On time": week.performance.delivery.on_time,
            "Starts measured": week.performance.adherence.starts,
            "As planned": week.performance.adherence.on_plan,
            "Down (h)": round(_stopped(week.performance, "down") / HOUR, 2),
            "kWh": week.kwh,
            "Bill": week.bill,
            "Peak (kW)": week.peak_kw,
        }
        for week in weeks
    ]


def step_table(whole: Performance) -> Html:
    """Those furthest from their planned time first."""
    rows = (
        (
            *(two_lines(step.step, step.product), step.machine, number(step.runs)),
            *(lasting(step.planned_hours * HOUR), lasting(step.actual_hours * HOUR)),
            badge("warn" if abs(step.ratio - 1) > FAR_OFF else "plain", percent(step.ratio)),
        )
        for step in sorted(whole.steps, key=lambda step: -abs(step.ratio - 1))
    )
    return tag("div.scrolls", table((tr("Step"), tr("Machine"), tr("Runs"), tr("Planned"), tr("Actual"), ""), rows))


def downtime_table(whole: Performance) -> Html:
    machines = sorted(whole.downtime_hours.items(), key=lambda machine: -machine[1].get("down", 0))
    rows = ((name, *(hours(of.get(state, 0) * HOUR) for state in ("down", "maintenance"))) for name, of in machines)
    return tag("div.scrolls", table((tr("Machine"), tr("Down"), tr("Maintenance")), rows, "numbers"))


def _stopped(of: Performance, state: str) -> float:
    return HOUR * sum(machine.get(state, 0) for machine in of.downtime_hours.values())


def _tone(share: float) -> str:
    return "good" if share >= GOOD else "warn" if share >= FAIR else "bad"


def _share_tile(label: str, part: int, whole: int, detail: str) -> Html:
    return (
        tile(label, percent(part / whole), detail, _tone(part / whole))
        if whole
        else tile(label, "–", tr("Nothing was reported."))
    )


def _share(part: int, whole: int) -> str:
    if not whole:
        return "–"
    return joined(
        [
            percent(part / whole),
            gauge(part / whole, _tone(part / whole)),
            tag("small", f"{number(part)} / {number(whole)}"),
        ]
    )
