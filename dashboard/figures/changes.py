"""The plans over time, the search within one, and what moved between two."""

from collections.abc import Sequence
from typing import Any

from ...daemon.document import Heading
from ...solvers.timeline import HOUR
from ..data.indexed_plan import Schedule, moment
from ..style import theme
from ..style.markup import Html, table, tag
from ..style.words import PlantTime, amount, shift
from .base import AXIS, Part, figure, hover
from .glance import cause

COSTS = {
    "energy": "Energy",
    "lateness": "Lateness",
    "earliness": "Earliness",
    "quoting": "Promising later",
    "lost_revenue": "Lost revenue",
    "overtime": "Overtime",
    "makespan": "Makespan",
    "max_load": "Busiest machine",
    "changes": "Moving work",
}
COUNTED_FROM = "Each plan counts only what was still ahead of it."
PLANS_DRAWN = 40


def plan_rows(history: Sequence[Heading], time: PlantTime) -> list[dict[str, Any]]:
    return [
        {
            "Plan": plan["version"],
            "Made": time.local(moment(plan["now"])),
            "Cost": float(plan["costs"]["total"]),
            "Late": plan["summary"]["late"],
            "Moved": plan["changes"]["moved"],
            "Cause": cause(plan) + ("" if plan["settled"] else " (still improving)"),
        }
        for plan in history
    ]


def costs_over_time(history: Sequence[Heading], chosen: int, currency: str) -> Part:
    plans = history[:PLANS_DRAWN][::-1]
    versions = [plan["version"] for plan in plans]
    traces = [
        {
            "type": "bar",
            "name": name,
            "x": versions,
            "y": [plan["costs"][kind] for plan in plans],
            "customdata": versions,
            "hovertext": [
                hover(f"Plan {plan['version']}", cause(plan)[:80], f"{name}: {amount(plan['costs'][kind], currency)}")
                for plan in plans
            ],
            "hoverinfo": "text",
            "marker": {"color": "--bad" if kind == "lateness" else colour},
        }
        for (kind, name), colour in zip(COSTS.items(), theme.PRODUCTS, strict=True)
        if any(plan["costs"][kind] for plan in plans)
    ]
    labels = [f"<b>▲ {version}</b>" if version == chosen else str(version) for version in versions]
    x_axis = AXIS | {
        "type": "category",
        "tickvals": versions,
        "ticktext": labels,
        "range": [-0.5, max(8, len(plans)) - 0.5],
    }
    return figure(
        traces,
        (5, 0.5, 2.5, 1.8),
        xaxis=x_axis,
        yaxis=AXIS | {"tickformat": ",~r"},
        barmode="relative",
        showlegend=True,
    )


def search_progress(plan: Heading) -> Part:
    search = plan["search"]
    points = search["progress"] or [[0, plan["costs"]["total"]]]
    points = [*points, [max(search["seconds"], points[-1][0]), points[-1][1]]]
    trace = {
        "type": "scatter",
        "mode": "lines+markers",
        "x": [seconds for seconds, _ in points],
        "y": [cost for _, cost in points],
        "line": {"shape": "hv", "color": "--accent"},
        "marker": {"size": 4},
        "hovertemplate": "%{y:,.0f} after %{x:.2f} s<extra></extra>",
    }
    return figure(
        [trace],
        (5.5, 1, 0.5, 1.8),
        xaxis=AXIS | {"ticksuffix": " s", "rangemode": "tozero"},
        yaxis=AXIS | {"tickformat": ",~r"},
    )


def cost_table(plan: Heading, before: Heading | None) -> Html:
    def row(name: str, kind: str) -> list[str]:
        cost = plan["costs"][kind]
        was = [amount(before["costs"][kind]), amount(cost - before["costs"][kind], signed=True)] if before else []
        return [name, amount(cost), *was]

    rows = [
        row(name, kind) for kind, name in COSTS.items() if plan["costs"][kind] or (before and before["costs"][kind])
    ]
    headings = ["Cost", f"Plan {plan['version']}", *([f"Plan {before['version']}", "Change"] if before else [])]
    total = [tag("b", cell) for cell in row("Total", "total")]
    return tag("div.numbers", table(headings, [*rows, total]), tag("p.quiet", COUNTED_FROM) if before else None)


def moved_rows(schedule: Schedule, before: Schedule) -> list[dict[str, Any]]:
    """Operations that are new, gone before they were done, or elsewhere; the largest shifts first."""
    local = schedule.time.local
    old = {(op.order, op.step): op for op in before.operations}
    new = {(op.order, op.step): op for op in schedule.operations}
    rows = []
    for key in new | old:
        op, was = new.get(key), old.get(key)
        if op and was:
            if (op.machine, op.start, op.end) == (was.machine, was.start, was.end):
                continue
            what = [shift(op.start - was.start)] if op.start != was.start else []
            what += [f"from {was.machine}"] if op.machine != was.machine else []
            what = what or [f"ends {shift(op.end - was.end)}"]
        elif was and was.end <= schedule.now:
            continue
        else:
            what = ["new" if op else "removed"]
        rows.append(
            {
                "Order": key[0],
                "Step": key[1],
                "Change": ", ".join(what),
                "Machine": (new.get(key) or old[key]).machine,
                "Start": op and local(op.start),
                "Start before": was and local(was.start),
                "Shift (h)": round((op.start - was.start) / HOUR, 2) if op and was else None,
            }
        )
    return sorted(rows, key=_size_of_shift, reverse=True)


def _size_of_shift(row: dict[str, Any]) -> float:
    return float("inf") if row["Shift (h)"] is None else abs(row["Shift (h)"])
