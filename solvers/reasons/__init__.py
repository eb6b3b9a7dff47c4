"""Why an order is late or rejected, in a planner's words: a Verdict in, a sentence for each such order out.

For a late order, the chain of operations that decides its end is followed back, through other orders too. Each
working second on it is put down to one cause, and the largest is named. So an order that stands in front of the laser
only because welding could not take it any sooner is said to wait for welding.
"""

from collections.abc import Callable, Mapping
from operator import attrgetter

from ..plan import Span
from ..problem import Order, Task
from ..timeline import DAY, FOREVER, duration
from ..verifier import Verdict
from ..verifier.hours import Hours, machine_hours
from ..wording import clock, due_clock, length
from .causes import LINKED
from .chain import Chains, Finding
from .delays import Delays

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
        self.hours = machine_hours(floor.problem, period)
        self.never_down = {name: Hours(period, h.shifts, h.overtime, ()) for name, h in self.hours.items()}
        self.delays = Delays(verdict, self.hours, self.since)
        self.chains = Chains(self.delays)

    def why_late(self, order: Order, target: int) -> str:
        if (order.promise_until, order.deadline, order.late_cost) == (None, None, 0) and target == order.release:
            return "has no due date and costs nothing when late, so it was promised for its release"
        last = max(self.floor.routes[order.name], key=attrgetter("end"))
        alone = self._alone(order)
        end_alone = max(end for _, end in alone.values())
        bound_to_be = self.delays.working_time(last, target, end_alone)
        finding = self._main_cause(order, alone, target)
        if finding and self.delays.working_time(last, end_alone, last.end) >= bound_to_be:
            return self._told(finding, order, target)
        released = f"released {clock(self.problem, order.release)}"
        if order.release >= target:
            return f"{released}, but already due {due_clock(self.problem, target)}"
        end_if_open = max(end for _, end in self._alone(order, always_open=True).values())
        if end_if_open <= target and end_if_open < end_alone:
            return f"loses {length(end_alone - end_if_open)} to closed shifts"
        if end_if_open <= target:
            return f"was stopped for {length(last.end - end_alone)}"
        return f"{released}, too late for its {length(end_if_open - max(order.release, self.since))} of work"

    def why_rejected(self, order: Order) -> str:
        earnings = f"{order.revenue:,.2f} {self.problem.plant.currency}".strip()
        rejected = (link.order for task in order.tasks for link in task.links if link.ended is None)
        if awaited := next((name for name in rejected if name not in self.floor.ends), None):
            return f"is rejected together with {awaited}, which it waits for"
        if order.deadline is None:
            return f"would cost more than the {earnings} it earns"
        deadline = due_clock(self.problem, order.deadline)
        spans = _earliest(order, max(self.now, order.release), self._first_fit)
        if max(end for _, end in spans.values()) > order.deadline:
            return f"cannot end by its deadline, {deadline}, even with the machines to itself"
        return f"no place was found that ends by its deadline, {deadline}, and costs less than the {earnings} it earns"

    def _main_cause(self, order: Order, alone: Mapping[str, Span], target: int) -> Finding | None:
        last = max(self.floor.routes[order.name], key=attrgetter("end"))
        return self.chains.main_cause(last, {step: start for step, (start, _) in alone.items()}, target)

    def _told(self, finding: Finding, order: Order, target: int) -> str:
        """An order that it waits for is asked in turn, as if that were late by just as much."""
        words = self.chains.told(finding)
        if finding.cause.words != LINKED:
            return words
        awaited = self.floor.routes[finding.cause.order][0].order
        due = self.floor.ends[awaited.name] - (self.floor.ends[order.name] - target)
        further = self._main_cause(awaited, self._alone(awaited), due)
        return f"{words}, which {self.chains.told(further)}" if further else words

    def _alone(self, order: Order, always_open: bool = False) -> dict[str, Span]:
        """Its steps on their planned machines, with nothing in the way but closed shifts."""
        placed = {step.task.step: step for step in self.floor.routes[order.name]}

        def fit(task: Task, ready: int) -> Span | None:
            step = placed[task.step]
            seconds = duration(step.operation.work) if task.started else task.work(step.machine)
            hours = None if always_open else self.never_down.get(step.machine)
            return (hours and hours.first_fit(task.run, ready, seconds)) or (ready, ready + seconds)

        return _earliest(order, max(order.release, self.since), fit)

    def _first_fit(self, task: Task, ready: int) -> Span | None:
        fits = (self.hours[machine].first_fit(task.run, ready, seconds) for machine, seconds in task.seconds.items())
        return min(filter(None, fits), key=lambda span: span[1], default=None)


def _earliest(order: Order, release: int, fit: Callable[[Task, int], Span | None]) -> dict[str, Span]:
    """No later than each step could really start and end: one with a transfer lot starts with the step before."""
    spans: list[Span] = []
    for task, before in zip(order.tasks, order.predecessors(), strict=True):
        handovers = [spans[i][task.transfer is None] + task.wait for i in before]
        start, end = fit(task, max([release, *handovers])) or (FOREVER, FOREVER)
        spans.append((start, max([end, *(spans[i][1] + task.wait for i in before)])))
    return {task.step: span for task, span in zip(order.tasks, spans, strict=True)}
