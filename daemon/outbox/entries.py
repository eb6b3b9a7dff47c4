"""The document's lists: orders, operations, machines, resources, loads and prices."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import datetime
from functools import lru_cache
from operator import attrgetter
from zoneinfo import ZoneInfo

from ...solvers.plan import Plan, Span
from ...solvers.timeline import HOUR, Level, PriceCurve, subtract
from ...solvers.verifier import Verdict
from ...solvers.verifier.floor import Placed
from ..document import (
    Block,
    LoadEntry,
    MachineEntry,
    OperationEntry,
    OrderEntry,
    Period,
    Price,
    ResourceEntry,
    Time,
    Use,
)
from ..state.model import OrderRecord
from ..state.situation import Situation
from ..state.tasks import first_part, joined, step_of

MARGIN = 12 * HOUR
QUARTER, QUARTERS_KEPT = 15 * 60, 16_384
MOMENTS_KEPT = 32_768  # most of them come again in the next plan
WITHIN_HOUR = [f"{minute:02}:{second:02}" for minute in range(60) for second in range(60)]


@lru_cache(1)
def _iso_in(zone: ZoneInfo) -> Callable[[int], Time]:
    """Offsets change only on quarters of an hour, so one look-up serves all the moments in a quarter."""

    @lru_cache(QUARTERS_KEPT)
    def quarter(number: int) -> tuple[str, int, str]:
        local = datetime.fromtimestamp(number * QUARTER, zone)
        text = local.isoformat()
        return text[:14], 60 * local.minute, text[19:]

    @lru_cache(MOMENTS_KEPT)
    def iso(moment: int) -> Time:
        until_hour, seconds, offset = quarter(moment // QUARTER)
        return f"{until_hour}{WITHIN_HOUR[seconds + moment % QUARTER]}{offset}"

    return iso


class Entries:
    def __init__(self, situation: Situation, plan: Plan, verdict: Verdict) -> None:
        self._situation, self._plan, self._verdict = situation, plan, verdict
        self._shop, self._plant = situation.shop, situation.problem.plant
        self._planned = verdict.floor.routes
        self._loads = [load for load in verdict.loads if load[0].end > situation.problem.now]
        self._load_numbers = {step: number for number, load in enumerate(self._loads, 1) for step in load}
        self._closed_hours: dict[object, list[Period]] = {}
        self.time = _iso_in(self._plant.zone)
        first = min([situation.problem.now, *map(attrgetter("start"), verdict.floor.steps)])
        self.period = first - MARGIN, verdict.floor.last_end + MARGIN

    def periods(self, spans: Iterable[Span]) -> list[Period]:
        return [[self.time(start), self.time(end)] for start, end in spans]

    def orders(self, reasons: Mapping[str, str]) -> list[OrderEntry]:
        entries, rejected = [], set(self._plan.rejected)
        for name, record in self._shop.state.orders.items():
            if name in self._planned or name in rejected or name in self._situation.left_out:
                entry = self._order(record)
                end, deadline = self._verdict.floor.ends.get(name), record.terms.deadline
                entry["past_deadline"] = end is not None and deadline is not None and end > deadline
                # The solver is given a deadline for an order that is put first, which is nobody's to miss.
                is_amiss = entry["past_deadline"] or end is None or end > self._plan.promises[name]
                entry["reason"] = reasons.get(name) if is_amiss else None
                if name in rejected:
                    entry["status"] = "rejected"
                elif name in self._situation.left_out:
                    entry["status"], entry["reason"] = self._situation.left_out[name]
                entries.append(entry)
        return entries

    def operations(self) -> list[OperationEntry]:
        return [entry for name, steps in self._planned.items() for entry in self._operations(name, steps)]

    def machines(self) -> list[MachineEntry]:
        problem, off = self._situation.problem, self._verdict.off
        plant, states = self._plant, problem.machines
        return [
            MachineEntry(
                machine=name,
                family=states[name].family,
                on=states[name].on,
                off=self.periods(off.get(name, ())),
                unlimited=machine.unlimited,
                speed=states[name].speed(problem.now),
                closed=self._closed(name),
                downtime=[
                    Block(state=state, start=self.time(start), end=self.time(end), open_ended=open_ended)
                    for state, start, end, open_ended in self._shop.blocks[name]
                    if end > self.period[0]
                ],
            )
            for name, machine in plant.machines.items()
        ]

    def resources(self) -> list[ResourceEntry]:
        def levels(level: Level) -> list[list[object]]:
            return [[self.time(a), self.time(b), n] for a, b, n in level.over(self._shop.now, self.period[1])]

        return [
            ResourceEntry(
                resource=name, count=levels(usage.count), used=levels(usage.used), uses=list(self._uses(name))
            )
            for name, usage in self._verdict.usage.items()
        ]

    def loads(self) -> list[LoadEntry]:
        return [
            LoadEntry(
                load=number,
                machine=load[0].machine,
                start=self.time(load[0].start),
                end=self.time(load[0].end),
                family=load[0].order.family,
                size=round(sum(step.task.size for step in load), 6),
                capacity=self._plant.machines[load[0].machine].capacity or 0,
                operations=[[step.order.name, step_of(step.task.step), step.task.size] for step in load],
            )
            for number, load in enumerate(self._loads, 1)
        ]

    def prices(self) -> list[Price]:
        curve, last = (
            PriceCurve(self._plant, self._situation.problem.prices, self.period, self._shop.now),
            self.period[1],
        )
        return [
            Price(start=self.time(start), end=self.time(min(end, last)), price=round(price, 8), band=band)
            for start, end, price, band in zip(
                curve.edges, [*curve.edges[1:], last], curve.prices, curve.bands, strict=True
            )
            if start < last
        ]

    def _order(self, record: OrderRecord) -> OrderEntry:
        terms, end = record.terms, self._verdict.floor.ends.get(record.name)
        promise = record.promised if end is None else self._plan.promises[record.name]
        courses = self._situation.past.courses.get(record.name)
        scrap = max(course.account.lost + course.account.scrap for course in courses.values()) if courses else 0
        late = (end - promise) / HOUR if end is not None and promise is not None else 0.0
        is_held = record.held_until > self._shop.now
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
            late_hours=round(late, 4) if late > 0 else 0.0,
            early_hours=round(-late, 4) if late < 0 else 0.0,
            past_deadline=False,
            reason=None,
            customer=terms.customer,
            priority=terms.priority,
            notes=terms.notes,
            short=scrap > 0,
            scrap=scrap,
            after=list(dict.fromkeys(link.after for link in record.links)) if record.links else [],
            urgency=record.urgency,
            held=is_held,
            held_until=self.time(record.held_until) if is_held and not record.is_on_hold else None,
            overruled=list(record.overruled),
        )

    def _operations(self, name: str, steps: list[Placed]) -> Iterator[OperationEntry]:
        """Along the order's route. A step that has paused is one entry, with the part that was done before."""
        situation, route, time = self._situation, self._shop.routes[name], self.time
        placed, pins = {step.task.step: step for step in steps}, self._shop.state.orders[name].pins
        courses = situation.past.courses.get(name, {})
        for step_name, listed in route.steps.items() if route else ():
            step, course = placed[step_name], courses.get(step_name)
            first = placed.get(first_part(step_name)) if course else None
            op, task = joined(first.operation, step.operation) if first else step.operation, step.task
            work = self.periods(op.work) if first or len(op.work) > 1 else [[time(step.start), time(step.end)]]
            state, has_started = course.state if course else "void", task.started is not None
            is_held = op.heat == "hold" and step.cold_from is not None
            yield {
                "order": name,
                "step": step_name,
                "machine": op.machine,
                "start": work[0][0],
                "end": work[-1][1],
                "work": work,
                "heat": op.heat,
                "held_from": time(min(op.start, step.cold_from or op.start)) if is_held else None,
                "changeover_seconds": 0 if has_started or first else step.changeover,
                "reheat_seconds": step.reheat if task.cooling and not has_started else 0,
                "started": has_started or first is not None,
                "frozen": task.frozen,
                "pinned": step_name in pins and not has_started,
                "setup_s": op.setup,
                "state": "planned" if state == "void" else state,
                "reported": course is not None and state != "void" and course.stage.basis != "plan",
                "overdue": (name, step_name) in situation.overdue,
                "slipped": (name, step_name) in situation.slipped,
                "quantity": task.quantity,
                "done": course.account.done if course else None,
                "scrap": course.account.scrap if course else 0,
                "load": self._load_numbers.get(step),
                "can_run_on": list(listed.times),
            }

    def _closed(self, machine: str) -> list[Period]:
        problem = self._situation.problem
        key = self._plant.machines[machine].calendar, problem.machines[machine].shift_changes
        if key not in self._closed_hours:
            self._closed_hours[key] = self.periods(subtract([self.period], problem.shifts(machine, self.period)))
        return self._closed_hours[key]

    def _uses(self, resource: str) -> Iterator[Use]:
        for use in sorted(self._verdict.usage[resource].bookings, key=lambda use: use.start):
            if use.end > self._shop.now:
                yield Use(
                    order=use.step.order.name,
                    step=step_of(use.step.task.step),
                    machine=use.step.machine,
                    part=use.part,
                    start=self.time(use.start),
                    end=self.time(use.end),
                    amount=use.amount,
                )

    def _time_if_any(self, moment: int | None) -> Time | None:
        return None if moment is None else self.time(moment)
