"""Reports from the floor. Each is kept as a fact, and puts in doubt what was derived for the time it speaks of."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from ....config.names import folded
from ....config.rows import ProgressRow
from ....solvers.timeline import DAY, whole_seconds
from ..model import LOOK_BACK, OrderRecord, Progress, StateReport
from ..past import Course
from ..past.accounts import attempt
from ..routes import Route
from ..times import epoch
from . import surprises
from .folding import Folding, Standing


def take(folding: Folding, rows: Sequence[ProgressRow], listed: Collection[str]) -> None:
    by_order: dict[str, list[ProgressRow]] = {}
    for row in rows:
        by_order.setdefault(row.order, []).append(row)
    for name, own in by_order.items():
        order = folding.find(name)
        if order and order.outcome != "unsent" and (route := folding.routes.of(order)):
            _Reports(folding, order, route, is_listed=name in listed).take(own)
    changed = (folding.state.orders[name] for name in by_order if name in folding.earlier_orders)
    surprises.tell_of_early_starts(folding, changed)


def step_named(folding: Folding, order: OrderRecord, route: Route, name: str, number: str | None = None) -> str | None:
    """The step of the route that a row means, by its operation number or by its name."""
    former, steps = folding.routes.former(order), [*route.empty_steps, *route.steps]
    if name in steps and not number:
        return name
    rows = order.route or (former.rows if former else folding.state.product_routes.get(order.terms.product or "", ()))
    numbered = {_bare(row.number): row.step for row in rows if row.number}
    spellings = {_bare(step): step for step in steps} | {folded(step): step for step in steps}
    # A list that has two steps of one name adds their numbers.
    number = number or next(iter(re.findall(r" \((\w+)\)$", name)), None)
    by_number = numbered.get(_bare(number)) if number else None
    by_name = spellings.get(folded(name)) or numbered.get(_bare(name)) or spellings.get(_bare(name))
    return by_number or by_name or (spellings.get(_bare(number)) if number else None)


def is_on_record(order: OrderRecord, report: Progress) -> bool:
    return any(known[:8] == report[:8] for known in order.reports)


def report_of(row: ProgressRow, step: str, now: int) -> Progress:
    at = now if row.at is None else epoch(row.at)
    at = min(now, at + DAY) if row.by_day else at
    return Progress(step, row.state, at, row.machine, row.done, row.scrap, row.left, row.remaining, not row.by_day)


def _is_at_work(closed: OrderRecord, reports: Sequence[Progress]) -> bool:
    """It is usual for the last reports to come after the order was closed."""
    later = (report.state for report in reports if report.timed and report.at >= (closed.closed_at or 0))
    return any(report.state == "scrapped" for report in reports) or any(state != "finished" for state in later)


def _bare(number: str) -> str:
    return folded(number).lstrip("0")


class _Reports:
    """Those of one file on one order."""

    def __init__(self, folding: Folding, order: OrderRecord, route: Route, is_listed: bool) -> None:
        self._folding, self._order, self._route, self._is_listed = folding, order, route, is_listed
        self._before: Standing | None = None

    @property
    def before(self) -> Standing:
        assert self._before
        return self._before

    def take(self, rows: Sequence[ProgressRow]) -> None:
        folding, known = self._folding, self._order
        new, news = [], []
        for row in rows:
            for report in self._meant_by(row):
                if is_on_record(self._order, report):
                    continue
                self._before = self._before or folding.standing(known)
                if (row.at is None or not report.timed) and self._says_it_again(report):
                    continue
                new.append(self._add(report))
                news.append(row.model_copy(update={"at": row.at or folding.moment}))
        if not new:
            return
        order = self._order
        if order.decision == "rejected" and order.outcome in (None, "rejected"):
            order = replace(order, decision="accepted", by_planner=False, reason="", outcome=None)
            folding.tell("{} was rejected, but the floor works on it, so it is accepted.", order.name)
        elif order.outcome == "cancelled" or (order.outcome in ("done", "unlisted") and _is_at_work(order, new)):
            outcome = "no longer in the export" if order.outcome == "unlisted" else order.outcome
            folding.tell(f"The reports on {{}} are kept, but it is {outcome}, and not planned.", order.name)
        folding.update(order, *news)
        surprises.tell(folding, order, self._route, new, self.before)

    def _meant_by(self, row: ProgressRow) -> Iterator[Progress]:
        folding, route = self._folding, self._route
        if not (step := step_named(folding, self._order, route, row.step, row.number)):
            return
        report = report_of(row, step, folding.now)
        is_too_old = report.at < folding.now - LOOK_BACK
        if self._is_listed and (row.at is None or is_too_old) and not is_on_record(self._order, report):
            report = report._replace(at=folding.now, timed=False)
        if step in route.steps:
            if self._says_something(report):
                yield report
        elif row.state != "scrapped" and self._says_something(report):
            # A step of no time is not planned, but a report on it still shows that those before it are over.
            waiting = route.empty_steps[step]
            earlier = route.steps[waiting[0]].after if waiting else self._last_steps()
            yield from (Progress(name, "finished", report.at, timed=False) for name in earlier or ())

    def _last_steps(self) -> list[str]:
        awaited = {name for step in self._route.steps.values() for name in step.after or ()}
        return [name for name in self._route.steps if name not in awaited]

    def _says_something(self, report: Progress) -> bool:
        """No pieces so far is news only as a correction."""
        is_short = report.left is not None and report.left < self._order.terms.quantity - self._lost(report.step)
        if report.state or report.remaining is not None or report.done or report.scrap or is_short:
            return True
        return any(
            known.done or known.scrap or known.left is not None
            for known in attempt(self._order, self._route, report.step)
        )

    def _lost(self, step: str) -> float:
        upstream = self._route.upstream(step)
        return sum(
            {report.step: report.scrap for report in self._order.reports if report.scrap}.get(s, 0) for s in upstream
        )

    def _says_it_again(self, report: Progress) -> bool:
        """A list with no times, sent again, does not move its steps to now."""
        course = self.before.courses.get(report.step)
        state: str = course.state if course else "void"
        said = attempt(self._order, self._route, report.step)
        if said and said[-1].at == report.at and said[-1].state != report.state:
            state = {"started": "running", "paused": "paused"}.get(said[-1].state or "", state)
        if report.state == "scrapped" or (report.timed and report.remaining is not None):
            return False
        turns_it = (report.state, state) in (("started", "paused"), ("paused", "running"), ("finished", "paused"))
        if turns_it and report.timed:
            return False
        for field in ("done", "scrap", "left", "remaining", "machine"):
            latest = next((getattr(r, field) for r in reversed(said) if getattr(r, field) is not None), None)
            if getattr(report, field) not in (None, latest) and (
                field == "machine" or latest or getattr(report, field)
            ):
                return False
        return any(report.state in (None, known.state) for known in said)

    def _add(self, report: Progress) -> Progress:
        folding, order, step = self._folding, self._order, self._route.steps[report.step]
        course = self.before.courses.get(report.step)
        booked = next((op.machine for op, _ in order.plan if op.step == report.step), next(iter(step.times)))
        folding.state = replace(folding.state, arrivals=folding.state.arrivals + 1)
        presumed = course.likely_machine() if course else booked
        report = report._replace(arrival=folding.state.arrivals, presumed_machine=presumed)
        self._order = replace(order, reports=(*order.reports, report))
        folding.doubt(self._in_doubt_from(report, course))
        if report.machine and report.machine not in step.times:
            folding.tell(
                f"{report.machine} is not listed for the step {report.step}, so {{}} is taken to need the mean of the "
                "listed times there. If it can do that step, add it to the route.",
                order.name,
            )
        return report

    def _in_doubt_from(self, report: Progress, course: Course | None) -> int:
        stages = course.attempt if course else []
        seen = [stage.at for stage in stages if stage.basis == "report" and stage.at < report.at]
        if seen and report.state != "started" and stages[-1].state != "finished":
            return seen[-1]
        if not report.timed and report.state == "finished" and not report.scrap:
            return report.at
        step, machine = self._route.steps[report.step], report.machine or report.presumed_machine or ""
        work = step.on(machine).task(self._order.terms.quantity, {machine: 1.0}).seconds[machine]
        slowest = min((r.amount or 1 for r in self._stops_of(machine) if r.state == "slow"), default=1)
        earliest_start = report.at - (0 if report.state == "started" else whole_seconds(work / min(1, slowest)))
        booked = (op.start for op, _ in self._order.plan if op.step == report.step)
        return min([earliest_start, *booked, *(stage.at for stage in stages[:1])])

    def _stops_of(self, machine: str) -> Sequence[StateReport]:
        stops = self._folding.state.stops.get(machine)
        return stops.reports if stops else ()
