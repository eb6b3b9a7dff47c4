"""The site's load against price and limits, what sets its peak, where the power goes, and when to switch off."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from ...config.language import mark, number, tr
from ...solvers.plan import Span
from ..data.indexed_plan import Schedule, moment
from ..style.markup import Html, gauge, joined, order_link, panel, plotted, table, tag, tile, two_lines
from ..style.words import amount, day, lasting, percent
from .base import AXIS, Part, figure, now_line, time_axis

USES = {"working": mark("Working"), "idle": mark("Idle"), "startup": mark("Start-up"), "holding": mark("Holding warm")}
MOST_STEPS = 1500
MOST_NAMED = 8
Shares = Mapping[str, Mapping[str, float]]
Step = Sequence[Any]  # from when, kW, the base load in that, the cap or None
KW, BASE, CAP = 1, 2, 3


def steps_of(schedule: Schedule) -> list[Step]:
    """By the meter's intervals where the plant has a base load, a cap or a demand charge; else moment by moment."""
    report = schedule.document["energy"]
    return report["site_load"] or [(start, kw, 0, None) for start, kw in report["load"]]


def tiles(schedule: Schedule) -> Html:
    report, currency = schedule.document["energy"], schedule.currency
    bill, kwh, whole, blind = report["bill"], report["kwh"], report["whole_bill"], report["price_blind_bill"]
    peak = max(steps_of(schedule), key=lambda step: step[1], default=(schedule.now, 0))
    parts = {"energy": amount(bill), "demand": amount(report["demand_charges"], currency)}
    split = tr("energy {energy}, demand charge {demand}", **parts) if report["peaks"] else ""
    price = tr("{price} per kWh on average", price=f"{number(bill / kwh, '.3f')} {currency}") if kwh else ""
    if blind is None:
        saved = tile(tr("Saving"), "…", tr("Worked out when the plan settles"))
    else:
        against = tr("against {bill} for a price-blind plan of the same orders", bill=amount(blind, currency))
        saved = tile(tr("Saving"), amount(blind - whole, currency), against, "good" if blind > whole else "plain")
    least = report.get("least_bill")
    bound = tr("energy, if each machine worked only in its cheapest open hours")
    return tag(
        "div.tiles",
        tile(tr("Power bill from now"), amount(whole, currency), split),
        None if least is None else tile(tr("Lowest possible"), amount(least, currency), bound),
        tile(tr("Energy from now"), amount(kwh, "kWh"), price),
        tile(tr("The plan's peak"), amount(peak[1], "kW"), schedule.time.words(peak[0])),
        saved,
    )


def load_against_price(schedule: Schedule, window: Span, now: int) -> Part:
    time, steps = schedule.time, thinned(steps_of(schedule), window)
    x = [time.axis(step[0]) for step in steps]

    def curve(name: str, column: int, **look: Any) -> Part | None:
        y = [step[column] and round(step[column], 1) for step in steps]
        line = {"shape": "hv"} | look.pop("line")
        trace = {"name": name, "x": x, "y": y, "line": line, "hovertemplate": f"{name}: %{{y:,}} kW<extra></extra>"}
        return trace | look if any(y) or (column == CAP and 0 in y) else None

    base = curve(tr("Base load"), BASE, line={"width": 0}, fill="tozeroy", fillcolor="--base")
    load = curve(tr("Site load"), KW, line={"color": "--accent", "width": 1.5}, fill="tonexty", fillcolor="--load")
    cap = curve(tr("Cap"), CAP, line={"color": "--bad", "width": 2})
    curves = [trace for trace in (base, load, cap, *_peaks(schedule)) if trace]
    top = 1.12 * max((kw for trace in curves for kw in trace["y"] if kw), default=1)
    price_axis = {"overlaying": "y", "side": "right", "rangemode": "tozero", "showgrid": False, "tickmode": "auto"}
    return figure(
        [{"type": "scatter", "mode": "lines"} | trace for trace in (*curves, *_prices(schedule, window))],
        margins=(5.5, 3.2, 2.2, 3.2),
        xaxis=time_axis(time, window),
        yaxis=AXIS | {"range": [0, top], "ticksuffix": " kW ", "tickformat": ",~r"},
        yaxis2=AXIS | price_axis,
        shapes=[now_line(time, now)],
        hovermode="x",
        showlegend=True,
    )


def thinned(steps: list[Step], window: Span) -> list[Step]:
    """The steps around `window`. Where they are too many, the highest stands for its neighbours, so no peak is lost."""
    first = max(0, bisect_right(steps, window[0], key=lambda step: step[0]) - 1)
    steps = steps[first : bisect_left(steps, window[1], key=lambda step: step[0]) + 1]
    size = -(-len(steps) // MOST_STEPS) or 1
    groups = (steps[i : min(i + size, len(steps) - 1)] for i in range(0, len(steps) - 1, size))
    return [*((group[0][0], *max(group, key=lambda step: step[1])[1:]) for group in groups), *steps[-1:]]


def _peaks(schedule: Schedule) -> Iterator[Part]:
    """For each charge: what is paid for anyway, as a line through its period, and the plan's own peak."""
    time, peaks = schedule.time, schedule.document["peaks"]
    levels = {tr("Peak so far"): ("so_far_kw", "dot"), tr("Paid for anyway"): ("paid_kw", "dash")}
    for name, (key, dash) in levels.items():
        shown = [peak for peak in peaks if peak[key] and (key == "so_far_kw" or peak[key] != peak["so_far_kw"])]
        x = [edge for peak in shown for edge in (*_period(peak["period"]), None)]
        y = [kw for peak in shown for kw in (peak[key], peak[key], None)]
        if shown:
            yield {
                "name": name,
                "x": x,
                "y": y,
                "line": {"color": "--ink", "width": 1.2, "dash": dash},
                "hoverinfo": "skip",
            }
    if reached := [peak for peak in peaks if peak["start"]]:
        x, y = [time.axis(moment(peak["start"])) for peak in reached], [peak["plan_kw"] for peak in reached]
        marker = {"symbol": "diamond", "size": 10, "color": "--ink"}
        yield {"name": tr("The plan's peak"), "x": x, "y": y, "mode": "markers", "marker": marker, "hoverinfo": "skip"}


def _period(name: str) -> tuple[str, str]:
    year, month = int(name[:4]), int(name[5:] or 0)
    after = date(year + (month in (0, 12)), month % 12 + 1 if month else 1, 1)
    return date(year, month or 1, 1).isoformat(), after.isoformat()


def _prices(schedule: Schedule, window: Span) -> Iterator[Part]:
    prices = [price for price in schedule.prices if price.end > window[0] and price.start < window[1]]
    names = {False: tr("Price per kWh"), True: tr("Estimated price")}
    for is_estimate, name in names.items() if schedule.has_prices else ():
        if any(price.is_estimate == is_estimate for price in prices):
            yield {
                "name": name,
                "x": [schedule.time.axis(edge) for price in prices for edge in (price.start, price.end - 1)],
                "y": [price.price if price.is_estimate == is_estimate else None for price in prices for _ in "ab"],
                "text": [name if is_estimate else plotted(price.band) for price in prices for _ in "ab"],
                "line": {"color": "--heat", "width": 1.8, "dash": "2px,3px" if is_estimate else "solid"},
                "yaxis": "y2",
                "hovertemplate": "%{y:.4~g} / kWh, %{text}<extra></extra>",
            }


def peak_table(schedule: Schedule) -> Html | None:
    def row(peak: Mapping[str, Any]) -> tuple[str | None, ...]:
        setting = (
            tag("div", order_link(order), f"{step} · {machine}")
            for order, step, machine in peak["operations"][:MOST_NAMED]
        )
        when = peak["start"] and schedule.time.words(moment(peak["start"]))
        levels = amount(peak["so_far_kw"], "kW"), amount(peak["paid_kw"], "kW")
        planned = two_lines(amount(peak["plan_kw"], "kW"), when)
        return (
            peak["period"],
            str(peak["charge"]),
            *levels,
            planned,
            amount(peak["cost"], schedule.currency),
            joined(setting),
        )

    headings = tr("Period"), tr("Charge"), tr("Peak so far"), tr("Paid for anyway"), tr("The plan's peak")
    peaks = table((*headings, tr("Extra cost"), tr("Set by")), map(row, schedule.document["peaks"]), "peaks")
    return panel(tr("Demand charge"), "", peaks) if schedule.document["peaks"] else None


def breakdowns(schedule: Schedule) -> dict[str, Shares]:
    report = schedule.document["energy"]
    bands = sorted(report["by_band"].items(), key=lambda band: band[1]["cost"] / (band[1]["kwh"] or 1))
    return {
        tr("By band"): {tr("estimate") if band == "estimate" else band: share for band, share in bands},
        tr("By use"): {tr(USES[use]): share for use, share in report["by_use"].items() if share["kwh"]},
        tr("By machine"): dict(sorted(report["by_machine"].items(), key=lambda share: -share[1]["cost"])),
        tr("By day"): {day(date.fromisoformat(when), year=True): share for when, share in report["by_day"].items()},
    }


def share_table(title: str, shares: Shares, currency: str) -> Html:
    """kWh and cost, with each one's share of the kWh as a bar."""
    total = sum(share["kwh"] for share in shares.values()) or 1
    rows = (
        (
            name,
            tag("div.share", gauge(of["kwh"] / total), percent(of["kwh"] / total)),
            amount(round(of["kwh"])),
            amount(of["cost"]),
        )
        for name, of in shares.items()
    )
    return panel(
        title, "", tag("div.scrolls", table(("", tr("Share"), "kWh", currency or tr("Cost")), rows, "numbers"))
    )


def share_rows(schedule: Schedule) -> list[dict[str, Any]]:
    return [
        {"Breakdown": title, "Name": name, "kWh": round(share["kwh"], 2), "Cost": round(share["cost"], 2)}
        for title, shares in breakdowns(schedule).items()
        for name, share in shares.items()
    ]


def switch_offs(schedule: Schedule) -> list[tuple[int, int | None, str]]:
    """The gaps in which a start-up is cheaper than idling, and the end of each machine's last work."""
    gaps: list[tuple[int, int | None, str]] = []
    for name, machine in schedule.machines.items():
        gaps += [(start, end, name) for start, end in machine.off]
        if schedule.queues[name] and not machine.unlimited and schedule.queues[name][-1].end > schedule.now:
            gaps.append((schedule.queues[name][-1].end, None, name))
    return sorted(gaps, key=lambda gap: gap[0])


def switch_off_table(schedule: Schedule) -> Html:
    words = schedule.time.words
    rows = (
        (name, words(start), *((words(end), lasting(end - start)) if end else ("", tr("its last work is done"))))
        for start, end, name in switch_offs(schedule)[:MOST_STEPS]
    )
    return tag("div.scrolls", table((tr("Machine"), tr("Switch off"), tr("Switch on"), tr("Off for")), rows))


def switch_off_rows(schedule: Schedule) -> list[dict[str, Any]]:
    local = schedule.time.local
    gaps = switch_offs(schedule)
    return [{"Machine": name, "Switch off": local(start), "Switch on": end and local(end)} for start, end, name in gaps]
