"""Why an order is late or rejected, in a planner's words.

Each second that a late order does not work is put down to one cause, and the largest cause is named.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise

from .plan import Plan
from .problem import Order, Problem
from .timeline import DAY, HOUR, duration, within
from .verifier.floor import Floor, Placed
from .verifier.hours import machine_hours

LOOK_BACK = 366 * DAY
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

# The words before and after the length of a delay, and its seconds.
Delay = tuple[tuple[str, str], int]
CLOSED = "loses", "to closed shifts"


def reasons(problem: Problem, plan: Plan) -> dict[str, str]:
    """For each order that ends after its promise or its deadline, and each that is rejected."""
    floor = Floor(problem, plan)
    targets = ((o, end, promise if end > promise else o.deadline) for o, end, promise in floor.deliveries)
    late = [(order, target) for order, end, target in targets if target is not None and end > target]
    if not late and not floor.rejected:
        return {}
    inquiry = Inquiry(floor)
    why_late = {order.name: inquiry.why_late(order, target) for order, target in late}
    return why_late | {order.name: inquiry.why_rejected(order) for order in floor.rejected}


class Inquiry:
    def __init__(self, floor: Floor) -> None:
        self.floor, self.plant, self.now = floor, floor.plant, floor.now
        self.since = max(self.now - LOOK_BACK, min(self.now, *(order.release for order in floor.problem.orders)))
        until = max([floor.last_end, *(order.deadline or self.now for order in floor.rejected)]) + DAY
        self.hours = machine_hours(floor.problem, (self.since, until))
        self.ahead = {second: first for queue in floor.queues.values() for first, second in pairwise(queue)}

    def why_late(self, order: Order, target: int) -> str:
        route = self.floor.routes[order.name]
        delays: Counter[tuple[str, str]] = Counter()
        for step in route:
            for words, seconds in self._delays(step, route[-1].end - target):
                delays[words] += seconds
        work = sum(
            duration(step.operation.work) if step.task.started else step.task.seconds[step.machine] for step in route
        )
        (before, after), longest = max(delays.items(), key=lambda delay: delay[1])
        if longest > max(0, order.release + work - target):
            return f"{before} {_length(longest)} {after}"
        if order.release >= target:
            return f"released {self._clock(order.release)}, but already due {self._clock(target)}"
        return f"released {self._clock(order.release)}, too late for its {_length(work)} of work"

    def why_rejected(self, order: Order) -> str:
        earnings = f"{order.revenue:,.2f} {self.plant.currency}".strip()
        if order.deadline is None:
            return f"would cost more than the {earnings} it earns"
        deadline = self._clock(order.deadline)
        if not self._can_end_by(order, order.deadline):
            return f"cannot end by its deadline, {deadline}, even with the machines to itself"
        return f"no place was found that ends by its deadline, {deadline}, and costs less than the {earnings} it earns"

    def _can_end_by(self, order: Order, deadline: int) -> bool:
        ready = max(self.now, order.release)
        for task in order.tasks:
            fits = (
                self.hours[machine].first_fit(task.run, ready, seconds) for machine, seconds in task.seconds.items()
            )
            ready = min((fit[1] for fit in fits if fit), default=deadline + 1)
        return ready <= deadline

    def _delays(self, step: Placed, late: int) -> Iterator[Delay]:
        """The step waits for a shift, then for its turn, then for room, then by choice; and it may pause."""
        hours, run = self.hours[step.machine], step.task.run
        ready = min(step.start, max(step.ready, self.since))
        opening = hours.first_fit(run, ready, 1)
        opens = min(step.start, opening[0]) if opening else step.start
        ahead = self.ahead.get(step)
        turn = min(step.start, max(opens, ahead.end)) if ahead else opens
        fit = hours.first_fit(run, turn, duration(step.operation.work))
        room = min(step.start, fit[0]) if fit else step.start
        chosen = min(step.start, max(room, self.now))
        yield from self._stoppage(step, ready, opens)
        if ahead:
            yield from self._queueing(step, ahead, opens, turn)
        yield from self._stoppage(step, turn, room)
        yield ("has already waited", f"for {step.machine}"), chosen - room
        if chosen < step.start:
            yield ("waits", self._why_chosen(step, chosen, late)), step.start - chosen
        for (_, paused), (resumed, _) in pairwise(step.operation.work):
            yield from self._stoppage(step, paused, resumed)
        if not step.task.started:
            yield ("needs", f"to set {step.machine} up"), step.changeover
            yield ("needs", f"of reheating before {step.task.step}"), step.reheat

    def _queueing(self, step: Placed, ahead: Placed, start: int, end: int) -> Iterator[Delay]:
        outages = list(self._outages(step, start, end))
        yield from outages
        busy = f"for {step.machine}, behind other orders, the last being {ahead.order.name}"
        earlier = self.ahead.get(ahead)
        if earlier is None or earlier.end <= start:
            busy = f"for {step.machine}, taken by {ahead.order.name} until {self._clock(ahead.end)}"
        yield ("waits", busy), end - start - sum(seconds for _, seconds in outages)

    def _stoppage(self, step: Placed, start: int, end: int) -> Iterator[Delay]:
        """Open time in here was too short for the work, so it goes with what cut it short."""
        if start >= end:
            return
        hours, outages = self.hours[step.machine], list(self._outages(step, start, end))
        closed = end - start - sum(seconds for _, seconds in outages)
        if outages:
            too_short = duration(within(hours.starts(step.task.run), start, end))
            yield from (*outages, (outages[0][0], too_short))
            closed -= too_short
        if self.plant.calendar(step.machine):
            yield CLOSED, closed
        else:
            yield ("was stopped for", f"on {step.machine}"), closed

    def _outages(self, step: Placed, start: int, end: int) -> Iterator[Delay]:
        """Downtime outside the shifts holds up only unattended work."""
        hours = self.hours[step.machine]
        for since, until in within(hours.down, start, end):
            if step.task.run == "unattended" or within(hours.shifts, since, until):
                repaired = hours.down[bisect_left(hours.down, until, key=lambda span: span[1])][1]
                verb = "waits" if repaired > self.now else "waited"
                yield (verb, f"for {step.machine}, down until {self._clock(repaired)}"), until - since

    def _why_chosen(self, step: Placed, possible: int, late: int) -> str:
        task = step.task
        if task.pinned_start is not None and task.pinned_start > possible:
            return f"because {task.step} is pinned to {self._clock(task.pinned_start)}"
        if task.frozen and task.current and task.current.start == step.start:
            return f"because {task.step} is frozen at {self._clock(step.start)}"
        if (saving := self._saving(step, possible)) > 0.005:
            pays = saving > step.order.late_cost * min(late, step.start - possible) / HOUR
            return f"for cheaper power on {step.machine}" + ", which saves more than being late costs" * pays
        if step.after and step.after.task.at_once:
            return f"so that {step.after.task.step} can follow {task.step} at once"
        if task.settled and task.settled.start == step.start:
            return f"to keep {task.step} where it was planned before"
        return f"before {task.step}, although {step.machine} is free"

    def _saving(self, step: Placed, possible: int) -> float:
        """What the step's own power would have cost more, had it started at `possible`."""
        hours, work, prices = self.hours[step.machine], step.operation.work, self.floor.prices
        fit = hours.first_fit(step.task.run, possible, duration(work))
        if fit is None:
            return 0.0
        early = within(hours.open, *fit) if step.task.run == "pausable" else [fit]
        per_kw = sum(prices.per_kw(*span) for span in early) - sum(prices.per_kw(*span) for span in work)
        return self.plant.objective.energy * self.floor.kw(step) * per_kw

    def _clock(self, moment: int) -> str:
        """The time alone for today, with its weekday within the week ahead, and otherwise with its date."""
        then, today = (datetime.fromtimestamp(t, self.plant.zone) for t in (moment, self.now))
        days = (then.date() - today.date()).days
        day = "" if days == 0 else f"{WEEKDAYS[then.weekday()]} " if 0 < days < 7 else f"{then:%Y-%m-%d} "
        return f"{day}{then:%H:%M}"


def _length(seconds: int) -> str:
    if seconds < 60:
        return f"{seconds} s"
    if seconds < HOUR:
        return f"{round(seconds / 60)} min"
    return f"{round(seconds / HOUR, 1 if seconds < 10 * HOUR else None):g} h"
