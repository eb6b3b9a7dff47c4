"""The way in: a Problem and Settings give a Plan."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from . import exact, methods
from .auto import search as auto
from .auto.recovery.mending import second_repair
from .budget import Budget
from .engine.cache import is_ready, prepare
from .engine.incumbent import Incumbent
from .engine.readout import read_plan
from .engine.repair import choices_of, is_valid, load, repaired
from .engine.tables import NEVER, REHEAT
from .plan import Plan, Search
from .problem import Order, Problem
from .settings import Settings

SOLVERS = ("auto", *methods.METHODS, "exact")


def misfit(solver: str, problem: Problem) -> str | None:
    """Why this solver cannot take this problem, and the remedy; None if it can."""
    if solver not in SOLVERS:
        return f"there is no solver {solver!r}: choose one of {', '.join(SOLVERS)}"
    if solver in methods.METHODS:
        return methods.misfit(solver, problem)
    return exact.misfit(problem) if solver == "exact" else None


def solve(
    problem: Problem,
    settings: Settings,
    start: Plan | None = None,
    on_plan: Callable[[Plan], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Plan:
    """The best plan found from `start`, or from the current one. `on_plan` gets the repaired plan, then better ones."""
    if reason := misfit(settings.solver, problem):
        raise ValueError(reason)
    model = repaired(problem, start, settings.cold)

    def labelled(plan: Plan) -> Plan:
        search = Search(settings.solver, settings.seed, budget.seconds, budget.iterations)
        return replace(plan, search=replace(search, progress=tuple(budget.progress), never_began=budget.never_began))

    budget = Budget(settings, on_plan and (lambda plan: on_plan(labelled(plan))), should_stop)
    best = Incumbent(model, budget)
    may_match_up = settings.solver == "auto" and not settings.cold
    with budget.paused():
        repairs = second_repair(best) if may_match_up and is_ready() else None
        if on_plan:
            on_plan(labelled(best.plan()))
            budget.passed_on()
    if settings.solver == "exact":
        return exact.improve(problem, settings, best.plan(), on_plan, should_stop)
    if model.steps and not is_ready():
        budget.wait_for(prepare)
    if settings.solver in methods.METHODS:
        has_plan = start is not None or any(task.current for _, task in model.steps)
        if model.steps and not budget.stopped:
            methods.improve(settings.solver, best, budget, warm=has_plan and not settings.cold)
        return labelled(best.plan())
    if repairs is None:
        repairs = second_repair(best) if may_match_up and not budget.stopped else []
    bound = None if budget.stopped else auto.improve(best, budget, repairs)
    plan = labelled(best.plan())
    proven = bound is not None and auto.meets(best, bound)
    return replace(plan, search=replace(plan.search, proven_optimal=proven, lower_bound=bound))


def repair(problem: Problem) -> Plan:
    """The current plan with work pushed later where it must be, and new orders inserted."""
    model = repaired(problem)
    return read_plan(model, model.shop)


def as_early_as_possible(problem: Problem, plan: Plan) -> Plan:
    """The plan's machines and sequences with no waiting, but for frozen and pinned work: the baseline of the saving.

    It is only for pricing: a piece that then cools may take its order past a deadline.
    """
    starts = {(op.order, op.step): op.start for op in plan.operations}

    def as_planned(order: Order) -> Order:
        """A pin that the plan misses moves to where the plan has the work, or the repair would reorder for it."""
        tasks = (
            task if task.pinned_start is None else task._replace(pinned_start=starts[order.name, task.step])
            for task in order.tasks
        )
        return order._replace(rejectable=False, tasks=tuple(tasks))

    accepted = tuple(as_planned(order) for order in problem.orders if order.name in plan.promises)
    model = repaired(replace(problem, orders=accepted), plan)
    shop = model.shop.copy()
    ops = shop.ops[: len(shop.tasks)]
    choices = choices_of(ops)
    choices["floor"] = np.where(shop.tasks["frozen"], ops["start"], 0)
    choices["patience"] = np.where(ops["heat"] == REHEAT, 0, NEVER)
    load(shop, choices)
    early = read_plan(model, shop if is_valid(shop) else model.shop)
    lost = sum(order.revenue for order in problem.orders if order.name not in plan.promises)
    return replace(early, rejected=plan.rejected, cost=early.cost + lost)
