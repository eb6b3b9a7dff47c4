"""The way in: a Problem and Settings give a Plan."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from . import exact, methods
from .auto import search as auto
from .auto.recovery.first_aid import first_aid
from .budget import Budget
from .engine.cache import is_ready, prepare
from .engine.incumbent import Incumbent
from .engine.readout import read_plan
from .engine.repair import parts_for, repaired
from .plan import Plan, Search
from .problem import Problem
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

    def pass_on(is_compiling: bool = False) -> None:
        if on_plan and not budget.stopped:
            with budget.paused():
                plan = labelled(best.plan())
                on_plan(replace(plan, search=replace(plan.search, never_began=is_compiling)))
            budget.passed_on()

    budget = Budget(settings, on_plan and (lambda plan: on_plan(labelled(plan))), should_stop)
    best = Incumbent(model, budget)
    if model.steps and settings.solver != "exact" and not is_ready(parts := parts_for(model.shop)):
        pass_on(is_compiling=True)
        budget.wait_for(partial(prepare, parts))
    with budget.paused():
        may_mend = settings.solver == "auto" and not settings.cold and not budget.stopped
        repairs = first_aid(best, settings) if may_mend else []
    pass_on()
    if settings.solver == "exact":
        return exact.improve(problem, settings, best.plan(), on_plan, should_stop)
    if settings.solver in methods.METHODS:
        has_plan = start is not None or any(task.current for _, task in model.steps)
        if model.steps and not budget.stopped:
            methods.improve(settings.solver, best, budget, warm=has_plan and not settings.cold)
        return labelled(best.plan())
    bound = None if budget.stopped else auto.improve(best, budget, repairs)
    plan = labelled(best.plan())
    proven = bound is not None and auto.meets(best, bound)
    return replace(plan, search=replace(plan.search, proven_optimal=proven, lower_bound=bound))


def repair(problem: Problem) -> Plan:
    """The current plan with work pushed later where it must be, and new orders inserted."""
    model = repaired(problem)
    return read_plan(model, model.shop)
