"""What a replay comes to: each order's steps, and each machine's state at now."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from ....solvers.plan import Span
from ....solvers.problem import MachineState
from ....solvers.timeline import within
from ..model import OrderRecord, State
from ..shop import Shop
from .course import Course, is_finished
from .hours import Hours
from .replay import Replay


@dataclass(frozen=True)
class Past:
    courses: Mapping[str, Mapping[str, Course]]  # by order and step, for the orders that have begun or should have
    setups: Mapping[str, tuple[tuple[int, str], ...]]
    machines: Mapping[str, MachineState]

    def is_finished(self, order: OrderRecord) -> bool:
        return is_finished(order, self.courses.get(order.name, {}))

    def laid_on(self, order: OrderRecord) -> OrderRecord:
        """The record with its past up to now, and the bookings that are still unused."""
        if not (courses := self.courses.get(order.name)):
            return order
        past = {step: tuple(course.stages) for step, course in courses.items() if course.stages}
        return replace(order, past=past, plan=tuple(b for course in courses.values() for b in course.bookings))


def the_past(shop: Shop) -> Past:
    replay = Replay(shop, Hours(shop.frame))
    on = _machines_on(shop, (course for courses in replay.courses.values() for course in courses.values()))
    machines = {
        name: state._replace(family=replay.machines.family(name), on=name in on)
        for name, state in shop.frame.machines.items()
    }
    return Past(replay.courses, {name: replay.machines.setups(name) for name in machines}, machines)


def caught_up(shop: Shop) -> State:
    """The state with its past worked out up to now, as a plan that changed nothing would leave it."""
    state, past = shop.state, the_past(shop)
    orders = {name: past.laid_on(order) for name, order in state.orders.items()}
    machines = {name: replace(state.machine(name), setups=setups) for name, setups in past.setups.items()}
    return replace(state, orders=orders, machines=state.machines | machines, known_until=shop.now)


def _machines_on(shop: Shop, courses: Iterable[Course]) -> set[str]:
    """By the last plan: working, or idling between two stretches of work outside the gaps it switched off."""
    state, now = shop.state, shop.now
    working, has_worked, will_work = set(), set(), set()
    for machine, (start, end), is_sure in _work_by_the_last_plan(shop):
        if not is_sure or now <= start < end:
            will_work.add(machine)
        elif start < now < end:
            working.add(machine)
        elif state.planned_at < end:
            has_worked.add(machine)
    for course in courses:
        if course.stages and (stage := course.stage).basis != "plan":
            is_overdue = course.state == "running" and course.expected_end <= now
            if is_overdue or within(stage.ahead, now, now + 1):
                working.add(stage.machine)
            elif stage.done and stage.done[-1][1] > state.planned_at:
                has_worked.add(stage.machine)
    idling = {name for name in will_work if name in has_worked or state.machine(name).on}
    return working | {name for name in idling if not any(a <= now <= b for a, b in state.machine(name).off)}


def _work_by_the_last_plan(shop: Shop) -> Iterator[tuple[str, Span, bool]]:
    """Each stretch with its machine, and whether it takes place without a report."""
    is_assumed = shop.assumes(shop.now)
    for order in shop.state.orders.values():
        for stages in order.past.values():
            yield from ((stages[-1].machine, span, True) for span in (*stages[-1].done[-1:], *stages[-1].ahead))
        for op, _ in order.plan:
            for span in op.work:
                if span[0] < span[1]:
                    yield op.machine, span, is_assumed
