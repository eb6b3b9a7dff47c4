"""Rows of inbox files, once read: times carry an offset, durations are seconds, names are spelled as in the plant."""

from typing import Annotated, Literal

from pydantic import AwareDatetime, Field

from .frozen import Model
from .plant import Amount, Name, Run
from .spelling import Status

Positive = Annotated[float, Field(gt=0)]


class OrderRow(Model):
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


class MachineRow(Model):
    kind: Literal["machine"] = "machine"
    machine: Name
    state: Literal["down", "maintenance", "up", "slow"]
    since: AwareDatetime | None = Field(default=None, alias="from")
    until: AwareDatetime | None = None
    speed: Positive | None = None


class ProgressRow(Model):
    kind: Literal["progress"] = "progress"
    order: Name
    step: Name
    state: Literal["started", "finished", "scrapped"]
    at: AwareDatetime | None = None
    machine: str | None = None


class RouteRow(Model):
    """One machine that can do one step, of a product or of one order. Steps follow the order of the rows."""

    kind: Literal["route"] = "route"
    product: str | None = None
    order: str | None = None
    step: Name
    machine: Name
    time: Amount
    fixed: Amount = 0
    run: Run = "pausable"
    kw: Amount | None = None
    family: str | None = None


class PriceRow(Model):
    """A price per kWh, before the surcharge."""

    kind: Literal["price"] = "price"
    since: AwareDatetime = Field(alias="from")
    until: AwareDatetime
    price: float


class ActionRow(Model):
    """A planner's word: pin or release a step, accept or reject an order, promise it for `at`, or replan."""

    kind: Literal["action"] = "action"
    action: Literal["pin", "release", "accept", "reject", "promise", "reschedule"]
    order: str | None = None
    step: str | None = None
    machine: str | None = None
    at: AwareDatetime | None = None


Row = Annotated[OrderRow | MachineRow | ProgressRow | RouteRow | PriceRow | ActionRow, Field(discriminator="kind")]

# The columns of each kind of file.
COLUMNS: dict[str, tuple[str, ...]] = {
    row.model_fields["kind"].default: tuple(field.alias or name for name, field in row.model_fields.items())[1:]
    for row in (OrderRow, MachineRow, ProgressRow, RouteRow, PriceRow, ActionRow)
}
# In `import.columns`, what a heading stands for if it is not to be read.
IGNORE = "ignore"
