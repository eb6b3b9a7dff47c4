"""What a solver is given: the shop at one moment. Times are epoch seconds, durations seconds, rates per hour."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ..config.plant import Plant, Run
from .plan import Operation, Span


class Cooling(NamedTuple):
    after: int
    reheat: int
    hold_kw: float


class Task(NamedTuple):
    """One step of one order, to be planned."""

    step: str
    # Work on each machine allowed, at its present speed, without changeover or reheating; at least 1.
    # A pin to a machine leaves only that machine here.
    seconds: Mapping[str, int]
    run: Run = "pausable"
    kw: float | None = None
    cooling: Cooling | None = None
    at_once: bool = False
    # The past, already paused and resumed around breakdowns. Plans repeat it as it is. Started tasks lead their route.
    started: Operation | None = None
    # Its place in the last published plan: the warm start, what the freeze keeps, and whether it is being held warm.
    current: Operation | None = None
    # Its place in the last settled plan, from which the cost of change counts.
    settled: Operation | None = None
    # Bound by the freeze to the machine and start of `current`.
    frozen: bool = False
    # It never starts before this, and starts later only if the search finds no way to keep the pin.
    pinned_start: int | None = None


class Order(NamedTuple):
    """An open order with at least one task. A promise that binds has `promised` set; otherwise the plan makes one."""

    name: str
    family: str
    tasks: tuple[Task, ...]
    release: int
    promise_from: int
    promise_until: int | None = None
    promised: int | None = None
    deadline: int | None = None
    revenue: float = 0.0
    # Optional, undecided and not started: the plan either ends it by its deadline or rejects it.
    rejectable: bool = False
    late_cost: float = 0.0
    early_cost: float = 0.0
    quote_cost: float = 0.0


class MachineState(NamedTuple):
    """A machine at now. `family` is what its last started operation set it up for; `down` is sorted and merged."""

    family: str | None = None
    on: bool = False
    down: tuple[Span, ...] = ()


@dataclass(frozen=True)
class Problem:
    """`machines` has every machine of the plant. `prices` are sorted, disjoint (from, until, price with surcharge)."""

    plant: Plant
    now: int
    orders: tuple[Order, ...]
    machines: Mapping[str, MachineState]
    prices: tuple[tuple[int, int, float], ...] = field(default=())


class Unplannable(Exception):
    """These orders fit nowhere; `reasons` says why for each. The rest can be planned without them."""

    def __init__(self, reasons: Mapping[str, str]) -> None:
        super().__init__("; ".join(f"{order}: {reason}" for order, reason in reasons.items()))
        self.reasons = reasons
