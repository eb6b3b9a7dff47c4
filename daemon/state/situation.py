"""From the state to the Problem that a solver is given."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from ...config.names import folded
from ...config.plant import Plant
from ...solvers.plan import Operation, Plan
from ...solvers.problem import Order, Problem, Task
from ...solvers.started import relaid
from ...solvers.timeline import HOUR, TOLERANCE
from . import links
from .model import OrderRecord, State, Terms
from .past import Course, Past, the_past
from .pins import pinned
from .routes import Route
from .shop import Shop
from .tasks import Tasks, is_overdue, missing_machine

# A rush order's lateness, and a later promise to it, cost so many times as much.
RUSH = 10


class LeftOut(NamedTuple):
    status: Literal["rejected", "waiting", "set_aside"]
    reason: str


@dataclass(frozen=True)
class Situation:
    """A Problem, and all else that a published plan says of that moment."""

    shop: Shop
    past: Past
    tasks: Tasks
    problem: Problem
    left_out: Mapping[str, LeftOut]  # open orders that the solver does not see
    finished: frozenset[str]
    warnings: tuple[str, ...]
    # Under "reported" tracking: the steps whose start has passed, or that have run past their end, with no report.
    slipped: frozenset[tuple[str, str]] = frozenset()
    overdue: frozenset[tuple[str, str]] = frozenset()
    has_slipped: bool = False  # the problem's current plan has followed them

    def setting_aside(self, reasons: Mapping[str, str]) -> "Situation":
        """These orders too, and those that wait for any that is left out."""
        left_out = {**self.left_out, **{name: LeftOut("set_aside", reason) for name, reason in reasons.items()}}
        for name, awaited in links.stranded(self.problem.orders, left_out):
            status = "rejected" if left_out[awaited].status == "rejected" else "not planned"
            left_out[name] = LeftOut("set_aside", f"it waits for {awaited}, which is {status}")
        orders = tuple(order for order in self.problem.orders if order.name not in left_out)
        return replace(self, problem=replace(self.problem, orders=orders), left_out=left_out)

    def next_lapse(self, plan: Plan) -> tuple[int, str] | None:
        """When `plan` goes out of date without any new file, and why."""
        shop, lapses = self.shop, list(self.shop.lapses())
        if not shop.assumes(shop.now):
            edges = (edge for op in plan.operations if op.end > shop.now for edge in (op.start, op.end))
            if due := min((edge for edge in edges if edge >= shop.now), default=None):
                lapses.append((max(due + 1, shop.now + shop.plant.grace_seconds), "no report has come"))
        return min(lapses, default=None)


class Found(NamedTuple):
    """A plan, not yet verified, and the situation that it answers."""

    situation: Situation
    plan: Plan


def situation(plant: Plant, state: State, now: int, earlier: Situation | None = None) -> Situation:
    """An `earlier` one only saves time."""
    shop = Shop(plant, state, now, earlier.shop if earlier else None)
    past, tasks = the_past(shop), Tasks(shop, earlier.tasks if earlier else None)
    open_orders = [order for order in state.orders.values() if order.outcome in (None, "finished")]
    ends = {order.name: past.laid_on(order).end for order in open_orders if past.is_finished(order)}
    orders, left_out = [], {}
    for record in (order for order in open_orders if order.name not in ends):
        route, courses = shop.routes[record.name], past.courses.get(record.name, {})
        if obstacle := _obstacle(shop, record, route, courses):
            left_out[record.name] = obstacle
        elif route:
            bound = links.bound_steps(record, route, state.orders, ends) if record.links else {}
            orders.append(_order(shop, record, tasks.of(record, route, courses, bound)))
    orders, warnings = pinned(shop, _kept_for_others(orders))
    problem = relaid(replace(shop.frame, orders=tuple(orders), machines=past.machines, peaks=shop.peaks()))
    found = Situation(shop, past, tasks, problem, left_out, frozenset(ends), tuple(warnings)).setting_aside({})
    return found if shop.assumes(now) else _awaiting_reports(found)


def _awaiting_reports(found: Situation) -> Situation:
    now, orders = found.shop.now, found.problem.orders
    unstarted: Iterator[Operation | None] = (t.current for order in orders for t in order.tasks if not t.started)
    courses = (course for order in orders for course in found.past.courses.get(order.name, {}).values())
    return replace(
        found,
        slipped=frozenset(op[:2] for op in unstarted if op and op.start < now),
        overdue=frozenset((course.order.name, course.step.name) for course in courses if is_overdue(course, now)),
    )


def _obstacle(shop: Shop, record: OrderRecord, route: Route | None, courses: Mapping[str, Course]) -> LeftOut | None:
    if record.decision == "rejected":
        return LeftOut("rejected", record.reason)
    if record.is_on_hold:
        return LeftOut("set_aside", "the planner has put it on hold, until the action resume")
    if route is None:
        whose = f"its product {record.terms.product} has no route" if record.terms.product else "it has no product"
        return LeftOut("waiting", f"{whose}: waits for a route file")
    if not route.steps:
        return LeftOut("set_aside", "no step of its route takes any time")
    may_be_stuck = courses or not shop.has_machines_for(route)
    for name, step in route.steps.items() if may_be_stuck else ():
        course = courses.get(name)
        if machines := missing_machine(shop, step, course):
            return LeftOut("set_aside", f"its step {name} needs {machines}, which the plant no longer has")
        if course and course.state == "void" and course.account.lost >= record.terms.quantity - TOLERANCE:
            remedy = "report the step scrapped to make them again, or send the order as done"
            return LeftOut("set_aside", f"all its pieces were scrapped before {name}; {remedy}")
    if record.links and (awaited := links.waits_for_rejected(record, shop.state.orders)):
        return LeftOut("set_aside", f"it waits for {awaited}, which is rejected")
    return None


def _order(shop: Shop, record: OrderRecord, tasks: tuple[Task, ...]) -> Order:
    terms, usual, route = record.terms, shop.plant.objective, shop.routes[record.name]
    assert route
    first = record.release if terms.due is None else terms.due
    last = terms.due if terms.due_latest is None else terms.due_latest
    if record.promised is not None:  # a planner's may lie outside the window
        first, last = min(first, record.promised), last and max(last, record.promised)
    elif record.promise_limit is not None:
        last = min(last or record.promise_limit, record.promise_limit)
    haste = 1 if record.urgency == "normal" else RUSH
    late_cost = _late_cost(terms, shop.plant)
    return Order(
        name=record.name,
        family=route.family,
        tasks=tasks,
        release=max(record.release, record.held_until),
        promise_from=first,
        promise_until=None if last is None else max(last, first),
        promised=record.promised,
        # Fewer hours past deadlines beat any cost, so with a deadline of now it ends as early as it can.
        deadline=shop.now if record.urgency == "first" else terms.deadline,
        revenue=terms.revenue,
        rejectable=terms.optional and record.decision is None and record.urgency != "first" and not tasks[0].started,
        late_cost=late_cost if haste == 1 else haste * (late_cost or usual.late_cost or 1),
        early_cost=usual.early_cost if terms.early_cost is None else terms.early_cost,
        quote_cost=haste * (usual.quote_cost if terms.quote_cost is None else terms.quote_cost),
    )


def _kept_for_others(orders: list[Order]) -> list[Order]:
    """An order is not rejected while one that cannot be waits for it."""
    if not any(order.rejectable for order in orders):
        return orders
    by_name = {order.name: order for order in orders}
    firm = [order for order in orders if not order.rejectable and any(task.links for task in order.tasks)]
    for order in firm:
        for link in (link for task in order.tasks for link in task.links):
            if link.order in by_name and by_name[link.order].rejectable:
                by_name[link.order] = by_name[link.order]._replace(rejectable=False)
                firm.append(by_name[link.order])
    return list(by_name.values())


def _late_cost(terms: Terms, plant: Plant) -> float:
    if terms.late_cost is not None:
        return terms.late_cost
    if terms.revenue and terms.due and terms.deadline and terms.deadline > terms.due:
        return terms.revenue * HOUR / (terms.deadline - terms.due)
    factor = priority_factor(plant, terms.priority) if terms.priority else None
    return plant.objective.late_cost * (1 if factor is None else factor)


def priority_factor(plant: Plant, priority: str) -> float | None:
    return next((f for name, f in plant.objective.priorities.items() if folded(name) == folded(priority)), None)
