"""Why an order is late or rejected, in a planner's words: a Verdict in, a sentence for each such order out.

For a late order, the chain of operations that decides its end is followed back, through other orders too. Each
working second on it is put down to one cause, and the largest is named. So an order that stands in front of the laser
only because welding could not take it any sooner is said to wait for welding. But what would make it
late even with the plant to itself comes first: an outage, a late component, or its shifts.
"""

from operator import attrgetter

from ..plan import Span
from ..problem import Order, Task
from ..timeline import DAY, FOREVER
from ..verifier import Verdict
from ..verifier.floor import Placed
from ..wording import clock, due_clock, length
from .alone import MOST_LINKS, Alone, Block, last_end
from .causes import DISRUPTIONS, LINKED, UNRELEASED, Cause
from .chain import Chains, Finding
from .delays import Delays
from .openings import Openings

LOOK_BACK = 366 * DAY
NOT_YET = "the reason follows with the settled plan"


def reasons(verdict: Verdict, most: int | None = None) -> dict[str, str]:
    """For each order that ends after its promise or its deadline, and each that is rejected.

    Of more than `most` late orders, only the latest are looked into.
    """
    floor = verdict.floor
    targets = ((o, end, promise if end > promise else o.deadline) for o, end, promise in floor.deliveries)
    late = [(order, target) for order, end, target in targets if target is not None and end > target]
    if not late and not floor.rejected:
        return {}
    inquiry = Inquiry(verdict)
    late.sort(key=lambda pair: pair[1] - floor.ends[pair[0].name])
    why_late = {order.name: NOT_YET for order, _ in late}
    why_late |= {order.name: inquiry.why_late(order, target) for order, target in late[:most]}
    return why_late | {order.name: inquiry.why_rejected(order) for order in floor.rejected}


class Inquiry:
    def __init__(self, verdict: Verdict) -> None:
        self.floor = floor = verdict.floor
        self.problem, self.now = floor.problem, floor.now
        self.since = max(self.now - LOOK_BACK, min(self.now, *(order.release for order in floor.problem.orders)))
        period = self.since, max([floor.last_end, *(order.deadline or self.now for order in floor.rejected)]) + DAY
        self.openings = Openings(verdict, period)
        self.alone = Alone(self.openings, self.since)
        self.chains = Chains(Delays(verdict, self.alone))

    def why_late(self, order: Order, target: int, links: int = 0) -> str:
        """`links` counts the orders in the sentence so far, each of which waits for the next."""
        is_undated = (order.promise_until, order.deadline, order.late_cost) == (None, None, 0)
        if is_undated and target == order.release and not links:
            return "has no due date and costs nothing when late, so it was promised for its release"
        last = max(self.floor.routes[order.name], key=attrgetter("end"))
        alone = self.alone.in_shifts(order)
        end_alone = last_end(alone)
        finding = self.chains.main_cause(last, {step: start for step, (start, _) in alone.items()}, target)
        block = self._decisive_block(last, target)
        if block and not (finding and _says_as_much(finding, block)):
            return ", which ".join(cause.told(self.problem, seconds) for cause, seconds in block.delays)
        if not (finding and finding.cause.words in DISRUPTIONS) and (closed := self._shifts_ahead(last, target)):
            return closed
        bound_to_be = self.openings.working_time(last, target, end_alone)
        if finding and (block or self.openings.working_time(last, end_alone, last.end) >= bound_to_be):
            return self._told(finding, order, target, links)
        return self._late_by_itself(last, target, end_alone, is_awaited=links > 0)

    def why_rejected(self, order: Order) -> str:
        earnings = f"{order.revenue:,.2f} {self.problem.plant.currency}".strip()
        rejected = (link.order for task in order.tasks for link in task.links if link.ended is None)
        if awaited := next((name for name in rejected if name not in self.floor.ends), None):
            return f"is rejected together with {awaited}, which it waits for"
        if order.deadline is None:
            return f"would cost more than the {earnings} it earns"
        deadline = due_clock(self.problem, order.deadline)
        if self._earliest_end(order) > order.deadline:
            return f"cannot end by its deadline, {deadline}, even with the machines to itself"
        return f"no place was found that ends by its deadline, {deadline}, and costs less than the {earnings} it earns"

    def _decisive_block(self, last: Placed, target: int) -> Block | None:
        """One that makes up more of the lateness than the order's own work does, and than all queues do."""
        end, free_end, block = self.alone.bound(last.order)
        if not block or end <= max(target, free_end):
            return None
        own, blocked, queued = (
            self.openings.working_time(last, *span)
            for span in ((target, free_end), (max(target, free_end), end), (end, last.end))
        )
        return block if blocked >= max(own, queued) and block.seconds else None

    def _shifts_ahead(self, last: Placed, target: int) -> str | None:
        """If the shifts that are left make up most of the lateness."""
        end = self.alone.bound(last.order).free_end
        return self.alone.short_of_shifts(last.order, target, self.now) if end - target > last.end - end else None

    def _late_by_itself(self, last: Placed, target: int, end_alone: int, is_awaited: bool) -> str:
        order, end_if_open = last.order, self.alone.if_always_open(last.order)
        if end_if_open <= target:
            closed = (self.alone.short_of_shifts(order, target, since) for since in (self.now, self.since))
            return next(filter(None, closed), None) or f"was stopped for {length(abs(last.end - end_alone))}"
        work = end_if_open - max(order.release, self.since)
        if is_awaited:
            words = UNRELEASED if order.release > self.now else "has {length} of work to do"
            return Cause(words, moment=order.release).told(self.problem, work)
        released = f"released {clock(self.problem, order.release)}"
        if order.release >= target:
            return f"{released}, but already due {due_clock(self.problem, target)}"
        return f"{released}, too late for its {length(work)} of work"

    def _told(self, finding: Finding, order: Order, target: int, links: int) -> str:
        """An order that it waits for is asked in turn, as if that were late by just as much."""
        words = self.chains.told(finding)
        if finding.cause.words != LINKED or finding.ahead or links >= MOST_LINKS:
            return words
        awaited = self.floor.routes[finding.cause.order][0].order
        due = self.floor.ends[awaited.name] - (self.floor.ends[order.name] - target)
        return f"{words}, which {self.why_late(awaited, due, links + 1)}"

    def _earliest_end(self, order: Order) -> int:
        """On any of its machines. A step with a transfer lot is taken to start with the step before."""
        spans: list[Span] = []
        for task, before in zip(order.tasks, order.predecessors(), strict=True):
            handovers = [spans[i][task.transfer is None] + task.wait for i in before]
            start, end = self._first_fit(task, max([self.now, order.release, *handovers])) or (FOREVER, FOREVER)
            spans.append((start, max([end, *(spans[i][1] + task.wait for i in before)])))
        return max(end for _, end in spans)

    def _first_fit(self, task: Task, ready: int) -> Span | None:
        hours = self.openings.machines
        fits = (hours[machine].first_fit(task.run, ready, seconds) for machine, seconds in task.seconds.items())
        return min(filter(None, fits), key=lambda span: span[1], default=None)


def _says_as_much(finding: Finding, block: Block) -> bool:
    """The chain also knows the hours that a block took before now."""
    cause, seconds = block.delays[0]
    return len(block.delays) == 1 and not finding.ahead and finding.cause == cause and finding.seconds >= seconds
