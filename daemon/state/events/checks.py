"""The faults of a file that only the site's state can show. The reader has found all the others."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

from ....config.names import folded, listed, nearest
from ....config.plant import Plant
from ....config.routing import circle
from ....config.rows import ActionRow, LinkRow, MachineRow, OrderRow, ProgressRow, ResourceRow, Row, ShiftRow
from ....solvers.timeline import DAY
from ...reading.faults import Fault, quoted
from ..model import LOOK_BACK, Closed, OrderRecord, State
from ..routes import Route
from ..times import epoch
from . import progress, stops
from .folding import Folding

# The clocks of a terminal on the floor and of this computer may differ by this much.
CLOCK_SKEW = 300
YEARS_AHEAD = 5

Flaw = tuple[str, str, str]  # column, cause, remedy


class Checker:
    """`after` has the rows folded on already, so that their order in the file does not matter."""

    def __init__(self, plant: Plant, before: State, after: State, now: int, closed: Closed) -> None:
        self._before, self._after = Folding(plant, before, now, closed), Folding(plant, after, now, closed)
        self._now, self._say = now, self._after.say

    def faults(self, rows: Sequence[Row], places: Sequence[str]) -> Iterator[Fault]:
        with_orders = {row.order for row in rows if isinstance(row, OrderRow)}
        for row, place in zip(rows, places, strict=True):
            yield from (Fault(place, *flaw) for flaw in self._flaws(row, with_orders))

    def _flaws(self, row: Row, with_orders: set[str]) -> Iterator[Flaw]:
        match row:
            case OrderRow():
                yield from self._too_far_ahead("release", epoch(row.release))
                yield from self._closes_a_circle("parent", row.parent, row.order)
            case LinkRow():
                yield from self._link(row)
            case MachineRow() | ResourceRow() | ShiftRow():
                yield from self._stop(row)
            case ActionRow(action="confirm") if not self._before.state.held:
                yield "action", "no snapshot is waiting to be confirmed", "Leave this row out."
            case ActionRow(action="call_off"):
                yield from self._call_off(row)
            case ProgressRow() | ActionRow() if row.order:
                order = self._after.find(row.order)
                if order is None or order.outcome == "unsent":
                    yield self._unknown_order(row.order)
                elif isinstance(row, ProgressRow):
                    yield from self._progress(row, order, may_be_old=row.order in with_orders)
                else:
                    yield from self._action(row, order if row.order in with_orders else self._as_it_stands(order))

    def _stop(self, row: MachineRow | ResourceRow | ShiftRow) -> Iterator[Flaw]:
        if row.since is None:
            if row.until and epoch(row.until) <= self._now:
                yield "until", "this time has passed, and there is no from", "Give both times, or a later until."
        elif epoch(row.since) < self._now - LOOK_BACK and not self._is_known(row):
            yield self._too_far_back("from", epoch(row.since))

    def _is_known(self, row: MachineRow | ResourceRow | ShiftRow) -> bool:
        """A list of stops that goes on growing repeats its old rows. A stop that goes on may still be corrected."""
        name, since = stops.whose(row), epoch(row.since)
        state = self._before.state
        known = [table[name] for table in (state.stops, state.calendars, state.resources) if name in table]
        if isinstance(row, ShiftRow):
            return epoch(row.until) < self._now or any(c.start == since for each in known for c in each.shift_changes)
        report = stops.report_of(row, self._now)
        is_working = any(other[:2] == report[:2] for each in known for other in each.reports)
        return is_working or self._before.closed.knows_stop(name, report)

    def _call_off(self, row: ActionRow) -> Iterator[Flaw]:
        name = row.machine or ""
        if not stops.stops_to_call_off(self._before, name, epoch(row.at)):
            coming = [f"{state} {self._say(at)}" for state, at in stops.stops_to_call_off(self._before, name, None)]
            if row.at and coming:
                yield "at", f"no stop of {name} starts at {self._say(epoch(row.at))}", f"It has: {listed(coming)}."
            else:
                yield "machine", f"{name} has no stop that is yet to begin", "To end one that has begun, send up."

    def _link(self, row: LinkRow) -> Iterator[Flaw]:
        order = self._after.find(row.order)
        route = self._after.routes.of(order) if order else None
        if order and route and row.step and row.step not in route.steps and row.step not in route.empty_steps:
            yield _unknown_step(order, route, row.step)
        yield from self._closes_a_circle("after", row.order, row.after)

    def _closes_a_circle(self, column: str, waiting: str | None, awaited: str) -> Iterator[Flaw]:
        if waiting and waiting in self._circle and awaited in self._circle[waiting]:
            yield column, f"this closes a circle: {circle(self._circle)}", "Take one of these links out."

    @cached_property
    def _circle(self) -> dict[str, list[str]]:
        """Links of orders that have not come yet count too."""
        waits_for: dict[str, list[str]] = {}
        queue = [order for order in self._after.state.orders.values() if order.links]
        for order in queue:
            if order.name not in waits_for and order.outcome in (None, "unsent", "rejected"):
                waits_for[order.name] = [link.after for link in order.links]
                queue += filter(None, map(self._after.find, waits_for[order.name]))
        try:
            TopologicalSorter(waits_for).prepare()
        except CycleError as error:
            members = error.args[1]
            return {name: [other for other in waits_for[name] if other in members] for name in members}
        return {}

    def _progress(self, row: ProgressRow, order: OrderRecord, may_be_old: bool) -> Iterator[Flaw]:
        route = self._after.routes.of(order)
        step = route and progress.step_named(self._after, order, route, row.step, row.number)
        if not step:
            yield _unknown_step(order, route, row.step)
        elif row.at and epoch(row.at) > self._now + CLOCK_SKEW:
            cause = f"{self._say(epoch(row.at))} has not come yet: it is now {self._say(self._now)}"
            yield "at", cause, "Report it once it has happened, or correct the time."
        elif row.at and epoch(row.at) < self._now - LOOK_BACK and not may_be_old:
            known = self._before.find(order.name)
            if not known or not progress.is_on_record(known, progress.report_of(row, step, self._now)):
                yield self._too_far_back("at", epoch(row.at))

    def _as_it_stands(self, order: OrderRecord) -> OrderRecord:
        """It may have finished since the last plan."""
        known = self._before.find(order.name)
        is_finished = known and not known.outcome and self._before.standing(known).is_finished
        return replace(order, outcome="finished") if is_finished else order

    def _action(self, row: ActionRow, order: OrderRecord) -> Iterator[Flaw]:
        if order.outcome not in (None, "rejected"):
            if row.action != "release":
                outcome = "done" if order.outcome == "unlisted" else order.outcome
                yield "order", f"{order.name} is no longer open: it is {outcome}", "Leave this row out."
        elif row.action == "reject":
            yield from self._reject(order)
        elif row.action == "pin" and order.decision == "rejected":
            yield "order", f"{order.name} was rejected, so it has no steps to pin", "Accept it first."
        elif row.action == "pin" and row.step:
            yield from self._pin(row, order, row.step)
        elif row.action in ("rush", "first", "hold") and order.decision == "rejected":
            yield "order", f"{order.name} was rejected, so it is not in the plan", "Accept it first."
        elif row.action == "hold" and row.at and epoch(row.at) <= self._now:
            yield "at", f"{self._say(epoch(row.at))} has passed", "Give a later time, or none to hold it until resume."
        elif row.action in ("promise", "hold", "change"):
            column, moment = ("due", epoch(row.due)) if row.action == "change" else ("at", epoch(row.at))
            yield from self._too_far_ahead(column, moment)
            if moment and moment < self._now - LOOK_BACK:
                yield self._too_far_back(column, moment)

    def _reject(self, order: OrderRecord) -> Iterator[Flaw]:
        others = (other for other in self._after.state.orders.values() if other.links and not other.outcome)
        waiting = [o.name for o in others if o.decision == "accepted" and any(k.after == order.name for k in o.links)]
        if not order.terms.optional:
            remedy = "To take it out of the plan, send it with the status cancelled."
            yield "action", f"{order.name} is not optional, so it cannot be rejected", remedy
        elif waiting:
            yield "action", f"{listed(waiting)} is accepted, and waits for {order.name}", "Reject or unlink that first."

    def _pin(self, row: ActionRow, order: OrderRecord, name: str) -> Iterator[Flaw]:
        route = self._after.routes.of(order)
        step = route and progress.step_named(self._after, order, route, name)
        if not route or not step or step not in route.steps:
            yield _unknown_step(order, route, name)
            return
        known = self._before.state.orders.get(order.name)
        if known and step in known.pins and (row.machine, epoch(row.at)) in (known.pins[step], (None, None)):
            return  # sent again, perhaps after its step has started
        course = self._after.standing(order).courses.get(step)
        able = [course.stage.machine] if course and course.state == "paused" else list(route.steps[step].times)
        if course and course.state in ("running", "finished"):
            yield "step", f"{order.name} {step} has already started", "To correct its start, send a progress report."
        elif row.machine and row.machine not in able:
            yield "machine", f"{row.machine} cannot do {step}", f"Choose from {listed(able)}."
        elif not (row.machine or row.at or any(op.step == step for op, _ in order.plan)):
            yield "machine", f"{order.name} {step} has no place in a plan yet", "Give a machine, a time or both."
        yield from self._too_far_ahead("at", epoch(row.at))

    def _too_far_ahead(self, column: str, moment: int | None) -> Iterator[Flaw]:
        if moment and moment > self._now + YEARS_AHEAD * 366 * DAY:
            yield column, f"{self._say(moment)} is more than {YEARS_AHEAD} years ahead", "Check the year."

    def _too_far_back(self, column: str, moment: int) -> Flaw:
        return column, f"{self._say(moment)} is more than {LOOK_BACK // DAY} days ago", "Check the year."

    def _unknown_order(self, name: str) -> Flaw:
        alike = self._ids.get(_loosely(name))
        hint = f"Did you mean {alike}? If not, send" if alike and alike != name else "Send"
        return "order", f"there is no order {quoted(name)}", f"{hint} the order first."

    @cached_property
    def _ids(self) -> dict[str, str]:
        return {_loosely(name): name for name in self._after.state.orders}


def _loosely(order: str) -> str:
    """Ids are too alike for a likeness to mean anything, but Excel does drop leading zeros."""
    return folded(order).lstrip("0")


def _unknown_step(order: OrderRecord, route: Route | None, step: str) -> Flaw:
    if route is None:
        return "step", f"{order.name} has no route yet", "Send its route first."
    alike = nearest(step, route.steps)
    remedy = f"Did you mean {alike}?" if alike else f"Its steps are {listed(route.steps)}."
    return "step", f"{order.name} has no step {quoted(step)}", remedy
