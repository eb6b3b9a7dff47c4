"""From the state to the Problem that a solver is given."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from ...config.plant import Plant
from ...solvers.plan import Operation, Plan
from ...solvers.problem import Order, Problem, Task
from ...solvers.timeline import HOUR, duration
from .model import OrderRecord, State
from .past import Past, the_past
from .pins import pinned
from .routes import Route, Step
from .shop import Shop


class LeftOut(NamedTuple):
    status: Literal["rejected", "waiting", "set_aside"]
    reason: str


@dataclass(frozen=True)
class Situation:
    """A Problem, and all else that a published plan says of that moment."""

    shop: Shop
    past: Past
    problem: Problem
    left_out: Mapping[str, LeftOut]  # open orders that the solver does not see
    finished: frozenset[str]
    warnings: tuple[str, ...]

    def setting_aside(self, reasons: Mapping[str, str]) -> "Situation":
        orders = tuple(order for order in self.problem.orders if order.name not in reasons)
        left_out = {**self.left_out, **{name: LeftOut("set_aside", reason) for name, reason in reasons.items()}}
        return replace(self, problem=replace(self.problem, orders=orders), left_out=left_out)


class Found(NamedTuple):
    """A plan, not yet verified, and the situation that it answers."""

    situation: Situation
    plan: Plan


def situation(plant: Plant, state: State, now: int) -> Situation:
    shop = Shop(plant, state, now)
    past = the_past(shop)
    orders, left_out, finished = [], {}, set()
    for name, record in state.orders.items():
        route, started = shop.routes[name], past.started.get(name, ())
        if record.outcome not in (None, "finished"):
            continue
        if _is_finished(record, route, started, now):
            finished.add(name)
        elif obstacle := _obstacle(plant, record, route, started):
            left_out[name] = obstacle
        elif route:
            orders.append(_order(shop, record, route, started))
    orders, warnings = pinned(shop, orders)
    prices = tuple((start, end, price + plant.tariff.surcharge) for start, end, price in state.prices)
    problem = Problem(plant, now, tuple(orders), past.machines, prices)
    return Situation(shop, past, problem, left_out, frozenset(finished), tuple(warnings))


def _is_finished(record: OrderRecord, route: Route | None, started: tuple[Operation, ...], now: int) -> bool:
    if not started or started[-1].end > now:
        return False
    # One that is back only because of a late report does not gain the steps that its product has gained since.
    if record.outcome == "finished" or route is None:
        return bool(record.plan) and started[-1].step == record.plan[-1].step
    return not _steps_left(route, started)


def _steps_left(route: Route, started: tuple[Operation, ...]) -> list[Step]:
    steps = list(route.steps.values())
    if not started:
        return steps
    begun = {op.step for op in started}
    return steps[max((i + 1 for i, step in enumerate(steps) if step.name in begun), default=0) :]


def _obstacle(plant: Plant, record: OrderRecord, route: Route | None, started: tuple[Operation, ...]) -> LeftOut | None:
    if record.decision == "rejected":
        return LeftOut("rejected", record.reason)
    if route is None:
        whose = f"its product {record.terms.product} has no route" if record.terms.product else "it has no product"
        return LeftOut("waiting", f"{whose}: waits for a route file")
    if not route.steps:
        return LeftOut("set_aside", "no step of its route takes any time")
    needs = [(op.step, [op.machine]) for op in started] + [(s.name, list(s.times)) for s in _steps_left(route, started)]
    for step, machines in needs:
        if plant.machines.keys().isdisjoint(machines):
            return LeftOut(
                "set_aside", f"its step {step} needs {' or '.join(machines)}, which plant.toml no longer has"
            )
    return None


def _order(shop: Shop, record: OrderRecord, route: Route, started: tuple[Operation, ...]) -> Order:
    terms, usual = record.terms, shop.plant.objective
    first = record.release if terms.due is None else terms.due
    last = terms.due if terms.due_latest is None else terms.due_latest
    # A planner's promise may lie outside the window.
    first = first if record.promised is None else min(first, record.promised)
    return Order(
        name=record.name,
        family=route.family,
        tasks=_tasks(shop, record, route, started),
        release=record.release,
        promise_from=first,
        promise_until=None if last is None else max(last, first, record.promised or first),
        promised=record.promised,
        deadline=terms.deadline,
        revenue=terms.revenue,
        rejectable=terms.optional and record.decision is None and not started,
        late_cost=_late_cost(record, usual.late_cost),
        early_cost=usual.early_cost if terms.early_cost is None else terms.early_cost,
        quote_cost=usual.quote_cost if terms.quote_cost is None else terms.quote_cost,
    )


def _late_cost(record: OrderRecord, usual: float) -> float:
    terms = record.terms
    if terms.late_cost is not None:
        return terms.late_cost
    if terms.revenue and terms.due and terms.deadline and terms.deadline > terms.due:
        return terms.revenue * HOUR / (terms.deadline - terms.due)
    return usual


def _tasks(shop: Shop, record: OrderRecord, route: Route, started: tuple[Operation, ...]) -> tuple[Task, ...]:
    current, settled = ({op.step: op for op in ops} for ops in (record.plan, record.settled))
    is_chain = route.is_chain  # then it also follows started work of a route that the order had before
    frozen_until = shop.now + shop.plant.seconds(shop.plant.planning.freeze)

    def task(step: Step, begun: Operation | None = None) -> Task:
        bare = step.task(record.terms.quantity, shop.speeds)._replace(after=None if is_chain else step.after)
        seconds = {begun.machine: duration(begun.work)} if begun else bare.seconds
        place = current.get(step.name)
        can_stay = place and place.machine in seconds and max(shop.now, record.release) <= place.start < frozen_until
        frozen = bool(can_stay) and not begun
        return bare._replace(
            seconds=seconds, started=begun, current=place, settled=settled.get(step.name), frozen=frozen
        )

    tasks = [task(route.steps.get(op.step) or Step(op.step, {}), op) for op in started]
    tasks += [task(step) for step in _steps_left(route, started)]
    return tuple(tasks)
