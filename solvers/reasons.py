"""Why an order is late or rejected, in a planner's words.

Each second that a late order does not work is put down to one cause, and the largest cause is named.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from .problem import Order
from .timeline import DAY, HOUR, duration, within
from .verifier import Verdict
from .verifier.floor import Floor, Placed
from .verifier.hours import machine_hours
from .wording import clock, length

LOOK_BACK = 366 * DAY


class Cause(NamedTuple):
    """`words` is filled in with the other fields and the length of the delay; only the largest cause ever is."""

    words: str
    name: str = ""
    order: str = ""
    moment: int = 0


CLOSED = Cause("loses {length} to closed shifts")
Delay = tuple[Cause, int]


def reasons(verdict: Verdict) -> dict[str, str]:
    """For each order that ends after its promise or its deadline, and each that is rejected."""
    floor = verdict.floor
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
        delays: dict[Cause, int] = defaultdict(int)
        work = 0
        for step in route:
            work += duration(step.operation.work) if step.task.started else step.task.seconds[step.machine]
            for cause, seconds in self._delays(step, route[-1].end - target):
                delays[cause] += seconds
        cause, longest = max(delays.items(), key=itemgetter(1), default=(CLOSED, 0))
        if longest > max(0, order.release + work - target):
            clock = self._clock(cause.moment) if cause.moment else ""
            return cause.words.format(length=length(longest), name=cause.name, order=cause.order, time=clock)
        if order.release >= target:
            return f"released {self._clock(order.release)}, but already due {self._clock(target)}"
        return f"released {self._clock(order.release)}, too late for its {length(work)} of work"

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
        if step.ready < step.start:
            yield from self._waits(step, late)
        for (_, paused), (resumed, _) in pairwise(step.operation.work):
            yield from self._stoppage(step, paused, resumed)
        if step.changeover:
            yield Cause("needs {length} to set {name} up", step.machine), step.changeover
        if step.reheat and not step.task.started:
            yield Cause("needs {length} of reheating before {name}", step.task.step), step.reheat

    def _waits(self, step: Placed, late: int) -> Iterator[Delay]:
        """A step waits for a shift, for its turn, for room, for the present, for room again, and then by choice."""
        hours, run, start = self.hours[step.machine], step.task.run, step.start
        ready = max(step.ready, self.since)
        turn = opens = min(start, hours.next_start(run, ready) or start)
        if ready < opens:
            yield from self._stoppage(step, ready, opens)
        if (ahead := self.ahead.get(step)) and opens < ahead.end:
            turn = min(start, ahead.end)
            yield from self._queueing(step, ahead, opens, turn)
        if turn == start:
            return
        room = self._room(step, turn)
        waited = min(start, max(room, self.now))
        chosen = self._room(step, waited)
        yield from self._stoppage(step, turn, room)
        yield Cause("has already waited {length} for {name}", step.machine), waited - room
        yield from self._stoppage(step, waited, chosen)
        if chosen < start:
            yield self._why_chosen(step, chosen, late), start - chosen

    def _room(self, step: Placed, since: int) -> int:
        """Its first possible start from `since`, and no later than its planned one."""
        fit = self.hours[step.machine].first_fit(step.task.run, since, duration(step.operation.work))
        return min(step.start, fit[0]) if fit else step.start

    def _queueing(self, step: Placed, ahead: Placed, start: int, end: int) -> list[Delay]:
        outages, earlier = self._outages(step, start, end), self.ahead.get(ahead)
        several = earlier and earlier.end > start
        words = "behind other orders, the last being {order}" if several else "taken by {order} until {time}"
        busy = Cause("waits {length} for {name}, " + words, step.machine, ahead.order.name, ahead.end)
        return [*outages, (busy, end - start - sum(seconds for _, seconds in outages))]

    def _stoppage(self, step: Placed, start: int, end: int) -> list[Delay]:
        """Open time in here was too short for the work, so it goes with what cut it short."""
        rest = end - start
        if delays := self._outages(step, start, end):
            too_short = duration(within(self.hours[step.machine].starts(step.task.run), start, end))
            delays.append((delays[0][0], too_short))
            rest -= sum(seconds for _, seconds in delays)
        has_shifts = self.plant.machines[step.machine].calendar
        return [*delays, (CLOSED if has_shifts else Cause("was stopped for {length} on {name}", step.machine), rest)]

    def _outages(self, step: Placed, start: int, end: int) -> list[Delay]:
        """Downtime outside the shifts holds up only unattended work."""
        hours, delays = self.hours[step.machine], []
        for since, until in within(hours.down, start, end) if hours.down else ():
            if step.task.run == "unattended" or within(hours.shifts, since, until):
                repaired = hours.down[bisect_left(hours.down, until, key=itemgetter(1))][1]
                words = ("waits" if repaired > self.now else "waited") + " {length} for {name}, down until {time}"
                delays.append((Cause(words, step.machine, moment=repaired), until - since))
        return delays

    def _why_chosen(self, step: Placed, possible: int, late: int) -> Cause:
        task = step.task
        if task.pinned_start is not None and task.pinned_start > possible:
            return Cause("waits {length} because {name} is pinned to {time}", task.step, moment=task.pinned_start)
        if task.frozen and task.current and task.current.start == step.start:
            return Cause("waits {length} because {name} is frozen at {time}", task.step, moment=step.start)
        if (saving := self._saving(step, possible)) > 0.005:
            pays = saving > step.order.late_cost * min(late, step.start - possible) / HOUR
            claim = ", which saves more than being late costs" if pays else ""
            return Cause("waits {length} for cheaper power on {name}" + claim, step.machine)
        if followers := self.floor.followers(step):
            return Cause("waits {length} so that {name} can follow at once", followers[0].task.step)
        if task.settled and task.settled.start == step.start:
            return Cause("waits {length} to keep {name} where it was planned before", task.step)
        return Cause("waits {length} although {name} is free", step.machine)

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
        return clock(self.floor.problem, moment)
