"""What holds up one operation, and which other operation its start hangs on. All times are working time."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from itertools import pairwise
from operator import attrgetter, itemgetter
from typing import NamedTuple

from ..plan import Span
from ..timeline import HOUR, TOLERANCE, duration, within
from ..verifier import Verdict
from ..verifier.floor import Placed
from ..verifier.hours import Hours
from ..verifier.sharing import pauses
from .causes import AWAY, DOWN, IN_USE, LINKED, OFF_SHIFT, OVERLOADED, WAS_DOWN, Cause, Delay


class Hold(NamedTuple):
    """The operation that another waits for, `until` when, and the delay that its work makes."""

    step: Placed
    until: int
    delay: Delay
    is_route: bool = False


class Delays:
    """Nothing before `since` is looked at."""

    def __init__(self, verdict: Verdict, hours: Mapping[str, Hours], since: int) -> None:
        self.floor, self.usage, self.site = verdict.floor, verdict.usage, verdict.site
        self.plant, self.now, self.hours, self.since = verdict.floor.plant, verdict.floor.now, hours, since
        queues = self.floor.queues.values()
        self.ahead = {
            member: first for queue in queues for first, second in pairwise(queue) for member in second.members
        }
        self._groups = self.plant.groups
        self._freed = {(name, use.end): use for name, usage in self.usage.items() for use in usage.bookings}

    def working_time(self, step: Placed, start: int, end: int) -> int:
        """Of the step's machine, whether or not it is down."""
        if step.task.run == "unattended" or step.machine not in self.hours:
            return max(0, end - start)
        return duration(within(self.hours[step.machine].shifts, start, end))

    def of(self, step: Placed, late: int | None = None) -> tuple[Hold | None, list[Delay]]:
        """What decides the end of `step`, and the delays after that. `late` is by how much its order is."""
        hold = self._hold_on_route(step)
        if step.machine not in self.hours:
            return hold, []
        if (lot := step.last_lot) and lot[0] < lot[1]:
            feeder = max(step.before, key=attrgetter("end"))
            return Hold(feeder, feeder.end, self._work_of(feeder), is_route=True), []
        turn = max(step.ready, self.since)
        if (ahead := self.ahead.get(step)) and turn <= ahead.end and self.since < ahead.end:
            turn, hold = ahead.end, Hold(ahead, min(ahead.end, step.start), self._work_of(ahead))
        if turn < step.start and (crew := self._hold_on_a_resource(step, turn)):
            turn, hold = crew.until, crew
        return hold, [*self._waits(step, turn, late), *self._pauses(step)]

    def _hold_on_route(self, step: Placed) -> Hold | None:
        if step.handover is None or step.handover + step.task.wait <= step.order.release:
            return None
        for link in step.task.links:
            if self.floor.ends.get(link.order) == step.handover:
                last = max(self.floor.routes[link.order], key=attrgetter("end"))
                return Hold(last, last.end, (Cause(LINKED, order=link.order), 0))
        earlier = next((earlier for earlier in step.before if earlier.hands_over(step.task) == step.handover), None)
        return Hold(earlier, step.handover, self._work_of(earlier), is_route=True) if earlier else None

    def pool(self, step: Placed) -> str:
        """Its machine, or that machine's group if the step could run on several of the group."""
        if not self._groups:
            return step.machine
        groups = ((group, names) for group, names in self._groups.items() if step.machine in names)
        return next((group for group, names in groups if len(step.task.seconds.keys() & names) > 1), step.machine)

    def _work_of(self, step: Placed) -> Delay:
        return Cause(OVERLOADED, self.pool(step)), duration(step.operation.work)

    def _wanted(self, step: Placed) -> dict[str, float]:
        """What must be there for it to start."""
        needs = self.floor.needs(step)
        wanted = dict(needs.setup if step.setup else needs.run)
        if step.task.run != "pausable":
            wanted = {**needs.run, **wanted}
        return {**dict.fromkeys(step.task.holds, 1.0), **wanted}

    def _last_shortage(self, step: Placed, wanted: Mapping[str, float], span: Span) -> tuple[int, str] | None:
        """When the last shortage in the step's working hours within `span` ends, and of what."""
        hours = (
            within(self.hours[step.machine].starts(step.task.run), max(span[0], self.now), span[1]) if wanted else ()
        )
        for stretch in reversed(hours):
            ends = [
                (short[-1][1], name)
                for name, n in wanted.items()
                if (short := self.usage[name].spare.below(n, *stretch))
            ]
            if ends:
                return max(ends)
        return None

    def _hold_on_a_resource(self, step: Placed, turn: int) -> Hold | None:
        shortage = self._last_shortage(step, self._wanted(step), (turn, step.start))
        use = shortage and self._freed.get((shortage[1], shortage[0]))
        if not (shortage and use):
            return None
        seconds = self.working_time(use.step, use.start, use.end) if use.part == "hold" else use.end - use.start
        return Hold(use.step, use.end, (Cause(IN_USE, shortage[1]), seconds))

    def _lack(self, name: str, until: int) -> Cause:
        for start, end, change in self.floor.problem.count_changes.get(name, ()):
            if change < 0 and start < until <= end:
                return Cause(AWAY, name, moment=end)
        return Cause(IN_USE if self.usage[name].count.at(until - 1) else OFF_SHIFT, name)

    def _waits(self, step: Placed, turn: int, late: int | None) -> Iterator[Delay]:
        """From its turn, a step waits for room, for the present, for room again, for what it needs, and by choice."""
        if turn >= step.start:
            return
        room = self._room(step, turn)
        waited = min(step.start, max(room, self.now))
        possible = self._room(step, waited)
        yield from self._stoppage(step, turn, room)
        yield Cause("has already waited {length} for {name}", step.machine), self.working_time(step, room, waited)
        yield from self._stoppage(step, waited, possible)
        if shortage := self._last_shortage(step, self._wanted(step), (possible, step.start)):
            over = self._room(step, shortage[0])
            yield self._lack(shortage[1], shortage[0]), self.working_time(step, possible, over)
            possible = over
        if possible < step.start:
            yield self._why_chosen(step, possible, late), self.working_time(step, possible, step.start)

    def _pauses(self, step: Placed) -> Iterator[Delay]:
        for (_, paused), (resumed, _) in pairwise(step.operation.work):
            yield from self._outages(step, paused, resumed)
        if len(step.operation.work) > 1 and self.usage:
            for span, needs in pauses(self.floor, step):
                if shortage := self._last_shortage(step, needs, span):
                    yield self._lack(shortage[1], shortage[0]), span[1] - span[0]

    def _room(self, step: Placed, since: int) -> int:
        """Its first possible start from `since`, and no later than its planned one."""
        fit = self.hours[step.machine].first_fit(step.task.run, since, duration(step.operation.work))
        return min(step.start, fit[0]) if fit else step.start

    def _stoppage(self, step: Placed, start: int, end: int) -> list[Delay]:
        """Open time in here was too short for the work, so it goes with what cut it short."""
        delays = self._outages(step, start, end)
        too_short = duration(within(self.hours[step.machine].starts(step.task.run), start, end))
        cause = delays[0][0] if delays else Cause("waits {length} because {name} must fit one shift", step.task.step)
        return [*delays, (cause, too_short)]

    def _outages(self, step: Placed, start: int, end: int) -> list[Delay]:
        down, delays = self.hours[step.machine].down, []
        for since, until in within(down, start, end) if down else ():
            if seconds := self.working_time(step, since, until):
                repaired = down[bisect_left(down, until, key=itemgetter(1))][1]
                delays.append(
                    (Cause(DOWN if repaired > self.now else WAS_DOWN, step.machine, moment=repaired), seconds)
                )
        return delays

    def _why_chosen(self, step: Placed, possible: int, late: int | None) -> Cause:
        task = step.task
        if task.pinned_start is not None and task.pinned_start > possible:
            return Cause("waits {length} because {name} is pinned to {time}", task.step, moment=task.pinned_start)
        if task.frozen and task.current and task.current.start == step.start:
            return Cause("waits {length} because {name} is frozen at {time}", task.step, moment=step.start)
        if (last := max(step.members, key=attrgetter("ready"))).ready > possible:
            return Cause("waits {length} for {order} to join its load in {name}", step.machine, last.order.name)
        if limit := self._power_limit(step, possible):
            return limit
        if (saving := self._saving(step, possible)) > 0.005:
            pays = late is not None and saving > step.order.late_cost * min(late, step.start - possible) / HOUR
            claim = ", which saves more than being late costs" if pays else ""
            return Cause("waits {length} for cheaper power on {name}" + claim, step.machine)
        if followers := self.floor.followers(step):
            return Cause("waits {length} so that {name} can follow at once", followers[0].task.step)
        if task.settled and task.settled.start == step.start:
            return Cause("waits {length} to keep {name} where it was planned before", task.step)
        return Cause("waits {length} although {name} is free", step.machine)

    def _power_limit(self, step: Placed, possible: int) -> Cause | None:
        """The cap or a peak that the step would have passed, had it worked while it waits."""
        site, kw = self.site, self.floor.kw(step)
        if not (site and kw) or step.task.started:
            return None
        waiting = range(site.meter.index(possible), site.meter.index(step.start - 1) + 1)
        if any(site.kw[i] + kw > site.cap_kw[i] + TOLERANCE for i in waiting):
            return Cause("waits {length} for room under the power cap")
        for billing, peak in zip(site.billings, site.peaks, strict=True):
            charged = (i for i in waiting if any(i in hours for hours in billing.intervals))
            if self.plant.objective.energy and any(site.kw[i] + kw > max(peak.kw, peak.paid_kw) for i in charged):
                return Cause("waits {length} so as not to raise the peak that is charged for")
        return None

    def _saving(self, step: Placed, possible: int) -> float:
        """What the step's own power would have cost more, had it started at `possible`."""
        hours, work, prices = self.hours[step.machine], step.operation.work, self.floor.prices
        fit = hours.first_fit(step.task.run, possible, duration(work))
        if fit is None:
            return 0.0
        early = within(hours.open, *fit) if step.task.run == "pausable" else [fit]
        per_kw = sum(prices.per_kw(*span) for span in early) - sum(prices.per_kw(*span) for span in work)
        return self.plant.objective.energy * self.floor.kw(step) * per_kw
