"""The second opinion on every plan: plain Python, one function to a rule, and nothing shared with the kernels."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ..plan import Plan, Span
from ..problem import Problem
from .costs import costs
from .floor import Floor
from .freeze import frozen_work_stays
from .listing import listing_faults
from .power import Draw, draws, off_gaps
from .rules import RULES

FAULTS_SHOWN = 5


class InvalidPlan(Exception):
    """`faults` has a sentence for each breach of a rule."""

    def __init__(self, faults: list[str]) -> None:
        more = [f"and {len(faults) - FAULTS_SHOWN} more"] if len(faults) > FAULTS_SHOWN else []
        super().__init__("; ".join(faults[:FAULTS_SHOWN] + more))
        self.faults = faults


@dataclass(frozen=True)
class Verdict:
    """What a valid plan comes to. `off` has every machine; `past_deadline` only the orders that are, in seconds.

    `floor` and `power` are the verifier's workings, from which the energy report and the reasons are drawn.
    """

    costs: Mapping[str, float]
    bill: float
    off: Mapping[str, list[Span]]
    past_deadline: Mapping[str, int]
    missed_pins: tuple[tuple[str, str], ...]
    floor: Floor = field(repr=False, compare=False)
    power: list[Draw] = field(repr=False, compare=False)


def verify(problem: Problem, plan: Plan) -> Verdict:
    """Raises InvalidPlan if the plan breaks a rule, or if its solver got its cost wrong."""
    verdict = appraise(problem, plan)
    total = verdict.costs["total"]
    if not math.isclose(plan.cost, total, rel_tol=1e-6, abs_tol=0.01):
        raise InvalidPlan([f"the plan claims to cost {plan.cost:.2f}, but costs {total:.2f}"])
    return verdict


def appraise(problem: Problem, plan: Plan) -> Verdict:
    """As `verify`, for a plan that does not know its cost yet."""
    _refuse(listing_faults(problem, plan))
    floor = Floor(problem, plan)
    _refuse(fault for rule in (*RULES, frozen_work_stays) for fault in rule(floor))
    power = list(draws(floor))
    bill = math.fsum(draw.cost for draw in power)
    off = off_gaps(floor, power)
    return Verdict(costs(floor, bill), bill, off, _past_deadline(floor), _missed_pins(floor), floor, power)


def _refuse(faults: Iterable[str]) -> None:
    if found := list(faults):
        raise InvalidPlan(found)


def _past_deadline(floor: Floor) -> dict[str, int]:
    return {
        order.name: end - order.deadline
        for order, end, _ in floor.deliveries
        if order.deadline is not None and end > order.deadline
    }


def _missed_pins(floor: Floor) -> tuple[tuple[str, str], ...]:
    return tuple(
        (step.order.name, step.task.step)
        for step in floor.unstarted
        if step.task.pinned_start not in (None, step.start)
    )
