"""The plant and the state at one moment, with what is looked up again and again worked out once."""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace

from ...config.plant import Plant
from ...solvers.peaks import interval_loads, peaks_so_far
from ...solvers.problem import MachineState, Problem
from ...solvers.timeline import union
from . import downtime
from .model import Availability, OrderRecord, State
from .route_choice import RouteChoice
from .routes import Route
from .series import billed_from


class Shop:
    """`frame` is the Problem as far as it does not depend on the orders."""

    def __init__(self, plant: Plant, state: State, now: int, earlier: "Shop | None" = None) -> None:
        self.plant, self.state, self.now = plant, state, now
        self.route_choice: RouteChoice = RouteChoice(plant, state, earlier.route_choice if earlier else None)
        self.routes = {name: self.route_choice.of(order) for name, order in state.orders.items()}
        self._has_machines: dict[int, bool] = {}
        repair, series = plant.repair_seconds, state.series
        stops = {name: state.stops.get(name) or Availability() for name in plant.machines}
        self.blocks = {name: downtime.blocks(stops[name].reports, now, repair) for name in stops}
        self.down = {name: tuple(union((b.start, b.end) for b in self.blocks[name])) for name in stops}
        self.frame = Problem(
            plant=plant,
            now=now,
            orders=(),
            machines={
                name: MachineState(
                    down=self.down[name], slow=downtime.slow_spells(stop.reports), shift_changes=stop.shift_changes
                )
                for name, stop in stops.items()
            },
            prices=tuple((start, end, price + plant.tariff.surcharge) for start, end, price in series.get("price", ())),
            shift_changes={
                name: calendar.shift_changes
                for name, calendar in state.calendars.items()
                if name in plant.calendars and calendar.shift_changes
            },
            count_changes={
                name: downtime.count_changes(resource.reports, now, repair)
                for name, resource in state.resources.items()
                if name in plant.resources
            },
            base_load=series.get("base_kw", ()),
            caps=series.get("max_kw", ()),
        )

    def with_only(self, order: OrderRecord, state: State, routes: RouteChoice) -> "Shop":
        """The same machines, for one order of a later `state`."""
        shop = copy(self)
        shop.state, shop.route_choice = replace(state, orders={order.name: order}), routes
        shop.routes, shop._has_machines = {order.name: routes.of(order)}, {}
        return shop

    def assumes(self, moment: int) -> bool:
        """Whether the floor is taken to have followed the plan at that moment."""
        return self.plant.planning.tracking == "assumed" or moment < self.state.assumed_until

    def speed(self, machine: str, moment: int) -> float:
        return self.frame.machines[machine].speed(moment) if machine in self.plant.machines else 1.0

    def has_machines_for(self, route: Route) -> bool:
        """Of one of its `routes`."""
        if id(route) not in self._has_machines:
            machines = self.plant.machines.keys()
            self._has_machines[id(route)] = not any(machines.isdisjoint(step.times) for step in route.steps.values())
        return self._has_machines[id(route)]

    def takes_one_at_a_time(self, machine: str) -> bool:
        """One operation, or one load."""
        return machine in self.plant.machines and not self.plant.machines[machine].unlimited

    def works_in_loads(self, machine: str) -> bool:
        return machine in self.plant.machines and self.plant.machines[machine].capacity is not None

    def loads_so_far(self) -> dict[int, float]:
        """The site's kW by the published plans, in each interval up to now that is charged for."""
        state, since = self.state, billed_from(self.plant, self.now)
        if not self.plant.tariff.demand or not state.version:
            return {}
        loads = {interval: kw for interval, kw in state.loads.items() if interval >= since}
        span = max(since, state.planned_at), self.now
        for interval, kw in interval_loads(self.plant, state.drawn, self.frame.base_load, span).items():
            loads[interval] = round(loads.get(interval, 0) + kw, 6)
        return loads

    def peaks(self) -> dict[tuple[int, str], float]:
        if not self.plant.tariff.demand:
            return {}
        return peaks_so_far(self.plant, self.loads_so_far(), self.state.series.get("metered_kw", ()), self.now)

    def lapses(self) -> Iterator[tuple[int, str]]:
        """When a guess of how long a stop lasts runs out."""
        for name, blocks in self.blocks.items():
            yield from ((block.end, f"{name} is still down") for block in blocks if block.open_ended)
        for name, resource in self.state.resources.items():
            ends = downtime.absences_run_out(resource.reports, self.now, self.plant.repair_seconds)
            yield from ((end, f"{name} are still short") for end in ends)
