"""Gives machines their new names, wherever the state has the old ones."""

from collections.abc import Mapping
from dataclasses import replace

from ....config.plant import Plant
from ....config.rows import RouteRow
from ....solvers.plan import Operation
from .. import downtime
from ..model import Availability, Booking, OrderRecord, State


def renamings(plant: Plant) -> dict[str, str]:
    """Each new name, by the old one."""
    return {m.was: name for name, m in plant.machines.items() if m.was and m.was not in plant.machines}


def renamed(state: State, names: Mapping[str, str]) -> State:
    if not names:
        return state
    new = _Names(names)
    stops: dict[str, Availability] = {}
    for name, known in state.stops.items():
        other = stops.get(new.of(name)) or Availability()
        reports = other.reports
        for report in known.reports:
            reports = downtime.corrected(reports, report)
        stops[new.of(name)] = Availability(reports, (*other.shift_changes, *known.shift_changes))
    return replace(
        state,
        orders={name: new.order(order) for name, order in state.orders.items()},
        stops=stops,
        machines={new.of(name): machine for name, machine in state.machines.items()},
        product_routes={product: new.route(rows) for product, rows in state.product_routes.items()},
        former_routes={
            product: tuple(former._replace(rows=new.route(former.rows)) for former in formers)
            for product, formers in state.former_routes.items()
        },
        listed_stops={
            pattern: tuple((new.of(name), kind, since) for name, kind, since in listed)
            for pattern, listed in state.listed_stops.items()
        },
    )


class _Names:
    def __init__(self, names: Mapping[str, str]) -> None:
        self._names = names

    def of(self, machine: str) -> str:
        return self._names.get(machine, machine)

    def order(self, order: OrderRecord) -> OrderRecord:
        return replace(
            order,
            route=self.route(order.route),
            reports=tuple(
                r._replace(machine=self._if_any(r.machine), presumed_machine=self._if_any(r.presumed_machine))
                for r in order.reports
            ),
            pins={step: pin._replace(machine=self._if_any(pin.machine)) for step, pin in order.pins.items()},
            plan=tuple(map(self._booking, order.plan)),
            settled=tuple(map(self._operation, order.settled)),
            missed=tuple(map(self._operation, order.missed)),
            past={
                step: tuple(
                    replace(s, machine=self.of(s.machine), booking=s.booking and self._booking(s.booking))
                    for s in stages
                )
                for step, stages in order.past.items()
            },
        )

    def route(self, rows: tuple[RouteRow, ...]) -> tuple[RouteRow, ...]:
        return tuple(row.model_copy(update={"machine": self.of(row.machine)}) for row in rows)

    def _if_any(self, machine: str | None) -> str | None:
        return machine and self.of(machine)

    def _operation(self, op: Operation) -> Operation:
        return op._replace(machine=self.of(op.machine))

    def _booking(self, booking: Booking) -> Booking:
        return booking._replace(op=self._operation(booking.op))
