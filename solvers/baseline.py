"""The same orders, planned with no thought of electricity: the plans that a bill is compared with."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .auto import search as auto
from .budget import Budget
from .engine.cache import is_ready, prepare
from .engine.incumbent import Incumbent
from .engine.modelling.model import Model
from .engine.readout import read_plan
from .engine.repair import choices_of, is_valid, load, load_plan, parts_for, repaired
from .engine.tables import NEVER, REHEAT
from .plan import Plan
from .problem import Order, Problem
from .settings import Settings

# Enough to put the orders in a sensible sequence, and too few to hold a settled plan up.
ITERATIONS = 5000


class Baselines(NamedTuple):
    """Only for pricing: a piece that cools in one of them may take its order past a deadline."""

    problem: Problem
    as_early_as_possible: Plan
    price_blind: Plan


def baselines(problem: Problem, plan: Plan) -> Baselines:
    """The same plan always gives the same ones. They share a model, as making that takes longest."""
    blind, last_end = _price_blind(problem, plan), max([problem.now, *(op.end for op in plan.operations)])
    model = repaired(blind, cold=True, reaching=last_end)
    if not is_ready(parts := parts_for(model.shop)):
        prepare(parts)
    budget = Budget(Settings(iterations=ITERATIONS, threads=1, cold=True))
    auto.improve(best := Incumbent(model, budget), budget, repairs=[])
    searched = best.plan()
    return Baselines(blind, _without_waiting(model, plan), searched)


def _price_blind(problem: Problem, plan: Plan) -> Problem:
    """The orders that `plan` accepts, with its promises, and no pull towards earlier plans but the freeze and pins."""
    objective = problem.plant.objective.model_copy(update={"energy": 0, "move": 0, "reassign": 0})
    pinned = {order.name for order in problem.orders for task in order.tasks if task.pinned_start is not None}
    starts = {op[:2]: op.start for op in plan.operations if op.order in pinned}

    def as_planned(order: Order) -> Order:
        """A pin that the plan misses moves to where the plan has the work, or the repair would reorder for it."""
        tasks = [
            task if task.pinned_start is None else task._replace(pinned_start=starts[order.name, task.step])
            for task in order.tasks
        ]
        return order._replace(rejectable=False, promised=plan.promises[order.name], tasks=tuple(tasks))

    orders = tuple(as_planned(order) for order in problem.orders if order.name in plan.promises)
    return replace(problem, plant=problem.plant.model_copy(update={"objective": objective}), orders=orders)


def _without_waiting(model: Model, plan: Plan) -> Plan:
    """The plan's machines and sequences, in which only frozen and pinned work waits."""
    load_plan(model, plan)
    shop = model.shop
    ops = shop.ops[: len(shop.tasks)]
    choices = choices_of(ops)
    choices["floor"] = np.where(shop.tasks["frozen"], ops["start"], 0)
    choices["patience"] = np.where(ops["heat"] == REHEAT, 0, NEVER)
    load(shop, choices)
    return read_plan(model, shop) if is_valid(shop) and not shop.site.exhausted else replace(plan, rejected=())
