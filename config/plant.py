"""plant.toml, as frozen models. Durations are in the plant's `time_unit`, money rates per hour, prices per kWh."""

import math
from collections.abc import Mapping
from datetime import date
from typing import Annotated, Literal, TypeVar, get_args
from zoneinfo import ZoneInfo

from pydantic import BeforeValidator, Field, TypeAdapter

from .frozen import Model
from .spelling import Export, Spelling

T = TypeVar("T")

MAX_AMOUNT = 1e12
MAX_KW = 1e7
MAX_PRICE = 1e6
MAX_DURATION_DAYS = 366


def _no_boolean(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value


Amount = Annotated[float, Field(ge=0, le=MAX_AMOUNT), BeforeValidator(_no_boolean)]
AboveZero = Annotated[float, Field(gt=0, le=MAX_AMOUNT), BeforeValidator(_no_boolean)]
Power = Annotated[float, Field(ge=0, le=MAX_KW), BeforeValidator(_no_boolean)]
Price = Annotated[float, Field(ge=-MAX_PRICE, le=MAX_PRICE), BeforeValidator(_no_boolean)]
Name = Annotated[str, Field(min_length=1)]
Clock = Annotated[str, Field(pattern=r"^(([01]?[0-9]|2[0-3]):[0-5][0-9]|24:00)$")]
Day = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
Address = Annotated[str, Field(pattern=r"^[A-Za-z0-9_.+'-]+@[A-Za-z0-9.-]+$")]
AlertKind = Literal["late", "rejected", "refused", "peak", "quiet", "trouble"]
Run = Literal["pausable", "whole", "unattended"]

DAYS: tuple[Day, ...] = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
UNIT_SECONDS = {"s": 1, "min": 60, "h": 3600}


class Planning(Model):
    solver: str = "auto"
    seconds: Annotated[float, Field(ge=0, le=24 * 3600), BeforeValidator(_no_boolean)] = 10
    freeze: Amount = 0
    buffer: Amount = 0
    repair: Annotated[float, Field(gt=0), BeforeValidator(_no_boolean)] | None = None
    tracking: Literal["assumed", "reported"] = "assumed"
    grace: Annotated[float, Field(gt=0), BeforeValidator(_no_boolean)] | None = None


class Objective(Model):
    energy: Amount = 1
    makespan: Amount = 0
    max_load: Amount = 0
    move: Amount = 1
    reassign: Amount = 5
    late_cost: Amount = 100
    early_cost: Amount = 0
    quote_cost: Amount = 1
    priorities: dict[str, Amount] = {}


class Daily(Model):
    """Hours of the local clock that recur. Hours that pass midnight belong to the day on which they start."""

    opens: Clock = Field(alias="from")
    closes: Clock = Field(alias="to")
    days: tuple[Day, ...] = Field(default=DAYS, min_length=1)
    months: tuple[Annotated[int, Field(ge=1, le=12)], ...] = Field(default=tuple(range(1, 13)), min_length=1)

    @property
    def minutes(self) -> tuple[int, int]:
        """Start and end, counted from the midnight before the start."""
        opens, closes = (int(clock[:-3]) * 60 + int(clock[-2:]) for clock in (self.opens, self.closes))
        return opens, closes if closes > opens else closes + 24 * 60


class Band(Daily):
    name: str = ""
    price: Price = 0


class Fee(Band):
    """Added to every price within its hours."""

    opens: Clock = Field(default="00:00", alias="from")
    closes: Clock = Field(default="24:00", alias="to")


class DemandCharge(Daily):
    """A price per kW of the highest interval within its hours, in each period."""

    opens: Clock = Field(default="00:00", alias="from")
    closes: Clock = Field(default="24:00", alias="to")
    name: str = ""
    price: Amount = 0
    floor_kw: Power = 0
    period: Literal["month", "year"] = "month"


class Tariff(Model):
    price: Price = 0
    surcharge: Price = 0
    bands: tuple[Band, ...] = ()
    fees: tuple[Fee, ...] = ()
    demand: tuple[DemandCharge, ...] = ()


class Connection(Model):
    """The site's connection to the grid. The meter's `interval` is in minutes, whatever the `time_unit`."""

    base_kw: Power = 0
    max_kw: Power | None = None
    interval: Literal[1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60] = 15


class Calendar(Model):
    shifts: tuple[Daily, ...] = Field(min_length=1)
    closed: tuple[date, ...] = ()
    holidays: str | None = None
    overtime: Amount = 0
    overtime_cost: Amount = 0

    @property
    def longest_shift_minutes(self) -> float:
        """Shifts that touch are one shift, so a week without a break has no limit."""
        week = 7 * 24 * 60
        starts = [(day * 24 * 60, shift) for day in range(14) for shift in self.shifts if DAYS[day % 7] in shift.days]
        longest = opened = closed = 0
        for opens, closes in sorted((day + shift.minutes[0], day + shift.minutes[1]) for day, shift in starts):
            opened, closed = opened if opens <= closed else opens, max(closed, closes)
            longest = max(longest, closed - opened)
        return math.inf if longest >= week else longest


def _number_or_table(value: object) -> object:
    """Tries just one of the two, so that a mistake is reported once."""
    return TypeAdapter(dict[str, Amount] if isinstance(value, dict) else Amount).validate_python(value)


class Resource(Model):
    """A crew or a tool: so many that are always there, or so many on each calendar."""

    count: Annotated[Amount | dict[str, Amount], BeforeValidator(_number_or_table)]

    @property
    def teams(self) -> dict[str | None, float]:
        return dict(self.count.items()) if isinstance(self.count, dict) else {None: self.count}


class Machine(Model):
    calendar: str | None = None
    unlimited: bool = False
    work_kw: Power = 0
    idle_kw: Power = 0
    startup_kwh: Power | None = None
    changeover: dict[str, Amount] = {}
    family: str | None = None
    group: Name | None = None
    efficiency: Annotated[float, Field(ge=0.001, le=1000), BeforeValidator(_no_boolean)] = 1
    capacity: AboveZero | None = None
    needs: dict[str, Amount] = {}
    setup_needs: dict[str, Amount] = {}
    was: Name | None = None


class Cooling(Model):
    after: Amount = 0
    reheat: Amount = 0
    hold_kw: Power = 0


class Step(Model):
    name: Name
    machines: dict[str, Amount] = Field(min_length=1)
    fixed: Amount = 0
    run: Run = "pausable"
    kw: Power | None = None
    cooling: Cooling | None = None
    at_once: bool = False
    setup: Annotated[Amount | dict[str, Amount], BeforeValidator(_number_or_table)] = 0
    after: tuple[Name, ...] | None = None
    wait: Amount = 0
    max_wait: Amount | None = None
    transfer: AboveZero | None = None
    size: Amount = 1
    needs: dict[str, Amount] = {}
    setup_needs: dict[str, Amount] = {}
    holds: dict[str, Name] = {}

    @property
    def setups(self) -> dict[str, float]:
        """For each entry of `machines`."""
        return self.setup if isinstance(self.setup, dict) else dict.fromkeys(self.machines, self.setup)


class Product(Model):
    family: str | None = None
    steps: tuple[Step, ...] = ()


class Alerts(Model):
    webhook: bool = False
    email: tuple[Address, ...] = ()
    sender: Address | None = None
    on: tuple[AlertKind, ...] = get_args(AlertKind)
    quiet: dict[str, AboveZero] = {}


class Plant(Model):
    name: str = ""
    timezone: str
    currency: str = ""
    time_unit: Literal["s", "min", "h"] = "min"
    same_order: bool = False
    planning: Planning = Planning()
    objective: Objective = Objective()
    tariff: Tariff = Tariff()
    power: Connection = Connection()
    calendars: dict[str, Calendar] = {}
    resources: dict[str, Resource] = {}
    machines: dict[str, Machine]
    products: dict[str, Product] = {}
    spelling: Spelling = Field(default=Spelling(), alias="import")
    export: Export = Export()
    alerts: Alerts = Alerts()
    solvers: dict[str, dict[str, bool | int | float | str]] = {}

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @property
    def repair_seconds(self) -> int:
        """How long a breakdown with no end is taken to last."""
        return self.seconds(self.planning.repair) if self.planning.repair else 4 * 3600

    @property
    def grace_seconds(self) -> int:
        """How much longer an operation that has run past its expected end is taken to need."""
        return self.seconds(self.planning.grace) if self.planning.grace else 15 * 60

    def seconds(self, duration: float) -> int:
        """A duration in `time_unit`, rounded up to whole seconds; 0.1 h is 360 s, whatever floats make of it."""
        return math.ceil(duration * UNIT_SECONDS[self.time_unit] - 1e-6)

    @property
    def groups(self) -> dict[str, list[str]]:
        """The machines of each group."""
        groups: dict[str, list[str]] = {}
        for name, machine in self.machines.items():
            if machine.group:
                groups.setdefault(machine.group, []).append(name)
        return groups

    def on_machines(self, listed: Mapping[str, T]) -> dict[str, T]:
        """A group stands for its machines, but for those that are listed themselves."""
        groups = {} if listed.keys() <= self.machines.keys() else self.groups
        return {m: listed.get(m, value) for name, value in listed.items() for m in groups.get(name, (name,))}

    def calendar(self, machine: str) -> Calendar | None:
        name = self.machines[machine].calendar
        return None if name is None else self.calendars[name]

    def longest_whole_step(self, machine: str) -> float:
        """Seconds of the longest shift of `machine`, with its overtime."""
        calendar = self.calendar(machine)
        return math.inf if calendar is None else calendar.longest_shift_minutes * 60 + self.seconds(calendar.overtime)

    def changeover(self, machine: str, before: str | None, after: str) -> int:
        """Seconds to set `machine` up for the family `after`. A machine set up for nothing yet needs none."""
        table = self.machines[machine].changeover
        if before is None or not table:
            return 0
        return self.seconds(table.get(f"{before}>{after}", 0 if before == after else table.get("default", 0)))
