"""What a solver is given: the shop at one moment. Times are epoch seconds, durations seconds, rates per hour."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from operator import attrgetter
from types import MappingProxyType
from typing import Any, NamedTuple

from ..config.plant import Plant, Run
from .plan import Operation, Span
from .timeline import Dated, Level, shifts, subtract, union, whole_seconds, within

NOTHING: Mapping[str, Any] = MappingProxyType({})


class Cooling(NamedTuple):
    after: int
    reheat: int
    hold_kw: float


class Times(NamedTuple):
    """A task on one machine, in seconds that are not yet rounded. `work` includes `setup` and every `piece`."""

    work: float
    setup: float = 0.0
    piece: float = 0.0
    loads: int = 1  # more for a task that is too big for its oven, and takes `work` for each


class Link(NamedTuple):
    """Another order whose end a task waits for. Unless it has `ended`, it is one of the problem's orders."""

    order: str
    ended: int | None = None


class Needs(NamedTuple):
    """What an operation uses in its setup part, and in the rest of its work. Every amount is above 0."""

    setup: Mapping[str, float]
    run: Mapping[str, float]


class Task(NamedTuple):
    """One step of one order, to be planned."""

    step: str
    # Work on each machine allowed, with setup, but without changeover, reheating or `MachineState.slow`. It may be 0.
    # A pin to a machine leaves only that machine here.
    seconds: Mapping[str, int]
    run: Run = "pausable"
    kw: float | None = None
    cooling: Cooling | None = None
    at_once: bool = False
    # The past, already paused and resumed around breakdowns. Plans repeat it as it is. It is a fact, so it may overlap
    # other started work, ignore calendars, or be on a machine that `seconds` or the plant does not list.
    # The steps that a started task waits for have started too.
    started: Operation | None = None
    # Its place in the last published plan: the warm start, what the freeze keeps, and whether it is being held warm.
    current: Operation | None = None
    # Its place in the last settled plan, from which the cost of change counts.
    settled: Operation | None = None
    # Bound by the freeze to the machine and start of `current`.
    frozen: bool = False
    # It never starts before this, and starts later only if the search finds no way to keep the pin.
    pinned_start: int | None = None
    # The earlier steps of its order that it waits for; None for the one listed before it.
    after: tuple[str, ...] | None = None
    links: tuple[Link, ...] = ()
    # Both count from the handover, so neither applies to a task that waits for nothing.
    wait: int = 0
    max_wait: int | None = None
    quantity: float = 1.0
    # It may start once this many pieces, fewer than `quantity`, have left the steps before. Only if pausable.
    transfer: float | None = None
    # The room that all its pieces take in an oven.
    size: float = 1.0
    # The step's own, which override those of its machine: see `Problem.needs`.
    needs: Mapping[str, float] = NOTHING
    setup_needs: Mapping[str, float] = NOTHING
    # One of each resource, from its start to the end of the named step: itself, or one that waits for it.
    holds: Mapping[str, str] = NOTHING
    # What `seconds` is made of. A machine that is left out has no setup, and no time by the piece.
    times: Mapping[str, Times] = NOTHING

    def placed(self, current: Operation | None, settled: Operation | None, frozen: bool) -> "Task":
        """As `_replace`, which is slow over so many fields. These three must stay next to each other."""
        fields = list(self)
        fields[_CURRENT : _CURRENT + 3] = current, settled, frozen
        return tuple.__new__(Task, fields)

    def work(self, machine: str, speed: float = 1.0) -> int:
        if speed == 1:
            return self.seconds[machine]
        times = self.times.get(machine) or Times(self.seconds[machine])
        return times.loads * whole_seconds(times.work / speed)

    def setup(self, machine: str, speed: float = 1.0) -> int:
        times = self.times.get(machine)
        return whole_seconds(times.setup / speed) if times and times.setup else 0

    def time_of(self, pieces: float, machine: str, speed: float = 1.0) -> int:
        return whole_seconds(self.times[machine].piece * pieces / speed) if machine in self.times else 0


_CURRENT = Task._fields.index("current")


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

    def predecessors(self) -> Sequence[tuple[int, ...]]:
        """For each task, the places in `tasks` of those that it waits for. They all come before its own."""
        return _predecessors(*map(_STEP_AND_AFTER, self.tasks))


_STEP_AND_AFTER = attrgetter("step", "after")


@lru_cache(4096)  # many orders have the same steps
def _predecessors(*steps: tuple[str, tuple[str, ...] | None]) -> tuple[tuple[int, ...], ...]:
    places: dict[str, int] = {}
    found: list[tuple[int, ...]] = []
    for i, (step, after) in enumerate(steps):
        if after is None:
            found.append((i - 1,) if i else ())
        else:
            found.append(tuple(places[earlier] for earlier in after if earlier in places))
        places[step] = i
    return tuple(found)


class ShiftChange(NamedTuple):
    """An extra shift, or hours that are closed. Of several, the later in their list wins."""

    start: int
    end: int
    open: bool


class MachineState(NamedTuple):
    """A machine at now. `family` is what its last started operation set it up for; `down` is sorted and merged."""

    family: str | None = None
    on: bool = False
    down: tuple[Span, ...] = ()
    # Sorted, disjoint (from, until, speed). An operation keeps the speed that is in force at its start.
    slow: tuple[Dated, ...] = ()
    # Laid over its calendar, and over the changes to that.
    shift_changes: tuple[ShiftChange, ...] = ()

    @property
    def speeds(self) -> set[float]:
        return {1.0, *(speed for _, _, speed in self.slow)}

    def speed(self, moment: int) -> float:
        for start, end, speed in self.slow:
            if start <= moment < end:
                return speed
        return 1.0


@dataclass(frozen=True)
class Problem:
    """`machines` has every machine of the plant. `prices` are sorted, disjoint (from, until, price with surcharge)."""

    plant: Plant
    now: int
    orders: tuple[Order, ...]
    machines: Mapping[str, MachineState]
    prices: tuple[Dated, ...] = ()
    # By calendar. They reach its machines and its crews.
    shift_changes: Mapping[str, tuple[ShiftChange, ...]] = field(default_factory=dict)
    # By resource, (from, until, so many more), negative for those who are away. They add up.
    count_changes: Mapping[str, tuple[Dated, ...]] = field(default_factory=dict)
    # Sorted, disjoint (from, until, kW): in place of the plant's `base_kw`, and below its `max_kw`.
    base_load: tuple[Dated, ...] = ()
    caps: tuple[Dated, ...] = ()
    # The highest interval so far in kW, by demand charge (from 1) and period ("2027-01" or "2027").
    peaks: Mapping[tuple[int, str], float] = field(default_factory=dict)

    @property
    def is_capped(self) -> bool:
        return self.plant.power.max_kw is not None or bool(self.caps)

    def rejectable(self) -> set[str]:
        """The rejectable orders, but for those that a firm order waits for, directly or not."""
        free = {order.name: order for order in self.orders if order.rejectable}
        firm = [order for order in self.orders if not order.rejectable] if free else []
        while firm:
            awaited = (link.order for task in firm.pop().tasks for link in task.links)
            firm += [free.pop(name) for name in awaited if name in free]
        return set(free)

    def calendar_shifts(self, calendar: str | None, period: Span) -> list[Span]:
        if calendar is None:
            return [period]
        usual = shifts(self.plant.calendars[calendar], self.plant.zone, period)
        return changed(usual, self.shift_changes.get(calendar, ()), period)

    def shifts(self, machine: str, period: Span) -> list[Span]:
        """Whether or not the machine is down in them."""
        usual = self.calendar_shifts(self.plant.machines[machine].calendar, period)
        return changed(usual, self.machines[machine].shift_changes, period)

    def count(self, resource: str, period: Span) -> Level:
        """How many of a crew or a tool there are, which is right within `period`."""
        present = [
            (start, end, heads)
            for calendar, heads in self.plant.resources[resource].teams.items()
            for start, end in self.calendar_shifts(calendar, period)
        ]
        return Level([*present, *self.count_changes.get(resource, ())], least=0)

    def needs(self, machine: str, *load: Task) -> Needs:
        """Of one task on `machine`, or of all the tasks of a load together."""
        spec = self.plant.machines.get(machine)
        run = _highest({**(spec.needs if spec else {}), **task.needs} for task in load)
        setup = _highest({**(spec.setup_needs if spec else {}), **task.setup_needs} for task in load) or run
        return Needs(*({name: amount for name, amount in part.items() if amount} for part in (setup, run)))


def changed(hours: list[Span], changes: Iterable[ShiftChange], period: Span) -> list[Span]:
    for start, end, is_open in changes:
        span = within([(start, end)], *period)
        hours = union([*hours, *span]) if is_open else subtract(hours, span)
    return hours


def _highest(tables: Iterable[Mapping[str, float]]) -> dict[str, float]:
    highest: dict[str, float] = {}
    for table in tables:
        for name, amount in table.items():
            highest[name] = max(amount, highest.get(name, 0))
    return highest


class Unplannable(Exception):
    """These orders fit nowhere; `reasons` says why for each. The rest can be planned without them."""

    def __init__(self, reasons: Mapping[str, str]) -> None:
        super().__init__("; ".join(f"{order}: {reason}" for order, reason in reasons.items()))
        self.reasons = reasons
