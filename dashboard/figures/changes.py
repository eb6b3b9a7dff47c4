"""The plans over time, the search within one, and the operations that moved between two."""

from collections.abc import Sequence
from typing import Any

from ...config.language import number, tr
from ...daemon.document import Heading
from ...solvers.timeline import HOUR
from ..data.indexed_plan import Schedule, moment
from ..style.markup import Html, button, facts, picked, table, table_row, tag, two_lines
from ..style.words import amount, shift
from .base import AXIS, Part, figure
from .glance import bad_news, causes, effect


def plan_table(schedule: Schedule, history: Sequence[Heading], chosen: int) -> Html:
    def row(plan: Heading) -> Html:
        pick = "set", "plan", None if plan is history[0] else plan["version"]
        news = tag("span.bad", " · ".join(bad_news(plan))) if bad_news(plan) else effect(plan)
        name = two_lines(button(str(plan["version"]), *pick, look="link"), schedule.time.words(moment(plan["now"])))
        cells = name, two_lines(causes(plan), news), number(plan["summary"]["late"])
        return table_row(cells, "chosen" * (plan["version"] == chosen), data_pick=picked(*pick))

    return tag("div.scrolls.tall", table((tr("Plan"), tr("Cause"), tr("Late")), map(row, history), "plans"))


def search_facts(plan: Heading) -> Html:
    search = plan["search"]
    bound = search["lower_bound"] and tr("No plan costs less than {cost}", cost=amount(search["lower_bound"]))
    state = tr("settled") if plan["settled"] else tr("still improving")
    pairs = {
        tr("Search"): f"{search['solver']}, {tr('{n} s', n=number(search['seconds'], '.1f'))}, {state}",
        tr("Lower bound"): tr("No plan costs less: proven") if search["proven_optimal"] else bound or None,
    }
    return facts(pairs.items())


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
        "hovertemplate": "%{y:,.0f}, %{x:.2f} s<extra></extra>",
    }
    x_axis = AXIS | {"ticksuffix": " s", "rangemode": "tozero"}
    return figure([trace], (5.5, 1, 0.5, 1.8), xaxis=x_axis, yaxis=AXIS | {"tickformat": ",~r"})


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
            what += [tr("from {machine}", machine=was.machine)] if op.machine != was.machine else []
            what = what or [tr("ends {shift}", shift=shift(op.end - was.end))]
        elif was and was.end <= schedule.now:
            continue
        else:
            what = [tr("new") if op else tr("left the plan")]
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
