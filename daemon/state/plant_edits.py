"""Refuses an edit of plant.toml that would pull a machine or a product from under an open order."""

from ...config.load import PlantError
from ...config.names import listed
from ...config.plant import Plant
from .model import State
from .routes import Routes
from .situation import situation


def check_edit(old: Plant, new: Plant, state: State, now: int) -> None:
    routes = Routes(new, state)
    products: dict[str, list[str]] = {}
    machines: dict[str, list[str]] = {}
    for order in situation(old, state, now).problem.orders:
        record = state.orders[order.name]
        if (route := routes.of(record)) is None:
            products.setdefault(record.terms.product or "", []).append(order.name)
            continue
        places = (task.started or task.current for task in order.tasks)
        needed = {op.machine for op in places if op}
        needed.update(*(step.times for step in route.steps.values() if new.machines.keys().isdisjoint(step.times)))
        for machine in sorted(needed - new.machines.keys()):
            machines.setdefault(machine, []).append(order.name)
    mistakes = [
        f"plant.toml: products.{product} is gone, but open orders are for it: {listed(orders)}. "
        "Put it back until they are finished or cancelled."
        for product, orders in products.items()
    ] + [
        f"plant.toml: machines.{machine} is gone, but open orders have work on it: {listed(orders)}. "
        "Put it back, take it out of the products' steps so that its work moves, and remove it once no order shows it."
        for machine, orders in machines.items()
    ]
    if mistakes:
        raise PlantError("\n".join(mistakes))
