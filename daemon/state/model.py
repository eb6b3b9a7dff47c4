"""The working state. It is stored as JSON, so a new field has a default, and any other change needs a migration.

What users sent is kept apart from what is only assumed, which is derived from it and from the published plans.
Nothing here is changed in place: a refused file or a failed commit leaves the state as it was.
Times are epoch seconds.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, NamedTuple, Protocol

from pydantic import PlainSerializer, TypeAdapter

from ...config.rows import RouteRow, Row
from ...solvers.plan import Heat, Operation, Span
from ...solvers.problem import ShiftChange
from ...solvers.timeline import DAY, FOREVER, Dated

# A report about the past reaches this far back. What is older leaves the working state, which keeps it small.
LOOK_BACK = 31 * DAY

# "unlisted": a snapshot left it out. "unsent": only its route or its links have come so far.
Outcome = Literal["finished", "rejected", "cancelled", "done", "unlisted", "unsent"]
# What a turn in a step's past rests on: a report of it, other reports, or the plan alone.
Basis = Literal["report", "inference", "plan"]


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
    customer: str | None = None
    priority: str | None = None
    notes: str | None = None
    parent: str | None = None
    made: float = 0  # pieces that an export had as made before the order started here, which `quantity` leaves out


class Progress(NamedTuple):
    """One report from the floor. Retakt itself adds "reopened", for a step that a snapshot shows not to be over."""

    step: str
    state: Literal["started", "paused", "finished", "scrapped", "reopened"] | None
    at: int
    machine: str | None = None
    done: float | None = None
    scrap: float | None = None
    left: float | None = None  # pieces
    remaining: float | None = None  # seconds
    timed: bool = True  # if not, it happened at some time up to `at`
    arrival: int = 0  # counts the site's reports as they came
    presumed_machine: str | None = None  # where the step was planned when the report came
    unlisted: bool = False  # it only follows from a list of operations that left the step out


class Booking(NamedTuple):
    """An operation as a published plan had it before it started."""

    op: Operation
    # What it lasts beyond the step's own work: changeover, reheating, a longer partner in its load. None: not known.
    extra: int | None = None


@dataclass(frozen=True, slots=True)
class Stage:
    """A step from `at` until its next stage. "void" means that it is to be done anew."""

    at: int
    state: Literal["running", "paused", "finished", "void"]
    basis: Basis
    machine: str
    done: tuple[Span, ...] = ()  # all its work before `at`
    ahead: tuple[Span, ...] = ()  # while it runs, the work that is expected
    left: float = 0  # seconds of work at full speed beyond that, which are yet to be planned
    speed: float = 1
    firm: bool = False  # it was seen at work, whatever the calendar says
    heat: Heat = None
    setup: int = 0
    displaced: bool = False  # it is paused only because another step started on its machine
    booking: Booking | None = None  # the one that this stage used up


class Pin(NamedTuple):
    machine: str | None
    start: int | None


class Link(NamedTuple):
    """The order, or one step of it, waits for the order `after`. The last two say how that left the working state."""

    after: str
    step: str | None = None
    ended: int | None = None
    rejected: bool = False


@dataclass(frozen=True)
class OrderRecord:
    name: str
    taken_at: int
    terms: Terms = Terms()
    job: int = 0  # counts the orders that had this id before
    # What users sent.
    route: tuple[RouteRow, ...] = ()
    routed_at: int = 0
    reports: tuple[Progress, ...] = ()  # in the order they came
    earlier_quantities: tuple[tuple[int, float], ...] = ()  # each with the moment until which it held
    withdrawals: tuple[int, ...] = ()  # when it was taken out of the plan
    links: tuple[Link, ...] = ()
    pins: dict[str, Pin] = field(default_factory=dict)
    urgency: Literal["normal", "rush", "first"] = "normal"
    held_until: int = 0  # FOREVER until it is resumed
    overruled: dict[str, Any] = field(default_factory=dict)  # for each term that a planner changed, what files say
    # What binds later plans, by a settled plan's word or a planner's.
    decision: Literal["accepted", "rejected"] | None = None
    promised: int | None = None
    by_planner: bool = False  # the promise or the rejection
    promise_limit: int | None = None  # a promise that is made anew may not be later
    first_promise: int | None = None
    on_record: tuple[str | None, int | None] = (None, None)  # decision and promise, as their log last has them
    reason: str = ""  # for a rejection
    # Its steps that had not started, in the last published plan and in the last settled one.
    plan: tuple[Booking, ...] = ()
    settled: tuple[Operation, ...] = ()
    missed: tuple[Operation, ...] = ()  # for each step, the first start that passed with no report
    put_back: tuple[Operation, ...] = ()  # by an undo: until a plan settles, moves count from these
    settled_end: int | None = None
    was_late: bool = False
    was_left_out: bool = False
    # Derived from all of the above, and derived again from the moment that a new fact speaks of.
    past: dict[str, tuple[Stage, ...]] = field(default_factory=dict)
    # With an outcome, it leaves the working state when the next plan is published.
    outcome: Outcome | None = None

    def but(self, **changes: object) -> "OrderRecord":
        """As `dataclasses.replace`, which is slow over so many fields."""
        changed = object.__new__(OrderRecord)
        vars(changed).update(vars(self), **changes)
        return changed

    @property
    def release(self) -> int:
        return self.taken_at if self.terms.release is None else self.terms.release

    @property
    def is_on_hold(self) -> bool:
        return self.held_until == FOREVER

    @property
    def closed_at(self) -> int | None:
        """When it finished, or was taken out of the plan."""
        if self.outcome == "finished":
            return max((stages[-1].at for stages in self.past.values()), default=None)
        return self.withdrawals[-1] if self.outcome and self.withdrawals else None

    @property
    def end(self) -> int | None:
        """The last moment of its work so far."""
        return max((stages[-1].done[-1][1] for stages in self.past.values() if stages[-1].done), default=None)

    def quantity_at(self, moment: int) -> float:
        return next((quantity for until, quantity in self.earlier_quantities if moment < until), self.terms.quantity)


class StateReport(NamedTuple):
    """Of a machine or a resource. `amount` is the speed of a slow machine, or how many are away, back or added."""

    state: Literal["down", "maintenance", "up", "slow", "open"]
    since: int
    until: int | None = None
    amount: float | None = None


@dataclass(frozen=True)
class Availability:
    """What was reported of one machine, calendar or resource."""

    reports: tuple[StateReport, ...] = ()  # by `since`, then in the order they came
    shift_changes: tuple[ShiftChange, ...] = ()  # in the order they came


@dataclass(frozen=True)
class MachineRecord:
    """A machine as of the last published plan. `setups` are its latest starts, each with its family."""

    down: tuple[Span, ...] = ()
    setups: tuple[tuple[int, str], ...] = ()
    on: bool = False
    off: tuple[Span, ...] = ()


class FormerRoute(NamedTuple):
    """A product's route, which orders that started before `until` keep."""

    until: int
    rows: tuple[RouteRow, ...]


@dataclass(frozen=True)
class Delivery:
    """The rows of one file, with all else that decides what they do."""

    name: str
    at: int
    rows: tuple[Row, ...] = ()
    warnings: tuple[str, ...] = ()
    # If it is a snapshot: the pattern that its name fits, and which kinds of row it lists in full.
    pattern: str | None = None
    lists: tuple[str, ...] = ()
    spared: tuple[str, ...] = ()  # orders whose rows were set aside
    has_bad_rows: bool = False
    waits: bool = False  # for `confirm`


def _in_full(delivery: Delivery) -> object:
    """The state is stored without defaults, but a row cannot be read back without its `kind`."""
    return TypeAdapter(Delivery).dump_python(delivery, mode="json", by_alias=True, exclude_none=True)


class Notice(NamedTuple):
    """Something that the user must be told. `source` is the name of the file that gave rise to it, if one did."""

    text: str
    at: int
    source: str = ""


class Jump(NamedTuple):
    """The clock leapt to `at`. The settled plan `version` is kept for a while, to bring it back."""

    version: int
    at: int


@dataclass(frozen=True)
class State:
    # What users sent. Undo takes these back, a dict entry by entry.
    orders: dict[str, OrderRecord] = field(default_factory=dict)
    stops: dict[str, Availability] = field(default_factory=dict)  # by machine
    calendars: dict[str, Availability] = field(default_factory=dict)
    resources: dict[str, Availability] = field(default_factory=dict)
    product_routes: dict[str, tuple[RouteRow, ...]] = field(default_factory=dict)
    former_routes: dict[str, tuple[FormerRoute, ...]] = field(default_factory=dict)
    # "price" (without the surcharge), "base_kw", "max_kw" and "metered_kw", each sorted and disjoint.
    series: dict[str, tuple[Dated, ...]] = field(default_factory=dict)
    # By pattern: what the latest snapshot listed, and one that waits for `confirm`.
    listed_orders: dict[str, tuple[str, ...]] = field(default_factory=dict)
    listed_stops: dict[str, tuple[tuple[str, str, int], ...]] = field(default_factory=dict)  # whose, state, since
    held: dict[str, Annotated[Delivery, PlainSerializer(_in_full)]] = field(default_factory=dict)
    # What follows from it and from the plans.
    superseded: tuple[OrderRecord, ...] = ()  # closed orders whose ids have been used again since the last plan
    machines: dict[str, MachineRecord] = field(default_factory=dict)
    drawn: tuple[Dated, ...] = ()  # the kWh that the last plan draws
    loads: dict[int, float] = field(default_factory=dict)  # the site's kW by the plans, for each interval so far
    known_until: int = 0  # the orders' `past` holds before this moment, and is derived again from there
    assumed_until: int = 0  # when tracking last went from "assumed" to "reported"
    causes: tuple[str, ...] = ()  # since the last settled plan
    notices: tuple[Notice, ...] = ()
    arrivals: int = 0
    last_file: int = 0
    undone: tuple[Span, ...] = ()  # ranges of file numbers
    latest: int = 0  # the time of the latest file or plan, behind which no clock may fall
    version: int = 0
    planned_at: int = 0
    settled_version: int | None = None
    jump: Jump | None = None

    def machine(self, name: str) -> MachineRecord:
        return self.machines.get(name) or MachineRecord()


class Closed(Protocol):
    """What has left the working state."""

    def closed_order(self, name: str) -> OrderRecord | None: ...

    def closed_after(self, moment: int) -> Iterable[OrderRecord]: ...

    def with_own_route(self) -> Iterable[str]: ...

    def knows_stop(self, name: str, report: StateReport) -> bool: ...


class NothingClosed:
    def closed_order(self, name: str) -> None:
        return None

    def closed_after(self, moment: int) -> tuple[()]:
        return ()

    def with_own_route(self) -> tuple[()]:
        return ()

    def knows_stop(self, name: str, report: StateReport) -> bool:
        return False
