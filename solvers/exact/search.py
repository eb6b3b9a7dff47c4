"""Minimises missed pins, hours past deadlines, cost and starts in turn, and keeps account of what that proves."""

import math
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

from ..budget import Budget
from ..plan import Plan, Search
from ..problem import Problem
from ..verifier import InvalidPlan
from ..verifier.rules import started_work_is_out_of_sequence
from . import machines, ovens, parts, routes, sharing
from .algebra import Term, TooLarge
from .costs import COSTS
from .freeze import frozen_work_stays
from .grid import Grid, costs_can_jump
from .horizon import Horizon
from .model import Model
from .power import Bill
from .runner import Runner
from .score import judged

RULES = (
    routes.each_step_is_done_once,
    routes.awaited_orders_are_accepted,
    routes.steps_start_when_ready,
    routes.cold_pieces_are_reheated_or_held,
    ovens.steps_form_loads,
    machines.machines_have_a_sequence,
    parts.work_has_its_length,
    machines.machines_do_one_thing_at_a_time,
    parts.work_follows_the_calendar,
    sharing.uses_are_within_the_count,
    routes.at_once_steps_do_not_wait,
    frozen_work_stays,
)
# Shares of the budget, by which each stage ends.
STRAIN_ENDS, COARSE_ENDS, COST_ENDS = 0.3, 0.7, 0.93
HALF_A_CENT = 0.005


class Proof:
    def __init__(self, problem: Problem, start: Plan, budget: Budget) -> None:
        self.problem, self.budget = problem, budget
        self.score, self.best = judged(problem, start)
        self.bound = -math.inf
        self.searched = False
        self.notes: list[str] = []

    def run(self) -> Plan:
        with suppress(TooLarge):
            self._search()
        if not (self.searched or self.budget.stopped or self._meets(self.bound)):
            self.notes.append("This shop is too large for the exact solver to search in the time given: use auto.")
        budget, known = self.budget, self.bound > -math.inf and not self.score.strained
        search = Search(
            solver="exact",
            seed=budget.settings.seed,
            seconds=budget.seconds,
            iterations=budget.iterations,
            proven_optimal=known and self._meets(self.bound),
            lower_bound=min(self.bound, self.best.cost) if known else None,
            progress=(*budget.progress, (round(budget.seconds, 3), self.best.cost)),
            notes=tuple(self.notes),
        )
        return replace(self.best, search=search)

    def _search(self) -> None:
        """A coarse grid is quicker to search, but where costs jump only whole seconds prove anything."""
        if self.score.strained:
            self._relieve()
        horizon = Horizon(self.problem, self.best, self.score)
        self.bound = horizon.least_cost
        grid = Grid(self.problem, self.best, horizon.end, coarse=True)
        if grid.tick > 1 and costs_can_jump(self.problem):
            self._cheapen(horizon, grid, COARSE_ENDS, proves=False)
            horizon = Horizon(self.problem, self.best, self.score)
            grid = Grid(self.problem, self.best, horizon.end, coarse=False)
        self._cheapen(horizon, grid, COST_ENDS, proves=True)

    def _relieve(self) -> None:
        horizon = Horizon(self.problem, self.best, self.score)
        grid = Grid(self.problem, self.best, horizon.end, coarse=True)
        runner, strains = self._build(horizon, grid)
        runner.start_from(self.best, STRAIN_ENDS)
        for strain in strains:
            if (least := runner.minimise(strain, STRAIN_ENDS).value) is None:
                return
            runner.model.require(strain <= least)

    def _cheapen(self, horizon: Horizon, grid: Grid, share: float, proves: bool) -> None:
        runner, strains = self._build(horizon, grid)
        model, score = runner.model, self.score
        allowed = score.missed_pins, model.ticks(score.past_pins), model.ticks(score.past_deadlines)
        for strain, most in zip(strains, allowed, strict=True):
            model.require(strain <= most)
        for cost in COSTS:
            cost(model)
        units, as_money = model.total()
        model.cp.minimize(units)
        runner.start_from(self.best, share)
        outcome = runner.minimise(units, share)
        if outcome.value is not None and outcome.bound is not None:
            self.searched = True
            self._conclude(model, horizon, as_money(outcome.bound), proves)
            model.require(units <= outcome.value)
            self._start_early(runner, min(1.0, share + 1 - COST_ENDS))
        elif outcome.is_infeasible:
            self.searched = True
            self.notes = [*sorted(model.limits), "The exact solver found no plan of its own for this shop: use auto."]

    def _build(self, horizon: Horizon, grid: Grid) -> tuple[Runner, list[Term]]:
        model = Model(self.problem, grid, horizon.until, lambda: self.budget.over(COST_ENDS))
        for rule in RULES:
            rule(model)
        if grid.counts_power:
            Bill(model).charge()
        machines.orders_keep_one_sequence(model, not started_work_is_out_of_sequence(grid.floor))
        return Runner(model, self.budget, self._take), routes.pins_and_deadlines_are_kept(model)

    def _conclude(self, model: Model, horizon: Horizon, bound: float, proves: bool) -> None:
        """A bound on the model is one on the problem only if the model leaves nothing out."""
        limits = sorted(model.limits)
        if horizon.is_cut:
            last = datetime.fromtimestamp(horizon.end, self.problem.plant.zone)
            limits.append(f"Plans that end after {last:%Y-%m-%d %H:%M} were not considered.")
        if model.grid.rounds_prices:
            limits.append("Prices were rounded to six decimals.")
        if self.score.strained:
            limits.append("The plan misses a pin or a deadline, so its cost is not proved to be the least.")
        if proves and not limits and bound <= self.best.cost + HALF_A_CENT:
            self.bound = max(self.bound, bound)
        elif self._meets(bound):
            on_grid = "" if proves else f" that starts all work on a grid of {model.grid.tick} s"
            limits.append(f"{'Within these limits, no' if limits else 'No'} plan{on_grid} is cheaper.")
        if self._meets(self.bound) and not self.score.strained:
            self.notes = []
        elif limits:
            self.notes = limits

    def _start_early(self, runner: Runner, share: float) -> None:
        """Among equal costs earlier starts win. Machines and sequences stay, which keeps this short."""
        model = runner.model
        steps = {(step.order.name, step.task.step): step for step in model.steps}
        places = sorted((op.machine, op.start, op.order, op.step) for op in self.best.operations if op[:2] in steps)
        for name, accepted in model.accepted.items():
            model.require(accepted == (name in self.best.promises))
        for machine, _, order, step in places:
            model.require(steps[order, step].on[machine] == 1)
        for first, second in pairwise(places):
            if first[0] == second[0] and first[0] in model.queues and first[1] < second[1]:
                model.require(steps[first[2:]].end.tick <= steps[second[2:]].start.tick)
        runner.minimise(sum(step.start.tick for step in model.steps), share)

    def _meets(self, bound: float) -> bool:
        return self.best.cost <= bound + HALF_A_CENT

    def _take(self, plan: Plan) -> None:
        # Started work that is out of sequence binds the rest in ways that only the verifier follows in full.
        with suppress(InvalidPlan):
            score, plan = judged(self.problem, plan)
            if score < self.score:
                self.score, self.best = score, plan
                self.budget.found(plan.cost, lambda: plan)
