"""Loads: each step in an oven leads one, or joins that of a step which draws at least as much power."""

from ..timeline import TOLERANCE
from .algebra import Term, whole_units
from .model import Model, Step


def steps_form_loads(model: Model) -> None:
    for oven, queue in model.queues.items():
        if not (capacity := model.plant.machines[oven].capacity):
            continue
        ranked = sorted(queue, key=lambda step: (-model.grid.kw(step.task, oven), -step.task.seconds[oven]))
        for place, step in enumerate(ranked):
            ways: list[Term] = [step.leads[oven]]
            for leader in (leader for leader in ranked[:place] if _can_share(model, leader, step, oven, capacity)):
                ways.append(joins := model.flag())
                leader.members[oven][step] = joins
                model.require(step.start.tick == leader.start.tick, joins)
                model.require(step.end.tick == leader.end.tick, joins)
                model.cp.add_implication(joins, leader.leads[oven])
            model.require(sum(ways) == step.on[oven])
        unit = whole_units([capacity, *(step.task.size for step in queue)])
        for leader in queue:
            if members := leader.members.get(oven):
                joined = sum(round(member.task.size * unit) * joins for member, joins in members.items())
                model.require(joined <= round((capacity - leader.task.size) * unit))


def _can_share(model: Model, leader: Step, step: Step, oven: str, capacity: float) -> bool:
    alike = (leader.order.family, leader.task.run) == (step.order.family, step.task.run)
    if not alike or leader.task.size + step.task.size > capacity + TOLERANCE:
        return False
    if model.problem.needs(oven, leader.task, step.task) != model.problem.needs(oven, leader.task):
        model.limits.add("Some steps that need different crews or tools were not put in one load.")
        return False
    return True
