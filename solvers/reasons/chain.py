"""The chain of operations that decides when an order ends, and the largest delay along it."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate
from operator import attrgetter
from typing import NamedTuple

from ..plan import Span
from ..problem import Order
from ..timeline import END, duration, union
from ..verifier.floor import Placed
from ..wording import length
from .causes import DISRUPTIONS, IN_USE, LINKED, OVERLOADED, TAKEN, TOO_TIGHT, Cause, Delay
from .delays import Delays, Hold

# A step on a chain, and until when it is: of one that hands over early, later delays hold up nothing.
Link = tuple[Placed, int]


class Finding(NamedTuple):
    """`ahead` is set if the cause holds up other work first: where the order then waits for that, and how long."""

    cause: Cause
    seconds: int
    ahead: tuple[str, int] | None = None


class Chains:
    def __init__(self, delays: Delays) -> None:
        self.delays, self.floor = delays, delays.floor
        self._totals: dict[Link, dict[Cause, int]] = {}
        self._work: dict[str, tuple[list[Span], list[int]]] = {}

    def main_cause(self, last: Placed, earliest: Mapping[str, int], target: int) -> Finding | None:
        """For the order that ends with `last`. `earliest` has the starts of its steps with the plant to itself."""
        findings = [finding for finding in self._findings(last, earliest, last.end - target) if finding.seconds > 0]
        late = self.delays.working_time(last, target, last.end)
        enough = [f for f in findings if f.cause.words in DISRUPTIONS and f.seconds >= late]
        main = max(enough or findings, key=attrgetter("seconds"), default=None)
        return self._or_bottleneck(main, last.order) if main and main.cause.words in (OVERLOADED, TAKEN) else main

    def _or_bottleneck(self, queue: Finding, order: Order) -> Finding:
        """A machine of its route that has more to do before it is done would hold it up even without this queue."""
        since = max(order.release, self.delays.since)
        steps = [step for step in self.floor.routes[order.name] if step.machine in self.floor.queues]
        loads = {step: self._worked(step.machine, step.end) - self._worked(step.machine, since) for step in steps}
        named = [load for step, load in loads.items() if queue.cause.name in (step.machine, self.delays.pool(step))]
        if not loads or max(loads.values()) <= max([queue.seconds, *named]):
            return queue
        busiest = max(loads, key=loads.__getitem__)
        own = duration(busiest.operation.work)
        if loads[busiest] > own:
            return Finding(Cause(OVERLOADED, self.delays.pool(busiest)), loads[busiest] - own)
        return Finding(Cause(TOO_TIGHT, busiest.machine, other=queue.seconds), own)

    def _worked(self, machine: str, until: int) -> int:
        if machine not in self._work:
            spans = union(stretch for step in self.floor.queues[machine] for stretch in step.operation.work)
            self._work[machine] = spans, [0, *accumulate(end - start for start, end in spans)]
        spans, totals = self._work[machine]
        done = bisect_right(spans, until, key=END)
        return totals[done] + (max(0, until - spans[done][0]) if done < len(spans) else 0)

    def told(self, finding: Finding) -> str:
        cause, seconds, ahead = finding
        problem = self.floor.problem
        words = cause.told(problem, seconds)
        return f"waits {length(ahead[1])} for {ahead[0]}, behind work that {words}" if ahead else words

    def _findings(self, step: Placed, earliest: Mapping[str, int], late: int) -> Iterator[Finding]:
        """The chain follows the order's own route, until a step of it waits for other work."""
        own: dict[Cause, int] = defaultdict(int)
        until = step.end
        while True:
            hold, delays = self.delays.of(step, until, late)
            for cause, seconds in delays:
                own[cause] += seconds
            own[Cause("needs {length} to set {name} up", step.machine)] += step.changeover
            own[Cause("needs {length} of reheating before {name}", step.task.step)] += step.reheat * (
                not step.task.started
            )
            if not (hold and hold.is_route):
                break
            step, until = _link(hold)
        if hold:
            waited = self.delays.working_time(step, max(earliest[step.task.step], self.delays.since), hold.until)
            for finding in self._behind(step, hold, waited):
                if finding.ahead:
                    yield finding
                else:
                    own[finding.cause] += finding.seconds
        yield from (Finding(cause, seconds) for cause, seconds in own.items())

    def _behind(self, step: Placed, hold: Hold, waited: int) -> Iterator[Finding]:
        """The whole wait goes to the largest cause on the rest of the chain. Disruptions on it are found too."""
        if hold.delay[0].words == LINKED:
            yield Finding(hold.delay[0], waited)
            return
        totals = _added({}, (hold.delay, *self._total(_link(hold)).items()))
        largest, place = max(totals, key=totals.__getitem__, default=None), hold.delay[0].name
        for cause, seconds in totals.items():
            if cause is not largest and cause.words not in DISRUPTIONS:
                continue
            if cause.words not in (OVERLOADED, IN_USE):
                is_here = cause.name in (place, step.machine) and cause.words in DISRUPTIONS
                yield Finding(cause, min(seconds, waited), None if is_here else (place, waited))
            elif cause.words == OVERLOADED and cause == hold.delay[0] and waited <= hold.delay[1]:
                yield Finding(Cause(TAKEN, hold.step.machine, hold.step.order.name, hold.step.end), waited)
            else:
                yield Finding(cause, waited)

    def _total(self, last: Link) -> dict[Cause, int]:
        """All the delays on the chain that leads to `last`, but for its own work."""
        path: dict[Link, list[Delay]] = {}
        link: Link | None = last
        while link and link not in self._totals and link not in path:
            hold, delays = self.delays.of(*link)
            path[link] = [*delays, hold.delay] if hold else delays
            link = _link(hold) if hold else None
        total = self._totals.get(link, {}) if link else {}
        for link, own in reversed(path.items()):
            total = self._totals[link] = _added(total, own)
        return self._totals[last]


def _added(total: dict[Cause, int], delays: Iterable[Delay]) -> dict[Cause, int]:
    total = total.copy()
    for cause, seconds in delays:
        if seconds:
            total[cause] = total.get(cause, 0) + seconds
    return total


def _link(hold: Hold) -> Link:
    return hold.step, min(hold.until, hold.step.end)
