"""`exact`: the whole model on OR-Tools CP-SAT, which proves small shops optimal. OR-Tools is imported late."""

from collections.abc import Callable
from importlib.util import find_spec

from ..plan import Plan
from ..problem import Problem
from ..settings import Settings


def misfit(problem: Problem) -> str | None:
    if find_spec("ortools") is None:
        return "exact needs OR-Tools, which is not installed: run `pip install ortools`"
    if problem.plant.solvers.get("exact"):
        return "exact takes no parameters: remove [solvers.exact] from plant.toml"
    return None


def improve(
    problem: Problem,
    settings: Settings,
    start: Plan,
    on_plan: Callable[[Plan], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Plan:
    """A plan no worse than `start`, which must be valid. Its `search` says what was proved, and what was not tried."""
    from ..budget import Budget
    from .search import Proof

    return Proof(problem, start, Budget(settings, on_plan, should_stop)).run()
