"""How good a plan is, in the verifier's judgement."""

from dataclasses import replace
from typing import NamedTuple

from ..plan import Plan
from ..problem import Problem
from ..verifier import appraise


class Score(NamedTuple):
    """Lower is better, field by field. Times are seconds."""

    missed_pins: int
    past_pins: int
    past_deadlines: int
    cost: float
    starts: int

    @property
    def strained(self) -> bool:
        return bool(self.missed_pins or self.past_deadlines)


def judged(problem: Problem, plan: Plan) -> tuple[Score, Plan]:
    """Also gives the plan its cost. Raises InvalidPlan."""
    verdict = appraise(problem, plan)
    starts = {(operation.order, operation.step): operation.start - problem.now for operation in plan.operations}
    pins = {(order.name, task.step): task.pinned_start or 0 for order in problem.orders for task in order.tasks}
    misses = [problem.now + starts[key] - pins[key] for key in verdict.missed_pins]
    cost = verdict.costs["total"]
    score = Score(len(misses), sum(misses), verdict.overrun, round(cost, 6), sum(starts.values()))
    return score, replace(plan, cost=cost)
