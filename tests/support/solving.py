"""Short, repeatable searches whose every plan is verified."""

import pytest

from benchmarks.trial import problem_of
from retakt.solvers.settings import Settings
from retakt.solvers.solve import solve
from retakt.solvers.verifier import verify

ITERATIONS = 2000


def solved(shop, solver, start=None, **settings):
    if solver == "exact":
        pytest.importorskip("ortools")
    settings = Settings(solver, **{"iterations": ITERATIONS, "threads": 1} | settings)
    plan = solve(shop, settings, start, on_plan=lambda early: verify(shop, early))
    verify(shop, plan)
    return plan


def problem_from(case, folder, **solvers):
    """A benchmark case as a solver gets it. Keywords are tables of parameters, with _ for - in the solver's name."""
    case.plant["solvers"] = {name.replace("_", "-"): table for name, table in solvers.items()}
    return problem_of(case.write(folder))
