"""Files that list all open orders, or all planned stops: what they leave out is over."""

from dataclasses import replace

from ....config.rows import MachineRow, OrderRow, ResourceRow, ShiftRow
from ..model import Delivery, OrderRecord, Progress
from ..times import epoch
from ..wording import counted
from . import orders, stops
from .folding import Folding

# A snapshot may end this many orders, or half of all, without a planner's word.
MAY_END = 10
NOT_FINISHED = (
    "{} had finished by the plan, but is still listed as open, so its last step is planned again. If it is finished, "
    "report that, or close it in the export."
)


def must_wait(folding: Folding, delivery: Delivery) -> str | None:
    """Why the snapshot needs `confirm`, if it does."""
    left_out = _left_out(folding, delivery)
    if len(left_out) <= MAY_END:
        return None
    is_open = {name: _is_open(folding, order) for name, order in folding.state.orders.items()}
    ending, all_open = sum(is_open.get(name, False) for name in left_out), sum(is_open.values())
    if ending <= max(MAY_END, all_open / 2):
        return None
    return (
        f"It leaves out {ending:,} of the {all_open:,} open orders, which would end them, so it is not taken yet. "
        "If that is right, send the action confirm. If not, drop the whole export."
    )


def hold(folding: Folding, delivery: Delivery) -> None:
    folding.state.held[delivery.pattern or ""] = replace(delivery, waits=False, warnings=())
    folding.causes.append(f"{delivery.name} waits for confirm")


def confirmed(folding: Folding) -> list[Delivery]:
    held = list(folding.state.held.values())
    folding.causes += [f"{delivery.name} confirmed" for delivery in held]
    names = {delivery.name for delivery in held}
    notices = tuple(notice for notice in folding.state.notices if notice.source not in names)
    folding.state = replace(folding.state, held={}, notices=notices)
    return held


def take(folding: Folding, delivery: Delivery) -> None:
    if delivery.pattern is None:
        return
    if "order" in delivery.lists:
        if earlier := folding.state.held.pop(delivery.pattern, None):
            folding.causes.append(f"{delivery.name} takes the place of {earlier.name}")
        _take_orders(folding, delivery, delivery.pattern)
    if "machine" in delivery.lists:
        _take_stops(folding, delivery, delivery.pattern)


def _take_orders(folding: Folding, delivery: Delivery, pattern: str) -> None:
    ended = [name for name in _left_out(folding, delivery) if orders.end(folding, name, "unlisted")]
    if ended:
        what = f"order {ended[0]}" if len(ended) == 1 else counted(len(ended), "order")
        folding.causes.append(f"{what} no longer in {delivery.name}")
    listed = [row.order for row in delivery.rows if isinstance(row, OrderRow) and row.status == "open"]
    still_listed = set(folding.state.listed_orders.get(pattern, ())).intersection(delivery.spared)
    folding.state.listed_orders[pattern] = tuple(sorted({*listed, *still_listed}))
    for name in dict.fromkeys(listed):
        order = folding.find(name)
        if order and order.outcome in (None, "finished") and all(op.start < folding.now for op, _ in order.plan):
            _plan_last_step_again(folding, order)


def _plan_last_step_again(folding: Folding, order: OrderRecord) -> None:
    standing = folding.standing(order)
    if not standing.is_finished or standing.is_known_finished:
        return
    last = [c for c in standing.courses.values() if not c.next and c.stages and c.stage.basis == "plan"]
    folding.state = replace(folding.state, arrivals=folding.state.arrivals + 1)
    again = [Progress(course.step.name, "reopened", folding.now, arrival=folding.state.arrivals) for course in last]
    if folding.update(replace(order, reports=(*order.reports, *again))):
        folding.tell(NOT_FINISHED, order.name)
        folding.causes.append("orders are still open")


def _left_out(folding: Folding, delivery: Delivery) -> list[str]:
    """An order that has moved to another export is not left out."""
    if delivery.pattern is None or "order" not in delivery.lists:
        return []
    listings = folding.state.listed_orders
    there = {row.order for row in delivery.rows if isinstance(row, OrderRow)}.union(delivery.spared)
    there.update(*(names for pattern, names in listings.items() if pattern != delivery.pattern))
    return [name for name in listings.get(delivery.pattern, ()) if name not in there]


def _is_open(folding: Folding, order: OrderRecord) -> bool:
    if order.outcome:
        return False
    return any(op.start >= folding.now for op, _ in order.plan) or not folding.standing(order).is_finished


def _take_stops(folding: Folding, delivery: Delivery, pattern: str) -> None:
    rows = (row for row in delivery.rows if isinstance(row, MachineRow | ResourceRow | ShiftRow))
    listed = {(stops.whose(row), row.state, epoch(row.since)) for row in rows if row.since and row.state != "up"}
    earlier = folding.state.listed_stops.get(pattern, ())
    if delivery.has_bad_rows:
        # Nobody knows which stops the bad rows were about.
        listed.update(earlier)  # type: ignore[arg-type]
    for name, state, since in earlier:
        if (name, state, since) not in listed and since > folding.now and stops.call_off(folding, name, state, since):
            folding.causes.append(f"{name} {state} from {folding.say(since)} called off")
    folding.state.listed_stops[pattern] = tuple(sorted(stop for stop in listed if stop[2] > folding.now))
