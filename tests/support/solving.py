"""Short, repeatable searches whose every plan is verified."""

from retakt.solvers.settings import Settings
from retakt.solvers.solve import solve
from retakt.solvers.verifier import verify

ITERATIONS = 2000


def solved(shop, solver, start=None, **settings):
    settings = Settings(solver, **{"iterations": ITERATIONS, "threads": 1} | settings)
    plan = solve(shop, settings, start, on_plan=lambda early: verify(shop, early))
    verify(shop, plan)
    return plan
