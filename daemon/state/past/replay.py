"""Lets the floor run from the last moment that no new fact has put in doubt, up to now.

Reports are facts. Where the floor is assumed to follow the plan, each booking starts as soon after its time as its
machine and its pieces allow. So a delay passes on only as far as it must, and idle time absorbs it.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from enum import IntEnum
from functools import partial
from heapq import heappop, heappush
from itertools import count

from ....solvers.plan import Operation
from ....solvers.timeline import duration
from ..model import Basis, OrderRecord
from ..shop import Shop
from . import bookings, sightings, terms
from .accounts import Account, Word, accounts
from .course import Course, is_finished
from .hours import Hours
from .machines import Machines


class Turn(IntEnum):
    """The order of things that happen in the same second."""

    TERMS = 0
    REPORT = 1
    END = 2
    REPORTED_START = 3
    WITHDRAWAL = 4
    INFERRED_START = 5
    PLANNED_START = 6


class Replay:
    """Once made, `courses` has the steps of every order that has begun, or should have."""

    def __init__(self, shop: Shop, hours: Hours) -> None:
        self._shop, self._hours, self._since = shop, hours, shop.state.known_until
        self.machines = Machines(shop, self._since)
        self.courses: dict[str, dict[str, Course]] = {}
        self._queue: list[tuple[int, Turn, float, int, Callable[[int], None]]] = []
        self._tickets = count()
        self._waiting_for_machine: dict[str, list[tuple[int, int, Course]]] = defaultdict(list)
        self._waiting_for_order: dict[str, list[Course]] = defaultdict(list)
        self._loads: dict[tuple[str, int], list[Course]] = defaultdict(list)
        self._set_out()
        while self._queue:
            moment, *_, happen = heappop(self._queue)
            happen(moment)

    def _set_out(self) -> None:
        shop, hours, starts = self._shop, self._hours, sightings.reported_starts(self._shop)
        for name, order in shop.state.orders.items():
            route = shop.routes[name]
            if not route or not (order.past or order.reports or any(b.op.start < shop.now for b in order.plan)):
                continue
            told = accounts(order, route, starts) if order.reports else defaultdict(Account)
            courses = {s.name: Course(shop, hours, order, s, told[s.name], self._since) for s in route.steps.values()}
            self.courses[name] = courses
            for course in courses.values():
                for earlier in course.step.after or ():
                    course.before.append(courses[earlier])
                    courses[earlier].next.append(course)
                for booking in course.bookings:
                    if shop.works_in_loads(booking.op.machine):
                        self._loads[booking.op.machine, booking.op.start].append(course)
                self._await_word(course)
                self._changed(course, self._since)
            for moment, quantity in order.earlier_quantities:
                self._plan(moment, Turn.TERMS, partial(self._resize, order, quantity))
            for moment in order.withdrawals:
                self._plan(moment, Turn.WITHDRAWAL, partial(self._withdraw, order))

    def _plan(self, moment: int, turn: Turn, happen: Callable[[int], None], priority: float = 0) -> None:
        if moment >= self._since:
            heappush(self._queue, (moment, turn, priority, next(self._tickets), happen))

    def _changed(self, course: Course, moment: int) -> None:
        """Sets going all that may follow from a new stage of `course`."""
        if freed := self.machines.update(course):
            self._plan(moment, Turn.PLANNED_START, partial(self._offer, freed))
        if course.state == "running":
            end = max(moment, course.expected_end)
            if end <= self._shop.now and self._shop.assumes(end):
                self._plan(end, Turn.END, partial(self._run_out, course, len(course.stages)))
        self._await_start(course, moment)
        if course.state in ("running", "finished") and course.stage.at >= self._since:
            for later in (*course.next, *self._waiting_for_order.pop(course.order.name, ())):
                self._await_start(later, moment)

    # What the plan says.

    def _await_start(self, course: Course, moment: int) -> None:
        if course.state in ("running", "finished") or (course.words and course.words[0].state == "started"):
            return
        sighting = course.next_sighting if course.state == "void" else None
        planned = course.bookings[0].op if course.bookings else None
        if planned and not self._shop.assumes(planned.start):
            planned = None
        if sighting and not (planned and planned.start < sighting.at and sighting.machine in (None, planned.machine)):
            self._plan(
                max(moment, sightings.likely_start(course, sighting)), Turn.INFERRED_START, partial(self._infer, course)
            )
        elif planned and (start := max(moment, planned.start)) < self._shop.now:
            self._plan(start, Turn.PLANNED_START, partial(self._follow, course, planned), priority=planned.start)

    def _follow(self, course: Course, planned: Operation, moment: int) -> None:
        """Starts it as planned, with its load, or leaves it waiting for what stands in the way."""
        if not bookings.is_due(course, planned):
            return
        machine = planned.machine
        booked = self._loads.get((machine, planned.start), [course])
        if any(bookings.is_reported_to_start(mate, planned) for mate in booked):
            return
        load = [mate for mate in booked if bookings.is_due(mate, planned)]
        ready = [self._ready(mate) for mate in load]
        if None in ready:
            return
        if self.machines.is_busy(machine):
            heappush(self._waiting_for_machine[machine], (planned.start, next(self._tickets), course))
            return
        amount = max(bookings.planned_amount(mate, moment) for mate in load)
        work = course.lay(planned, max([moment, *filter(None, ready)]), amount)
        if (start := work[0][0]) == moment:
            for mate in load:
                place = mate.bookings[0].op
                more = {"heat": place.heat, "setup": place.setup} if mate.state == "void" else {}
                mate.run(moment, machine, "plan", work, **more)
                self._changed(mate, moment)
        elif start < self._shop.now:
            self._plan(start, Turn.PLANNED_START, partial(self._follow, course, planned), priority=planned.start)

    def _offer(self, machine: str, moment: int) -> None:
        waiting = self._waiting_for_machine[machine]
        if waiting and not self.machines.is_busy(machine):
            planned_start, _, course = heappop(waiting)
            self._await_start(course, moment)
            self._plan(moment, Turn.PLANNED_START, partial(self._offer, machine), priority=planned_start + 0.5)

    def _ready(self, course: Course) -> int | None:
        """None while what it waits for has no end in sight."""
        handovers = [bookings.handover(earlier, course) for earlier in course.before]
        if course.state == "void":
            handovers += self._linked_ends(course)
        if None in handovers:
            return None
        # A release that has been put off since does not undo work that the floor has told of.
        release = 0 if course.account.words else course.order.release
        return max([release, *(end + course.step.wait for end in handovers if end is not None)])

    def _linked_ends(self, course: Course) -> Iterator[int | None]:
        route = self._shop.routes[course.order.name]
        for link in course.order.links:
            other = self._shop.state.orders.get(link.after)
            binds = route and course.step.name in route.linked_steps(link.step)
            if binds and other and other.outcome in (None, "finished"):
                steps = self.courses.get(link.after, {})
                if is_finished(other, steps):
                    yield max(
                        (step.stage.done[-1][1] for step in steps.values() if step.state == "finished"), default=0
                    )
                else:
                    self._waiting_for_order[link.after].append(course)
                    yield None

    def _run_out(self, course: Course, stages: int, moment: int) -> None:
        if len(course.stages) != stages or any(each.next_sighting for each in (course, *self.machines.mates(course))):
            return
        if course.stage.left:
            course.pause(moment, "plan", course.stage.machine, course.stage.left)
        else:
            course.finish(moment, "plan", course.stage.machine)
        self._changed(course, moment)

    # What the floor says.

    def _await_word(self, course: Course) -> None:
        if course.words:
            word = course.words[0]
            ends_its_second = len(course.words) == 1 or course.words[1].at > word.at
            turn = Turn.REPORTED_START if word.state == "started" and ends_its_second else Turn.REPORT
            self._plan(word.at, turn, partial(self._hear, course, word), priority=word.arrival)

    def _hear(self, course: Course, word: Word, moment: int) -> None:
        if not course.words or course.words[0] is not word:
            return
        course.words.popleft()
        machine = word.machine or course.likely_machine()
        if word.state == "void":
            course.make_void(moment, "report")
        elif word.state == "finished":
            for mate in self.machines.mates(course) if word.timed and not word.all_scrap else ():
                if not mate.next_sighting:
                    mate.finish(moment, "inference", mate.stage.machine)
                    self._changed(mate, moment)
            sightings.finish(course, word, machine, moment)
        elif not sightings.is_known(course, word):
            self._go_on(course, word, machine, moment)
        self._await_word(course)
        self._changed(course, moment)

    def _go_on(self, course: Course, word: Word, machine: str, moment: int) -> None:
        """It is at work, or paused, as the word says."""
        told = course.left_by(word, machine)
        left = course.left_at(moment, machine) if told is None else told
        if told is None and word.state == "started" and course.state == "finished":
            left = course.task(machine, moment).seconds[machine]
        is_on_it = course.state == "running" and course.stage.machine == machine
        # A list with no times does not say which of the orders on a machine is being worked on.
        gives_way = not word.timed and word.state != "started" and not is_on_it and self.machines.is_claimed(machine)
        if word.state == "paused" or gives_way or (word.state != "started" and course.state == "paused"):
            mates = self.machines.mates(course)
            course.pause(
                moment, "report", machine, left, course.work_until(moment) or sightings.sign_of_work(word, moment)
            )
            for mate in mates:
                self._changed(mate, moment)
            return
        is_first_start = word.state == "started" and course.state == "void"
        more: dict[str, object] = {}
        amount = course.seconds(machine, moment, left) or (0 if is_first_start else self._shop.plant.grace_seconds)
        if not is_on_it:
            self._displace(course, machine, moment)
            more = {"done": course.work_until(moment) or sightings.sign_of_work(word, moment)}
            if told is None:
                amount += (preparation := self.machines.preparation(course, machine, moment)).seconds
                more |= {"heat": preparation.heat, "setup": preparation.setup} if course.state == "void" else {}
        basis: Basis = "report" if word.timed and (is_on_it or word.state == "started") else "inference"
        course.run_for(moment, machine, basis, amount, firm=word.timed and word.state == "started", **more)
        if self._shop.works_in_loads(machine):
            if is_first_start:
                self._take_its_load_along(course, moment)
            self._even_out_load(course, moment, it_leads=told is not None)

    def _take_its_load_along(self, course: Course, moment: int) -> None:
        stage = course.stage
        planned = stage.booking.op if stage.booking and stage.booking.op.machine == stage.machine else None
        if planned and self._shop.assumes(moment):
            for mate in self._loads.get((stage.machine, planned.start), ()):
                if bookings.is_due(mate, planned) and self._ready(mate) in range(moment + 1):
                    mate.run_for(moment, stage.machine, "plan", bookings.planned_amount(mate, moment), firm=stage.firm)
                    self._changed(mate, moment)

    def _even_out_load(self, course: Course, moment: int, it_leads: bool) -> None:
        """A load began with its first member. It lasts as long as its longest, unless the floor says how long."""
        if not (mates := self.machines.mates(course)):
            return
        load = [*mates, course]
        first = min(load, key=lambda member: (member.work_until(moment) or ((moment,),))[0][0])
        elapsed = duration(first.work_until(moment))
        lengths = (duration([*member.stage.done, *member.stage.ahead]) for member in load)
        left = duration(course.stage.ahead) if it_leads else max(lengths) - elapsed
        first.run_for(moment, first.stage.machine, first.stage.basis, max(0, left), firm=course.stage.firm)
        for member in load:
            if member is not first:
                member.follow(first, moment)
            self._changed(member, moment)

    def _infer(self, course: Course, moment: int) -> None:
        """Starts a step that was seen at work, but whose start nobody reported and the plan does not explain."""
        sighting = course.next_sighting
        if course.state != "void" or not sighting or moment >= sighting.at:
            return
        machine = sighting.machine or course.likely_machine()
        upstream = sightings.unfinished_before(course)
        if any(sightings.ends_by_itself(earlier, sighting.at, self._shop) for earlier in upstream):
            return
        if self.machines.is_claimed(machine):
            heappush(self._waiting_for_machine[machine], (moment, next(self._tickets), course))
            return
        for earlier in upstream:
            earlier.finish(moment, "inference", earlier.likely_machine())
            self._changed(earlier, moment)
        self._displace(course, machine, moment)
        amount = course.seconds(machine, moment, course.left_at(moment, machine))
        course.run_for(moment, machine, "inference", amount, firm=False)
        self._changed(course, moment)

    def _displace(self, newcomer: Course, machine: str, moment: int) -> None:
        """A start on a busy machine pauses what was there, or is taken to mean that it is finished."""
        for other in self.machines.in_the_way_of(newcomer, machine, moment):
            left, done = other.left_at(moment, machine), duration(other.work_until(moment))
            whole = max(done + left, other.task(machine, moment).seconds[machine])
            restarts = other.words and other.words[0].state == "started"
            is_known_to_go_on = restarts or other.next_sighting or other.stage.left or other.stage.at == moment
            if self._shop.assumes(moment) and left <= whole / 2 and not is_known_to_go_on:
                other.finish(moment, "plan", machine)
            else:
                other.give_way(moment, left)
            self._changed(other, moment)

    # What the order says.

    def _resize(self, order: OrderRecord, was: float, moment: int) -> None:
        for course in terms.resize(self.courses[order.name].values(), order.quantity_at(moment) - was, moment):
            self._changed(course, moment)

    def _withdraw(self, order: OrderRecord, moment: int) -> None:
        for course in terms.withdraw(self.courses[order.name].values(), moment):
            self._changed(course, moment)
