"""The types of outbox/schedule.json. `api` hands them out, so this module's name is public and stays.

Times are ISO 8601, in plant time with its offset.
"""

from typing import Any, Literal, TypedDict

FORMAT = 1

Time = str
Period = list[Time]  # from, until


class OrderEntry(TypedDict):
    order: str
    # A waiting order has no route yet; one set aside fits nowhere. Only an accepted order has operations.
    status: Literal["accepted", "rejected", "waiting", "set_aside"]
    product: str | None
    quantity: float
    optional: bool
    revenue: float
    release: Time
    due: Time | None
    due_latest: Time | None
    deadline: Time | None
    promise: Time | None
    end: Time | None
    late_hours: float
    early_hours: float
    past_deadline: bool
    reason: str | None  # why it is late, or not accepted
    customer: str | None
    priority: str | None
    notes: str | None
    short: bool  # pieces were scrapped, so it will deliver fewer than `quantity`
    scrap: float
    after: list[str]  # the orders that it waits for
    urgency: Literal["normal", "rush", "first"]
    held: bool  # by the planner: it is set aside, or nothing more of it starts before `held_until`
    held_until: Time | None
    overruled: list[str]  # "quantity" and "due", where the planner's value holds against that of the files


class OperationEntry(TypedDict):
    order: str
    step: str
    machine: str
    start: Time
    end: Time
    work: list[Period]
    heat: Literal["reheat", "hold"] | None
    held_from: Time | None  # with heat "hold": kept warm from then until its start
    changeover_seconds: int  # the first seconds of its work; 0 once it has started
    reheat_seconds: int  # the seconds after those; likewise
    started: bool
    frozen: bool
    pinned: bool
    setup_s: int  # the first seconds of its work that are changeover and setup
    # A paused operation has started, and the rest of its work is planned like one that has not.
    state: Literal["planned", "running", "paused", "finished"]
    reported: bool  # that state rests on a report, not on the plan alone
    overdue: bool  # it has run past its expected end, with no report of that
    slipped: bool  # its planned start has passed, with no report of that
    quantity: float  # its order's, less the scrap of earlier steps
    done: float | None  # as reported
    scrap: float
    load: int | None  # on an oven: its load's number in `loads`, from 1
    can_run_on: list[str]  # the machines that its route lists


class Block(TypedDict):
    state: Literal["down", "maintenance"]
    start: Time
    end: Time
    open_ended: bool  # `end` is a guess, renewed until an `up` comes


class MachineEntry(TypedDict):
    machine: str
    family: str | None
    on: bool
    off: list[Period]
    unlimited: bool
    speed: float
    closed: list[Period]  # outside its shifts, within the plan's `period`
    downtime: list[Block]


class StopEntry(TypedDict):
    """What was reported of a machine, a calendar or a resource, and is not over. `call_off` names it by its start."""

    of: str  # machine, calendar, resource or site
    name: str
    state: str  # down, maintenance, slow, open, closed or cap
    start: Time
    end: Time | None
    amount: float | None  # the speed of a slow machine, how many are away or added, or the cap's kW


class Use(TypedDict):
    order: str
    step: str
    machine: str
    part: Literal["setup", "work", "hold"]
    start: Time
    end: Time
    amount: float


class ResourceEntry(TypedDict):
    """A crew or a tool from now on. Each of `count` and `used` is [from, until, how many], over the plan's period."""

    resource: str
    count: list[list[Any]]
    used: list[list[Any]]
    uses: list[Use]  # by start


class LoadEntry(TypedDict):
    load: int
    machine: str
    start: Time
    end: Time
    family: str
    size: float
    capacity: float
    operations: list[list[Any]]  # order, step, size


class Price(TypedDict):
    start: Time
    end: Time
    price: float
    band: str  # "estimate" where no price is known


class Changes(TypedDict):
    """Against the last settled plan, `since` (None for the first). Each list holds order ids."""

    since: int | None
    moved: int  # operations not yet started that have another start or machine
    reassigned: int  # those of them that have another machine
    new: list[str]
    newly_late: list[str]
    no_longer_late: list[str]
    cost: float  # the total of `costs_after`, less that of `costs_before`
    # That plan and this one, both from this one's `now` and for the orders that are in both.
    costs_before: dict[str, float]
    costs_after: dict[str, float]
    rejected: list[str]  # newly, or newly set aside
    much_later: list[str]  # they were late already


class Summary(TypedDict):
    """Counts of orders by status, and what the accepted ones add up to."""

    accepted: int
    rejected: int
    waiting: int
    set_aside: int
    operations: int
    late: int
    late_hours: float
    revenue: float
    bill: float
    baseline_bill: float | None  # of the same sequences run as early as possible; settled plans only
    whole_bill: float  # with demand charges
    price_blind_bill: float | None  # the whole bill of the same orders, planned with no thought of it; likewise


class SearchEntry(TypedDict):
    solver: str
    seed: int
    seconds: float
    iterations: int
    proven_optimal: bool
    lower_bound: float | None
    progress: list[list[float]]  # seconds, cost


class Heading(TypedDict):
    """What a list of plans shows of each."""

    format: int
    version: int
    settled: bool
    now: Time
    causes: list[str]
    warnings: list[str]
    summary: Summary
    costs: dict[str, float]
    changes: Changes
    search: SearchEntry


class Document(Heading):
    plant: str
    timezone: str
    currency: str
    language: str  # of the printed lists
    tracking: str
    priced: list[str]  # the kinds of cost that are money, because the user gave their rates
    held: list[str]  # the snapshots that wait for `confirm`
    frozen_until: Time
    period: Period  # what `prices`, `closed` and `downtime` cover: all the operations, and some hours either side
    orders: list[OrderEntry]
    operations: list[OperationEntry]  # order by order, each along its route
    machines: list[MachineEntry]
    stops: list[StopEntry]
    resources: list[ResourceEntry]
    loads: list[LoadEntry]
    peaks: list[dict[str, Any]]  # as solvers.energy.PeakEntry, with `start` as a Time
    prices: list[Price]
    energy: dict[str, Any]  # the fields of solvers.energy.EnergyReport, the two baselines, and `least_bill`
