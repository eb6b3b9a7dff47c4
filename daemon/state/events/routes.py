"""Routes that come in files: a product's, or one order's own."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from ....config.rows import RouteRow
from ....solvers.timeline import DAY
from ..model import LOOK_BACK, FormerRoute, OrderRecord
from ..route_choice import RouteChoice
from . import operation_lists
from .folding import Folding

KEEP_THEIR_ROUTE = "{} had started, and so keeps the route it started on. To change that, send it a route of its own."


def take_product_routes(folding: Folding, rows: Sequence[RouteRow]) -> None:
    known, changed = folding.state.product_routes, {}
    for product, route in _grouped(rows).items():
        if _is_the_same(known.get(product, ()), route):
            known[product] = route
            continue
        declared = folding.plant.products.get(product)
        if declared and declared.steps and product not in known:
            folding.tell("The route of {} now holds in place of the plant's, until that product is edited.", product)
        changed[product] = folding.routes.rows(product)
        known[product] = route
        folding.news += route
    replace_routes(folding, changed)


def replace_routes(folding: Folding, earlier: dict[str, tuple[RouteRow, ...]]) -> None:
    """The products have other routes from now on. Orders that are under way keep the `earlier` ones."""
    formers = folding.state.former_routes
    for product, rows in earlier.items():
        if rows and all(former.until != folding.now for former in formers.get(product, ())):
            formers[product] = (*formers.get(product, ()), FormerRoute(folding.now, rows))
    if earlier:
        folding.routes = RouteChoice(folding.plant, folding.state)
    for order in folding.state.orders.values():
        former = folding.routes.former(order) if order.terms.product in earlier and not order.outcome else None
        if former and not folding.standing(order).is_finished:
            folding.tell(KEEP_THEIR_ROUTE, order.name)


def take_own_routes(folding: Folding, rows: Sequence[RouteRow], listed: Collection[str]) -> None:
    """The orders that are `listed` came in the same file."""
    for name, route in _grouped(rows).items():
        order = folding.find_or_expect(name)
        if name in listed and (order.route != route or any(report.unlisted for report in order.reports)):
            order, whole = operation_lists.whole_route(folding, order, route)
            route = tuple(whole)
        if not _is_the_same(order.route, route):
            folding.update(_rerouted(folding, order, route), *route)
        elif order.outcome != "unsent" and folding.update(order):
            folding.causes.append("other operations are open")
        elif order.route != route or (order.outcome and order.routed_at < folding.now - DAY):
            # It may be meant for a new order with this id.
            folding.update(replace(order, route=route, routed_at=folding.now))


def _rerouted(folding: Folding, order: OrderRecord, route: tuple[RouteRow, ...]) -> OrderRecord:
    standing = folding.standing(order)
    rerouted = replace(order, route=route, routed_at=folding.now)
    if order.outcome not in (None, "finished") or standing.start is None:
        return rerouted
    gains_steps = standing.courses.keys() < {row.step for row in route}
    is_long_over = standing.is_finished and standing.end < folding.now - LOOK_BACK
    if is_long_over or (standing.is_known_finished and not gains_steps):
        folding.tell("{} had finished, so its new route changes nothing.", order.name)
        past = {step: tuple(course.stages) for step, course in standing.courses.items() if course.stages}
        return replace(rerouted, past=past, outcome="finished")
    if list(standing.courses) != list(dict.fromkeys(row.step for row in route)):
        folding.doubt(standing.start)
    return replace(rerouted, outcome=None)


def _grouped(rows: Sequence[RouteRow]) -> dict[str, tuple[RouteRow, ...]]:
    routes: dict[str, list[RouteRow]] = {}
    for row in rows:
        routes.setdefault(row.order or row.product or "", []).append(row)
    return {name: tuple(route) for name, route in routes.items()}


def _is_the_same(known: Sequence[RouteRow], sent: Sequence[RouteRow]) -> bool:
    """Format 1 stored a column `setup` as `fixed`, and no operation numbers."""
    if any(row.setup or row.number for row in known):
        return known == sent
    as_stored = (row.model_copy(update={"fixed": row.fixed + row.setup, "setup": 0, "number": None}) for row in sent)
    return tuple(known) == tuple(as_stored)
