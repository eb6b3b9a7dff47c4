"""Files that list all open orders, or all planned stops: what they leave out is over."""

from dataclasses import replace
from fnmatch import fnmatchcase

from ....config.rows import MachineRow, OrderRow, ResourceRow, ShiftRow
from ..model import Delivery, OrderRecord, Progress
from ..times import epoch
from ..wording import counted
from . import orders, stops
from .folding import Folding

# A snapshot may end this many orders, or half of all, without a planner's word.
MAY_END = 10
WORTH_A_WORD = 3
NOT_FINISHED = (
    "{} had finished by the plan, but is still listed as open, so its last step is planned again. If it is finished, "
    "report that, or close it in the export."
)


def fits(name: str, pattern: str) -> bool:
    return fnmatchcase(name.lower(), pattern.lower())


def must_wait(folding: Folding, delivery: Delivery) -> str | None:
    """Why the snapshot needs `confirm`, if it does."""
    left_out = _left_out(folding, delivery)
    if len(left_out) <= MAY_END:
        return None
    ending, all_open = _open_among(folding, left_out)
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
    left_out = _left_out(folding, delivery)
    ending, all_open = _open_among(folding, left_out) if len(left_out) >= WORTH_A_WORD else (0, 0)
    if WORTH_A_WORD <= ending <= MAY_END and ending > all_open / 2:
        folding.tell(f"It ends {ending} of the {all_open} open orders. If it was not the whole export, drop that.")
    ended = [name for name in left_out if orders.end(folding, name, "unlisted")]
    if ended:
        what = f"order {ended[0]}" if len(ended) == 1 else counted(len(ended), "order")
        folding.causes.append(f"{what} no longer in {delivery.name}")
    listed = [row.order for row in delivery.rows if isinstance(row, OrderRow) and row.status == "open"]
    folding.state.listed_orders[pattern] = tuple(sorted({*listed, *delivery.spared}))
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
    gone = (folding.find(name) for name in listings.get(delivery.pattern, ()) if name not in there)
    return [order.name for order in gone if order and order.outcome != "unsent"]


def _open_among(folding: Folding, names: list[str]) -> tuple[int, int]:
    """How many of them are open, and how many orders are in all."""
    is_open = {name: _is_open(folding, order) for name, order in folding.state.orders.items()}
    return sum(is_open.get(name, False) for name in names), sum(is_open.values())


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
