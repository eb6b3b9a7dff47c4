"""Rows of inbox files, once read: times carry an offset, durations are seconds, names are spelled as in the plant."""

from typing import Annotated, Literal

from pydantic import AwareDatetime, Field

from .frozen import Model
from .plant import Amount, Cooling, Name, Run
from .spelling import Status

POWER = "power"  # under `machine` in the action call_off: the caps that files have set

Positive = Annotated[float, Field(gt=0)]


class OrderRow(Model):
    """A `partial` row is from a list of operations that lacks due dates or, if `uncounted`, quantities.

    A known order keeps the terms that such a row does not give. `made` are the pieces that `quantity` leaves out.
    """

    kind: Literal["order"] = "order"
    order: Name
    product: str | None = None
    quantity: Positive = 1
    release: AwareDatetime | None = None
    due: AwareDatetime | None = None
    due_latest: AwareDatetime | None = None
    deadline: AwareDatetime | None = None
    revenue: Amount = 0
    optional: bool = False
    late_cost: Amount | None = None
    early_cost: Amount | None = None
    quote_cost: Amount | None = None
    status: Status = "open"
    customer: str | None = None
    priority: str | None = None
    notes: str | None = None
    parent: str | None = None
    partial: bool = False
    uncounted: bool = False
    made: Amount = 0


class LinkRow(Model):
    """`order`, or just that step of it, waits for the end of the order `after`."""

    kind: Literal["link"] = "link"
    order: Name
    after: Name
    step: str | None = None


class MachineRow(Model):
    kind: Literal["machine"] = "machine"
    machine: Name
    state: Literal["down", "maintenance", "up", "slow"]
    since: AwareDatetime | None = Field(default=None, alias="from")
    until: AwareDatetime | None = None
    speed: Positive | None = None


class ShiftRow(Model):
    """An extra shift or a closure, of one machine or of one calendar."""

    kind: Literal["shift"] = "shift"
    machine: str | None = None
    calendar: str | None = None
    state: Literal["open", "closed"]
    since: AwareDatetime | None = Field(default=None, alias="from")
    until: AwareDatetime


class ResourceRow(Model):
    """`count` of a crew or tool are away (`down`), back (`up`) or added (`open`)."""

    kind: Literal["resource"] = "resource"
    resource: Name
    state: Literal["down", "up", "open"]
    since: AwareDatetime | None = Field(default=None, alias="from")
    until: AwareDatetime | None = None
    count: Positive = 1


class ProgressRow(Model):
    """`done`, `scrap` and `left` are pieces so far, `remaining` is work, and `number` is that of the step."""

    kind: Literal["progress"] = "progress"
    order: Name
    step: Name
    state: Literal["started", "paused", "finished", "scrapped"] | None = None
    at: AwareDatetime | None = None
    machine: str | None = None
    done: Amount | None = None
    scrap: Amount | None = None
    left: Amount | None = None
    remaining: Amount | None = None
    by_day: bool = False  # `at` is the start of a day, on which it happened at some time
    number: str | None = None


class RouteRow(Model):
    """One machine or group that can do one step, of a product or of one order. Steps follow the order of the rows.

    `number` is the operation number, where the step has a name too. From `run` on, a step's rows all say the same.
    """

    kind: Literal["route"] = "route"
    product: str | None = None
    order: str | None = None
    step: Name
    number: str | None = None
    machine: Name
    time: Amount
    fixed: Amount = 0
    setup: Amount = 0
    run: Run = "pausable"
    kw: Amount | None = None
    family: str | None = None
    after: tuple[Name, ...] | None = None
    wait: Amount = 0
    max_wait: Amount | None = None
    transfer: Positive | None = None
    size: Amount = 1
    needs: dict[str, Amount] = Field(default_factory=dict)
    setup_needs: dict[str, Amount] = Field(default_factory=dict)
    holds: dict[str, Name] = Field(default_factory=dict)
    at_once: bool = False
    cooling: Cooling | None = None


class PriceRow(Model):
    """A price per kWh, before the surcharge."""

    kind: Literal["price"] = "price"
    since: AwareDatetime = Field(alias="from")
    until: AwareDatetime
    price: float


class PowerRow(Model):
    """For a time: the rest of the site's load, a cap, or the mean that the meter read."""

    kind: Literal["power"] = "power"
    since: AwareDatetime = Field(alias="from")
    until: AwareDatetime
    base_kw: Amount | None = None
    max_kw: Amount | None = None
    metered_kw: Amount | None = None


class ActionRow(Model):
    """A planner's word on a step, an order, a machine's stop that starts `at`, a waiting snapshot, or the plan."""

    kind: Literal["action"] = "action"
    action: Literal[
        "pin", "release", "accept", "reject", "promise", "reschedule",
        "confirm", "call_off", "requote", "undo", "unlink",
        "change", "rush", "first", "normal", "hold", "resume",
    ]  # fmt: skip
    order: str | None = None
    step: str | None = None
    machine: str | None = None
    at: AwareDatetime | None = None
    file: str | None = None
    version: int | None = None
    after: str | None = None
    quantity: Positive | None = None
    due: AwareDatetime | None = None


Row = Annotated[
    OrderRow | LinkRow | MachineRow | ShiftRow | ResourceRow | ProgressRow | RouteRow | PriceRow | PowerRow | ActionRow,
    Field(discriminator="kind"),
]

# The columns of each kind of file. Templates leave out those after the bar, which few files need.
_FILES = {
    "order": """order product quantity release due due_latest deadline revenue optional late_cost early_cost quote_cost
        status customer priority notes parent | line week year made left closed cancelled""",
    "machine": "machine state from until speed calendar resource count | duration",
    "progress": "order step state at machine done scrap remaining | line number left started finished",
    "route": """product order step machine time fixed run kw family setup after wait max_wait transfer size needs
        setup_needs holds at_once cooling_after cooling_reheat cooling_hold_kw | line number per per_order""",
    "link": "order after step |",
    "price": "from until price |",
    "power": "from until base_kw max_kw metered_kw |",
    "action": "action order step machine at | file version after quantity due",
}
COLUMNS = {kind: tuple(columns.replace("|", "").split()) for kind, columns in _FILES.items()}
RARE_COLUMNS = {kind: tuple(columns.partition("|")[2].split()) for kind, columns in _FILES.items()}
