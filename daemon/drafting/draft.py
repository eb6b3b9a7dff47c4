"""One plant from all of a user's files, with what was guessed and what is missing."""

import warnings
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from tzlocal import get_localzone_name

from ...config.load import Declared
from ...config.names import listed
from ...config.plant import Plant
from ...config.plant_file import PlantFile
from ...config.routing import rows_by_step
from ...config.rows import RouteRow
from ...config.shorthand import Toml
from ...config.spelling import AUTO, IGNORE
from ..reading import Refused
from ..reading.columns.dialect import ORDER_HINTS
from ..reading.columns.headings import DURATIONS
from ..reading.columns.kind import KINDS as KIND_NAMES
from ..reading.columns.layout import counted
from ..reading.faults import quoted
from ..site import TEXT_PLANT, WORKBOOK_PLANT, SiteError
from .bookings import Booking, read_log
from .context import Drafting, Settled
from .first_inbox import FirstInbox
from .listed import KINDS, Listed, machines_in
from .past_routes import past_routes
from .plant_parts import calendar_tables, machine_tables, product_table
from .survey import Choice, Surveyed, survey
from .working_hours import Hours, working_hours

NO_MACHINES = (
    "These files show no machine and no route. Add a routing (product, step, machine, time), a list of operations, "
    "or a log of past production. To say what their columns mean, start `retakt run` on an empty folder."
)
COMMENT = "Drafted from your files. Bare durations are minutes, and a time under `machines` is for one piece."


@dataclass(frozen=True)
class Draft:
    """`table` is the plant as plant.toml would give it. `orders` counts the open ones, and the lists hold sentences."""

    table: Toml
    inbox: dict[str, bytes]
    orders: int
    read: list[str]
    guessed: list[str]
    missing: list[str]
    plant: Plant
    settled: Mapping[str, Settled]

    def still(self, notes: list[str], edited: Plant) -> list[str]:
        """Those of `guessed` or `missing` that an edit has not dealt with."""
        return [note for note in notes if not (note in self.settled and self.settled[note](edited, self.plant))]

    def file(self, excel: bool) -> PlantFile:
        """Raises PlantError."""
        Declared("the draft", self.table).plant()
        return PlantFile.of(WORKBOOK_PLANT if excel else TEXT_PLANT, self.table, COMMENT)


def local_timezone() -> str:
    with suppress(LookupError, ValueError, OSError), warnings.catch_warnings(action="ignore"):
        return (get_localzone_name() or "UTC").replace("Etc/UTC", "UTC")
    return "UTC"


def bare_plant(timezone: str, spelling: Mapping[str, str] = {}) -> Toml:
    return {"timezone": timezone, "machines": {}, "import": {"bad_rows": "set_aside", **spelling}}


def draft(
    files: Mapping[str, bytes], start: Toml, now: datetime, choices: Mapping[tuple[str, str], Choice] = {}
) -> Draft:
    """`start` is a `bare_plant`. Raises SiteError if the files show no machine, and PlantError."""
    plant = Declared("the draft", start).plant()
    drafting = Drafting(plant, now.astimezone(plant.zone))
    tables = _tables(files, drafting, choices)
    found, machines, bookings = _contents(tables, drafting)
    hours = working_hours(bookings)
    routes = _routes(found, bookings, hours, drafting)
    rows = [row for its in (*routes.values(), *found.own_routes.values()) for row in its]
    if not (machines := machine_tables(machines, rows, drafting)):
        raise SiteError("\n".join([*drafting.missing, NO_MACHINES]))
    # An order for a product with no steps waits, where one for an unknown product would be refused.
    ordered: Toml = {product: {} for product, _ in found.orders.values() if product and product not in routes}
    products = {name: product_table(its, drafting) for name, its in routes.items()}
    calendars = calendar_tables(machines, hours, drafting)
    table: Toml = {"time_unit": "min", "calendars": calendars, "machines": machines, "products": products}
    table = {key: start[key] for key in start if key not in ("machines", "import")} | table
    table["import"] = start["import"] | _dates(start, drafting) | _layouts([t for t in tables if t.use == "file"])
    inbox = FirstInbox(Declared("the draft", table | {"products": products | ordered}).plant(), drafting)
    wanted = [t for t in tables if t.use == "file" and (t.layout.kind != "route" or t.key in found.of_orders)]
    inbox.fill(files, wanted, [t for t in tables if t.use == "log"])
    awaited = {product for order, product in inbox.orders.items() if order not in inbox.routed}
    if unrouted := {product: ordered[product] for product in ordered if product in awaited}:
        products |= unrouted
        drafting.lack(f"Routes for {listed(unrouted)}: their orders wait until they have one.")
    _tell_what_no_file_has(inbox, drafting)
    read = [*map(_receipt, tables), *inbox.read]
    notes = list(drafting.guessed), list(drafting.missing)
    return Draft(table, inbox.files, len(inbox.orders), read, *notes, inbox.plant, drafting.settled)


def _tables(
    files: Mapping[str, bytes], drafting: Drafting, choices: Mapping[tuple[str, str], Choice]
) -> list[Surveyed]:
    tables: list[Surveyed] = []
    for name, data in files.items():
        try:
            tables += survey(name, data, drafting.plant, drafting.now, choices)
        except Refused as refused:
            drafting.lack(f"{name} is not used: {refused.faults[0]}")
    for table in (table for table in tables if table.problem):
        drafting.lack(f"{table.name} is not used: {table.problem and table.problem.faults[0].cause}.")
    return [table for table in tables if not table.problem and table.use != "nothing"]


def _contents(tables: list[Surveyed], drafting: Drafting) -> tuple[Listed, dict[str, Toml], list[Booking]]:
    """Names are spelled as they first come, so lists of machines are read first, and logs last."""
    found, machines, bookings = Listed(), dict[str, Toml](), list[Booking]()
    for table in sorted(tables, key=lambda t: (t.use != "machines", t.use == "log", t.layout.kind != "route")):
        try:
            if table.use == "machines":
                machines |= machines_in(table, drafting)
            elif table.use == "log":
                bookings += read_log(table, drafting, found.orders)
            elif table.layout.kind in KINDS:
                found.take(table, drafting)
        except Refused as refused:
            drafting.lack(f"{table.name} is not used: {refused.faults[0]}")
    return found, machines, bookings


def _receipt(table: Surveyed) -> str:
    what = {"log": "a log of past production", "machines": "machines"}.get(table.use) or KIND_NAMES[table.layout.kind]
    columns = [
        f"{quoted(column.heading)} as {name}" + f" ({column.remark})" * (name in DURATIONS and bool(column.remark))
        for name, column in sorted(table.layout.columns.items(), key=lambda item: item[1].position)
    ]
    unread = [quoted(h) for h, name in zip(table.headings, table.read_as, strict=True) if h and name == IGNORE]
    rest = f" Not read: {listed(unread)}." * bool(unread)
    return f"{table.name}: {what}, {counted(len(table.layout.lines), 'row')}; {', '.join(columns)}.{rest}"


def _routes(
    found: Listed, bookings: list[Booking], hours: Mapping[str, Hours], drafting: Drafting
) -> dict[str, list[RouteRow]]:
    """A routing goes before a list of operations, and that before a log."""
    routes = dict(found.routes)
    if from_orders := _by_product(found.routes_from_orders(), but=routes):
        products = counted(len(from_orders), "product")
        drafting.guess(f"The routes of {products} are those of most of their orders, with median times.")
    routes |= from_orders
    if from_the_log := _by_product(past_routes(bookings, hours, nameless="product"), but=routes):
        products = counted(len(from_the_log), "product")
        drafting.guess(
            f"The routes of {products} have the steps that are usual in the log, on each machine that did them there, "
            "with median times."
        )
        if not any(booking.quantity or booking.made for booking in bookings):
            drafting.guess("The log has no quantities, so each time is for an order of quantity 1.")
        if not all(booking.product for booking in bookings) and "product" in from_the_log:
            drafting.guess('Orders that name no product in the log are of the product "product".')
        orders = Counter(product for product, _ in {(booking.product, booking.order) for booking in bookings})
        orders -= Counter({booking.order: 1 for booking in bookings})  # a log with no orders has products instead
        if once := [name for name in from_the_log if orders[name] == 1]:
            drafting.guess(f"These rest on one order each: {listed(once)}.")
    routes |= from_the_log
    idle = (name for name, its in routes.items() if not all(_takes_time(step) for step in rows_by_step(its).values()))
    if untimed := list(idle):
        drafting.lack(f"Times for some steps of {listed(untimed)}: a step of no time is not planned.")
    return routes


def _takes_time(step: list[RouteRow]) -> bool:
    return any(row.time or row.fixed or row.setup for row in step)


def _by_product(rows: Iterable[RouteRow], but: Mapping[str, object]) -> dict[str, list[RouteRow]]:
    routes = defaultdict(list)
    for row in rows:
        if row.product and row.product not in but:
            routes[row.product].append(row)
    return routes


def _layouts(files: list[Surveyed]) -> Toml:
    layouts = {table.label: table.for_these_headings for table in files if set(table.mapping.values()) - {AUTO}}
    return {"layouts": layouts} if layouts else {}


def _dates(start: Toml, drafting: Drafting) -> Toml:
    """One plant's exports mostly write dates alike, so those that show how speak for those that do not."""
    if "dates" in start["import"] or len(drafting.day_orders) != 1:
        return {}
    (order,) = drafting.day_orders
    drafting.guess(f"Dates that read both ways are taken to have the {ORDER_HINTS[order]}, like others in these files.")
    return {"dates": order}


def _tell_what_no_file_has(inbox: FirstInbox, drafting: Drafting) -> None:
    if not _has_powers(inbox.plant):
        text = "Powers of the machines (work_kw, idle_kw): without them, energy plays no part in the plan."
        drafting.lack(text, until=lambda edited, _: _has_powers(edited))
    if "price" not in inbox.kinds:
        text = "Electricity prices: a tariff, or a price file."
        drafting.lack(text, until=lambda edited, drafted: edited.tariff != drafted.tariff)
    drafting.lack("Holidays.", until=lambda edited, _: any(c.holidays or c.closed for c in edited.calendars.values()))
    drafting.lack("Changeovers.", until=lambda edited, _: any(m.changeover for m in edited.machines.values()))
    drafting.lack("Crews, and which machines take several orders at once.")


def _has_powers(plant: Plant) -> bool:
    return any(machine.work_kw for machine in plant.machines.values())
