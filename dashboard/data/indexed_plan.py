"""A published plan, indexed for drawing. Times are epoch seconds."""

import statistics
from collections.abc import Callable, Hashable
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple, TypeVar
from zoneinfo import ZoneInfo

from ...config.language import current, number
from ...daemon.document import Document, MachineEntry, OperationEntry, OrderEntry, Period, ResourceEntry, Use
from ...solvers.plan import Span
from ...solvers.timeline import HOUR, Dated, duration, union
from ..style.words import PlantTime

T = TypeVar("T")
MOST_REMEMBERED = 64


def moment(text: str) -> int:
    return int(datetime.fromisoformat(text).timestamp())


def _maybe(text: str | None) -> int | None:
    return None if text is None else moment(text)


def _spans(periods: list[Period]) -> list[Span]:
    return [(moment(start), moment(end)) for start, end in periods]


class Operation(NamedTuple):
    start: int
    end: int
    order: str
    step: str
    machine: str
    work: tuple[Span, ...]
    entry: OperationEntry

    @classmethod
    def of(cls, entry: OperationEntry) -> "Operation":
        work = tuple(_spans(entry["work"]))
        return cls(work[0][0], work[-1][1], entry["order"], entry["step"], entry["machine"], work, entry)

    @property
    def state(self) -> str:
        return self.entry["state"]

    @property
    def held_from(self) -> int | None:
        return _maybe(self.entry["held_from"])


class Order(NamedTuple):
    name: str
    status: str
    product: str = ""
    quantity: float = 1
    revenue: float = 0
    reason: str = ""
    due: int | None = None
    due_latest: int | None = None
    deadline: int | None = None
    promise: int | None = None
    end: int | None = None
    past_deadline: bool = False
    optional: bool = False
    customer: str = ""
    priority: str = ""
    notes: str = ""
    scrap: float = 0
    after: tuple[str, ...] = ()
    urgency: str = "normal"
    held: bool = False
    held_until: int | None = None
    overruled: tuple[str, ...] = ()

    @classmethod
    def of(cls, entry: OrderEntry) -> "Order":
        return cls(
            *(entry["order"], entry["status"], entry["product"] or "", entry["quantity"], entry["revenue"]),
            *(entry["reason"] or "", _maybe(entry["due"]), _maybe(entry["due_latest"]), _maybe(entry["deadline"])),
            *(_maybe(entry["promise"]), _maybe(entry["end"]), entry["past_deadline"], entry["optional"]),
            *(entry["customer"] or "", entry["priority"] or "", entry["notes"] or "", entry["scrap"]),
            *(tuple(entry["after"]), entry["urgency"], entry["held"], _maybe(entry["held_until"])),
            overruled=tuple(entry["overruled"]),
        )

    @property
    def slack(self) -> int | None:
        return None if self.promise is None or self.end is None else self.promise - self.end

    @property
    def late(self) -> int:
        return max(0, -(self.slack or 0))

    @property
    def goods(self) -> str:
        return f"{number(self.quantity)} × {self.product or self.name}"

    @property
    def standing(self) -> str:
        if self.status != "accepted":
            return "On hold" if self.held else self.status.replace("_", " ").capitalize()
        return "Past deadline" if self.past_deadline else "Late" if self.late else "On time"


class Stop(NamedTuple):
    start: int
    end: int
    state: str
    open_ended: bool


class Machine(NamedTuple):
    closed: list[Span]
    down: list[Stop]
    off: list[Span]
    on: bool
    unlimited: bool
    speed: float

    @classmethod
    def of(cls, entry: MachineEntry) -> "Machine":
        down = [Stop(moment(b["start"]), moment(b["end"]), b["state"], b["open_ended"]) for b in entry["downtime"]]
        closed, off = union(_spans(entry["closed"])), _spans(entry["off"])
        return cls(closed, down, off, entry["on"], entry["unlimited"], entry["speed"])


class Resource(NamedTuple):
    """How many of a crew or tool there are, and how many are in use."""

    count_over_time: list[Dated]
    used: list[Dated]
    uses: list[Use]

    @classmethod
    def of(cls, entry: ResourceEntry) -> "Resource":
        count, used = ([(moment(a), moment(b), n) for a, b, n in levels] for levels in (entry["count"], entry["used"]))
        return cls(count, used, entry["uses"])


class Price(NamedTuple):
    start: int
    end: int
    price: float
    band: str

    @property
    def is_estimate(self) -> bool:
        return self.band == "estimate"


class Schedule:
    """All open pages share one, and nothing in it changes. Each index is built when it is first needed."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.version, self.currency = document["version"], document["currency"]
        self.time = PlantTime(ZoneInfo(document["timezone"]))
        self.now = moment(document["now"])
        self.freeze = moment(document["frozen_until"]) - self.now
        self.horizon = moment(document["period"][1])
        self._remembered: dict[Hashable, Any] = {}

    def remember(self, build: Callable[..., T], *arguments: Hashable) -> T:
        """`build(self, *arguments)`, worked out once for each language."""
        key = build, arguments, current()
        result = self._remembered.get(key)
        if result is None:
            if len(self._remembered) >= MOST_REMEMBERED:
                self._remembered = {}
            result = self._remembered[key] = build(self, *arguments)
        return result

    @cached_property
    def orders(self) -> dict[str, Order]:
        return {entry["order"]: Order.of(entry) for entry in self.document["orders"]}

    @cached_property
    def operations(self) -> list[Operation]:
        return [Operation.of(entry) for entry in self.document["operations"]]

    @cached_property
    def routes(self) -> dict[str, list[Operation]]:
        routes: dict[str, list[Operation]] = {}
        for op in self.operations:
            routes.setdefault(op.order, []).append(op)
        return routes

    @cached_property
    def machines(self) -> dict[str, Machine]:
        return {entry["machine"]: Machine.of(entry) for entry in self.document["machines"]}

    @cached_property
    def queues(self) -> dict[str, list[Operation]]:
        queues: dict[str, list[Operation]] = {name: [] for name in self.machines}
        for op in sorted(self.operations, key=lambda op: op.start):
            queues.setdefault(op.machine, []).append(op)
        return queues

    @cached_property
    def prices(self) -> list[Price]:
        return [Price(moment(p["start"]), moment(p["end"]), p["price"], p["band"]) for p in self.document["prices"]]

    @cached_property
    def has_prices(self) -> bool:
        return any(price.price for price in self.prices)

    @cached_property
    def span(self) -> Span:
        """From the first start to the last end, and taking in now."""
        starts, ends = (op.start for op in self.operations), (op.end for op in self.operations)
        return min([self.now, *starts]), max([self.now, *ends])

    @cached_property
    def typical_seconds(self) -> float:
        return statistics.fmean([duration(op.work) for op in self.operations[:2000]] or [HOUR])

    @cached_property
    def waiting_for(self) -> dict[str, list[str]]:
        """For each order, those that wait for it."""
        waiting: dict[str, list[str]] = {}
        for order in self.orders.values():
            for name in order.after:
                waiting.setdefault(name, []).append(order.name)
        return waiting

    @cached_property
    def resources(self) -> dict[str, Resource]:
        return {entry["resource"]: Resource.of(entry) for entry in self.document["resources"]}

    def operation(self, order: str | None, step: str | None) -> Operation | None:
        return next((op for op in self.routes.get(order or "", ()) if op.step == step), None)

    def current_step(self, order: str) -> Operation | None:
        """The one under way, or else the next."""
        to_do = (op for op in self.routes.get(order, ()) if op.state != "finished")
        return min(to_do, key=lambda op: (op.state == "planned", op.start), default=None)
