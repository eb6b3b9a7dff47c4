"""One step of one order through time: the stages behind it, and the words and bookings still before it."""

from collections import deque
from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

from ....solvers.plan import Operation, Span
from ....solvers.problem import Task
from ....solvers.timeline import HOUR, duration, split, union, whole_seconds, within
from ..model import Basis, OrderRecord, Stage
from ..routes import Step
from ..shop import Shop
from .accounts import Account, Word
from .hours import Hours, Work

# A step that is reported finished this soon after its shift ended is taken to have run on.
RUNNING_ON = 4 * HOUR


class Course:
    """It begins as the step stood at `since`. Later stages are dropped, and give their bookings back."""

    def __init__(self, shop: Shop, hours: Hours, order: OrderRecord, step: Step, account: Account, since: int) -> None:
        self.order, self.step, self.account = order, step, account
        self._shop, self._hours = shop, hours
        stored = order.past.get(step.name, ())
        self.stages = [stage for stage in stored if stage.at < since]
        bookings = [stage.booking for stage in stored[len(self.stages) :] if stage.booking]
        bookings += [booking for booking in order.plan if booking.op.step == step.name]
        self.bookings = deque(sorted(bookings, key=lambda booking: booking.op.start))
        self.words = deque(word for word in account.words if word.at >= since)
        self.before: list[Course] = []
        self.next: list[Course] = []
        if self.state == "running":
            self._go_on_from(since)

    @property
    def state(self) -> Literal["running", "paused", "finished", "void"]:
        """A step that has not begun is void too."""
        return self.stages[-1].state if self.stages else "void"

    @property
    def stage(self) -> Stage:
        return self.stages[-1]

    @property
    def expected_end(self) -> int:
        return self.stage.ahead[-1][1] if self.stage.ahead else self.stage.at

    @property
    def attempt(self) -> list[Stage]:
        """The stages since it was last made void."""
        first = max((place + 1 for place, stage in enumerate(self.stages) if stage.state == "void"), default=0)
        return self.stages[first:]

    @property
    def next_sighting(self) -> Word | None:
        """The word that shows it to be at work, if that is the next of its own."""
        word = next((word for word in self.words if not word.only_ends_it and word.state != "scrap"), None)
        return word if word and word.shows_work else None

    def likely_machine(self) -> str:
        if self.state != "void":
            return self.stage.machine
        return self.bookings[0].op.machine if self.bookings else next(iter(self.step.times))

    def task(self, machine: str, moment: int) -> Task:
        quantity = max(0, self.order.quantity_at(moment) - self.account.lost)
        return self.step.on(machine).task(quantity, {machine: 1.0})

    def work_until(self, moment: int) -> tuple[Span, ...]:
        """Past its expected end, it has gone on in the open hours."""
        if self.state == "void":
            return ()
        stage = self.stage
        if stage.state != "running":
            return stage.done
        overrun = self._hours.open(self.task(stage.machine, moment), stage.machine, self.expected_end, moment)
        return tuple(union([*stage.done, *within(stage.ahead, stage.at, moment), *overrun]))

    def left_at(self, moment: int, machine: str) -> float:
        """Seconds of work at full speed, were it to go on on `machine`."""
        if self.state == "void":
            return self.task(machine, moment).seconds[machine]
        stage = self.stage
        left = stage.left + stage.speed * duration(within(stage.ahead, moment, self.expected_end))
        if machine == stage.machine:
            return left
        here, there = (self.task(name, moment).seconds[name] for name in (stage.machine, machine))
        return left * there / here if here else there

    def left_by(self, word: Word, machine: str) -> float | None:
        """What a word says is left, at full speed. Pieces say nothing of a step that takes no time by the piece."""
        if word.remaining is not None:
            return word.remaining * self._shop.speed(machine, word.at)
        piece = self.task(machine, word.at).times[machine].piece
        return piece * word.pieces_left if piece and word.pieces_left is not None else None

    def lay(self, planned: Operation, since: int, amount: int) -> tuple[Span, ...]:
        """Its work, were it to start on that booking at `since`, or as soon after as it can."""
        machine, task = planned.machine, self.task(planned.machine, since)
        whole = Work(task, machine, amount, planned.setup)
        since = self._hours.first_start(whole, since)
        is_on_time = planned.start == since
        followed = is_on_time and duration(planned.work) == amount and self._hours.followed(whole, planned.work, since)
        if followed:
            return followed
        # Nobody knew of a breakdown that was yet to come, so a step that cannot pause started all the same.
        work = self._hours.laid(whole, since, at_work=is_on_time)
        feeding = [earlier.expected_end for earlier in self.before if earlier.state == "running"]
        if task.transfer and feeding and amount:
            head, last_lot = split(work, amount - task.time_of(task.transfer, machine))
            resumes = max(feeding) + task.wait
            if last_lot and last_lot[0][0] < resumes:
                work = tuple(union([*head, *self._hours.laid(Work(task, machine, duration(last_lot)), resumes)]))
        return work

    def run(self, at: int, machine: str, basis: Basis, ahead: tuple[Span, ...], **more: object) -> None:
        is_new = self.state != "running"
        booking = self.bookings.popleft() if is_new and self.bookings else None
        self._turn(at, "running", basis, machine, ahead=ahead, booking=booking, **more)

    def run_for(self, at: int, machine: str, basis: Basis, amount: int, firm: bool, **more: object) -> None:
        """A step that is seen at work outside its hours stays so."""
        at_work = self.state == "running" and bool(within(self.stage.ahead, at - 1, at))
        task = self.task(machine, at)
        shift_ends = self._hours.open(task, machine, at - 1, at + 1) == [(at - 1, at)] if at_work else False
        firm = firm or (at_work and self.stage.firm and not shift_ends)
        goes_on = firm or at_work or bool(self._hours.open(task, machine, at, at + 1))
        ahead = self._hours.laid(Work(task, machine, amount), at, at_work=goes_on, firm_from=at if firm else None)
        self.run(at, machine, basis, ahead, firm=firm, **more)

    def pause(self, at: int, basis: Basis, machine: str, left: float, done: tuple[Span, ...] | None = None) -> None:
        """A step that is not finished has something left, also when its time is up."""
        booking = self.bookings.popleft() if self.state == "void" and self.bookings else None
        done = self.work_until(at) if done is None else done
        left = left if left > 0 else self._shop.plant.grace_seconds
        self._turn(at, "paused", basis, machine, done=done, left=left, booking=booking)

    def give_way(self, at: int, left: float) -> None:
        self._turn(
            at, "paused", "inference", self.stage.machine, left=left or self._shop.plant.grace_seconds, displaced=True
        )

    def follow(self, mate: "Course", at: int) -> None:
        """They are in one load, so its work is the other's."""
        done, ahead = mate.work_until(at), tuple(within(mate.stage.ahead, at, mate.expected_end))
        same = {"done": done, "ahead": ahead, "setup": mate.stage.setup, "firm": mate.stage.firm, "booking": None}
        self._turn(at, "running", self.stage.basis, self.stage.machine, **same)

    def finish(self, at: int, basis: Basis, machine: str) -> None:
        done = self.work_until(at)
        if basis == "report" and done and done[-1][1] < at:
            ran_on = self.state == "running" and at - done[-1][1] <= RUNNING_ON
            done = tuple(union([*done, (done[-1][1] if ran_on else at - 1, at)]))
        booking = self.bookings.popleft() if self.state in ("void", "paused") and self.bookings else None
        self._turn(at, "finished", basis, machine, done=done or ((at, at),), booking=booking)

    def make_void(self, at: int, basis: Basis) -> None:
        while self.bookings and self.bookings[0].op.start < at:
            self.bookings.popleft()
        if self.state != "void":
            self.stages.append(Stage(at, "void", basis, self.stage.machine))

    def confirm_finish(self, at: int) -> None:
        """Its end was only assumed, and is now known to have come."""
        self.stages.append(replace(self.stage, at=at, basis="inference", booking=None))

    def operation(self) -> Operation | None:
        """All that it has done, and is expected to do without being planned again."""
        if self.state == "void":
            return None
        stage = self.stage
        work = tuple(union([*stage.done, *stage.ahead])) or stage.done or stage.ahead
        return (
            Operation(self.order.name, self.step.name, stage.machine, work, stage.heat, stage.setup) if work else None
        )

    def with_grace(self, now: int) -> Operation:
        """Its operation, for a step that runs past its expected end."""
        stage, grace = self.stage, self._shop.plant.grace_seconds
        done = self.work_until(now)
        more = grace - duration(within(done, self.expected_end, now)) % grace
        task = self.task(stage.machine, now)
        task = task._replace(run="pausable") if task.run == "whole" else task
        firm_from = stage.at if stage.firm and now - self.expected_end <= RUNNING_ON else None
        rest = self._hours.laid(Work(task, stage.machine, more), now, firm_from=firm_from)
        work = tuple(union([*done, *rest]))
        return Operation(self.order.name, self.step.name, stage.machine, work, stage.heat, stage.setup)

    def seconds(self, machine: str, moment: int, left: float) -> int:
        return whole_seconds(left / self._shop.speed(machine, moment))

    def own_seconds(self, machine: str, moment: int) -> int:
        """What is left of it, were it to start or go on then, without changeover or reheating."""
        if self.state == "void":
            return self.task(machine, moment).work(machine, self._shop.speed(machine, moment))
        return self.seconds(machine, moment, whole_seconds(self.left_at(moment, machine)))

    def _turn(self, at: int, state: str, basis: Basis, machine: str, **more: object) -> None:
        first = Stage(at, "void", basis, machine) if self.state == "void" else self.stage
        values = {"at": at, "state": state, "basis": basis, "machine": machine, "done": self.work_until(at)}
        values |= {"ahead": (), "left": 0, "firm": False, "displaced": False, "speed": self._shop.speed(machine, at)}
        self.stages.append(replace(first, **(values | more)))  # type: ignore[arg-type]

    def _go_on_from(self, since: int) -> None:
        """Lays out again what it was expected to do from `since`, by the stops and shifts that are known now."""
        stage = self.stage
        done, rest = within(stage.ahead, stage.at, since), within(stage.ahead, since, self.expected_end)
        if not rest:
            return
        setup = max(0, stage.setup - duration([*stage.done, *done]))
        work = Work(self.task(stage.machine, since), stage.machine, duration(rest), setup)
        at_work, firm_from = bool(done) and done[-1][1] == since, stage.at if stage.firm else None
        followed = None if stage.firm else self._hours.followed(work, rest, since)
        rest_now = followed or self._hours.laid(work, since, at_work=at_work, firm_from=firm_from)
        self.stages[-1] = replace(stage, ahead=tuple(union([*done, *rest_now])))


def is_finished(order: OrderRecord, courses: Mapping[str, Course]) -> bool:
    """One that had finished does not gain the steps that its product has gained since."""
    if order.outcome == "finished":
        return all(course.state == "finished" for step, course in courses.items() if step in order.past)
    return bool(courses) and all(course.state == "finished" for course in courses.values())
