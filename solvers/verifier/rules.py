"""The rules of a plan, each yielding its breaches. Started work is a fact, so only the rest is held to them."""

from collections.abc import Iterable, Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise, product

from ..timeline import TOLERANCE, duration, split, subtract, within
from .floor import Floor, Placed

Faults = Iterator[str]


def steps_start_when_ready(floor: Floor) -> Faults:
    for step in floor.unstarted:
        if step.start < floor.now:
            yield f"{step} starts in the past"
        elif step.start < step.ready:
            yield f"{step} starts before {_awaited(floor, step)}"


def _awaited(floor: Floor, step: Placed) -> str:
    if step.start < step.order.release:
        return "its release"
    if step.handover is not None and step.start >= step.handover:
        return "its wait is over"
    linked = [link.order for link in step.task.links if step.start < floor.ends.get(link.order, link.ended or 0)]
    return f"{linked[0]} ends" if linked else "the step before it hands over"


def last_lots_wait_for_their_pieces(floor: Floor) -> Faults:
    for step in floor.unstarted:
        if step.task.transfer is not None and (lot := step.last_lot):
            work = step.operation.work
            _, tail = split(work, duration(work) - step.task.time_of(step.task.transfer, step.machine, step.speed))
            if (tail[0][0] if tail else step.end) < lot[1]:
                yield f"{step} runs ahead of the step before it"


def work_has_its_length(floor: Floor) -> Faults:
    for step in floor.loads:
        if not step.task.started:
            needed = step.changeover + (max(map(_own_work, step.load)) if step.load else _own_work(step))
            if (worked := duration(step.operation.work)) != needed:
                yield f"{step} works {worked} s, not {needed} s"


def _own_work(step: Placed) -> int:
    return step.task.work(step.machine, step.speed) + step.reheat


def setup_parts_have_their_length(floor: Floor) -> Faults:
    for step in floor.unstarted if floor.plant.resources else ():
        if step.operation.setup != step.setup:
            yield f"{step} is set up for {step.operation.setup} s, not {step.setup} s"


def loads_are_alike_and_fit(floor: Floor) -> Faults:
    for step in floor.loads:
        if len(step.load) < 2 or step.task.started:
            continue
        if any(member.operation.work != step.operation.work for member in step.load):
            yield f"the load of {step} does not work together"
        if len({(member.order.family, member.task.run) for member in step.load}) > 1:
            yield f"the load of {step} mixes families, or ways to run"
        capacity = floor.plant.machines[step.machine].capacity or 0
        if (size := sum(member.task.size for member in step.load)) > capacity + TOLERANCE:
            yield f"the load of {step} takes {size:g} of a capacity of {capacity:g}"


def machines_do_one_thing_at_a_time(floor: Floor) -> Faults:
    for queue in floor.queues.values():
        holder = None
        for step in queue:
            if holder and step.start < holder.end and not step.task.started:
                yield f"{step} starts before {holder} ends"
            if not holder or step.end > holder.end:
                holder = step


def work_follows_the_calendar(floor: Floor) -> Faults:
    """Whether a pause within the open hours has a cause is for the rules of crews and tools to say."""
    for step in floor.unstarted:
        work, run, hours = step.operation.work, step.task.run, floor.hours[step.machine]
        if len(work) == 1 and hours.end_of_work(run, step.start, step.end - step.start) == step.end:
            continue
        if any(within(hours.down, *stretch) for stretch in work):
            yield f"{step} works while its machine is down"
        elif run != "pausable":
            yield f"{step} may not pause" if len(work) > 1 else f"{step} does not fit a shift and its overtime"
        elif subtract(work, hours.open):
            yield f"{step} works outside its open hours"


def at_once_steps_do_not_wait(floor: Floor) -> Faults:
    for step in floor.unstarted:
        if not (step.task.at_once and step.before and step.start > step.ready):
            continue
        # The end of a started step cannot be moved to suit the next one.
        is_bound = not max(step.before, key=lambda earlier: (earlier.end, bool(earlier.task.started))).task.started
        if is_bound and not within(floor.hours[step.machine].down, step.ready, step.end):
            yield f"{step} does not start at once"


def cold_pieces_are_reheated_or_held(floor: Floor) -> Faults:
    for step in floor.unstarted:
        heat = step.operation.heat
        if (cold_from := step.cold_from) is None or step.start <= cold_from:
            if heat is not None:
                yield f"{step} has not cooled, but is marked {heat}"
        elif heat not in ("reheat", "hold"):
            yield f"{step} has cooled, but is neither reheated nor held"
        elif heat == "hold" and not can_be_held(floor, step):
            yield f"{step} is held, but is cold already"


def can_be_held(floor: Floor, step: Placed) -> bool:
    still_warm = step.cold_from is not None and step.cold_from >= floor.now
    return still_warm or (step.task.current is not None and step.task.current.heat == "hold")


def pinned_steps_do_not_start_early(floor: Floor) -> Faults:
    for step in floor.unstarted:
        if step.task.pinned_start is not None and step.start < step.task.pinned_start:
            yield f"{step} starts before its pin"


def orders_keep_one_sequence(floor: Floor) -> Faults:
    if not floor.plant.same_order:
        return
    pairs = [pair for queue in floor.queues.values() for pair in pairwise(queue)]
    if started_work_is_out_of_sequence(floor):
        pairs = [(first, second) for first, second in pairs if not first.task.started]
    if cycle := _cycle(pairs):
        yield f"machines take the orders {', '.join(cycle[:5])} in different sequences"


def started_work_is_out_of_sequence(floor: Floor) -> bool:
    return floor.plant.same_order and bool(_cycle(_settled_by_started_work(floor)))


def _settled_by_started_work(floor: Floor) -> Iterator[tuple[Placed, Placed]]:
    """Pairs that no plan can swap: whatever else a machine does follows its started work."""
    for queue in floor.queues.values():
        last_started = None
        for step in queue:
            if last_started:
                yield last_started, step
            if step.task.started:
                last_started = step


def _cycle(pairs: Iterable[tuple[Placed, Placed]]) -> list[str]:
    graph: TopologicalSorter[str] = TopologicalSorter()
    for ahead, behind in pairs:
        for first, second in product(ahead.members, behind.members):
            if first.order is not second.order:
                graph.add(second.order.name, first.order.name)
    try:
        graph.prepare()
    except CycleError as cycle:
        return cycle.args[1][:-1]
    return []


def awaited_orders_are_not_rejected(floor: Floor) -> Faults:
    rejected = {order.name for order in floor.rejected}
    for step in floor.steps if rejected else ():
        for link in step.task.links:
            if link.order in rejected:
                yield f"{link.order} is rejected, but {step.order.name} waits for it"


def accepted_options_meet_their_deadline(floor: Floor) -> Faults:
    rejectable = floor.problem.rejectable()
    for order, end, _ in floor.deliveries:
        if order.name in rejectable and order.deadline is not None and end > order.deadline:
            yield f"{order.name} is accepted, but ends after its deadline"


def promises_bind_or_lie_in_their_window(floor: Floor) -> Faults:
    for order, _, promise in floor.deliveries:
        if order.promised is not None:
            if promise != order.promised:
                yield f"{order.name} has a settled promise, which the plan changes"
        elif promise < order.promise_from or (order.promise_until is not None and promise > order.promise_until):
            yield f"{order.name} is promised a date outside its window"


RULES = (
    steps_start_when_ready,
    last_lots_wait_for_their_pieces,
    work_has_its_length,
    setup_parts_have_their_length,
    loads_are_alike_and_fit,
    machines_do_one_thing_at_a_time,
    work_follows_the_calendar,
    at_once_steps_do_not_wait,
    cold_pieces_are_reheated_or_held,
    pinned_steps_do_not_start_early,
    orders_keep_one_sequence,
    awaited_orders_are_not_rejected,
    accepted_options_meet_their_deadline,
    promises_bind_or_lie_in_their_window,
)
