"""Runs CP-SAT in a thread, so that this one can watch the budget and pass plans on."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from queue import SimpleQueue
from typing import NamedTuple

from ortools.sat.python import cp_model

from ..budget import Budget
from ..plan import Plan
from .algebra import Term
from .model import Model

# CP-SAT counts its effort in repeatable units of roughly a second.
ITERATIONS_PER_UNIT = 10_000
POLL_SECONDS = 0.01
# Beyond this, presolve alone outlasts a usual search, and cannot be stopped promptly.
MOST_PRESOLVED_VARIABLES = 2000


class Outcome(NamedTuple):
    """`value` is that of the best solution and `bound` a limit to any, both None if no solution was found."""

    value: int | None
    bound: float | None
    is_infeasible: bool = False


class Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: Model) -> None:
        super().__init__()
        self.model = model
        self.plans: SimpleQueue[Plan] = SimpleQueue()

    def on_solution_callback(self) -> None:
        self.plans.put(self.model.plan(self.value))


class Runner:
    """Searches until `share` of the budget is spent. Each solution goes to `take`, and is the next search's hint."""

    def __init__(self, model: Model, budget: Budget, take: Callable[[Plan], None]) -> None:
        self.model, self.budget, self.take = model, budget, take

    def start_from(self, plan: Plan, share: float) -> None:
        """CP-SAT makes little of a partial hint, so it is first asked for the rest of the values."""
        self.model.cp.clear_hints()
        for variable, value in self.model.values(plan):
            self.model.cp.add_hint(variable, value)
        solver = self._solver(share)
        solver.parameters.fix_variables_to_their_hinted_value = True
        self._solve(solver, share)

    def minimise(self, objective: Term, share: float) -> Outcome:
        self.model.cp.minimize(objective)
        solver = self._solver(share)
        status = self._solve(solver, share)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return Outcome(None, None, status == cp_model.INFEASIBLE)
        return Outcome(solver.value(objective), solver.best_objective_bound)

    def _solver(self, share: float) -> cp_model.CpSolver:
        solver, settings = cp_model.CpSolver(), self.budget.settings
        parameters = solver.parameters
        parameters.catch_sigint_signal = False
        parameters.random_seed = settings.seed % 2**31
        parameters.num_workers = settings.threads or os.cpu_count() or 1
        parameters.cp_model_presolve = len(self.model.cp.proto.variables) <= MOST_PRESOLVED_VARIABLES
        if settings.iterations is not None:
            parameters.interleave_search = parameters.num_workers > 1
            left = share * settings.iterations - self.budget.iterations
            parameters.max_deterministic_time = max(0.0, left / ITERATIONS_PER_UNIT)
        return solver

    def _solve(self, solver: cp_model.CpSolver, share: float) -> cp_model.CpSolverStatus:
        if self.budget.over(share):
            return cp_model.UNKNOWN
        listener = Listener(self.model)
        with ThreadPoolExecutor(1) as pool:
            search = pool.submit(solver.solve, self.model.cp, listener)
            try:
                while not wait([search], POLL_SECONDS).done and not self.budget.over(share):
                    self._pass_on(listener)
            finally:
                # A request that comes before the search has begun is lost.
                while not search.done():
                    solver.stop_search()
                    wait([search], POLL_SECONDS)
        status = search.result()
        self._pass_on(listener)
        self.budget.iterations += round(solver.deterministic_time * ITERATIONS_PER_UNIT)
        if solution := list(solver.response_proto.solution):
            self.model.cp.clear_hints()
            hint = self.model.cp.proto.solution_hint
            hint.vars.extend(range(len(solution)))
            hint.values.extend(solution)
        return status

    def _pass_on(self, listener: Listener) -> None:
        while not listener.plans.empty():
            self.take(listener.plans.get())
