"""An order with the plant to itself. What makes it late even then is the cause, wherever the search let it wait."""

from collections.abc import Callable, Mapping
from operator import itemgetter
from typing import NamedTuple

from ..plan import Span
from ..problem import Order, Task
from ..timeline import FOREVER, duration, subtract, union, within
from ..verifier.floor import Placed
from ..wording import clock, due_clock, length
from .causes import LINKED, PINNED, UNRELEASED, Cause, Delay
from .openings import Openings

# Of a longer line of orders that wait for each other, some are left out.
MOST_LINKS = 3


class Block(NamedTuple):
    """The order cannot go on with `step` before `until`. `delays` lead through awaited orders to the cause."""

    delays: tuple[Delay, ...]
    step: Placed
    until: int

    @property
    def seconds(self) -> int:
        return self.delays[-1][1]


class Bound(NamedTuple):
    """From now on: the earliest `end` of an order, the same with nothing blocked, and its longest block."""

    end: int
    free_end: int
    block: Block | None


class Alone:
    """Steps stay on their planned machines. Nothing before `since` is looked at."""

    def __init__(self, openings: Openings, since: int) -> None:
        self.openings, self.floor, self.since = openings, openings.floor, since
        self._bounds: dict[str, Bound] = {}
        self._in_shifts: dict[str, dict[str, Span]] = {}

    def in_shifts(self, order: Order) -> dict[str, Span]:
        """From its release, with nothing in the way but closed shifts."""
        if order.name not in self._in_shifts:
            self._in_shifts[order.name] = self._run(order, self._fit_in_shifts, self.since)
        return self._in_shifts[order.name]

    def _fit_in_shifts(self, step: Placed, ready: int) -> Span:
        return self.openings.of(step).usual.first_fit(step, ready, _work(step))

    def if_always_open(self, order: Order) -> int:
        return last_end(self._run(order, lambda step, ready: (ready, ready + _work(step)), self.since))

    def bound(self, order: Order) -> Bound:
        pending = [order]
        while order.name not in self._bounds:
            links = (link.order for task in pending[-1].tasks for link in task.links)
            if unknown := [name for name in links if name in self.floor.routes and name not in self._bounds]:
                pending.append(self.floor.routes[unknown[0]][0].order)
            else:
                done = pending.pop()
                self._bounds[done.name] = self._bound(done)
        return self._bounds[order.name]

    def short_of_shifts(self, order: Order, target: int, since: int) -> str | None:
        """Its work from `since` against its open hours, if more of those would have it on time."""
        problem, is_now = self.floor.problem, since == self.floor.now

        def always_open(step: Placed, ready: int) -> Span:
            left = duration(step.work_left) if is_now and step.task.started else _work(step)
            return ready, ready + left

        if last_end(self._run(order, always_open, since)) > target:
            return None
        work, closings = self._work_and_closings(order, since)
        if not (closings and work and work[-1][1] > target):
            return None
        words, name, (closes, _) = max(closings, key=lambda closing: min(closing[2][1], target) - closing[2][0])
        needed, there = (length(duration(within(work, since, end))) for end in (FOREVER, target))
        closed = words.format(name=name, time=clock(problem, closes))
        return f"needs {needed} of work by {due_clock(problem, target)}, but the shifts leave {there} for it: {closed}"

    def _work_and_closings(self, order: Order, since: int) -> tuple[list[Span], list[tuple[str, str, Span]]]:
        work: list[Span] = []
        closings: list[tuple[str, str, Span]] = []

        def fit(step: Placed, ready: int) -> Span:
            opening, run = self.openings.of(step), step.task.run
            started = _as_started(step) if since == self.floor.now else None
            start, end = started or opening.usual.first_fit(step, ready, _work(step))
            own = within(opening.usual.hours.open, start, end) if run == "pausable" else [(start, end)]
            work.extend(own)
            for gap in subtract([(max(since, start if started else ready), end)], own):
                if run != "unattended":
                    closed = subtract([gap], opening.usual.hours.shifts)
                    closings.extend(("{name} is closed from {time}", step.machine, span) for span in closed)
                for name, off in opening.off_shift.items():
                    closings.extend(("{name} are off shift from {time}", name, span) for span in within(off, *gap))
            return start, end

        self._run(order, fit, since)
        return union(work), closings

    def _bound(self, order: Order) -> Bound:
        now, blocks = self.floor.now, list[Block]()
        first = max(now, order.release)

        def awaited(step: Placed) -> list[tuple[Order, Bound]]:
            names = (link.order for link in step.task.links if link.order in self._bounds)
            return [(self.floor.routes[name][0].order, self._bounds[name]) for name in names]

        def free_fit(step: Placed, ready: int) -> Span:
            ends = (bound.free_end - max(0, other.release - first) for other, bound in awaited(step))
            ready = max([ready, *(end + step.task.wait for end in ends)])
            return _as_started(step) or self._fit_in_shifts(step, ready)

        def fit(step: Placed, ready: int) -> Span:
            if started := _as_started(step):
                return started
            opening, due = self.openings.of(step), free[step.task.step][0]
            if links := awaited(step):
                other, bound = max(links, key=lambda pair: pair[1].end)
                if bound.end + step.task.wait > ready:
                    ready = bound.end + step.task.wait
                    blocks.extend(self._block_by(other, bound, step, first))
            if (pin := step.task.pinned_start) and pin > ready:
                ready, pinned = pin, Cause(PINNED, step.task.step, moment=pin)
                blocks.append(Block(((pinned, self.openings.working_time(step, due, pin)),), step, pin))
            start, end = opening.real.first_fit(step, ready, _work(step))
            for outages, until in (opening.outages, end), (opening.setup_outages, start):
                lost = self.openings.lost(step, outages, due, until)
                blocks.extend(Block((delay,), step, delay[0].moment) for delay in lost if delay[0].moment > ready)
            return start, end

        is_untouched = first == max(self.since, order.release) and not any(t.started or t.links for t in order.tasks)
        free = self.in_shifts(order) if is_untouched else self._run(order, free_fit, now)
        end = last_end(
            self._run(order, fit, now) if any(map(self._may_be_blocked, self.floor.routes[order.name])) else free
        )
        return Bound(end, last_end(free), max(reversed(blocks), key=lambda block: block.seconds, default=None))

    def _may_be_blocked(self, step: Placed) -> bool:
        opening = self.openings.of(step)
        return bool(step.task.links or step.task.pinned_start or opening.real is not opening.usual)

    def _block_by(self, awaited: Order, bound: Bound, step: Placed, first: int) -> list[Block]:
        """What blocks an order that `step` waits for: its release, or a block of its own."""
        waits = Cause(LINKED, order=awaited.name), self.openings.working_time(step, first, bound.end)
        unreleased = Cause(UNRELEASED, moment=awaited.release), self.openings.working_time(step, first, awaited.release)
        lines: list[tuple[Delay, ...]] = [(unreleased,)] if unreleased[1] else []
        lines += [bound.block.delays[-MOST_LINKS:]] if bound.block else []
        return [Block((waits, *line), step, bound.end) for line in lines]

    def _run(self, order: Order, fit: Callable[[Placed, int], Span], since: int) -> dict[str, Span]:
        """No later than each step could really start and end."""
        spans: dict[str, Span] = {}
        for step in self.floor.routes[order.name]:
            task, ready, least_end = step.task, max(order.release, since), 0
            for earlier in step.before:
                start, end = spans[earlier.task.step]
                handover = end if task.transfer is None else start + _first_lot(earlier, task)
                ready, least_end = max(ready, handover + task.wait), max(least_end, end + task.wait)
            start, end = fit(step, ready)
            spans[task.step] = start, max(end, least_end)
        return spans


def _first_lot(step: Placed, to: Task) -> int:
    return max(0, _work(step) - step.task.time_of(to.quantity - (to.transfer or 0), step.machine))


def last_end(spans: Mapping[str, Span]) -> int:
    return max(map(itemgetter(1), spans.values()))


def _work(step: Placed) -> int:
    return duration(step.operation.work) if step.task.started else step.task.work(step.machine)


def _as_started(step: Placed) -> Span | None:
    return (step.start, step.end) if step.task.started else None
