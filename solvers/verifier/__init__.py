"""The second opinion on every plan: plain Python, one function to a rule, and nothing shared with the kernels."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from ..plan import Plan, Span
from ..problem import Problem
from ..wording import length
from .costs import costs
from .floor import Floor, Placed
from .freeze import frozen_work_stays
from .listing import listing_faults
from .power import Draw, draws, off_gaps
from .rules import RULES
from .sharing import Usage, shortages, usages, uses_are_within_the_count, work_pauses_only_for_a_shortage
from .site_load import Peak, SiteLoad, new_work_keeps_under_the_cap, overloads, site_load

FAULTS_SHOWN = 5


class InvalidPlan(Exception):
    """`faults` has a sentence for each breach of a rule."""

    def __init__(self, faults: list[str]) -> None:
        more = [f"and {len(faults) - FAULTS_SHOWN} more"] if len(faults) > FAULTS_SHOWN else []
        super().__init__("; ".join(faults[:FAULTS_SHOWN] + more))
        self.faults = faults


@dataclass(frozen=True)
class Verdict:
    """What a valid plan comes to. `off` has every machine. `bill` is for energy alone, without demand charges.

    `past_deadline` has only the orders that are, and `past_max_wait` only such steps; both are in seconds.
    The last fields are the verifier's workings, from which outputs, the energy report and the reasons are drawn.
    """

    costs: Mapping[str, float]
    bill: float
    off: Mapping[str, list[Span]]
    past_deadline: Mapping[str, int]
    past_max_wait: Mapping[tuple[str, str], int]
    missed_pins: tuple[tuple[str, str], ...]
    warnings: tuple[str, ...]
    floor: Floor = field(repr=False, compare=False)
    power: list[Draw] = field(repr=False, compare=False)
    usage: Mapping[str, Usage] = field(repr=False, compare=False)
    site: SiteLoad | None = field(repr=False, compare=False)

    @property
    def overrun(self) -> int:
        """The seconds of which fewer beat any cost."""
        return sum(self.past_deadline.values()) + sum(self.past_max_wait.values())

    @property
    def peaks(self) -> list[Peak]:
        return self.site.peaks if self.site else []

    @property
    def loads(self) -> list[Sequence[Placed]]:
        """Those of the ovens, oven by oven and in order of time."""
        return [step.load for queue in self.floor.queues.values() for step in queue if step.load]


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
    usage, power = usages(floor), draws(floor)
    site = site_load(floor, power)
    over_cap = new_work_keeps_under_the_cap(site) if site else ()
    _refuse([*uses_are_within_the_count(usage), *work_pauses_only_for_a_shortage(floor, usage), *over_cap])
    bill = math.fsum(draw.cost for draw in power)
    past_max_wait = _past_max_wait(floor)
    return Verdict(
        costs=costs(floor, bill, math.fsum(peak.cost for peak in site.peaks) if site else 0.0),
        bill=bill,
        off=off_gaps(floor, power),
        past_deadline=_past_deadline(floor),
        past_max_wait=past_max_wait,
        missed_pins=_missed_pins(floor),
        warnings=(*shortages(floor, usage), *(overloads(site) if site else ()), *_long_waits(past_max_wait)),
        floor=floor,
        power=power,
        usage=usage,
        site=site,
    )


def _refuse(faults: Iterable[str]) -> None:
    if found := list(faults):
        raise InvalidPlan(found)


def _past_deadline(floor: Floor) -> dict[str, int]:
    return {
        order.name: end - order.deadline
        for order, end, _ in floor.deliveries
        if order.deadline is not None and end > order.deadline
    }


def _past_max_wait(floor: Floor) -> dict[tuple[str, str], int]:
    return {
        (step.order.name, step.task.step): step.start - step.handover - step.task.max_wait
        for step in floor.unstarted
        if step.task.max_wait is not None and step.handover is not None
        if step.start > step.handover + step.task.max_wait
    }


def _long_waits(past_max_wait: Mapping[tuple[str, str], int]) -> list[str]:
    return [
        f"{order} waits {length(seconds)} longer for its step {step} than max_wait allows."
        for (order, step), seconds in past_max_wait.items()
    ]


def _missed_pins(floor: Floor) -> tuple[tuple[str, str], ...]:
    return tuple(
        (step.order.name, step.task.step)
        for step in floor.unstarted
        if step.task.pinned_start not in (None, step.start)
    )
