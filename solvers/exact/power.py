"""The electricity bill: working, holding, and the gaps between and within operations."""

from itertools import pairwise

from ..timeline import HOUR
from ..verifier.power import SAME_COST
from .algebra import Moment, Term, whole_units
from .grid import covers
from .model import Model, Part, Step
from .site_load import StartUp, Steady, load_keeps_to_the_meter


class Bill:
    """Each draw is charged, and noted for the meter."""

    def __init__(self, model: Model) -> None:
        self.model, self.grid = model, model.grid
        self.price = self.grid.curve(self.grid.price, priced=True)
        self.lowest = min(self.price.levels)
        # Telling the solver that an area under the price is never negative tightens its bound.
        self.least_area = 0 if self.lowest >= 0 else None
        self.per_kwh = model.plant.objective.energy * self.grid.price_unit
        self.per_kw = self.per_kwh * self.grid.tick / HOUR
        self.steady: list[Steady] = []
        self.startups: list[StartUp] = []

    def charge(self) -> None:
        for step in self.model.steps:
            self.holding(step)
            for part in step.parts:
                for machine in step.on:
                    self.working(step, part, machine)
            for name in step.follows:
                spec = self.model.plant.machines[name]
                if spec.idle_kw or spec.startup_kwh:
                    self.gap_before(step, name)
                    self.pauses(step, name)
        if self.grid.metered:
            steady, startups = (d for d in self.steady if d.kw), (d for d in self.startups if d.kwh)
            load_keeps_to_the_meter(self.model, list(steady), list(startups))

    def working(self, step: Step, part: Part, machine: str) -> None:
        """The lowest price for all the work, which the solver can see at once, and the rest by the hour."""
        model, grid, hours = self.model, self.grid, part.hours[machine]
        if kw := grid.kw(step.task, machine):
            extra = grid.curve(lambda t: (grid.price(t) - self.lowest) * covers(hours, t), hours, priced=True)
            paid = model.when(step.leads[machine], part.end.area(extra) - part.start.area(extra), 0)
            model.charge(kw * self.per_kw, self.lowest * part.work[machine] + paid)
            self.steady.append(Steady(kw, part.start, part.end, hours, step.leads[machine], is_work=True))

    def holding(self, step: Step) -> None:
        model, cooling = self.model, step.task.cooling
        if cooling and cooling.hold_kw:
            since = model.moment(model.largest(0, model.cold_from(step)))
            held = step.start.area(self.price) - since.area(self.price)
            model.charge(cooling.hold_kw * self.per_kw, model.when(step.heat["hold"], held, self.least_area))
            self.steady.append(Steady(cooling.hold_kw, since, step.start, self.grid.always, step.heat["hold"]))

    def gap_before(self, step: Step, name: str) -> None:
        model, free = self.model, self.model.free_from(name)
        if not step.task.seconds[name]:
            model.limits.add("A machine was taken to be switched on for an operation of no time.")
        since, paid_before = Moment(model, free, step.start.high), self._any_area(step.start)
        for other, follows in step.follows[name].items():
            model.require(since.tick == (other.end.tick if other else free), follows)
            model.require(paid_before == (other.end.area(self.price) if other else self.price.area(free)), follows)
        is_cold = ~model.true if free > 0 or model.problem.machines[name].on else step.follows[name][None]
        self._gap(name, since, step.start, paid_before, step.leads[name], is_cold)

    def _gap(self, name: str, since: Moment, until: Moment, paid_before: Term, exists: Term, is_cold: Term) -> None:
        """A warm machine idles or starts up again, whichever is cheaper. Only a meter tempts the solver otherwise."""
        model, machine = self.model, self.model.plant.machines[name]
        idles, starts_up = model.flag(), model.flag()
        area, price = until.area(self.price) - paid_before, until.level(self.price)
        model.require(idles + starts_up == exists)
        model.cp.add_implication(is_cold, starts_up)
        model.require(until.tick > since.tick, starts_up, ~is_cold)
        if machine.startup_kwh is None:
            model.cp.add_implication(starts_up, is_cold)
        elif self.grid.metered:
            rates = machine.startup_kwh * HOUR, machine.idle_kw * self.grid.tick
            unit = whole_units(rates)
            saving = round(rates[1] * unit) * area - round(rates[0] * unit) * price
            model.require(saving > 0, starts_up, ~is_cold)
            model.require(saving <= 0, idles, ~model.only_if(until.tick <= since.tick))
        model.charge(machine.idle_kw * self.per_kw, model.when(idles, area, self.least_area))
        startup = model.when(starts_up, price - self.lowest, 0) + self.lowest * starts_up
        model.charge((machine.startup_kwh or 0) * self.per_kwh, startup)
        self.steady.append(Steady(machine.idle_kw, since, until, self.grid.always, idles))
        self.startups.append(StartUp(machine.startup_kwh or 0, until, starts_up))

    def _any_area(self, moment: Moment) -> Term:
        areas = [self.price.area(edge) for edge in (*self.price.edges, moment.high) if edge <= moment.high]
        return self.model.integer(min(areas), max(areas))

    def pauses(self, step: Step, name: str) -> None:
        if step.task.run != "pausable":
            return
        for previous, part in pairwise(step.parts):
            paid_before = previous.end.area(self.price)
            self._gap(name, previous.end, part.start, paid_before, step.leads[name], ~self.model.true)
        for part in step.parts:
            for (_, closes), (opens, _) in pairwise(part.hours[name]):
                if part.start.low < self.grid.at(closes) and self.grid.at(opens) < part.end.high:
                    self._known_gap(step, part, name, closes, opens)

    def _known_gap(self, step: Step, part: Part, name: str, closes: int, opens: int) -> None:
        """Each night or breakdown that a part spans is a gap, at a cost that is known beforehand."""
        model, grid, machine = self.model, self.grid, self.model.plant.machines[name]
        first, last = grid.at(closes), grid.at(opens)
        spans = model.all_of(step.leads[name], ~part.start.reached(first), part.end.reached(last + 1))
        cost = machine.idle_kw * grid.prices.per_kw(closes, opens)
        if machine.startup_kwh is not None and machine.startup_kwh * grid.prices.at(opens) < cost - SAME_COST:
            cost = machine.startup_kwh * grid.prices.at(opens)
            self.startups.append(StartUp(machine.startup_kwh, model.moment(last), spans))
        else:
            self.steady.append(Steady(machine.idle_kw, model.moment(first), model.moment(last), grid.always, spans))
        model.charge(model.plant.objective.energy * cost, spans)
