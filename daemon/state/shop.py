"""The plant and the state at one moment, with what is looked up again and again worked out once."""

from collections.abc import Sequence

from ...config.plant import Plant
from ...solvers.plan import Span
from ...solvers.timeline import subtract, union, within
from . import downtime
from .model import LOOK_BACK, State
from .routes import Routes


class Shop:
    def __init__(self, plant: Plant, state: State, now: int) -> None:
        self.plant, self.state, self.now = plant, state, now
        routes = Routes(plant, state)
        self.routes = {name: routes.of(order) for name, order in state.orders.items()}
        reports = {name: state.machine(name).reports for name in plant.machines}
        self.speeds = {name: downtime.speed(reports[name], now) for name in reports}
        self.blocks = {name: downtime.blocks(reports[name], now, plant.repair_seconds) for name in reports}
        self.down = {name: tuple(union((b.start, b.end) for b in self.blocks[name])) for name in reports}
        self._revised = {name: self._first_difference(state.machine(name).down, self.down[name]) for name in reports}

    def revised_from(self, machine: str) -> int:
        """Until this moment, the machine's downtime is what the last plan took it to be. At the latest, now."""
        return self._revised.get(machine, self.now)

    def takes_one_at_a_time(self, machine: str) -> bool:
        return machine in self.plant.machines and not self.plant.machines[machine].unlimited

    def family(self, order: str) -> str:
        route = self.routes[order]
        return route.family if route else self.state.orders[order].terms.product or order

    def last_family(self, machine: str, setups: Sequence[tuple[int, str]]) -> str | None:
        return setups[-1][1] if setups else self.plant.machines[machine].family

    def next_lapse(self) -> tuple[int, str] | None:
        """When a plan made now goes out of date by itself, and why."""
        lapses = (
            (moment, f"{name} {what}")
            for name in self.plant.machines
            for moment, what in downtime.lapses(self.state.machine(name).reports, self.now, self.plant.repair_seconds)
        )
        return min(lapses, default=None)

    def _first_difference(self, assumed: Sequence[Span], known: Sequence[Span]) -> int:
        assumed, known = (within(spans, self.now - LOOK_BACK, self.now) for spans in (assumed, known))
        return min((start for start, _ in subtract(assumed, known) + subtract(known, assumed)), default=self.now)
