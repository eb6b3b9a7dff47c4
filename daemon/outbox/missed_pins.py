"""Why a step does not start at the time that it is pinned to."""

from collections.abc import Iterator

from ...solvers.timeline import duration, within
from ...solvers.verifier.floor import Floor, Placed
from ..state.situation import Situation
from ..state.tasks import step_of
from ..state.wording import spoken


def missed_pins(situation: Situation, floor: Floor) -> Iterator[str]:
    for step in floor.unstarted:
        if step.task.pinned_start is None:
            continue
        wanted = situation.shop.state.orders[step.order.name].pins[step.task.step].start
        if wanted is not None and wanted != step.start:
            when, instead = (spoken(moment, floor.now, floor.plant.zone) for moment in (wanted, step.start))
            subject, why = f"{step.order.name} {step.task.step}", _obstacle(floor, step, wanted)
            yield f"The pin of {subject} at {when} cannot be kept: {why}. It starts at {instead}."


def _obstacle(floor: Floor, step: Placed, wanted: int) -> str:
    hours, run, seconds = floor.hours[step.machine], step.task.run, duration(step.operation.work)
    if wanted < floor.now:
        return "that time has passed"
    if within(hours.down, wanted, wanted + (1 if run == "pausable" else max(1, seconds))):
        return f"{step.machine} is down"
    if hours.next_start(run, wanted) != wanted:
        return f"{step.machine} is closed then"
    if step.order.release > wanted:
        return "the order is not released by then"
    if step.ready > wanted:
        last = max(step.before, key=lambda earlier: earlier.end, default=None)
        if last and last.end + step.task.wait >= step.ready:
            return f"its step {step_of(last.task.step)} is not over by then"
        return "an order that it waits for is not over by then"
    if hours.end_of_work(run, wanted, seconds) is None:
        return "it would not end within the shift"
    if ahead := [other for other in floor.queues.get(step.machine, ()) if wanted < other.end <= step.start]:
        return f"{step.machine} is busy with {ahead[-1].order.name}"
    return "a crew, a tool or power is short"
