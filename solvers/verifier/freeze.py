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
            or depends_on_other_machines(floor, step, place)
            or _machine_is_lost(floor, step, place)
            or _start_has_gone(floor, step, place)
            or any(_pushes(neighbour, place) for neighbour in (*step.before, was_behind.get(step)))
            or (
                step.machine == place.machine
                and not _still_fits(floor, step, place.start, duration(step.operation.work))
            )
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
    for place, step in sorted(places, key=lambda entry: (entry[0].start, entry[0].end, not entry[1].task.started)):
        if place.machine in latest:
            neighbours[step] = latest[place.machine]
        if place.machine in floor.queues:
            latest[place.machine] = step
    return neighbours


def depends_on_other_machines(floor: Floor, step: Placed, place: Operation) -> bool:
    """Work anywhere in the plant can take a crew, a tool, a place in a load or room under the cap from it."""
    machines = [floor.plant.machines[name] for name in (step.machine, place.machine) if name in floor.plant.machines]
    return bool(
        floor.problem.is_capped
        or any(machine.capacity or machine.needs or machine.setup_needs for machine in machines)
        or any((step.task.needs, step.task.setup_needs, step.task.holds))
        or any(depends_on_other_machines(floor, later, later.operation) for later in floor.followers(step))
    )


def _machine_is_lost(floor: Floor, step: Placed, place: Operation) -> bool:
    if place.machine not in step.task.seconds:
        return True
    return bool(within(floor.hours[place.machine].down, place.start, place.end))


def _start_has_gone(floor: Floor, step: Placed, place: Operation) -> bool:
    earliest = max(floor.now, step.ready, step.task.pinned_start or floor.now)
    for other in floor.queues.get(place.machine, ()):
        if not other.task.started:
            break
        earliest = max(earliest, other.end)
    return earliest > place.start


def _pushes(neighbour: Placed | None, place: Operation) -> bool:
    return neighbour is not None and (_has_moved(neighbour) or neighbour.end > place.start)


def _still_fits(floor: Floor, step: Placed, start: int, seconds: int) -> bool:
    """Whether `step`, and the steps that follow it at once, could run from `start` on their machines."""
    end = floor.hours[step.machine].end_of_work(step.task.run, start, seconds)
    if end is None:
        return False
    for later in floor.followers(step):
        ready, work = end + later.task.wait, later.task.work(later.machine, later.speed)
        if ready < (later.task.pinned_start or ready) or not _still_fits(floor, later, ready, work):
            return False
    return True
