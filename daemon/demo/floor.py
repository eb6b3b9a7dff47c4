"""A simulated shop floor that does not quite follow the plan. Like a real one, it reads plans and writes reports.

Its times are off, its operators swap machines and scrap pieces, and its reports come late or never.
"""

from dataclasses import dataclass, field
from datetime import datetime
from random import Random
from typing import NamedTuple

from ...config.plant import Plant
from ...solvers.plan import Span
from ...solvers.timeline import DAY, HOUR, duration, shifts, subtract, within
from ..document import Block, Document, OperationEntry
from ..state.routes import Routes, Step

Row = dict[str, object]


class Habits(NamedTuple):
    """Shares of the operations, or of the reports."""

    time_spread: float = 0.3  # either way
    scrap: float = 0.05
    swaps: float = 0.05
    late_reports: float = 0.1
    lost_reports: float = 0.05
    longest_delay: int = 12 * HOUR


USUAL = Habits()


@dataclass(eq=False)
class Job:
    """One step of one order, as the floor knows it."""

    order: str
    step: Step
    machine: str = ""
    planned_start: int = 0
    planned_seconds: int = 0
    before: list["Job"] = field(default_factory=list)
    start: int | None = None
    left: float = 0
    end: int | None = None
    scrap: int = 0


class Floor:
    """`orders` are the rows of those that are truly open, and `ends` says when the others truly ended."""

    def __init__(self, plant: Plant, now: int, seed: int, habits: Habits = USUAL, tick: int = 300) -> None:
        self.now, self.orders, self.ends = now, dict[str, Row](), dict[str, int]()
        self.jobs: dict[str, dict[str, Job]] = {}
        self._plant, self._habits, self._tick, self._random = plant, habits, tick, Random(seed)
        self._routes = {name: Routes(plant).from_plant(product, name) for name, product in plant.products.items()}
        self._awaited: dict[str, list[str]] = {}
        self._down: dict[str, list[Span]] = {}
        self._shifts: dict[tuple[str | None, int], list[Span]] = {}
        self._post: list[tuple[int, Row]] = []

    def book(self, rows: list[Row]) -> None:
        self.orders |= {str(row["order"]): row for row in rows}

    def read(self, plan: Document) -> None:
        """Work that has not started is where the latest plan puts it. Old work that is still listed is reported."""
        self._down = {m["machine"]: [_span(block) for block in m["downtime"]] for m in plan["machines"]}
        for order in plan["orders"]:
            self._awaited[order["order"]] = order["after"]
            if plan["settled"] and order["status"] == "rejected":
                self.orders.pop(order["order"], None)
        for op in plan["operations"]:
            if op["order"] not in self.orders:
                continue
            if (job := self._job(op)).end and op["slipped"] and job.end + self._habits.longest_delay < self.now:
                self._report_end(job, job.end)
            elif job.start is None:
                job.machine, job.planned_start = op["machine"], _moment(op["start"])
                job.planned_seconds = duration((_moment(start), _moment(end)) for start, end in op["work"])

    def work_until(self, moment: int) -> None:
        while self.now + self._tick <= moment:
            jobs = [job for steps in self.jobs.values() for job in steps.values() if job.end is None]
            at_work = [job for job in jobs if job.start is not None]
            due = (
                job for job in jobs if job.start is None and job.machine and job.planned_start < self.now + self._tick
            )
            for job in sorted(due, key=lambda job: job.planned_start):
                if self._is_ready(job) and self._start(job, at_work):
                    at_work.append(job)
            for job in at_work:
                self._work_on(job)
            self.now += self._tick

    def reports(self) -> list[Row]:
        """Those that have reached the office by now."""
        arrived = [row for due, row in self._post if due <= self.now]
        self._post = [(due, row) for due, row in self._post if due > self.now]
        return arrived

    def _job(self, op: OperationEntry) -> Job:
        if op["order"] not in self.jobs:
            route = self._routes[str(self.orders[op["order"]]["product"])]
            jobs = self.jobs[op["order"]] = {name: Job(op["order"], step) for name, step in route.steps.items()}
            for job in jobs.values():
                job.before = [jobs[name] for name in job.step.after or ()]
        return self.jobs[op["order"]][op["step"]]

    def _is_ready(self, job: Job) -> bool:
        if not job.before and not self.orders.keys().isdisjoint(self._awaited.get(job.order, ())):
            return False
        return all(earlier.end is not None and earlier.end + job.step.wait <= self.now for earlier in job.before)

    def _start(self, job: Job, at_work: list[Job]) -> bool:
        free = [machine for machine in job.step.times if self._has_room(machine, job, at_work)]
        if job.machine not in free:
            return False
        others = [machine for machine in free if machine != job.machine]
        if others and self._random.random() < self._habits.swaps:
            other = self._random.choice(others)
            usual = job.step.task(self._quantity(job), dict.fromkeys(free, 1.0)).seconds
            job.machine, job.planned_seconds = other, usual[other]
        mates = [other for other in at_work if (other.machine, other.start) == (job.machine, self.now)]
        spread = self._random.uniform(-1, 1) * self._habits.time_spread
        is_in_a_load = mates and self._plant.machines[job.machine].capacity
        job.start, job.left = self.now, mates[0].left if is_in_a_load else job.planned_seconds * (1 + spread)
        self._report(job, "started", self.now)
        return True

    def _has_room(self, machine: str, job: Job, at_work: list[Job]) -> bool:
        spec, there = self._plant.machines[machine], [other for other in at_work if other.machine == machine]
        joins = spec.capacity and all((o.start, o.planned_start) == (self.now, job.planned_start) for o in there)
        return bool(spec.unlimited or joins or not there) and bool(
            within(self._hours(job, machine), self.now, self.now + 1)
        )

    def _work_on(self, job: Job) -> None:
        for start, end in self._hours(job, job.machine):
            job.left -= end - start
            if job.left <= 0:
                self._finish(job, max(start + 1, end + round(job.left)))
                return

    def _hours(self, job: Job, machine: str) -> list[Span]:
        """Within this tick."""
        tick, day = (self.now, self.now + self._tick), self.now // DAY * DAY
        goes_on = job.step.run == "unattended" or (job.step.run == "whole" and job.start is not None)
        calendar = None if goes_on else self._plant.machines[machine].calendar
        if (calendar, day) not in self._shifts:
            declared = self._plant.calendars[calendar] if calendar else None
            self._shifts = {key: hours for key, hours in self._shifts.items() if key[1] == day}
            self._shifts[calendar, day] = shifts(declared, self._plant.zone, (day, day + 2 * DAY))
        return subtract(within(self._shifts[calendar, day], *tick), sorted(self._down.get(machine, ())))

    def _finish(self, job: Job, end: int) -> None:
        job.end, quantity = end, int(self._quantity(job))
        if quantity >= 10 and self._random.random() < self._habits.scrap:
            job.scrap = self._random.randint(1, quantity // 10)
        self._report_end(job, end)
        if all(step.end is not None for step in self.jobs[job.order].values()):
            self.ends[job.order] = end
            del self.orders[job.order], self.jobs[job.order]

    def _quantity(self, job: Job) -> float:
        ordered = float(str(self.orders[job.order].get("quantity", 1)))
        return min((self._quantity(earlier) - earlier.scrap for earlier in job.before), default=ordered)

    def _report_end(self, job: Job, end: int) -> None:
        pieces = {"done": int(self._quantity(job)) - job.scrap, "scrap": job.scrap} if job.scrap else {}
        self._report(job, "finished", end, **pieces)

    def _report(self, job: Job, state: str, at: int, **pieces: int) -> None:
        habits, luck = self._habits, self._random.random()
        if luck >= habits.lost_reports:
            is_late = luck < habits.lost_reports + habits.late_reports
            due = at + (self._random.randint(1, habits.longest_delay) if is_late else 0)
            row = {"order": job.order, "step": job.step.name, "state": state, "machine": job.machine, **pieces}
            self._post.append((due, row | {"at": datetime.fromtimestamp(at, self._plant.zone)}))


def _moment(text: str) -> int:
    return int(datetime.fromisoformat(text).timestamp())


def _span(entry: Block) -> Span:
    return _moment(entry["start"]), _moment(entry["end"])
