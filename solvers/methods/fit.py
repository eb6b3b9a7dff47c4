"""What an encoding asks of a shop. Each check says what is in the way, or returns None."""

from collections.abc import Collection, Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from ..problem import Problem

# Each step with the machines that can do it.
Route = list[tuple[str, Collection[str]]]


def plain_routes(problem: Problem) -> str | None:
    """Crews, tools, waits and power only delay a start, which is the decoder's work. These would need genes."""
    for order in problem.orders:
        if any(task.links for task in order.tasks):
            return f"cannot keep links between orders, but order {order.name} waits for another"
        if any(before != ((i - 1,) if i else ()) for i, before in enumerate(order.predecessors())):
            return f"takes the steps of an order one after the other, but those of {order.name} form a network"
        if lot := next((task.step for task in order.tasks if task.transfer), None):
            return f"does not overlap steps, but step {lot} of order {order.name} has a transfer lot"
    for name, product in () if problem.orders else problem.plant.products.items():
        for before, step in pairwise((None, *product.steps)):
            if step and (step.transfer or step.after not in (None, (before.name,) if before else ())):
                return f"takes the steps of an order one after the other, but step {step.name} of {name} does not"
    return None


def no_ovens(problem: Problem) -> str | None:
    used = (machine for _, route in _routes(problem) for _, machines in route for machine in machines)
    oven = next((machine for machine in used if problem.plant.machines[machine].capacity), None)
    return oven and f"does not form loads, but {oven} has a capacity"


def one_step_each(problem: Problem) -> str | None:
    for name, route in _routes(problem):
        if len(route) > 1:
            return f"plans orders of one step, but {name} has {len(route)}"
    return None


def one_machine_a_step(problem: Problem) -> str | None:
    for name, route in _routes(problem):
        for step, machines in route:
            if len(machines) > 1:
                return f"does not choose machines, but step {step} of {name} can run on {len(machines)}"
    return None


def may_overtake(problem: Problem) -> str | None:
    return "lets orders overtake each other, which same_order = true forbids" if problem.plant.same_order else None


def one_sequence_will_do(problem: Problem) -> str | None:
    return None if problem.plant.same_order else flows_one_way(problem)


def flows_one_way(problem: Problem) -> str | None:
    try:
        stages(problem)
    except CycleError as cycle:
        return f"needs work to flow one way through the shop, but routes lead from {' to '.join(cycle.args[1])}"
    return None


def stages(problem: Problem) -> dict[str, int]:
    """For each machine, how many steps can lead up to it. Raises CycleError if work can come back to one."""
    feeders: dict[str, dict[str, None]] = {machine: {} for machine in problem.plant.machines}
    links = (pairwise(tuple(machines) for _, machines in route) for _, route in _routes(problem))
    for before, after in dict.fromkeys(link for route in links for link in route):
        for machine in after:
            feeders[machine] |= dict.fromkeys(before)
    depths: dict[str, int] = {}
    for machine in TopologicalSorter(feeders).static_order():
        depths[machine] = max((depths[feeder] + 1 for feeder in feeders[machine]), default=0)
    return depths


def _routes(problem: Problem) -> Iterator[tuple[str, Route]]:
    """Of the open orders or, while there are none, of the plant's products."""
    for order in problem.orders:
        known = [(task.step, task.seconds.keys() & problem.plant.machines.keys()) for task in order.tasks]
        yield f"order {order.name}", [(step, sorted(machines)) for step, machines in known]
    for name, product in () if problem.orders else problem.plant.products.items():
        steps = (step for step in product.steps if step.fixed or step.setup or any(step.machines.values()))
        yield f"product {name}", [(step.name, list(problem.plant.on_machines(step.machines))) for step in steps]
