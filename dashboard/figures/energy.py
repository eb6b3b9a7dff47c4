"""Load against price, where the power goes, and when to switch machines off."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np

from ...solvers.plan import Span
from ..data.indexed_plan import Schedule
from ..style.markup import Html, heading, plotted, tag, tile
from ..style.words import amount, lasting
from .backdrop import price_tints, prices_within
from .base import AXIS, Part, figure, now_line, time_axis

USES = {"working": "Working", "idle": "Idle", "startup": "Start-up", "holding": "Holding warm"}
MOST_STEPS = 1500
Shares = Mapping[str, Mapping[str, float]]


def tiles(schedule: Schedule) -> Html:
    report, currency = schedule.document["energy"], schedule.currency
    bill, kwh, baseline = report["bill"], report["kwh"], report["baseline_bill"]
    peak = next((schedule.time.words(moment) for moment, kw in report["load"] if kw == report["peak_kw"]), "")
    if baseline is None:
        saved = tile("Saving", "…", "Worked out when the plan settles")
    else:
        against = f"against {amount(baseline, currency)} for the same sequences, run as early as possible"
        saved = tile(
            "Saving", amount(baseline - bill, currency), against, "good" if baseline > bill else "plain", against
        )
    return tag(
        "div.tiles.energy",
        tile("Energy from now", amount(kwh, "kWh"), f"for {amount(bill, currency)}"),
        tile("Average price", f"{bill / kwh:.3f} {currency}" if kwh else "–", "per kWh"),
        tile("Peak load", amount(report["peak_kw"], "kW"), peak),
        saved,
    )


def load_against_price(schedule: Schedule, window: Span, now: int) -> Part:
    time, prices = schedule.time, prices_within(schedule, window)
    steps = thinned(schedule.document["energy"]["load"], window)
    top = 1.12 * max((kw for _, kw in steps), default=0) or 1
    load = {
        "name": "Load, kW" if len(steps) < MOST_STEPS else "Average load, kW (zoom in for each step)",
        "x": [time.axis(moment) for moment, _ in steps],
        "y": [round(kw, 1) for _, kw in steps],
        "line": {"shape": "hv", "color": "--accent", "width": 1.5},
        "fill": "tozeroy",
        "fillcolor": "--load",
        "hovertemplate": "%{y:,} kW<extra></extra>",
    }
    price = {
        "name": plotted(f"Price, {schedule.currency} per kWh"),
        "x": [time.axis(moment) for moment in (*(price.start for price in prices), window[1])],
        "y": [price.price for price in prices + prices[-1:]],
        "text": [plotted(price.band) for price in prices + prices[-1:]],
        "line": {"shape": "hv", "color": "--heat", "width": 2, "dash": "6px,2px"},
        "yaxis": "y2",
        "hovertemplate": "%{y:.4~g} per kWh, %{text}<extra></extra>",
    }
    tints = [tint and tint | {"showlegend": False} for tint in price_tints(schedule, window, 0, top)]
    return figure(
        [*tints, *(curve | {"type": "scatter", "mode": "lines"} for curve in (load, price))],
        margins=(5.5, 3.2, 2.2, 3.2),
        xaxis=time_axis(time, window) | {"hoverformat": "%a %-d %b %H:%M"},
        yaxis=AXIS | {"range": [0, top], "ticksuffix": " kW ", "tickformat": ",~r"},
        yaxis2=AXIS
        | {"overlaying": "y", "side": "right", "rangemode": "tozero", "showgrid": False, "tickmode": "auto"},
        shapes=[now_line(time, now)],
        barmode="overlay",
        hovermode="x",
        showlegend=True,
    )


def thinned(load: list[tuple[int, float]], window: Span) -> list[tuple[float, float]]:
    """The steps of the load curve around `window` or, where they are too many, its averages over equal periods."""
    first = max(0, bisect_right(load, window[0], key=lambda step: step[0]) - 1)
    steps = load[first : bisect_left(load, window[1], key=lambda step: step[0]) + 1]
    if len(steps) < MOST_STEPS:
        return [(moment, kw) for moment, kw in steps]
    moments, kw = np.array(steps, dtype=float).T
    used = np.concatenate(([0], np.cumsum(kw[:-1] * np.diff(moments))))
    edges = np.linspace(moments[0], moments[-1], MOST_STEPS + 1)
    means = np.diff(np.interp(edges, moments, used)) / np.diff(edges)
    return list(zip(edges.tolist(), [*means.tolist(), float(kw[-1])], strict=True))


def breakdowns(schedule: Schedule) -> dict[str, Shares]:
    report = schedule.document["energy"]

    def dearest_first(shares: Shares) -> Shares:
        return dict(sorted(shares.items(), key=lambda share: -share[1]["cost"]))

    return {
        "By band": dict(sorted(report["by_band"].items(), key=lambda band: band[1]["cost"] / (band[1]["kwh"] or 1))),
        "By use": {USES[use]: share for use, share in report["by_use"].items()},
        "By machine": dearest_first(report["by_machine"]),
        "By day": {f"{date.fromisoformat(day):%a %d %b %Y}": share for day, share in report["by_day"].items()},
    }


def share_table(title: str, shares: Shares, currency: str) -> Html:
    """kWh and cost, with each one's share of the kWh as a bar."""
    total = sum(share["kwh"] for share in shares.values()) or 1
    rows = [tag("tr", *(tag("th", text) for text in ("", "Share", "kWh", currency or "Cost")))]
    for name, share in shares.items():
        part = share["kwh"] / total
        bar = Html(f'<i style="width:{part:.1%}"></i>')
        cells = tag("div.share", bar, tag("span", f"{part:.0%}")), f"{share['kwh']:,.0f}", amount(share["cost"])
        rows.append(tag("tr", tag("td", name), *(tag("td", cell) for cell in cells)))
    return tag("div.panel", heading(title), tag("div.numbers.scrolls", tag("table.plain", *rows)))


def share_rows(schedule: Schedule) -> list[dict[str, Any]]:
    return [
        {"Breakdown": title, "Name": name, "kWh": round(share["kwh"], 2), "Cost": round(share["cost"], 2)}
        for title, shares in breakdowns(schedule).items()
        for name, share in shares.items()
    ]


def switch_off_rows(schedule: Schedule) -> list[dict[str, Any]]:
    """The gaps in which a start-up is cheaper than idling, and the end of each machine's last work."""
    gaps: list[tuple[int, int | None, str]] = []
    for name, machine in schedule.machines.items():
        gaps += [(start, end, name) for start, end in machine.off]
        if schedule.queues[name] and not machine.unlimited and schedule.queues[name][-1].end > schedule.now:
            gaps.append((schedule.queues[name][-1].end, None, name))
    return [
        {
            "Machine": name,
            "Switch off": schedule.time.local(start),
            "Switch on": end and schedule.time.local(end),
            "Off for": lasting(end - start) if end else "its last work is done",
        }
        for start, end, name in sorted(gaps, key=lambda gap: gap[0])
    ]
