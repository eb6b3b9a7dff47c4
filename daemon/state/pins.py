"""What a planner's pins do to the tasks of a Problem."""

from collections.abc import Mapping, Sequence

from ...solvers.plan import Span
from ...solvers.problem import Order, Task
from ...solvers.timeline import union, within
from .model import Pin
from .shop import Shop


def pinned(shop: Shop, orders: Sequence[Order]) -> tuple[list[Order], list[str]]:
    """The orders with their pins applied, and a warning for each pin that can no longer be.

    A pin outranks the freeze, so what stands in the way of one that is not yet met may move.
    """
    warnings: list[str] = []
    claimed: dict[str, list[Span]] = {}
    result = []
    for order in orders:
        if pins := shop.state.orders[order.name].pins:
            tasks = [_pin(shop, order, task, pins, warnings) for task in order.tasks]
            if unmet := [task for task in tasks if task.step in pins and not task.started and not _is_met(task)]:
                tasks = [task._replace(frozen=False) for task in tasks]
            for task in unmet:
                for machine, span in _room_needed(shop, task).items():
                    claimed.setdefault(machine, []).append(span)
            order = order._replace(tasks=tuple(tasks))
        result.append(order)
    if claimed:
        spans = {machine: union(spans) for machine, spans in claimed.items()}
        result = [order._replace(tasks=tuple(_out_of_the_way(t, spans) for t in order.tasks)) for order in result]
    return result, warnings


def _pin(shop: Shop, order: Order, task: Task, pins: Mapping[str, Pin], warnings: list[str]) -> Task:
    pin = pins.get(task.step)
    if pin is None or task.started:
        return task
    subject = f"The pin of {order.name} {task.step}"
    if pin.machine and pin.machine in task.seconds:
        task = task._replace(seconds={pin.machine: task.seconds[pin.machine]})
    elif pin.machine:
        warnings.append(f"{subject} to {pin.machine} cannot be kept: that machine no longer does this step.")
    if pin.start is not None and task.at_once:
        warnings.append(f"{subject} to a time cannot be kept: it starts at once after the step before. Pin that one.")
        return task
    return task._replace(frozen=False, pinned_start=pin.start and max(pin.start, shop.now))


def _is_met(task: Task) -> bool:
    place = task.current
    return place is not None and place.machine in task.seconds and task.pinned_start in (None, place.start)


def _room_needed(shop: Shop, task: Task) -> dict[str, Span]:
    if task.pinned_start is None:
        return {}
    room = {}
    for machine, seconds in task.seconds.items():
        if shop.takes_one_at_a_time(machine):
            changeover = shop.plant.seconds(max(shop.plant.machines[machine].changeover.values(), default=0))
            reheat = task.cooling.reheat if task.cooling else 0
            room[machine] = task.pinned_start, task.pinned_start + seconds + changeover + reheat
    return room


def _out_of_the_way(task: Task, claimed: Mapping[str, Sequence[Span]]) -> Task:
    place = task.current
    in_the_way = task.frozen and place and within(claimed.get(place.machine, ()), place.start, place.end)
    return task._replace(frozen=False) if in_the_way else task
