"""The working state. It is stored as JSON, so a field is never renamed, and a new one has a default.

Nothing here is changed in place: a refused file or a failed commit leaves the state as it was.
Times are epoch seconds.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Protocol

from ...config.rows import RouteRow
from ...solvers.plan import Operation, Span
from ...solvers.timeline import DAY

# A report about the past reaches this far back. Older ones are dropped from the working state, which keeps it small.
LOOK_BACK = 31 * DAY

# "unsent": only its route has come so far.
Outcome = Literal["finished", "rejected", "cancelled", "done", "unsent"]
Price = tuple[int, int, float]


@dataclass(frozen=True)
class Terms:
    """An order as it was last sent."""

    product: str | None = None
    quantity: float = 1
    release: int | None = None
    due: int | None = None
    due_latest: int | None = None
    deadline: int | None = None
    revenue: float = 0
    optional: bool = False
    late_cost: float | None = None
    early_cost: float | None = None
    quote_cost: float | None = None


class Progress(NamedTuple):
    step: str
    state: Literal["started", "finished", "scrapped"]
    at: int
    machine: str | None = None


class Pin(NamedTuple):
    machine: str | None
    start: int | None


@dataclass(frozen=True)
class OrderRecord:
    name: str
    taken_at: int
    terms: Terms = Terms()
    route: tuple[RouteRow, ...] = ()
    reports: tuple[Progress, ...] = ()  # in the order they came
    pins: dict[str, Pin] = field(default_factory=dict)
    # What binds later plans, by a settled plan's word or a planner's.
    decision: Literal["accepted", "rejected"] | None = None
    promised: int | None = None
    on_record: tuple[str | None, int | None] = (None, None)  # those two, as the log of promises last has them
    reason: str = ""  # for a rejection
    # Its operations in the last published plan and in the last settled one, along its route.
    plan: tuple[Operation, ...] = ()
    settled: tuple[Operation, ...] = ()
    was_late: bool = False
    # With an outcome, it leaves the working state when the next plan is published.
    outcome: Outcome | None = None

    @property
    def release(self) -> int:
        return self.taken_at if self.terms.release is None else self.terms.release


class MachineReport(NamedTuple):
    state: Literal["down", "maintenance", "up", "slow"]
    since: int
    until: int | None = None
    speed: float | None = None


@dataclass(frozen=True)
class MachineRecord:
    reports: tuple[MachineReport, ...] = ()  # by `since`, then in the order they came
    # The rest is as of the last published plan. `setups` are its latest starts, each with its family.
    down: tuple[Span, ...] = ()
    setups: tuple[tuple[int, str], ...] = ()
    on: bool = False
    off: tuple[Span, ...] = ()


@dataclass(frozen=True)
class State:
    orders: dict[str, OrderRecord] = field(default_factory=dict)
    machines: dict[str, MachineRecord] = field(default_factory=dict)
    product_routes: dict[str, tuple[RouteRow, ...]] = field(default_factory=dict)
    prices: tuple[Price, ...] = ()  # sorted, disjoint, without the surcharge
    causes: tuple[str, ...] = ()  # since the last settled plan
    last_file: int = 0
    latest: int = 0  # the time of the latest file or plan, behind which no clock may fall
    version: int = 0
    planned_at: int = 0
    settled_version: int | None = None
    settled_cost: float = 0

    def machine(self, name: str) -> MachineRecord:
        return self.machines.get(name) or MachineRecord()


class ClosedOrders(Protocol):
    """The orders that have left the working state."""

    def closed_order(self, name: str) -> OrderRecord | None: ...

    def finished_after(self, moment: int) -> Iterable[OrderRecord]: ...

    def with_own_route(self) -> Iterable[str]: ...


class NoClosedOrders:
    def closed_order(self, name: str) -> None:
        return None

    def finished_after(self, moment: int) -> tuple[()]:
        return ()

    def with_own_route(self) -> tuple[()]:
        return ()
