"""The way in: a Problem and Settings give a Plan."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from threading import Thread

import numpy as np

from .auto import search as auto
from .budget import Budget
from .engine.cache import is_ready, prepare
from .engine.incumbent import Incumbent
from .engine.readout import read_plan
from .engine.repair import choices_of, is_valid, load, repaired
from .engine.tables import NEVER, REHEAT
from .plan import Plan, Search
from .problem import Problem
from .settings import Settings

SOLVERS = ("auto",)


def misfit(solver: str, problem: Problem) -> str | None:
    """Why this solver cannot take this problem, and the remedy; None if it can."""
    if solver not in SOLVERS:
        return f"there is no solver {solver!r}: choose one of {', '.join(SOLVERS)}"
    return None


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
    search = Search(settings.solver, settings.seed)

    def pass_on(plan: Plan) -> None:
        if on_plan:
            on_plan(replace(plan, search=replace(search, seconds=budget.seconds, iterations=budget.iterations, progress=tuple(budget.progress))))

    model = repaired(problem, start, settings.cold)
    budget = Budget(settings, pass_on if on_plan else None, should_stop)
    best = Incumbent(model, budget)
    if on_plan:
        pass_on(best.plan())
    if model.steps and not is_ready():
        compiled: Future[None] = Future()
        Thread(target=_prepare, args=(compiled,), daemon=True).start()
        budget.wait_for(compiled.done)
        if compiled.done():
            compiled.result()
    bound = None if budget.stopped else auto.improve(best, budget)
    proven = bound is not None and auto.meets(best, bound)
    progress = (*budget.progress, (round(budget.seconds, 3), best.cost))
    return replace(best.plan(), search=replace(search, seconds=budget.seconds, iterations=budget.iterations, proven_optimal=proven, lower_bound=bound, progress=progress))


def _prepare(outcome: Future[None]) -> None:
    try:
        outcome.set_result(prepare())
    except Exception as error:
        outcome.set_exception(error)


def repair(problem: Problem) -> Plan:
    """The current plan with work pushed later where it must be, and new orders inserted."""
    model = repaired(problem)
    return read_plan(model, model.shop)


def as_early_as_possible(problem: Problem, plan: Plan) -> Plan:
    """The plan's machines and sequences with no waiting, but for frozen and pinned work: the baseline of the saving."""
    accepted = tuple(order._replace(rejectable=False) for order in problem.orders if order.name in plan.promises)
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
