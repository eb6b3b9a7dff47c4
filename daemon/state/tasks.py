"""An order's steps as the tasks of a Problem.

A step that has begun and has more to be planned is two tasks: its first part, which is a fact, and the rest.
"""

from collections.abc import Mapping, Sequence

from ...solvers.plan import Operation
from ...solvers.problem import NOTHING, Link, Task, Times
from ...solvers.timeline import duration, union, whole_seconds
from .model import OrderRecord
from .past import Course
from .routes import Route, Step
from .shop import Shop

FIRST_PART = " (first part)"
# By a quantity and the id of a route, which is kept so that no other takes that id.
Made = dict[tuple[float, int], tuple[tuple[Task, ...], Route]]


def first_part(step: str) -> str:
    return step + FIRST_PART


def step_of(task: str) -> str:
    return task.removesuffix(FIRST_PART)


def joined(first: Operation, rest: Operation) -> Operation:
    """The one operation that a planner sees."""
    return first._replace(step=rest.step, work=tuple(union([*first.work, *rest.work])))


def is_overdue(course: Course, now: int) -> bool:
    return course.state == "running" and course.expected_end <= now and not course.stage.left


class Tasks:
    def __init__(self, shop: Shop, earlier: "Tasks | None" = None) -> None:
        """The tasks that an `earlier` one has made of the same routes are not made again."""
        self._shop, self._speeds = shop, dict.fromkeys(shop.plant.machines, 1.0)
        self._made: Made = {}
        self._made_before: Made = earlier._made if earlier else {}
        self._frozen_until = shop.now + shop.plant.seconds(shop.plant.planning.freeze)

    def of(
        self, order: OrderRecord, route: Route, courses: Mapping[str, Course], links: Mapping[str, Sequence[Link]]
    ) -> tuple[Task, ...]:
        """Started tasks come first, and wait only for each other."""
        wholes = self._wholes(route, order.terms.quantity)
        if not (courses or links or order.plan or order.settled or order.put_back):
            return wholes
        current = {op.step: op for op, _ in reversed(order.plan)}
        settled = {op.step: op for op in order.settled + order.put_back}
        if not (courses or links):
            return tuple([self._placed(task, order, current.get(task.step), settled.get(task.step)) for task in wholes])
        started: dict[str, Task] = {}
        to_plan = []
        for number, name in enumerate(route.steps):
            course = courses.get(name)
            if course and (past := self._started(course, started)):
                started[name] = past
            if course and course.state != "void" and not course.stage.left:
                continue
            if course and course.state != "void":
                task = self._rest(course, started.get(name))
            else:
                lost = course.account.lost if course else 0
                task = self._wholes(route, order.terms.quantity - lost)[number]
            if name in links and name not in started:
                task = task._replace(links=tuple(links[name]))
            place = (course.bookings[0].op if course.bookings else None) if course else current.get(name)
            has_been_at_work = not place and course and course.stages
            to_plan.append(self._placed(task, order, place, None if has_been_at_work else settled.get(name)))
        return (*started.values(), *to_plan)

    def _wholes(self, route: Route, quantity: float) -> tuple[Task, ...]:
        """Many orders are for the same product and quantity."""
        key = quantity, id(route)
        if not (made := self._made.get(key) or self._made_before.get(key)):
            made = tuple(step.task(quantity, self._speeds) for step in route.steps.values()), route
        self._made[key] = made
        return made[0]

    def _placed(self, task: Task, order: OrderRecord, place: Operation | None, settled: Operation | None) -> Task:
        if not place:
            return task.placed(None, settled, frozen=False) if settled else task
        start = place.start
        if not settled and order.settled_end and start < self._shop.state.planned_at:
            # The last plan took it to have started, and a later report has taken that back.
            settled = place
        is_soon = start < self._frozen_until and start >= max(self._shop.now, order.release)
        return task.placed(place, settled, is_soon and place.machine in task.seconds)

    def _started(self, course: Course, earlier: Mapping[str, Task]) -> Task | None:
        now, step = self._shop.now, course.step
        op = course.with_grace(now) if is_overdue(course, now) else course.operation()
        if op is None:
            return None
        name = first_part(step.name) if course.stage.left else step.name
        return course.task(op.machine, now)._replace(
            step=name,
            seconds={op.machine: duration(op.work)},
            started=op._replace(step=name),
            current=op._replace(step=name),
            after=tuple(earlier[before].step for before in step.after or () if before in earlier),
        )

    def _rest(self, course: Course, first: Task | None) -> Task:
        """On its machine, with no new setup. Pieces that were added to the order come from the steps before it."""
        machine, left = course.stage.machine, course.stage.left
        task = course.task(machine, self._shop.now)
        seconds = whole_seconds(left)
        if not first:
            return task if seconds >= task.seconds[machine] else _shortened(task, machine, left)
        unfinished = tuple(before.step.name for before in course.before if _has_more_to_do(before))
        return _shortened(task, machine, left)._replace(
            after=(*unfinished, first.step),
            cooling=None,
            at_once=False,
            wait=0,
            max_wait=None,
            transfer=None,
            holds=NOTHING,
        )


def missing_machine(shop: Shop, step: Step, course: Course | None) -> str | None:
    """The machines that a step cannot do without, if the plant has none of them. A finished step needs none."""
    if course and course.state == "finished":
        return None
    needed = [course.stage.machine] if course and course.state != "void" else step.times
    return " or ".join(needed) if shop.plant.machines.keys().isdisjoint(needed) else None


def _shortened(task: Task, machine: str, left: float) -> Task:
    times = Times(work=left, piece=min(task.times[machine].piece, left / max(1, task.quantity)))
    return task._replace(seconds={machine: whole_seconds(left)}, times={machine: times})


def _has_more_to_do(course: Course) -> bool:
    return course.state != "finished"
