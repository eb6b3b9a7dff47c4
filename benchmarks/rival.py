"""PyJobShop on CP-SAT, given the same problem, seconds and threads. Our verifier prices its plan."""

import math
import multiprocessing
from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path
from typing import Any

from retakt.solvers.plan import Operation, Plan
from retakt.solvers.problem import Problem, Task
from retakt.solvers.verifier import appraise

from .trial import problem_of

# Building its model is off the clock, up to this many seconds.
BUILDING_SECONDS = 15
WEIGHT_SCALE = 100


def is_installed() -> bool:
    return find_spec("pyjobshop") is not None


def can_model(problem: Problem) -> bool:
    """Makespan and weighted tardiness, in flexible job shops and permutation flow shops, with networks and crews."""
    plant, weights = problem.plant, problem.plant.objective
    tasks = [task for order in problem.orders for task in order.tasks]
    routes = {tuple(tuple(task.seconds) for task in order.tasks) for order in problem.orders}
    in_line = len(routes) == 1 and all(len(task.seconds) == 1 for task in tasks)
    beyond_it = (
        weights.max_load or (weights.energy and (plant.tariff.price or plant.tariff.bands or problem.prices)),
        plant.same_order and not in_line,
        any(
            m.calendar or m.changeover or m.capacity or problem.machines[name].down
            for name, m in plant.machines.items()
        ),
        problem.is_capped or plant.tariff.demand,
        any(isinstance(resource.count, dict) for resource in plant.resources.values()),
        any(task.cooling or task.at_once or task.started or task.holds or task.links for task in tasks),
        any(task.wait or task.transfer or task.max_wait is not None for task in tasks),
        any(order.rejectable or order.deadline or order.early_cost for order in problem.orders),
        any(order.late_cost and order.promise_until != order.promise_from for order in problem.orders),
    )
    return not any(beyond_it)


def costs(case: Path, seconds: float, threads: int, seeds: Sequence[int]) -> list[float]:
    """Up to the first run that finds no plan. They are made in a process that can be ended if one overruns."""
    found = []
    with multiprocessing.get_context("spawn").Pool(1) as pool, suppress(multiprocessing.TimeoutError):
        for seed in seeds:
            found.append(pool.apply_async(_cost, (case, seconds, threads, seed)).get(seconds + BUILDING_SECONDS))
            if found[-1] is None:
                break
    return [cost for cost in found if cost is not None]


def _cost(case: Path, seconds: float, threads: int, seed: int) -> float | None:
    problem = problem_of(case)
    translation = Translation(problem)
    result = translation.model.solve(time_limit=seconds, display=False, num_workers=threads, random_seed=seed)
    if not math.isfinite(result.objective):
        return None
    return appraise(problem, translation.plan(result.best.tasks)).costs["total"]


class Translation:
    """Where a setup needs another crew than the work, a step is two tasks that follow at once on one machine."""

    def __init__(self, problem: Problem) -> None:
        from pyjobshop import Model

        self.problem, self.model, now, plant = problem, Model(), problem.now, problem.plant
        steps = [task for order in problem.orders for task in order.tasks]
        dates = [date - now for order in problem.orders for date in (order.release, order.promise_from)]
        self.tick = math.gcd(
            *dates, *(t for task in steps for m, s in task.seconds.items() for t in (s, task.setup(m)))
        )
        needs = (part for task in steps for machine in task.seconds for part in problem.needs(machine, task))
        self.unit = math.lcm(*(Fraction(n).limit_denominator(100).denominator for part in needs for n in part.values()))
        self.machines = {name: self.model.add_machine() for name, m in plant.machines.items() if not m.unlimited}
        self.resources = {
            n: self.model.add_renewable(int(r.teams[None] * self.unit)) for n, r in plant.resources.items()
        }
        self.mode_machines: list[str] = []
        self.places: list[tuple[str, Task, int, int]] = []  # each step's first and last task
        for order in problem.orders:
            release, due = max(0, order.release - now) // self.tick, (order.promise_from - now) // self.tick
            job = self.model.add_job(round(WEIGHT_SCALE * order.late_cost), release, due_date=due)
            route = [self._step(job, order.name, task) for task in order.tasks]
            for theirs, before in zip(route, order.predecessors(), strict=True):
                for earlier in before:
                    self.model.add_end_before_start(route[earlier][-1], theirs[0])
        if plant.same_order:
            for pair in pairwise(self.machines[name] for task in problem.orders[0].tasks for name in task.seconds):
                self.model.add_same_sequence(*pair)
        self.model.set_objective(
            weight_makespan=round(WEIGHT_SCALE * plant.objective.makespan),
            weight_total_tardiness=int(any(order.late_cost for order in problem.orders)),
        )

    def plan(self, tasks: list[Any]) -> Plan:
        operations = []
        for order, task, first, last in self.places:
            machine = self.mode_machines[tasks[first].mode]
            start, end = (self.problem.now + self.tick * tick for tick in (tasks[first].start, tasks[last].end))
            operations.append(Operation(order, task.step, machine, ((start, end),), None, task.setup(machine)))
        return Plan(tuple(operations), {order.name: order.promise_from for order in self.problem.orders})

    def _step(self, job: Any, order: str, task: Task) -> list[Any]:
        needs = {machine: self.problem.needs(machine, task) for machine in task.seconds}
        is_split = any(setup != run for setup, run in needs.values())
        first = len(self.model.tasks)
        parts = [self.model.add_task(job) for _ in range(1 + is_split)]
        self.places.append((order, task, first, first + is_split))
        for machine, seconds in task.seconds.items():
            setup = task.setup(machine) if is_split else 0
            work = self._mode(parts[-1], machine, seconds - setup, needs[machine].run)
            if is_split:
                self.model.add_mode_dependency(self._mode(parts[0], machine, setup, needs[machine].setup), [work])
        if is_split:
            self.model.add_end_at_start(*parts)
        return parts

    def _mode(self, part: Any, machine: str, seconds: int, needs: Mapping[str, float]) -> Any:
        uses = [(self.machines[machine], 0)] if machine in self.machines else []
        uses += [(self.resources[name], round(amount * self.unit)) for name, amount in needs.items()]
        self.mode_machines.append(machine)
        return self.model.add_mode(part, [used for used, _ in uses], seconds // self.tick, [n for _, n in uses])
