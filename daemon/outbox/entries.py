"""The document's lists: orders, operations, machines and prices."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from functools import cache
from zoneinfo import ZoneInfo

from ...solvers.plan import Operation, Plan, Span
from ...solvers.problem import Task
from ...solvers.timeline import HOUR, PriceCurve, duration, shifts, subtract
from ..document import Block, MachineEntry, OperationEntry, OrderEntry, Period, Price, Time
from ..state.advance import operations_by_order
from ..state.model import OrderRecord
from ..state.situation import Situation

MARGIN = 12 * HOUR
QUARTER = 15 * 60
WITHIN_HOUR = [f"{minute:02}:{second:02}" for minute in range(60) for second in range(60)]


def _iso_in(zone: ZoneInfo) -> Callable[[int], Time]:
    """Offsets change only on quarters of an hour, so one look-up serves all the moments in a quarter."""

    @cache
    def quarter(number: int) -> tuple[str, int, str]:
        local = datetime.fromtimestamp(number * QUARTER, zone)
        return local.isoformat()[:14], 60 * local.minute, local.isoformat()[19:]

    def iso(moment: int) -> Time:
        until_hour, seconds, offset = quarter(moment // QUARTER)
        return until_hour + WITHIN_HOUR[seconds + moment % QUARTER] + offset

    return iso


class Entries:
    def __init__(self, situation: Situation, plan: Plan) -> None:
        self._situation, self._plan = situation, plan
        self._shop, self._plant = situation.shop, situation.problem.plant
        self._planned = operations_by_order(plan)
        zone, now = self._plant.zone, situation.problem.now
        self.time = _iso_in(zone)
        first = min([now, *(ops[0].start for ops in self._planned.values())])
        last = max([now, *(ops[-1].end for ops in self._planned.values())])
        self.period = first - MARGIN, last + MARGIN

    def periods(self, spans: Iterable[Span]) -> list[Period]:
        return [[self.time(start), self.time(end)] for start, end in spans]

    def orders(self, reasons: Mapping[str, str], past_deadline: Mapping[str, int]) -> list[OrderEntry]:
        entries, rejected = [], set(self._plan.rejected)
        for name, record in self._shop.state.orders.items():
            if name in self._planned or name in rejected or name in self._situation.left_out:
                entry = self._order(record)
                entry["reason"] = reasons.get(name)
                entry["past_deadline"] = past_deadline.get(name, 0) > 0
                if name in rejected:
                    entry["status"] = "rejected"
                elif name in self._situation.left_out:
                    entry["status"], entry["reason"] = self._situation.left_out[name]
                entries.append(entry)
        return entries

    def operations(self) -> list[OperationEntry]:
        entries = []
        for order in self._situation.problem.orders:
            placed = {op.step: op for op in self._planned.get(order.name, ())}
            ready, pins = order.release, self._shop.state.orders[order.name].pins
            for task in order.tasks if placed else ():
                entries.append(self._operation(placed[task.step], task, ready, task.step in pins))
                ready = placed[task.step].end
        return entries

    def machines(self, off: Mapping[str, Sequence[Span]]) -> list[MachineEntry]:
        plant, states = self._plant, self._situation.problem.machines
        closed = {
            name: self.periods(subtract([self.period], shifts(calendar, plant.zone, self.period)))
            for name, calendar in plant.calendars.items()
        }
        return [
            MachineEntry(
                machine=name,
                family=states[name].family,
                on=states[name].on,
                off=self.periods(off.get(name, ())),
                unlimited=machine.unlimited,
                speed=self._shop.speeds[name],
                closed=closed[machine.calendar] if machine.calendar else [],
                downtime=[
                    Block(state=state, start=self.time(start), end=self.time(end), open_ended=open_ended)
                    for state, start, end, open_ended in self._shop.blocks[name]
                    if end > self.period[0]
                ],
            )
            for name, machine in plant.machines.items()
        ]

    def prices(self) -> list[Price]:
        curve, last = PriceCurve(self._plant, self._situation.problem.prices, self.period), self.period[1]
        return [
            Price(start=self.time(start), end=self.time(min(end, last)), price=round(price, 8), band=band)
            for start, end, price, band in zip(
                curve.edges, [*curve.edges[1:], last], curve.prices, curve.bands, strict=True
            )
            if start < last
        ]

    def _order(self, record: OrderRecord) -> OrderEntry:
        terms, ops = record.terms, self._planned.get(record.name)
        end, promise = (ops[-1].end, self._plan.promises[record.name]) if ops else (None, record.promised)
        late = (end - promise) / HOUR if end is not None and promise is not None else 0.0
        return OrderEntry(
            order=record.name,
            status="accepted",
            product=terms.product,
            quantity=terms.quantity,
            optional=terms.optional,
            revenue=terms.revenue,
            release=self.time(record.release),
            due=self._time_if_any(terms.due),
            due_latest=self._time_if_any(terms.due_latest),
            deadline=self._time_if_any(terms.deadline),
            promise=self._time_if_any(promise),
            end=self._time_if_any(end),
            late_hours=round(max(0.0, late), 4),
            early_hours=round(max(0.0, -late), 4),
            past_deadline=False,
            reason=None,
        )

    def _operation(self, op: Operation, task: Task, ready: int, pinned: bool) -> OperationEntry:
        cooling, work = task.cooling, self.periods(op.work)
        reheat = cooling.reheat if cooling and op.heat == "reheat" and not task.started else 0
        return {
            "order": op.order,
            "step": op.step,
            "machine": op.machine,
            "start": work[0][0],
            "end": work[-1][1],
            "work": work,
            "heat": op.heat,
            "held_from": self.time(min(op.start, ready + cooling.after)) if cooling and op.heat == "hold" else None,
            "changeover_seconds": 0 if task.started else duration(op.work) - task.seconds[op.machine] - reheat,
            "reheat_seconds": reheat,
            "started": task.started is not None,
            "frozen": task.frozen,
            "pinned": pinned and not task.started,
        }

    def _time_if_any(self, moment: int | None) -> Time | None:
        return None if moment is None else self.time(moment)
