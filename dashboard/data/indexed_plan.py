"""A published plan, indexed for drawing. Times are epoch seconds."""

import statistics
import zlib
from collections.abc import Callable, Hashable, Iterator
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple, TypeVar
from zoneinfo import ZoneInfo

from ...daemon.document import Document, MachineEntry, OperationEntry, OrderEntry, Period
from ...solvers.plan import Span
from ...solvers.timeline import HOUR, duration, union
from ..style import theme
from ..style.words import PlantTime, lasting

T = TypeVar("T")
MOST_REMEMBERED = 24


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
    changeover: int
    reheat: int
    held_from: int | None
    started: bool
    frozen: bool
    pinned: bool

    @classmethod
    def of(cls, entry: OperationEntry) -> "Operation":
        work = tuple(_spans(entry["work"]))
        place = work[0][0], work[-1][1], entry["order"], entry["step"], entry["machine"], work
        before = entry["changeover_seconds"], entry["reheat_seconds"], _maybe(entry["held_from"])
        return cls(*place, *before, entry["started"], entry["frozen"], entry["pinned"])

    @property
    def remarks(self) -> Iterator[str]:
        seconds = {
            "changeover": self.changeover,
            "reheated": self.reheat,
            "held warm": self.start - (self.held_from or self.start),
            "paused": self.end - self.start - duration(self.work),
        }
        yield from (name for name in ("started", "frozen", "pinned") if getattr(self, name))
        yield from (f"{name} {lasting(length)}" for name, length in seconds.items() if length)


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

    @classmethod
    def of(cls, entry: OrderEntry) -> "Order":
        terms = entry["product"] or "", entry["quantity"], entry["revenue"], entry["reason"] or ""
        due, due_latest, deadline = _maybe(entry["due"]), _maybe(entry["due_latest"]), _maybe(entry["deadline"])
        dates = due, due_latest, deadline, _maybe(entry["promise"]), _maybe(entry["end"])
        return cls(entry["order"], entry["status"], *terms, *dates, entry["past_deadline"], entry["optional"])

    @property
    def slack(self) -> int | None:
        return None if self.promise is None or self.end is None else self.promise - self.end

    @property
    def late(self) -> int:
        return max(0, -(self.slack or 0))

    @property
    def goods(self) -> str:
        return f"{self.quantity:,.10g} × {self.product or self.name}"

    @property
    def standing(self) -> str:
        if self.status != "accepted":
            return self.status.replace("_", " ").capitalize()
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


class Price(NamedTuple):
    start: int
    end: int
    price: float
    band: str


class Schedule:
    """All open pages share one, and nothing in it changes. Each index is built when it is first needed."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.version, self.currency = document["version"], document["currency"]
        self.time = PlantTime(ZoneInfo(document["timezone"]))
        self.now = moment(document["now"])
        self.freeze = moment(document["frozen_until"]) - self.now
        self._remembered: dict[Hashable, Any] = {}

    def remember(self, build: Callable[..., T], *arguments: Hashable) -> T:
        """`build(self, *arguments)`, worked out once."""
        key = build, arguments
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
    def colours(self) -> dict[str, str]:
        """Picked by name, so that a product keeps its colour from plan to plan, and apart while colours last."""
        colours: dict[str, str] = {}
        for product in sorted({order.product for order in self.orders.values()}):
            first = zlib.crc32(product.encode()) % len(theme.PRODUCTS)
            choices = theme.PRODUCTS[first:] + theme.PRODUCTS[:first]
            taken = colours.values() if len(colours) < len(choices) else ()
            colours[product] = next(colour for colour in choices if colour not in taken)
        return colours
