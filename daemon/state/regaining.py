"""Brings a state that was rebuilt from files alone into line with the plans that were published at the time."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

from ...config.plant import Plant
from ...solvers.plan import Operation
from ..document import Document, OrderEntry
from .events.folding import Folding
from .model import Booking, Closed, OrderRecord, State


class LastPlan:
    """The plan in the outbox. It has every order that was open then, with all its operations, past ones too."""

    def __init__(self, document: Document) -> None:
        self.version, self.at, self.is_settled = document["version"], _epoch(document["now"]), document["settled"]
        self.orders = {order["order"]: order for order in document["orders"]}
        self._operations: dict[str, list[Operation]] = defaultdict(list)
        for op in document["operations"]:
            work = tuple((_epoch(start), _epoch(end)) for start, end in op["work"])
            self._operations[op["order"]].append(Operation(op["order"], op["step"], op["machine"], work, op["heat"]))

    def laid_on(self, state: State, names: Iterable[str]) -> State:
        """These orders have their places in this plan, so that what later files say of them meets the true floor."""
        known = (state.orders[name] for name in names if name in state.orders and name in self._operations)
        return replace(state, orders=state.orders | {order.name: self._placed(order, state) for order in known})

    def binding(self, state: State, closed: Closed) -> State:
        """The state at this plan's time: its orders have its places and promises."""
        orders = dict(state.orders)
        for name, entry in self.orders.items():
            if order := orders.get(name) or closed.closed_order(name):
                orders[name] = self._as_published(order, entry, state)
        return replace(state, orders=orders, latest=max(state.latest, self.at))

    def _placed(self, order: OrderRecord, state: State) -> OrderRecord:
        """What began before `known_until` is in its past already."""
        ahead = [
            op for op in self._operations[order.name] if op.start >= state.known_until or op.step not in order.past
        ]
        past = {step: stages for step, stages in order.past.items() if all(op.step != step for op in ahead)}
        return replace(order, plan=tuple(map(Booking, ahead)), past=past)

    def _as_published(self, order: OrderRecord, entry: OrderEntry, state: State) -> OrderRecord:
        if entry["status"] == "rejected" and self.is_settled:
            return _decided(order, None, entry["reason"] or "", self.at)
        if order.terms.release is None:  # then its release tells when it came
            order = replace(order, taken_at=_epoch(entry["release"]))
        if entry["promise"]:
            order = _decided(order, _epoch(entry["promise"]), "", self.at)
        if not entry["end"]:
            return order
        order = self._placed(order, state)
        unstarted = tuple(op for op, _ in order.plan if op.start >= self.at)
        end, is_late = _epoch(entry["end"]), entry["late_hours"] > 0
        return replace(order, settled=unstarted, settled_end=end, was_late=is_late, outcome=None)


def with_decisions(state: State, decided: Iterable[tuple[str, int | None, str]], at: int) -> State:
    """Each is an order, its promise, and the reason if it was rejected instead."""
    known = ((state.orders[name], promise, why) for name, promise, why in decided if name in state.orders)
    return replace(state, orders=state.orders | {o.name: _decided(o, promise, why, at) for o, promise, why in known})


def closing(plant: Plant, state: State, names: Iterable[str], at: int, closed: Closed) -> State:
    """These orders had left the plan by then. Where no report and no known place says how, they count as done."""
    folding = Folding(plant, state, at, closed)
    for order in [state.orders[name] for name in names if name in state.orders]:
        if not order.outcome and not folding.standing(order).is_known_finished:
            withdrawals = (*order.withdrawals, at)
            folding.state.orders[order.name] = replace(order, plan=(), withdrawals=withdrawals, outcome="done")
    return folding.state


def _decided(order: OrderRecord, promise: int | None, reason: str, at: int) -> OrderRecord:
    if promise is not None:
        first = order.first_promise or promise
        return replace(order, decision="accepted", promised=promise, promise_limit=None, first_promise=first)
    order = replace(order, decision="rejected", promised=None, reason=reason, plan=())
    return order if order.outcome else replace(order, outcome="rejected", withdrawals=(*order.withdrawals, at))


def _epoch(moment: str) -> int:
    return int(datetime.fromisoformat(moment).timestamp())
