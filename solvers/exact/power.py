"""The electricity bill: working, holding, and the gaps between and within operations."""

from itertools import pairwise

from ..timeline import HOUR
from .algebra import Moment, Term, span_of
from .grid import Curve, covers
from .model import Model, Step


class Bill:
    def __init__(self, model: Model) -> None:
        self.model, self.grid = model, model.grid
        self.price = self.grid.curve(self.grid.price, priced=True)
        self.lowest = min(self.price.levels)
        # Telling the solver that an area under the price is never negative tightens its bound.
        self.least_area = 0 if self.lowest >= 0 else None
        self.per_kwh = model.plant.objective.energy * self.grid.price_unit
        self.per_kw = self.per_kwh * self.grid.tick / HOUR

    def charge(self) -> None:
        for step in self.model.steps:
            self.holding(step)
            for machine in step.on:
                self.working(step, machine)
            for machine in step.follows:
                self.gap_before(step, machine)
                self.pauses(step, machine)

    def working(self, step: Step, machine: str) -> None:
        """The lowest price for all the work, which the solver can see at once, and the rest by the hour."""
        model, task = self.model, step.task
        if kw := model.plant.machines[machine].work_kw if task.kw is None else task.kw:
            extra = self._above_lowest(machine if task.run == "pausable" else None)
            paid = model.when(step.on[machine], step.end.area(extra) - step.start.area(extra), 0)
            model.charge(kw * self.per_kw, self.lowest * step.work[machine] + paid)

    def _above_lowest(self, machine: str | None) -> Curve:
        """Nothing while `machine` is closed or down."""
        spans = self.grid.hours[machine].open if machine else [(self.grid.now, self.grid.end + HOUR)]
        return self.grid.curve(lambda t: (self.grid.price(t) - self.lowest) * covers(spans, t), spans, priced=True)

    def holding(self, step: Step) -> None:
        model, cooling = self.model, step.task.cooling
        if cooling and cooling.hold_kw:
            limit = model.largest(0, step.ready + model.ticks(cooling.after))
            since = Moment(model, *span_of(limit))
            model.require(since.tick == limit)
            held = step.start.area(self.price) - since.area(self.price)
            model.charge(cooling.hold_kw * self.per_kw, model.when(step.heat["hold"], held, self.least_area))

    def gap_before(self, step: Step, name: str) -> None:
        """The solver chooses between idling and a start-up, where the machine leaves a choice."""
        model, machine = self.model, self.model.plant.machines[name]
        free = model.free_from(name)
        is_on = free > 0 or model.problem.machines[name].on
        idles, starts_up = model.flag(), model.flag()
        model.require(idles + starts_up == step.on[name])
        paid_before = self._any_area(step.start)
        for other, follows in step.follows[name].items():
            if other is None and not is_on:
                model.cp.add_implication(follows, starts_up)
                continue
            model.require(paid_before == (other.end.area(self.price) if other else self.price.area(free)), follows)
            model.require(step.start.tick > (other.end.tick if other else free), follows, starts_up)
            if machine.startup_kwh is None:
                model.cp.add_implication(follows, idles)
        idled = model.when(idles, step.start.area(self.price) - paid_before, self.least_area)
        model.charge(machine.idle_kw * self.per_kw, idled)
        startup = model.when(starts_up, step.start.level(self.price) - self.lowest, 0) + self.lowest * starts_up
        model.charge((machine.startup_kwh or 0) * self.per_kwh, startup)

    def _any_area(self, moment: Moment) -> Term:
        areas = [self.price.area(edge) for edge in (*self.price.edges, moment.high) if edge <= moment.high]
        return self.model.integer(min(areas), max(areas))

    def pauses(self, step: Step, name: str) -> None:
        """Each night or breakdown that the work spans is a gap, at a cost that is known beforehand."""
        model, grid, machine = self.model, self.grid, self.model.plant.machines[name]
        for (_, closes), (opens, _) in pairwise(grid.hours[name].open if step.task.run == "pausable" else ()):
            if step.start.low < grid.at(closes) and grid.at(opens) < step.end.high:
                cost = machine.idle_kw * grid.prices.per_kw(closes, opens)
                if machine.startup_kwh is not None:
                    cost = min(cost, machine.startup_kwh * grid.prices.at(opens))
                spans = model.all_of(
                    step.on[name], ~step.start.reached(grid.at(closes)), step.end.reached(grid.at(opens) + 1)
                )
                model.charge(model.plant.objective.energy * cost, spans)
