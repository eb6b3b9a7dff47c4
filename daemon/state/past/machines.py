"""The machines during a replay: what is on each, and what it is set up for."""

from collections import defaultdict
from typing import NamedTuple

from ....solvers.plan import Heat
from ..shop import Shop
from .course import Course

# Enough to find a machine's family again after a late report has taken back its last few operations.
SETUPS_KEPT = 50


class Preparation(NamedTuple):
    """What a start adds to a step's own work."""

    seconds: int
    setup: int
    heat: Heat


class Machines:
    def __init__(self, shop: Shop, since: int) -> None:
        self._shop, self._since = shop, since
        self._at_work: dict[str, list[Course]] = defaultdict(list)
        self._places: dict[Course, str] = {}
        # An order that was reported in the second of the last plan may have left the working state with it.
        self._known_until = since + (since == shop.state.planned_at)
        self._setups: dict[str, list[tuple[int, str]]] = {}

    def setups(self, machine: str) -> tuple[tuple[int, str], ...]:
        return tuple(self._setups_of(machine)[-SETUPS_KEPT:])

    def family(self, machine: str) -> str | None:
        setups = self._setups_of(machine)
        return setups[-1][1] if setups else self._shop.plant.machines[machine].family

    def is_busy(self, machine: str) -> bool:
        return bool(self._at_work[machine])

    def is_claimed(self, machine: str) -> bool:
        """Busy, and not by the plan's word alone."""
        return any(course.stage.basis != "plan" or course.next_sighting for course in self._at_work[machine])

    def update(self, course: Course) -> str | None:
        """Follows a new stage of `course`, and returns the machine that it has left, if it has."""
        was = self._places.get(course)
        machine = course.stage.machine if course.state == "running" else None
        if machine == was:
            return None
        if was and self._shop.takes_one_at_a_time(was):
            self._at_work[was].remove(course)
        self._places.pop(course, None)
        if machine:
            self._places[course] = machine
            if self._shop.takes_one_at_a_time(machine):
                self._at_work[machine].append(course)
            setup = course.stage.at, self._family_of(course)
            if course.stage.at >= self._since and setup not in self._setups_of(machine):
                self._setups[machine].append(setup)
        return was

    def in_the_way_of(self, newcomer: Course, machine: str, moment: int) -> list[Course]:
        others = [course for course in self._at_work[machine] if course is not newcomer]
        joins = self._shop.works_in_loads(machine) and any(self._share_a_load(newcomer, o, moment) for o in others)
        return [] if joins else others

    def preparation(self, course: Course, machine: str, moment: int) -> Preparation:
        if machine not in self._shop.plant.machines:
            return Preparation(0, 0, None)
        changeover = self._shop.plant.changeover(machine, self.family(machine), self._family_of(course))
        if course.state != "void":
            return Preparation(changeover, 0, None)
        heat = course.bookings[0].op.heat if course.bookings else None
        reheat = course.step.cooling.reheat if course.step.cooling and heat == "reheat" else 0
        setup = course.task(machine, moment).setup(machine, self._shop.speed(machine, moment))
        return Preparation(changeover + reheat, changeover + setup, heat)

    def mates(self, course: Course) -> list[Course]:
        """The others in the oven with it."""
        machine = course.stage.machine if course.state == "running" else ""
        is_in_a_load = self._shop.works_in_loads(machine)
        return [other for other in self._at_work[machine] if other is not course] if is_in_a_load else []

    def _setups_of(self, machine: str) -> list[tuple[int, str]]:
        if machine not in self._setups:
            stored = self._shop.state.machine(machine).setups
            self._setups[machine] = [setup for setup in stored if setup[0] < self._known_until]
        return self._setups[machine]

    def _share_a_load(self, newcomer: Course, other: Course, moment: int) -> bool:
        """They were planned as one, or went in within minutes of each other."""
        first = other.attempt[0]
        planned = newcomer.bookings[0].op if newcomer.bookings else None
        if planned and first.booking and planned.work == first.booking.op.work:
            return True
        return moment - first.at <= self._shop.plant.grace_seconds

    def _family_of(self, course: Course) -> str:
        route = self._shop.routes[course.order.name]
        return route.family if route else course.order.name
