"""Orders that wait for other orders."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from ...solvers.problem import Link, Order
from .model import OrderRecord
from .routes import Route


def bound_steps(
    order: OrderRecord, route: Route, orders: Mapping[str, OrderRecord], ends: Mapping[str, int | None]
) -> dict[str, list[Link]]:
    """By step. `ends` has the orders of the working state that are finished."""
    bound: dict[str, list[Link]] = {}
    for link in order.links:
        other = orders.get(link.after)
        ended = ends.get(link.after) if other else link.ended
        is_to_be_planned = other is not None and other.outcome in (None, "finished") and link.after not in ends
        if is_to_be_planned or ended is not None:
            for step in route.linked_steps(link.step):
                bound.setdefault(step, []).append(Link(link.after, ended))
    return bound


def waits_for_rejected(order: OrderRecord, orders: Mapping[str, OrderRecord]) -> str | None:
    for link in order.links:
        other = orders.get(link.after)
        if (other.outcome == "rejected") if other else link.rejected:
            return link.after
    return None


def stranded(orders: Iterable[Order], left_out: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Each order that waits, directly or not, for one that is left out, with the one that it waits for."""
    waiting: dict[str, list[str]] = {}
    gone = dict.fromkeys(left_out)
    for order in orders if gone else ():
        for link in (link for task in order.tasks for link in task.links if link.ended is None):
            waiting.setdefault(link.order, []).append(order.name)
    queue = list(gone)
    for name in queue:
        for waiter in waiting.get(name, ()):
            if waiter not in gone:
                gone[waiter] = None
                queue.append(waiter)
                yield waiter, name


def informed(order: OrderRecord, closed: Mapping[str, OrderRecord]) -> OrderRecord:
    """The order, with its links knowing how those of `closed` left the working state."""
    if not (order.links and any(link.after in closed for link in order.links)):
        return order
    links = []
    for link in order.links:
        if other := closed.get(link.after):
            ended = other.end if other.outcome == "finished" else None
            link = link._replace(ended=ended, rejected=other.outcome == "rejected")
        links.append(link)
    return replace(order, links=tuple(links))
