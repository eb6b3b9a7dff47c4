"""Asks the solvers for a plan. They are imported late, as that takes a second."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ...solvers.plan import Plan
from ...solvers.problem import Unplannable
from ...solvers.settings import Settings
from ..state.situation import Found, Situation
from .slipping import slipped


def repaired(situation: Situation) -> Found:
    """The current plan, with work only pushed later and new orders slotted in."""
    from ...solvers.solve import repair

    return _setting_aside(slipped(situation), lambda rest: repair(rest.problem))


def searched(
    situation: Situation,
    settings: Settings,
    start: Plan | None = None,
    on_plan: Callable[[Found], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Found:
    from ...solvers.solve import misfit, solve

    if why := misfit(settings.solver, situation.problem):
        warning = f"The solver {settings.solver} cannot be used, so auto is: {why.rstrip('.')}."
        situation = replace(situation, warnings=(*situation.warnings, warning))
        settings = replace(settings, solver="auto")

    def tell(rest: Situation, plan: Plan) -> None:
        if on_plan:
            on_plan(Found(rest, plan))

    def search(rest: Situation) -> Plan:
        return solve(rest.problem, settings, start, partial(tell, rest) if on_plan else None, should_stop)

    return _setting_aside(slipped(situation), search)


def _setting_aside(situation: Situation, make: Callable[[Situation], Plan]) -> Found:
    while True:
        try:
            return Found(situation, make(situation))
        except Unplannable as unplannable:
            rest = situation.setting_aside(unplannable.reasons)
            if len(rest.problem.orders) == len(situation.problem.orders):
                raise
            situation = rest
