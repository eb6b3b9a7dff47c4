"""Warnings for values that could be read, but are far from everything else that the site knows."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta
from statistics import median
from types import MappingProxyType

from ...config.plant import UNIT_SECONDS, Plant
from ...config.rows import OrderRow, PowerRow, PriceRow, RouteRow, Row
from .faults import quoted

DAY = 86400
YEARS_AHEAD, DAYS_OVERDUE = 2, 180
LONG_STEP_DAYS = 30
# How many times larger or smaller than what is known a value may be.
QUANTITY_RATIO, TIME_RATIO, POWER_RATIO = 10, 50, 10
PRICE_ABOVE, PRICE_BELOW, PRICE_SPIKE = 20, 100, 100

# What is odd, of which kind, and where.
Oddity = tuple[str, str, str]


def implausible(
    rows: Sequence[Row],
    places: Sequence[str],
    plant: Plant,
    now: float,
    prices: Collection[float] = (),
    quantities: Mapping[str, float] = MappingProxyType({}),
) -> list[str]:
    """A warning for each kind of oddity. `prices` (per kWh) and `quantities` (by order) are from earlier files."""
    placed = list(zip(places, rows, strict=True))
    found: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for kind, place, text in (
        *_dates(placed, plant, now),
        *_quantities(placed, quantities),
        *_steps(placed, plant, quantities),
        *_prices([(place, row) for place, row in placed if isinstance(row, PriceRow)], plant, prices),
        *_powers(placed, plant),
    ):
        found[kind].append((place, text))
    return [
        f"{its[0][0]}{f' and {len(its) - 1:,} more' if len(its) > 1 else ''}: {its[0][1]}" for its in found.values()
    ]


def _dates(placed: list[tuple[str, Row]], plant: Plant, now: float) -> Iterator[Oddity]:
    today = datetime.fromtimestamp(now, plant.zone)
    latest, earliest = today + timedelta(days=366 * YEARS_AHEAD), today - timedelta(days=DAYS_OVERDUE)
    for place, row in placed:
        for name in ("release", "due", "deadline") if isinstance(row, OrderRow) else ("since",):
            moment, label = row.__dict__.get(name), "from" if name == "since" else name
            if moment and moment.year >= latest.year and moment > latest:
                yield "ahead", place, f"{label} is in {moment.year}, over {YEARS_AHEAD} years ahead. Check the year."
            elif moment and name in ("due", "deadline") and moment.year <= earliest.year and moment < earliest:
                yield "past", place, f"{label} was {(today - moment).days:,} days ago. Check the year."


def _quantities(placed: list[tuple[str, Row]], known: Mapping[str, float]) -> Iterator[Oddity]:
    """A quantity that falls is left alone, as exports list what is left to make."""
    for place, row in placed:
        if isinstance(row, OrderRow) and row.quantity >= QUANTITY_RATIO * known.get(row.order, row.quantity):
            change = f"from {known[row.order]:,.10g} to {row.quantity:,.10g}"
            yield (
                "quantity",
                place,
                f"the quantity of {quoted(row.order)} goes {change}. Check the number and its unit.",
            )


def _steps(placed: list[tuple[str, Row]], plant: Plant, known: Mapping[str, float]) -> Iterator[Oddity]:
    unit = UNIT_SECONDS[plant.time_unit]
    times = {
        name: [
            ((step.fixed + min(step.setups.values())) * unit, min(step.machines.values()) * unit)
            for step in product.steps
        ]
        for name, product in plant.products.items()
    }
    longest = max((fixed + each for steps in times.values() for fixed, each in steps), default=0)
    too_long = max(LONG_STEP_DAYS * DAY, 2 * longest)
    orders = [(place, row) for place, row in placed if isinstance(row, OrderRow) and row.status == "open"]
    quantities = {**known, **{row.order: row.quantity for _, row in orders}}
    routes: dict[str | None, list[tuple[float, float]]] = defaultdict(list)
    own = set()
    for place, row in placed:
        if isinstance(row, RouteRow):
            routes[row.product].append((row.fixed + row.setup, row.time))
            own.add(row.order)
            seconds = row.fixed + row.setup + row.time * quantities.get(row.order or "", 1)
            if seconds > too_long:
                yield "step", place, f"{quoted(row.step)} takes {seconds / DAY:,.0f} days. Check the unit of its time."
            elif row.time > max(DAY / 3, TIME_RATIO * longest) and longest:
                pace = f"{row.time / 3600:,.0f} hours a piece, far more than any step in plant.toml"
                yield "pace", place, f"{quoted(row.step)} takes {pace}. Check the unit of its time."
    for place, row in (order for order in orders if order[1].order not in own):
        steps = routes.get(row.product or "") or times.get(row.product or "", [])
        if (seconds := max((fixed + each * row.quantity for fixed, each in steps), default=0)) > too_long:
            length = f"a step of {quoted(row.order)} takes {seconds / DAY:,.0f} days for {row.quantity:,.10g} pieces"
            yield "order", place, f"{length}. Check the quantity, and the times of its route."


def _prices(placed: list[tuple[str, PriceRow]], plant: Plant, known: Collection[float]) -> Iterator[Oddity]:
    days: dict[date, list[tuple[str, PriceRow]]] = defaultdict(list)
    for place, row in placed:
        days[row.since.astimezone(plant.zone).date()].append((place, row))
    for day, its in days.items():
        if not any(row.price for _, row in its) and its[-1][1].until - its[0][1].since >= timedelta(hours=20):
            yield "zeros", its[0][0], f"every price of {day} is 0, which draws work there. Leave unknown prices empty."
    ours = [abs(row.price) for _, row in placed if row.price]
    tariff = [abs(price) for price in (plant.tariff.price, *(band.price for band in plant.tariff.bands)) if price]
    others = tariff or [abs(price) for price in known if price]
    if ours and others and not 1 / PRICE_BELOW < median(ours) / median(others) < PRICE_ABOVE:
        against = f"{'the tariff is' if tariff else 'earlier ones were'} about {median(others):.3g}"
        remedy = 'Put the unit in the heading, as in "price (EUR/MWh)" or "price (ct/kWh)", and send it again.'
        yield "scale", placed[0][0], f"these prices are about {median(ours):.3g} per kWh, and {against}. {remedy}"
    elif ours:
        usual = max(median(ours), median(others or ours))
        for place, row in (item for item in placed if abs(item[1].price) >= PRICE_SPIKE * usual):
            yield "spike", place, f"a price of {row.price:g} per kWh stands among some of {usual:.3g}. Check its unit."


def _powers(placed: list[tuple[str, Row]], plant: Plant) -> Iterator[Oddity]:
    most = plant.power.max_kw or plant.power.base_kw + sum(machine.work_kw for machine in plant.machines.values())
    for place, row in placed:
        if isinstance(row, PowerRow) and 0 < POWER_RATIO * most < (kw := max(row.base_kw or 0, row.metered_kw or 0)):
            yield "power", place, f"{kw:,.0f} kW is far more than the plant's {most:,.0f} kW. Check the unit."
