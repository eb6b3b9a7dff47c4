"""An order's route, from plant.toml or from a route file, in seconds."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...config.plant import UNIT_SECONDS, Plant, Product, Run
from ...config.rows import RouteRow
from ...solvers.problem import Cooling
from .model import OrderRecord, State


class Step(NamedTuple):
    name: str
    times: Mapping[str, tuple[float, float]]  # on each machine: per order, per unit
    run: Run = "pausable"
    kw: float | None = None
    cooling: Cooling | None = None
    at_once: bool = False

    @property
    def takes_time(self) -> bool:
        return any(fixed or each for fixed, each in self.times.values())

    def seconds(self, quantity: float, speeds: Mapping[str, float]) -> dict[str, int]:
        """On each of its machines that has a speed."""
        return {
            machine: math.ceil((fixed + each * quantity) / speeds[machine] - 1e-6) or 1
            for machine, (fixed, each) in self.times.items()
            if machine in speeds
        }


class Route(NamedTuple):
    family: str
    steps: Mapping[str, Step]  # those that take time, in order
    empty_steps: frozenset[str] = frozenset()


class Routes:
    """An order's own route comes first, then its product's from a route file, then that in plant.toml."""

    def __init__(self, plant: Plant, state: State) -> None:
        self._plant, self._from_files = plant, state.product_routes
        self._of_product: dict[str, Route | None] = {}

    def of(self, order: OrderRecord) -> Route | None:
        product = order.terms.product
        if order.route:
            return self._from_rows(order.route, product or order.name)
        if product and product not in self._of_product:
            self._of_product[product] = self._find(product)
        return self._of_product[product] if product else None

    def _find(self, product: str) -> Route | None:
        if product in self._from_files:
            return self._from_rows(self._from_files[product], product)
        declared = self._plant.products.get(product)
        return self._from_plant(declared, product) if declared and declared.steps else None

    def _from_plant(self, product: Product, name: str) -> Route:
        unit, seconds = UNIT_SECONDS[self._plant.time_unit], self._plant.seconds
        steps = []
        for step in product.steps:
            times = {machine: (step.fixed * unit, each * unit) for machine, each in step.machines.items()}
            cools = step.cooling
            cooling = Cooling(seconds(cools.after), seconds(cools.reheat), cools.hold_kw) if cools else None
            steps.append(Step(step.name, times, step.run, step.kw, cooling, step.at_once))
        return _route(product.family or name, steps)

    def _from_rows(self, rows: Sequence[RouteRow], name: str) -> Route:
        by_step: dict[str, list[RouteRow]] = {}
        for row in rows:
            by_step.setdefault(row.step, []).append(row)
        steps = [
            Step(
                name=step,
                times={row.machine: (row.fixed, row.time) for row in choices},
                run=next((row.run for row in choices if row.run != "pausable"), "pausable"),
                kw=next((row.kw for row in choices if row.kw is not None), None),
            )
            for step, choices in by_step.items()
        ]
        declared = self._plant.products.get(name)
        usual = (declared.family if declared else None) or name
        return _route(next((row.family for row in rows if row.family), usual), steps)


def _route(family: str, steps: Sequence[Step]) -> Route:
    empty = frozenset(step.name for step in steps if not step.takes_time)
    return Route(family, {step.name: step for step in steps if step.name not in empty}, empty)
