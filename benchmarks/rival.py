"""PyJobShop on CP-SAT, given the same problem, seconds and threads. Our verifier prices its plan."""

import math
import multiprocessing
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path

from retakt.solvers.plan import Operation, Plan
from retakt.solvers.problem import Problem
from retakt.solvers.verifier import appraise

from .trial import problem_of

# Building its model is off the clock, up to this many seconds.
BUILDING_SECONDS = 15
WEIGHT_SCALE = 100


def is_installed() -> bool:
    return find_spec("pyjobshop") is not None


def can_model(problem: Problem) -> bool:
    """Makespan and weighted tardiness, in flexible job shops and permutation flow shops."""
    plant, weights = problem.plant, problem.plant.objective
    tasks = [task for order in problem.orders for task in order.tasks]
    routes = {tuple(tuple(task.seconds) for task in order.tasks) for order in problem.orders}
    in_line = len(routes) == 1 and all(len(task.seconds) == 1 for task in tasks)
    beyond_it = (
        weights.max_load or (weights.energy and (plant.tariff.price or plant.tariff.bands or problem.prices)),
        plant.same_order and not in_line,
        any(
            m.calendar or m.changeover or m.unlimited or problem.machines[name].down
            for name, m in plant.machines.items()
        ),
        any(task.cooling or task.at_once or task.started for task in tasks),
        any(order.rejectable or order.deadline or order.early_cost for order in problem.orders),
        any(order.late_cost and order.promise_until != order.promise_from for order in problem.orders),
    )
    return not any(beyond_it)


def cost(case: Path, seconds: float, threads: int) -> float | None:
    """None if it found no plan. It runs in a process of its own, which can be ended if it overruns."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            return pool.apply_async(_cost, (case, seconds, threads)).get(seconds + BUILDING_SECONDS)
        except multiprocessing.TimeoutError:
            return None


def _cost(case: Path, seconds: float, threads: int) -> float | None:
    problem = problem_of(case)
    plan = _solve(problem, seconds, threads)
    return None if plan is None else appraise(problem, plan).costs["total"]


def _solve(problem: Problem, seconds: float, threads: int) -> Plan | None:
    from pyjobshop import Model

    now, orders, model = problem.now, problem.orders, Model()
    steps = [(order, task) for order in orders for task in order.tasks]
    dates = [date - now for order in orders for date in (order.release, order.promise_from)]
    tick = math.gcd(*dates, *(time for _, task in steps for time in task.seconds.values()))
    machines = {name: model.add_machine() for name in problem.plant.machines}
    for order in orders:
        release, due = max(0, order.release - now) // tick, (order.promise_from - now) // tick
        job = model.add_job(round(WEIGHT_SCALE * order.late_cost), release, due_date=due)
        route = [model.add_task(job) for _ in order.tasks]
        for theirs, task in zip(route, order.tasks, strict=True):
            for machine, time in task.seconds.items():
                model.add_mode(theirs, machines[machine], time // tick)
        for first, second in pairwise(route):
            model.add_end_before_start(first, second)
    if problem.plant.same_order:
        for first, second in pairwise(machines[name] for task in orders[0].tasks for name in task.seconds):
            model.add_same_sequence(first, second)
    model.set_objective(
        weight_makespan=round(WEIGHT_SCALE * problem.plant.objective.makespan),
        weight_total_tardiness=int(any(order.late_cost for order in orders)),
    )
    result = model.solve(time_limit=seconds, display=False, num_workers=threads)
    if not math.isfinite(result.objective):
        return None
    names = list(machines)
    operations = (
        Operation(
            order.name, task.step, names[place.resources[0]], ((now + tick * place.start, now + tick * place.end),)
        )
        for (order, task), place in zip(steps, result.best.tasks, strict=True)
    )
    return Plan(tuple(operations), {order.name: order.promise_from for order in orders})
