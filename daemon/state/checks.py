"""The faults of a file that only the site's state can show. The reader has found all the others."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from ...config.names import folded, listed, nearest
from ...config.plant import Plant
from ...config.rows import ActionRow, MachineRow, OrderRow, ProgressRow, Row
from ...solvers.timeline import DAY
from ..reading.faults import MAX_FAULTS, Fault, quoted
from .model import ClosedOrders, OrderRecord, State
from .progress import account
from .routes import Route, Routes
from .times import epoch
from .wording import spoken

# The clocks of a terminal on the floor and of this computer may differ by this much.
CLOCK_SKEW = 300
YEARS_AHEAD = 5

Flaw = tuple[str, str, str]  # column, cause, remedy


@dataclass
class Checker:
    """Judges rows against `state`, onto which they have already been folded, so their order does not matter."""

    plant: Plant
    state: State
    now: int
    closed: ClosedOrders

    def respelled(self, row: Row) -> Row:
        """`row` with its step spelled as in the route."""
        if isinstance(row, ProgressRow | ActionRow) and row.step:
            order = self._find(row.order)
            if order and (route := self._routes.of(order)) and row.step not in route.steps:
                names = {folded(step): step for step in (*route.empty_steps, *route.steps)}
                return row.model_copy(update={"step": names.get(folded(row.step), row.step)})
        return row

    def faults(self, rows: Sequence[Row], places: Sequence[str], before: State) -> list[Fault]:
        every = (Fault(place, *f) for row, place in zip(rows, places, strict=True) for f in self._flaws(row, before))
        return list(islice(every, MAX_FAULTS + 1))

    def _flaws(self, row: Row, before: State) -> Iterator[Flaw]:
        match row:
            case OrderRow():
                yield from self._too_far_ahead("release", epoch(row.release))
            case MachineRow(since=None) if row.until and epoch(row.until) <= self.now:
                yield "until", "this time has passed, and there is no from", "Give both times, or a later until."
            case ProgressRow() | ActionRow() if row.order:
                order = self._find(row.order)
                if order is None or order.outcome == "unsent":
                    yield self._unknown_order(row.order)
                elif isinstance(row, ProgressRow):
                    yield from self._progress(row, order)
                elif not _is_pinned_so(before.orders.get(order.name), row):
                    yield from self._action(row, order)

    def _progress(self, row: ProgressRow, order: OrderRecord) -> Iterator[Flaw]:
        route = self._routes.of(order)
        if order.outcome in ("cancelled", "done") or (order.outcome and not route):
            return
        if route is None or (row.step not in route.steps and row.step not in route.empty_steps):
            yield _unknown_step(order, route, row.step)
        elif row.machine and (able := _machines_for(order, route, row.step)) and row.machine not in able:
            remedy = f"Name one of {listed(able)}, or add {row.machine} to that step of the route."
            yield "machine", f"{row.machine} cannot do {row.step}", remedy
        elif row.at and epoch(row.at) > self.now + CLOCK_SKEW:
            cause = f"{self._say(epoch(row.at))} has not come yet: it is now {self._say(self.now)}"
            yield "at", cause, "Report it once it has happened, or correct the time."
        elif row.state != "scrapped" and (clash := self._contradiction(order, route, row.step)):
            yield "at", clash, "Correct the time. If the step was done twice, report the first attempt as scrapped."

    def _contradiction(self, order: OrderRecord, route: Route, step: str) -> str | None:
        """No report may come before the reported start of its own step, or of an earlier one."""
        start: tuple[int, str] | None = None
        for name, word in account(order, route).words.items():
            for state, moment in (("start", word.started), ("finish", word.finished)):
                if start and moment is not None and moment < start[0] and step in (name, start[1]):
                    earlier = "it" if start[1] == name else f"the earlier step {start[1]}"
                    when = f"at {self._say(moment)}, before {earlier} started at {self._say(start[0])}"
                    return f"{order.name} {name} cannot {state} {when}"
                if state == "start" and moment is not None:
                    start = moment, name
        return None

    def _action(self, row: ActionRow, order: OrderRecord) -> Iterator[Flaw]:
        route = self._routes.of(order)
        if order.outcome not in (None, "rejected"):
            if row.action != "release":
                yield "order", f"{order.name} is no longer open: it is {order.outcome}", "Leave this row out."
        elif row.action == "reject" and not order.terms.optional:
            remedy = "To take it out of the plan, send it with the status cancelled."
            yield "action", f"{order.name} is not optional, so it cannot be rejected", remedy
        elif row.action == "pin" and order.decision == "rejected":
            yield "order", f"{order.name} was rejected, so it has no steps to pin", "Accept it first."
        elif row.action == "pin" and row.step:
            yield from self._pin(row, order, route, row.step)
        elif row.action == "promise":
            yield from self._too_far_ahead("at", epoch(row.at))

    def _pin(self, row: ActionRow, order: OrderRecord, route: Route | None, step: str) -> Iterator[Flaw]:
        if route is None or step not in route.steps:
            yield _unknown_step(order, route, step)
            return
        said = account(order, route)
        planned = next((op for op in order.plan if op.step == step), None)
        if step in said.words or (planned and planned.start < self.now and said.stands(planned)):
            yield "step", f"{order.name} {step} has already started", "To correct its start, send a progress report."
        elif row.machine and row.machine not in route.steps[step].times:
            yield "machine", f"{row.machine} cannot do {step}", f"Choose from {listed(route.steps[step].times)}."
        elif not (row.machine or row.at or planned):
            yield "machine", f"{order.name} {step} has no place in a plan yet", "Give a machine, a time or both."
        yield from self._too_far_ahead("at", epoch(row.at))

    def _too_far_ahead(self, column: str, moment: int | None) -> Iterator[Flaw]:
        if moment and moment > self.now + YEARS_AHEAD * 366 * DAY:
            yield column, f"{self._say(moment)} is more than {YEARS_AHEAD} years ahead", "Check the year."

    def _unknown_order(self, name: str) -> Flaw:
        alike = self._ids.get(_loosely(name))
        hint = f"Did you mean {alike}? If not, send" if alike and alike != name else "Send"
        return "order", f"there is no order {quoted(name)}", f"{hint} the order first."

    def _find(self, name: str | None) -> OrderRecord | None:
        return self.state.orders.get(name or "") or self.closed.closed_order(name or "")

    def _say(self, moment: int) -> str:
        return spoken(moment, self.now, self.plant.zone)

    @cached_property
    def _ids(self) -> dict[str, str]:
        return {_loosely(name): name for name in self.state.orders}

    @cached_property
    def _routes(self) -> Routes:
        return Routes(self.plant, self.state)


def _machines_for(order: OrderRecord, route: Route, step: str) -> dict[str, None]:
    """Those of its route, and the one it is planned on, which an edit may have taken out of the route since."""
    listed_for_it = route.steps[step].times if step in route.steps else ()
    return dict.fromkeys([*listed_for_it, *(op.machine for op in order.plan if op.step == step)])


def _loosely(order: str) -> str:
    """Ids are too alike for a likeness to mean anything, but Excel does drop leading zeros."""
    return folded(order).lstrip("0")


def _is_pinned_so(order: OrderRecord | None, row: ActionRow) -> bool:
    """A pin sent again is no fault, even once its step has started."""
    pin = order.pins.get(row.step or "") if order and row.action == "pin" else None
    return pin is not None and (row.machine, epoch(row.at)) in (pin, (None, None))


def _unknown_step(order: OrderRecord, route: Route | None, step: str) -> Flaw:
    if route is None:
        return "step", f"{order.name} has no route yet", "Send its route first."
    alike = nearest(step, route.steps)
    remedy = f"Did you mean {alike}?" if alike else f"Its steps are {listed(route.steps)}."
    return "step", f"{order.name} has no step {quoted(step)}", remedy
