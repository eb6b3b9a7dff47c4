"""Planned work that does not fit: under a dated cap, or into its oven."""

from collections import defaultdict
from collections.abc import Iterator

from ...config.names import listed
from ...solvers.reasons.openings import least_kw
from ...solvers.timeline import TOLERANCE
from ...solvers.verifier import Verdict
from ...solvers.wording import clock, kilowatts
from ..state.tasks import step_of


def kept_off(verdict: Verdict) -> Iterator[str]:
    """Each machine is named once, with the first cap that is too low for any of its work that is still to start."""
    site, problem = verdict.site, verdict.floor.problem
    if not (site and problem.caps):
        return
    needs: dict[str, float] = defaultdict(float)
    for step in verdict.floor.unstarted:
        needs[step.machine] = max(needs[step.machine], least_kw(site, step))
    for start, end, cap in problem.caps:
        if end <= problem.now:
            continue
        during = site.base_kw[site.meter.index(max(start, problem.now)) : site.meter.index(end - 1) + 1]
        base = min(during, default=problem.plant.power.base_kw)
        if off := [machine for machine, kw in needs.items() if kw and base + kw > cap + TOLERANCE]:
            least = base + min([needs.pop(machine) for machine in off])
            yield (
                f"The cap of {kilowatts(cap)} kW from {clock(problem, start)} until {clock(problem, end)} is too low "
                f"for work on {listed(off)}, which takes the site to {kilowatts(least)} kW or more. Such work waits "
                "until about its end."
            )


def oversized_pieces(verdict: Verdict) -> Iterator[str]:
    orders = defaultdict(list)
    for step in (step for step in verdict.floor.unstarted if step.load):
        capacity = verdict.floor.plant.machines[step.machine].capacity
        size = step.task.size / max(1, step.task.quantity)
        if capacity and size > capacity + TOLERANCE:
            orders[step_of(step.task.step), step.machine, round(size, 6), capacity].append(step.order.name)
    for (name, oven, size, capacity), names in orders.items():
        yield (
            f"One piece of {listed(names)} has a size of {size:g} in the step {name}, but {oven} holds {capacity:g}. "
            "It is planned as if it could be split among loads. Correct the size or the capacity."
        )
