"""What an edit of the plant does to the state. One that would pull the ground from under open orders is refused."""

from dataclasses import replace

from ....config.load import PlantError
from ....config.names import listed
from ....config.plant import Plant
from ..model import Availability, NothingClosed, State
from ..notices import with_notices
from ..past import caught_up, the_past
from ..route_choice import RouteChoice
from ..routes import resources_of, rows_of
from ..shop import Shop
from ..tasks import missing_machine
from .causes import with_causes
from .folding import Folding
from .renaming import renamed, renamings
from .routes import replace_routes

EDITED = "plant.toml edited"
SOURCE = "the plant"
IF_RENAMED = 'If it was only renamed, give the new one was = "{name}".'


def edited(old: Plant, new: Plant, state: State, now: int) -> State:
    """The past up to now is worked out under the `old` plant. Raises PlantError."""
    state = caught_up(Shop(old, state, now)) if state.version else state
    if (old.planning.tracking, new.planning.tracking) == ("assumed", "reported"):
        state = replace(state, assumed_until=now)
    names = {was: name for was, name in renamings(new).items() if was in old.machines or was in state.stops}
    in_force = RouteChoice(old, state)
    earlier = {product: in_force.rows(product) for product in _changed_products(old, new, names)}
    folding = Folding(new, state, now, NothingClosed())
    for product in earlier:
        if product in folding.state.product_routes:
            del folding.state.product_routes[product]
            folding.tell("The plant's route of {} was edited, so it holds again in place of the route file's.", product)
    replace_routes(folding, earlier)
    state = renamed(folding.state, names)
    for was, name in names.items():
        folding.tell(f"{was} is now {name}, with its work, stops, pins and routes.")
    _check(old, new, state, now)
    _tell_of_lost_names(folding, old, state)
    state = with_notices(replace(state, latest=max(state.latest, now)), folding.told, now, SOURCE)
    return with_causes(state, [EDITED])


def _changed_products(old: Plant, new: Plant, names: dict[str, str]) -> list[str]:
    def route(plant: Plant, product: str, names: dict[str, str]) -> list[object]:
        rows = rows_of(plant.products[product], product, plant) if product in plant.products else []
        return [row.model_copy(update={"machine": names.get(row.machine, row.machine)}) for row in rows]

    return [name for name in new.products if (rows := route(new, name, {})) and rows != route(old, name, names)]


def _check(old: Plant, new: Plant, state: State, now: int) -> None:
    shop = Shop(new, state, now)
    past, routes_before = the_past(shop), RouteChoice(old, state)
    products: dict[str, list[str]] = {}
    machines: dict[str, list[str]] = {}
    for name, order in state.orders.items():
        if order.outcome or order.decision == "rejected" or not routes_before.of(order):
            continue
        if (route := shop.routes[name]) is None:
            if not the_past(Shop(old, replace(state, orders={name: order}), now)).is_finished(order):
                products.setdefault(order.terms.product or "", []).append(name)
            continue
        courses = past.courses.get(name, {})
        for step in route.steps.values():
            lost = missing_machine(shop, step, courses.get(step.name))
            if lost and not old.machines.keys().isdisjoint(lost.split(" or ")):
                machines.setdefault(lost, []).append(name)
    mistakes = [
        f"plant.toml: products.{product} is gone, but open orders are for it: {listed(orders)}. "
        "Put it back until they are finished or cancelled."
        for product, orders in products.items()
    ] + [
        f"plant.toml: machines.{machine} is gone, but open orders have work on it: {listed(dict.fromkeys(orders))}. "
        f"{IF_RENAMED.format(name=machine)} Otherwise put it back until that work is done, or has another machine."
        for machine, orders in machines.items()
    ]
    if mistakes:
        raise PlantError("\n".join(mistakes))


def _tell_of_lost_names(folding: Folding, old: Plant, state: State) -> None:
    new, now = folding.plant, folding.now
    routes = (*state.product_routes.values(), *(order.route for order in state.orders.values() if not order.outcome))
    rows = [row for route in routes for row in route]

    def tell(name: str, uses: dict[str, bool], remedy: str = "If it was only renamed, send that again.") -> None:
        if lost := [what for what, is_used in uses.items() if is_used]:
            folding.tell(f"{name} is gone, and with it {' and '.join(lost)}. {remedy}")

    for name in old.machines.keys() - new.machines.keys() - renamings(new).keys():
        uses = {
            "its stops": _is_ahead(state.stops.get(name), now),
            "its place in route files": any(row.machine == name for row in rows),
            "the work planned on it": any(op.machine == name for o in state.orders.values() for op, _ in o.plan),
        }
        tell(name, uses, IF_RENAMED.format(name=name))
    for name in old.resources.keys() - new.resources.keys():
        uses = {
            "its absences": _is_ahead(state.resources.get(name), now),
            "its place in route files": any(name in resources_of(row) for row in rows),
        }
        tell(name, uses)
    for name in old.calendars.keys() - new.calendars.keys():
        tell(name, {"its extra shifts and closures": _is_ahead(state.calendars.get(name), now)})


def _is_ahead(known: Availability | None, now: int) -> bool:
    if known is None:
        return False
    ends = [report.until or now + 1 for report in known.reports if report.state != "up"]
    return max([now, *ends, *(change.end for change in known.shift_changes)]) > now
