"""Folds the rows of one file onto the state. A live file, a restart, an undo and a what-if all come through here."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

from ....config.plant import Plant
from ....config.rows import (
    ActionRow,
    LinkRow,
    MachineRow,
    OrderRow,
    PowerRow,
    PriceRow,
    ProgressRow,
    ResourceRow,
    RouteRow,
    Row,
    ShiftRow,
)
from ..model import Closed, Delivery, State
from ..notices import with_notices, without_notices_of
from . import actions, dated, operation_lists, orders, progress, routes, snapshots, stops
from .causes import describe, with_causes
from .folding import SENT, Folding, recalled
from .snapshots import fits

Kind = TypeVar("Kind")


@dataclass(frozen=True)
class Before:
    """What a file changed, as it was: `entries` holds those of each dict that existed, and `new` names the rest."""

    entries: State
    new: tuple[tuple[str, str], ...] = ()

    def names(self, field: str) -> list[str]:
        return [*getattr(self.entries, field), *(name for table, name in self.new if table == field)]


class Folded(NamedTuple):
    state: State  # the very one that was given, if the file changed nothing
    news: list[Row]  # the rows that changed something, filled in
    told: list[str]
    before: Before
    causes: Sequence[str] = ()


def fold(plant: Plant, state: State, delivery: Delivery, closed: Closed) -> Folded:
    """Rows about an order that nobody sent are passed over; `checks` is what refuses them."""
    folding = Folding(plant, state, delivery.at, closed)
    if any(isinstance(row, ActionRow) and row.action == "confirm" for row in delivery.rows):
        for held in snapshots.confirmed(folding):
            _take(folding, held)
    if delivery.waits:
        snapshots.hold(folding, delivery)
    else:
        _take(folding, delivery)
    before, after = _before(state, folding), folding.state
    told = [*delivery.warnings, *folding.told]
    causes = [*describe(folding.news, state, delivery.at, plant.zone), *folding.causes]
    if causes:
        outdated = {n.source for n in after.notices if delivery.pattern and fits(n.source, delivery.pattern)}
        for source in {delivery.name, *outdated}:
            after = without_notices_of(after, source, but=[f"{delivery.name}: {text}" for text in told])
    noticed = with_notices(after, [f"{delivery.name}: {text}" for text in told], delivery.at, delivery.name)
    if noticed is not after and not causes:
        causes = [f"a warning on {delivery.name}"]
    if not causes and not any(before.names(field) for field in SENT):
        return Folded(state, [], told, before)
    after = replace(noticed, orders=recalled(noticed, closed), latest=max(state.latest, delivery.at))
    return Folded(with_causes(after, causes), folding.news, told, before, causes)


def _take(folding: Folding, delivery: Delivery) -> None:
    def of(kind: type[Kind]) -> list[Kind]:
        return [row for row in delivery.rows if isinstance(row, kind)]

    order_rows, route_rows = of(OrderRow), of(RouteRow)
    routes.take_product_routes(folding, [row for row in route_rows if not row.order])
    orders.take(folding, order_rows)
    listed = {row.order for row in order_rows}
    routes.take_own_routes(folding, [row for row in route_rows if row.order], listed)
    orders.take_links(folding, of(LinkRow))
    stops.take_reports(folding, [*of(MachineRow), *of(ResourceRow)])
    stops.take_shift_changes(folding, of(ShiftRow))
    # A list of orders with their operations says how far each has come, but not when it got there.
    progress.take(folding, of(ProgressRow), listed)
    operation_lists.tell_of_reversals(folding, route_rows, of(ProgressRow))
    dated.take_prices(folding, of(PriceRow))
    dated.take_power(folding, of(PowerRow))
    actions.take(folding, of(ActionRow))
    snapshots.take(folding, delivery)


def _before(state: State, folding: Folding) -> Before:
    entries: dict[str, dict[str, object]] = {}
    new = []
    for field in SENT:
        was, now = getattr(state, field), getattr(folding.state, field)
        if field == "orders":
            changed = folding.earlier_orders
        else:
            changed = {name: was.get(name) for name in {**was, **now} if was.get(name) != now.get(name)}
        entries[field] = {name: value for name, value in changed.items() if value is not None}
        new += [(field, name) for name, value in changed.items() if value is None]
    return Before(State(**entries, known_until=folding.state.known_until), tuple(new))  # type: ignore[arg-type]
