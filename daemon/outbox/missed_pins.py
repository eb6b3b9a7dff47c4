"""Why a step does not start at the time that it is pinned to."""

from collections.abc import Iterator

from ...solvers.timeline import TOLERANCE, duration, within
from ...solvers.verifier import Verdict
from ...solvers.verifier.floor import Placed
from ...solvers.wording import kilowatts
from ..state.situation import Situation
from ..state.tasks import step_of
from ..state.wording import spoken


def missed_pins(situation: Situation, verdict: Verdict) -> Iterator[str]:
    floor = verdict.floor
    for step in floor.unstarted:
        if step.task.pinned_start is None:
            continue
        wanted = situation.shop.state.orders[step.order.name].pins[step.task.step].start
        if wanted is not None and wanted != step.start:
            when, instead = (spoken(moment, floor.now, floor.plant.zone) for moment in (wanted, step.start))
            subject, why = f"{step.order.name} {step.task.step}", _obstacle(verdict, step, wanted)
            yield f"The pin of {subject} at {when} cannot be kept: {why}. It starts at {instead}."


def _obstacle(verdict: Verdict, step: Placed, wanted: int) -> str:
    floor = verdict.floor
    hours, run, seconds = floor.hours[step.machine], step.task.run, duration(step.operation.work)
    if wanted < floor.now:
        return "that time has passed"
    if within(hours.down, wanted, wanted + (1 if run == "pausable" else max(1, seconds))):
        return f"{step.machine} is down"
    if hours.next_start(run, wanted) != wanted:
        return f"{step.machine} is closed then"
    if step.order.release > wanted:
        return "the order is not released by then"
    if step.ready > wanted:
        return _not_over(verdict, step, wanted)
    if (end := hours.end_of_work(run, wanted, seconds)) is None:
        return "it would not end within the shift"
    if absent := _lacking(verdict, step, wanted, end, is_alone=True):
        return absent
    ahead = [other for other in floor.queues.get(step.machine, ()) if wanted < other.end <= step.start]
    if ahead and ahead[0].start < end:
        return f"{step.machine} is busy with {ahead[0].order.name}"
    if short := _lacking(verdict, step, wanted, end, is_alone=False) or _over_the_cap(verdict, step, wanted, end):
        return short
    if bound := [later for later in floor.routes[step.order.name] if step in later.before and _is_bound(later)]:
        return f"its step {step_of(bound[0].task.step)} could not follow in time"
    return f"{step.machine} is busy with {ahead[-1].order.name}" if ahead else "the search found no way to keep it"


def _not_over(verdict: Verdict, step: Placed, wanted: int) -> str:
    """The step or the order that it waits for. A step that itself waits for an order passes the blame on."""
    ends, pending = verdict.floor.ends, [(step, wanted)]
    while pending:
        later, latest_start = pending.pop()
        handover = latest_start - later.task.wait
        if links := [(end, k.order) for k in later.task.links if (end := ends.get(k.order, k.ended or 0)) > handover]:
            return f"it waits for {max(links)[1]}, which is not over by then"
        if late := [s for s in later.before if s.hands_over(later.task) > handover and not s.task.started]:
            last = max(late, key=lambda earlier: earlier.hands_over(later.task))
            pending.append((last, handover - duration(within(last.operation.work, 0, last.hands_over(later.task)))))
    last = max(step.before, key=lambda earlier: earlier.hands_over(step.task))
    return f"its step {step_of(last.task.step)} is not over by then"


def _lacking(verdict: Verdict, step: Placed, start: int, end: int, is_alone: bool) -> str | None:
    """A crew or a tool: one that is not there at all if the step `is_alone`, else one that other work has."""
    floor, needs, pausable = verdict.floor, verdict.floor.needs(step), step.task.run == "pausable"
    set_up = start + step.setup
    parts = [(dict.fromkeys(step.task.holds, 1.0), start, end), (needs.setup, start, set_up), (needs.run, set_up, end)]
    for amounts, since, until in parts:
        for name, amount in amounts.items() if since < until and not (pausable and since > start) else ():
            usage, span = verdict.usage[name], (since, since + 1 if pausable and name not in step.task.holds else until)
            if is_alone and (short := usage.count.below(amount, *span)):
                changes = floor.problem.count_changes.get(name, ())
                is_away = any(a <= short[0][0] < b and change < 0 for a, b, change in changes)
                return f"too many {name} are away then" if is_away else f"too few {name} are on shift then"
            if not is_alone and (short := usage.spare.below(amount, span[0], min(span[1], step.start))):
                users = (b.step for b in usage.bookings if b.step is not step and within(short, b.start, b.end))
                if user := next(users, None):
                    return f"{name} are in use for {user.order.name}"
    return None


def _over_the_cap(verdict: Verdict, step: Placed, start: int, end: int) -> str | None:
    site, kw = verdict.site, verdict.floor.kw(step)
    if site and kw:
        for i in range(site.meter.index(start), site.meter.index(min(end, step.start) - 1) + 1):
            if site.kw[i] + kw > site.cap_kw[i] + TOLERANCE:
                return f"the power cap of {kilowatts(site.cap_kw[i])} kW leaves no room for it"
    return None


def _is_bound(step: Placed) -> bool:
    return step.task.at_once or step.task.max_wait is not None
