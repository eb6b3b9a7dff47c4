"""`retakt history`."""

import json
from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path

from ...config.plant import Plant
from ...config.rows import RouteRow
from ..outbox.performance import ENOUGH_RUNS, Performance, corrected, performance
from ..outbox.sheets import actuals_csv, table_csv
from ..reading import route_table
from ..service import queries
from ..service.site_copy import copy_of
from ..site import Site, SiteError, write_whole
from ..state.actuals import Actual
from ..state.route_choice import RouteChoice
from ..state.wording import counted

ROW = "  {:<24}{:<18}{:<18}{:>6}{:>11}{:>10}{:>8}"
WEEK_ROW = "{:<12}{:>20}{:>22}{:>12}{:>10}{:>10}{:>9}  {}"


def print_history(site: Site, days: int | None, as_json: bool, routes: Path | None, actuals: Path | None) -> None:
    plant, history = queries.plant(site), queries.what_happened(site, days)
    figures = performance(history)
    lines = [json.dumps(asdict(figures), indent=1)] if as_json else list(_lines(figures))
    if actuals:
        _write(actuals, actuals_csv(history.steps, plant.zone, plant.export))
    rows = _corrected_routes(site, plant, history.steps) if routes else []
    if routes and rows:
        _write(routes, table_csv(route_table(rows, plant), plant.export))
    print(*lines, sep="\n")
    if routes and not as_json:
        products = counted(len({row.product for row in rows}), "product")
        none = f"{routes} was not written: no time that was measured {ENOUGH_RUNS} times differs from its route."
        print(
            f"Wrote corrected times for {products} to {routes}. Look it over, and drop it in the inbox."
            if rows
            else none
        )


def print_weeks(site: Site, count: int, as_json: bool) -> None:
    weeks = queries.weeks(site, count)
    if as_json:
        print(json.dumps(list(map(asdict, weeks)), indent=1, default=str))
        return
    print(WEEK_ROW.format("week of", "orders on time", "starts on plan", "hours down", "kWh", "bill", "peak kW", ""))
    for week in weeks:
        delivery, adherence = week.performance.delivery, week.performance.adherence
        counts = (delivery.on_time, delivery.measured), (adherence.on_plan, adherence.starts)
        down = sum(hours.get("down", 0) for hours in week.performance.downtime_hours.values())
        power = ("-" if figure is None else f"{figure:,.0f}" for figure in (week.kwh, week.bill, week.peak_kw))
        source = "" if week.kwh is None else "metered" if week.metered else "estimated"
        shares = (_share(part, whole) if whole else "-" for part, whole in counts)
        print(WEEK_ROW.format(str(week.monday), *shares, f"{down:,.1f}", *power, source).rstrip())


def _corrected_routes(site: Site, plant: Plant, actuals: list[Actual]) -> list[RouteRow]:
    """A route gives times before a machine's efficiency, and for each machine of a group."""
    with copy_of(site) as copy:
        routes = RouteChoice(plant, copy.state)
    nominal = [
        replace(a, seconds=round(a.seconds * plant.machines[a.machine].efficiency))
        for a in actuals
        if a.seconds is not None and a.machine in plant.machines
    ]
    rows: list[RouteRow] = []
    for product in dict.fromkeys(actual.product for actual in nominal if actual.product):
        by_step: dict[str, dict[str, RouteRow]] = {}
        for row in routes.rows(product):
            by_step.setdefault(row.step, {})[row.machine] = row
        listed = (plant.on_machines(choices).items() for choices in by_step.values())
        route = (row.model_copy(update={"machine": machine}) for choices in listed for machine, row in choices)
        rows += corrected(product, route, nominal) or ()
    return rows


def _write(path: Path, data: bytes) -> None:
    if path.suffix.lower() != ".csv":
        raise SiteError(f"{path} would be a CSV file. Give it a name that ends in .csv.")
    write_whole(path, data)


def _lines(figures: Performance) -> Iterator[str]:
    delivery, adherence = figures.delivery, figures.adherence
    if delivery.measured:
        late = f", and {delivery.late_hours:,.1f} h late in all" * (delivery.on_time < delivery.measured)
        yield f"Delivery on time: {_share(delivery.on_time, delivery.measured)} orders, by their first promise{late}."
    else:
        yield "Delivery on time: not measured, as no order's end has been reported."
    if delivery.closed_unmeasured:
        closed = counted(delivery.closed_unmeasured, "order")
        yield f"  Not counted: {closed} closed with no reported end, {delivery.closed_in_time:,} before the promise."
    if delivery.assumed:
        yield f"  Not counted: {counted(delivery.assumed, 'order')} with an end that is only assumed."
    if adherence.starts:
        yield (
            f"Plan adherence: {_share(adherence.on_plan, adherence.starts)} starts within an hour of the plan, and "
            f"{_share(adherence.on_planned_machine, adherence.starts)} on the planned machine. "
            f"The median start is {adherence.median_hours_off:,.1f} h off."
        )
    else:
        yield "Plan adherence: not measured, as no start has been reported."
    yield f"Scrap: {figures.scrap:,g} pieces."
    stops = [f"{m} {hours:,.1f} h {state}" for m, own in figures.downtime_hours.items() for state, hours in own.items()]
    yield f"Downtime: {', '.join(stops) or 'none'}."
    if not figures.steps:
        yield "Step times: not measured, as no step has both its start and its end reported."
        return
    yield "Step times, as means in hours and the median of actual over planned:"
    yield ROW.format("product", "step", "machine", "runs", "planned", "actual", "ratio")
    for s in figures.steps:
        times = f"{s.planned_hours:,.2f}", f"{s.actual_hours:,.2f}", f"{s.ratio:.2f}"
        yield ROW.format(f"{s.product or ''} ", f"{s.step} ", f"{s.machine} ", s.runs, *times)


def _share(part: int, whole: int) -> str:
    return f"{part / whole:.0%} ({part:,} of {whole:,})"
