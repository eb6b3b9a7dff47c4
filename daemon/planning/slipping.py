"""Under "reported" tracking, work whose start passes with no report slips with the clock. That is nobody's change."""

from collections.abc import Mapping
from dataclasses import replace

from ...solvers.plan import Operation
from ...solvers.problem import Order, Problem, Task, Unplannable
from ..state.situation import Situation


def slipped(situation: Situation) -> Situation:
    """The plan that the floor is now expected to follow takes the place of the one that it has fallen behind."""
    if not (situation.slipped or situation.overdue) or situation.has_slipped:
        return situation
    from ...solvers.solve import repair

    problem = situation.problem
    try:
        places = {op[:2]: op for op in repair(_as_last_planned(situation)).operations}
    except Unplannable:
        return situation
    tasks = (task for order in problem.orders for task in order.tasks if task.pinned_start is not None)
    pins_are_met = all(task.current and task.current.start == task.pinned_start for task in tasks)
    orders = tuple(
        order._replace(tasks=tuple(_moved(situation, order, task, places, pins_are_met) for task in order.tasks))
        for order in problem.orders
    )
    return replace(situation, problem=replace(problem, orders=orders), has_slipped=True)


def _as_last_planned(situation: Situation) -> Problem:
    """Without the orders and stops that have come since, whose effects are changes."""
    problem, state = situation.problem, situation.shop.state
    known = {order.name for order in problem.orders if any(task.current for task in order.tasks)}

    def free(task: Task) -> Task:
        return task._replace(frozen=False, links=tuple(k for k in task.links if k.ended or k.order in known))

    return replace(
        problem,
        orders=tuple(
            order._replace(tasks=tuple(map(free, order.tasks)), rejectable=False, deadline=None)
            for order in problem.orders
            if order.name in known
        ),
        machines={name: machine._replace(down=state.machine(name).down) for name, machine in problem.machines.items()},
    )


def _moved(
    situation: Situation, order: Order, task: Task, places: Mapping[tuple[str, str], Operation], may_freeze: bool
) -> Task:
    place, plant = places.get((order.name, task.step)), situation.problem.plant
    if task.started or not task.current or not place or place == task.current:
        return task
    keeps_its_turn = place[:2] in situation.slipped and place.machine == task.current.machine
    is_soon = place.start < situation.problem.now + plant.seconds(plant.planning.freeze)
    frozen = may_freeze and task.pinned_start is None and (keeps_its_turn or is_soon)
    return task._replace(current=place, settled=task.settled and place, frozen=frozen)
