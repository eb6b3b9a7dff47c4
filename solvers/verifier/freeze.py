"""The freeze: an operation about to start keeps its machine and start, unless it has been forced from them."""

from collections.abc import Iterator

from ..plan import Operation
from ..timeline import duration, within
from .floor import Floor, Placed


def frozen_work_stays(floor: Floor) -> Iterator[str]:
    moved = [step for step in floor.unstarted if step.task.frozen and _has_moved(step)]
    if not moved:
        return
    was_behind = _machine_neighbours(floor)
    for step in moved:
        place = step.task.current
        assert place
        excused = (
            step.task.at_once
            or _machine_is_lost(floor, step, place)
            or _start_has_gone(floor, step, place)
            or any(_pushes(neighbour, place) for neighbour in (step.before, was_behind.get(step)))
            or (step.machine == place.machine and not _still_fits(floor, step, place.start))
        )
        if not excused:
            yield f"{step} is frozen, but has moved"


def _has_moved(step: Placed) -> bool:
    place = step.task.current
    return place is not None and (place.machine, place.start) != (step.machine, step.start)


def _machine_neighbours(floor: Floor) -> dict[Placed, Placed]:
    """For each step, the one before it on its machine in the current plan."""
    places = [(step.task.current, step) for step in floor.steps if step.task.current]
    neighbours: dict[Placed, Placed] = {}
    latest: dict[str, Placed] = {}
    for place, step in sorted(places, key=lambda entry: entry[0].start):
        if place.machine in latest:
            neighbours[step] = latest[place.machine]
        if place.machine in floor.queues:
            latest[place.machine] = step
    return neighbours


def _machine_is_lost(floor: Floor, step: Placed, place: Operation) -> bool:
    if place.machine not in step.task.seconds:
        return True
    return bool(within(floor.hours[place.machine].down, place.start, place.end))


def _start_has_gone(floor: Floor, step: Placed, place: Operation) -> bool:
    earliest = max(floor.now, step.order.release, step.task.pinned_start or floor.now)
    for other in floor.queues.get(place.machine, ()):
        if not other.task.started:
            break
        earliest = max(earliest, other.end)
    return earliest > place.start


def _pushes(neighbour: Placed | None, place: Operation) -> bool:
    return neighbour is not None and (_has_moved(neighbour) or neighbour.end > place.start)


def _still_fits(floor: Floor, step: Placed, start: int) -> bool:
    """Whether `step`, and the steps that follow it at once, could run from `start` on their machines."""
    end = floor.hours[step.machine].end_of_work(step.task.run, start, duration(step.operation.work))
    for later in floor.followers(step):
        if end is None or end < (later.task.pinned_start or end):
            return False
        end = floor.hours[later.machine].end_of_work(later.task.run, end, later.task.seconds[later.machine])
    return end is not None
