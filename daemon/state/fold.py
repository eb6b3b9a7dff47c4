"""Folds the rows of one file onto the state. A live file, a restart and a what-if all come through here."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple, TypeVar
from zoneinfo import ZoneInfo

from ...config.rows import ActionRow, MachineRow, OrderRow, PriceRow, ProgressRow, RouteRow, Row
from . import downtime, orders, prices
from .causes import describe, with_causes
from .model import LOOK_BACK, ClosedOrders, MachineReport, OrderRecord, State
from .times import epoch

Kind = TypeVar("Kind")


class Folded(NamedTuple):
    state: State
    news: list[Row]  # the rows that changed something, filled in. Folding these alone gives the same state.


def fold(state: State, rows: Sequence[Row], now: int, zone: ZoneInfo, closed: ClosedOrders) -> Folded:
    """Rows about an order that nobody sent are passed over; `checks` is what refuses them."""

    def of(kind: type[Kind]) -> list[Kind]:
        return [row for row in rows if isinstance(row, kind)]

    folding = _Folding(state, datetime.fromtimestamp(now, zone), closed)
    folding.take_routes(of(RouteRow))
    folding.take_orders(of(OrderRow))
    folding.take_machine_states(of(MachineRow))
    folding.take_progress(of(ProgressRow))
    folding.take_prices(of(PriceRow))
    folding.take_actions(of(ActionRow))
    if not folding.news:
        return Folded(state, [])
    folding.recall_finished()
    return Folded(with_causes(folding.state, describe(folding.news, state, now, zone)), folding.news)


class _Folding:
    def __init__(self, state: State, moment: datetime, closed: ClosedOrders) -> None:
        self.moment, self.now, self.closed = moment, epoch(moment), closed
        self.state = replace(
            state,
            orders=dict(state.orders),
            machines=dict(state.machines),
            product_routes=dict(state.product_routes),
            latest=max(state.latest, self.now),
        )
        self.news: list[Row] = []
        self.in_doubt_from = self.now

    def take_routes(self, rows: list[RouteRow]) -> None:
        routes: dict[tuple[bool, str], list[RouteRow]] = {}
        for row in rows:
            routes.setdefault((bool(row.order), row.order or row.product or ""), []).append(row)
        for (of_order, name), route in routes.items():
            if of_order:
                order = self._find(name) or OrderRecord(name, self.now, outcome="unsent")
                self._update(order, replace(order, route=tuple(route)), *route)
            elif self.state.product_routes.get(name) != tuple(route):
                self.state.product_routes[name] = tuple(route)
                self.news += route

    def take_orders(self, rows: list[OrderRow]) -> None:
        for row in {row.order: row for row in rows}.values():
            order = self._find(row.order)
            self._update(order, orders.sent(order, row, self.now), row)

    def take_machine_states(self, rows: list[MachineRow]) -> None:
        sent: dict[str, dict[MachineReport, MachineRow]] = {}
        for row in rows:
            since = row.since or self.moment
            report = MachineReport(row.state, epoch(since), epoch(row.until), row.speed)
            sent.setdefault(row.machine, {})[report] = row.model_copy(update={"since": since})
        for name, reports in sent.items():
            machine = self.state.machine(name)
            merged = downtime.merged([*machine.reports, *reports], self.now)
            if fresh := set(merged) - set(machine.reports):
                self.state.machines[name] = replace(machine, reports=merged)
                self.news += [row for report, row in reports.items() if report in fresh]
                self._doubt(min(report.since for report in fresh))

    def take_progress(self, rows: list[ProgressRow]) -> None:
        for row in rows:
            order, at = self._find(row.order), row.at or self.moment
            if order is None or (order.outcome == "finished" and order.plan[-1].end < self.now - LOOK_BACK):
                continue
            if self._update(order, orders.reported(order, row, self.now), row.model_copy(update={"at": at})):
                self._doubt(min([epoch(at), *(op.start for op in order.plan if op.step == row.step)]))

    def take_prices(self, rows: list[PriceRow]) -> None:
        if not rows:
            return
        sent = {(epoch(row.since), epoch(row.until), row.price): row for row in rows}
        series = prices.laid_over(self.state.prices, list(sent), self.now)
        if fresh := (set(series) - set(self.state.prices)) & sent.keys():
            self.state = replace(self.state, prices=series)
            self.news += [row for price, row in sent.items() if price in fresh]

    def take_actions(self, rows: list[ActionRow]) -> None:
        for row in rows:
            if row.action == "reschedule":
                self.news.append(row)
            elif order := self._find(row.order or ""):
                filled = self._pinned_where_it_is(order, row)
                self._update(order, orders.acted_on(order, filled), filled)

    def recall_finished(self) -> None:
        """Orders that were taken to have finished since the moment a late report speaks of may not have."""
        if self.in_doubt_from < self.now:
            for order in self.closed.finished_after(max(self.in_doubt_from, self.now - LOOK_BACK)):
                self.state.orders.setdefault(order.name, order)

    def _pinned_where_it_is(self, order: OrderRecord, row: ActionRow) -> ActionRow:
        planned = next((op for op in order.plan if op.step == row.step), None)
        if row.action != "pin" or row.machine or row.at or not planned:
            return row
        start = datetime.fromtimestamp(planned.start, self.moment.tzinfo)
        return row.model_copy(update={"machine": planned.machine, "at": start})

    def _find(self, name: str) -> OrderRecord | None:
        return self.state.orders.get(name) or self.closed.closed_order(name)

    def _update(self, before: OrderRecord | None, after: OrderRecord | None, *rows: Row) -> bool:
        if after is None or after == before:
            return False
        self.state.orders[after.name] = after
        self.news += rows
        return True

    def _doubt(self, moment: int) -> None:
        self.in_doubt_from = min(self.in_doubt_from, moment)
