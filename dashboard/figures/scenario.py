"""The live plan and a scenario's, side by side."""

from collections.abc import Callable

from ...config.language import number, tr
from ..data.capacity import bottleneck
from ..data.indexed_plan import Schedule
from ..style.markup import Html, table
from ..style.words import amount, hours, percent
from .energy import steps_of


def side_by_side(live: Schedule, other: Schedule) -> Html:
    def summary(plan: Schedule, key: str) -> float:
        return plan.document["summary"][key]  # type: ignore[literal-required]

    def tightest(plan: Schedule) -> str:
        capacity = plan.remember(bottleneck)
        return f"{capacity.name}, {percent(capacity.share)}" if capacity else "–"

    figures: dict[str, Callable[[Schedule], str]] = {
        tr("Orders planned"): lambda plan: number(summary(plan, "accepted")),
        tr("Late orders"): lambda plan: number(summary(plan, "late")),
        tr("Late hours"): lambda plan: hours(3600 * summary(plan, "late_hours")),
        tr("The plan's end"): lambda plan: plan.time.words(plan.span[1]),
        tr("Bottleneck"): tightest,
    }
    if summary(live, "revenue") or summary(other, "revenue"):
        figures[tr("Revenue")] = lambda plan: amount(summary(plan, "revenue"), plan.currency)
    if summary(live, "whole_bill") or summary(other, "whole_bill"):
        figures[tr("Power bill from now")] = lambda plan: amount(summary(plan, "whole_bill"), plan.currency)
        figures[tr("The plan's peak")] = lambda plan: amount(max((s[1] for s in steps_of(plan)), default=0), "kW")
    rows = ((name, figure(live), figure(other)) for name, figure in figures.items())
    return table(("", tr("Live plan"), tr("Scenario")), rows, "numbers.sides")
