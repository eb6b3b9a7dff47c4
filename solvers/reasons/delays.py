"""What holds up one operation, and which other operation its start hangs on. All times are working time."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from ..plan import Span
from ..problem import Order
from ..timeline import HOUR, TOLERANCE, duration, subtract, union, within
from ..verifier import Verdict
from ..verifier.floor import Placed
from ..verifier.sharing import pauses
from .alone import Alone
from .causes import AWAY, IN_USE, LINKED, OFF_SHIFT, OVERLOADED, PINNED, UNRELEASED, Cause, Delay


class Hold(NamedTuple):
    """The operation that another waits for, `until` when, and the delay that its work makes."""

    step: Placed
    until: int
    delay: Delay
    is_route: bool = False


class Delays:
    """Nothing before `since` is looked at."""

    def __init__(self, verdict: Verdict, alone: Alone) -> None:
        self.floor, self.usage, self.site = verdict.floor, verdict.usage, verdict.site
        self.plant, self.now, self.hours, self.since = (
            verdict.floor.plant,
            verdict.floor.now,
            alone.openings.machines,
            alone.since,
        )
        self.alone, self.openings, self.working_time = alone, alone.openings, alone.openings.working_time
        queues = self.floor.queues.values()
        self.ahead = {
            member: first for queue in queues for first, second in pairwise(queue) for member in second.members
        }
        self._parents: dict[str, list[Order]] = {}
        for step in self.floor.steps:
            for link in step.task.links:
                self._parents.setdefault(link.order, []).append(step.order)
        self._groups = self.plant.groups
        self._freed = {(name, use.end): use for name, usage in self.usage.items() for use in usage.bookings}

    def of(self, step: Placed, until: int, late: int | None = None) -> tuple[Hold | None, list[Delay]]:
        """What decides how far `step` is at `until`, and the delays after that. `late` is by how much its order is."""
        hold = self._hold_on_route(step)
        if step.machine not in self.hours:
            return hold, []
        if (lot := step.last_lot) and lot[0] < min(lot[1], until):
            feeder = max(step.before, key=attrgetter("end"))
            return Hold(feeder, feeder.end, self._work_of(feeder), is_route=True), []
        turn = max(step.ready, self.since)
        if (ahead := self.ahead.get(step)) and turn <= ahead.end and self.since < ahead.end:
            turn, hold = ahead.end, Hold(ahead, min(ahead.end, step.start), self._work_of(ahead))
        if turn < step.start and (other := self._hold_on_a_follower(step) or self._hold_on_a_resource(step, turn)):
            turn, hold = other.until, other
        return hold, [*self._waits(step, turn, late), *self._pauses(step, until)]

    def _bound_to(self, step: Placed) -> list[Placed]:
        """The steps that must follow it at once, or within their max_wait."""
        route = self.floor.routes[step.order.name]
        return [s for s in route if step in s.before and (s.task.at_once or s.task.max_wait is not None)]

    def _hold_on_a_follower(self, step: Placed) -> Hold | None:
        """The queue of a step that must follow soon, if it could not wait for that queue at its own machine."""
        for later in self._bound_to(step):
            ahead = self.ahead.get(later)
            is_tight = later.start >= step.end + (later.task.max_wait or 0)
            if is_tight and ahead and step.start < ahead.end and self._room(later, ahead.end) == later.start:
                return Hold(ahead, step.start, self._work_of(ahead))
        return None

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

    def _open(self, step: Placed, start: int, end: int) -> list[Span]:
        """Its working hours, less its outages."""
        return within(self.openings.of(step).real.hours.starts(step.task.run), start, end)

    def _shortages(self, step: Placed, wanted: Mapping[str, float], start: int, end: int) -> list[tuple[Span, str]]:
        hours = self._open(step, max(start, self.now), end) if wanted else []
        spare = ((name, self.usage[name].spare, amount) for name, amount in wanted.items())
        return [(span, name) for name, level, n in spare for stretch in hours for span in level.below(n, *stretch)]

    def _last_shortage(self, step: Placed, turn: int) -> tuple[int, str] | None:
        """When the last shortage before its start ends, and of what."""
        wanted = self._wanted(step)
        for stretch in reversed(self._open(step, turn, step.start) if wanted else ()):
            if found := self._shortages(step, wanted, *stretch):
                return max((end, name) for (_, end), name in found)
        return None

    def _hold_on_a_resource(self, step: Placed, turn: int) -> Hold | None:
        shortage = self._last_shortage(step, turn)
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
        short = self._shortages(step, self._wanted(step), possible, step.start)
        free = subtract(self._open(step, possible, step.start), union(span for span, _ in short))
        # A gap that is too short for its setup, or for work that cannot pause, goes with the shortage that ends it.
        least = step.setup if step.task.run == "pausable" else duration(step.operation.work)
        cut_by = {start: self._lack(name, end) for (start, end), name in short}
        yield from ((cut_by[end], end - start) for start, end in free if end in cut_by and end - start < least)
        chosen = [(start, end) for start, end in free if end not in cut_by or end - start >= least]
        if chosen:
            yield self._why_chosen(step, chosen[0][0], late), duration(chosen)
        for (start, end), name in short:
            # The nights that pass after it could have started are no fault of the crew's.
            if (lack := self._lack(name, end)).words != OFF_SHIFT or not chosen or start < chosen[0][0]:
                yield lack, end - start
        yield from self._outages(step, possible, step.start)

    def _pauses(self, step: Placed, until: int) -> Iterator[Delay]:
        for (_, paused), (resumed, _) in pairwise(step.operation.work):
            yield from self._outages(step, paused, min(resumed, until))
        if len(step.operation.work) > 1 and self.usage:
            for (paused, resumed), needs in pauses(self.floor, step):
                for (start, end), name in self._shortages(step, needs, paused, min(resumed, until)):
                    yield self._lack(name, end), end - start

    def _room(self, step: Placed, since: int) -> int:
        """Its first possible start from `since`, and no later than its planned one."""
        fit = self.openings.of(step).real.hours.first_fit(step.task.run, since, duration(step.operation.work))
        return min(step.start, fit[0]) if fit else step.start

    def _stoppage(self, step: Placed, start: int, end: int) -> list[Delay]:
        """Open time in here was too short for the work, so it goes with what cut it short."""
        delays = self._outages(step, start, end)
        cause = delays[0][0] if delays else Cause("waits {length} because {name} must fit one shift", step.task.step)
        return [*delays, (cause, duration(self._open(step, start, end)))]

    def _outages(self, step: Placed, start: int, end: int) -> list[Delay]:
        outages = self.openings.of(step).outages
        return list(self.openings.lost(step, outages, start, end)) if outages and start < end else []

    def _why_chosen(self, step: Placed, possible: int, late: int | None) -> Cause:
        task = step.task
        if task.pinned_start is not None and task.pinned_start > possible:
            return Cause(PINNED, task.step, moment=task.pinned_start)
        if task.frozen and task.current and task.current.start == step.start:
            return Cause("waits {length} because {name} is frozen at {time}", task.step, moment=step.start)
        if blocked := self._blocked_later(step, possible):
            return blocked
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
        if followers := self._bound_to(step):
            return Cause("waits {length} so that {name} can follow within its max_wait", followers[0].task.step)
        if task.settled and task.settled.start == step.start:
            return Cause("waits {length} to keep {name} where it was planned before", task.step)
        return Cause("waits {length} although {name} is free", step.machine)

    def _blocked_later(self, step: Placed, possible: int) -> Cause | None:
        """What blocks a later step of its order, or an order that waits for it: there is no hurry then."""
        own = self.alone.bound(step.order).block
        blocks = [own] if own and _leads_to(step, own.step) else []
        blocks += filter(None, (self.alone.bound(parent).block for parent in self._parents.get(step.order.name, ())))
        for block in blocks:
            if block.until > possible and block.delays[0][0].order != step.order.name:
                return next(cause for cause, _ in reversed(block.delays) if cause.words != UNRELEASED)
        return None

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


def _leads_to(step: Placed, later: Placed) -> bool:
    found, pending = set(), list(later.before)
    while pending:
        if (earlier := pending.pop()) not in found:
            found.add(earlier)
            pending += earlier.before
    return step in found
