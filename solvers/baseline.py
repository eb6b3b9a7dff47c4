"""What the same orders would cost in electricity, had they been planned with no thought of it."""

from dataclasses import replace

from .energy import whole_bill
from .plan import Plan
from .problem import Problem
from .settings import Settings
from .solve import solve
from .verifier import appraise

# Enough to put the orders in a sensible sequence, and too few to hold a settled plan up.
ITERATIONS = 5000


def price_blind(problem: Problem, plan: Plan) -> Problem:
    """The orders that `plan` accepts, with its promises, and no pull towards earlier plans but the freeze and pins."""
    objective = problem.plant.objective.model_copy(update={"energy": 0, "move": 0, "reassign": 0})
    orders = (
        order._replace(rejectable=False, promised=plan.promises[order.name])
        for order in problem.orders
        if order.name in plan.promises
    )
    return replace(problem, plant=problem.plant.model_copy(update={"objective": objective}), orders=tuple(orders))


def price_blind_bill(problem: Problem, plan: Plan) -> float:
    """Energy and demand charges. The same plan always gives the same figure."""
    blind = price_blind(problem, plan)
    return whole_bill(appraise(blind, solve(blind, Settings(iterations=ITERATIONS, threads=1, cold=True))))
