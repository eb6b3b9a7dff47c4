"""What really happened at each step. A time is here only if the floor reported it."""

from dataclasses import dataclass

from ...solvers.timeline import duration
from .model import OrderRecord, Stage
from .past.accounts import accounts
from .shop import Shop


@dataclass(frozen=True)
class Actual:
    order: str
    product: str | None
    step: str
    machine: str
    quantity: float
    own_route: bool = False
    planned_machine: str | None = None
    planned_start: int | None = None
    planned_end: int | None = None
    start: int | None = None
    end: int | None = None
    # Both without changeover and reheating, at full speed: what the route gives, and what it took.
    planned_seconds: int = 0
    seconds: int | None = None
    done: float | None = None
    scrap: float = 0
    first_promise: int | None = None
    order_end: int | None = None


def actuals(shop: Shop, order: OrderRecord) -> list[Actual]:
    """For each step that the floor has reported on."""
    route = shop.route_choice.of(order) if order.reports else None
    if not route:
        return []
    found, told = [], accounts(order, route, {})
    reported = {report.step for report in order.reports if report.state != "reopened"}
    order_end = reported_end(order)
    for name, step in route.steps.items():
        if name not in reported or not (stages := _last_attempt(order.past.get(name, ()))):
            continue
        first, last, quantity = stages[0], stages[-1], order.terms.quantity - told[name].lost
        booked = next((stage.booking.op for stage in stages if stage.booking), None)
        planned = next((op for op in order.missed if op.step == name), booked)
        task = step.on(last.machine).task(quantity, {last.machine: 1.0})
        reheat = step.cooling.reheat if step.cooling and first.heat == "reheat" else 0
        changeover = max(0, first.setup - task.setup(last.machine, first.speed))
        is_load = shop.works_in_loads(last.machine)
        worked = round((duration(last.done) - changeover - reheat) * first.speed)
        found.append(
            Actual(
                order=order.name,
                product=order.terms.product,
                step=name,
                machine=last.machine,
                quantity=quantity,
                own_route=bool(order.route),
                planned_machine=planned and planned.machine,
                planned_start=planned and planned.start,
                planned_end=planned and planned.end,
                start=first.at if first.state == "running" and first.basis == "report" else None,
                end=_end(stages),
                planned_seconds=task.seconds[last.machine],
                seconds=worked if _is_measured(stages) and worked > 0 and not is_load else None,
                done=told[name].done,
                scrap=told[name].scrap,
                first_promise=order.first_promise,
                order_end=order_end,
            )
        )
    return found


def reported_end(order: OrderRecord) -> int | None:
    """When a finished order ended, if the floor reported that with a time."""
    ends = (_end(_last_attempt(stages)) for stages in order.past.values())
    return order.end if order.outcome == "finished" and order.end in ends else None


def _last_attempt(stages: tuple[Stage, ...]) -> tuple[Stage, ...]:
    return stages[max((place + 1 for place, stage in enumerate(stages) if stage.state == "void"), default=0) :]


def _end(stages: tuple[Stage, ...]) -> int | None:
    ends = [stage.at for stage in stages if stage.state == "finished" and stage.basis == "report"]
    return ends[-1] if ends and stages[-1].state == "finished" else None


def _is_measured(stages: tuple[Stage, ...]) -> bool:
    """Each start and the finish were reported, on one machine, and it was at work when it finished."""
    starts_known = all(stage.basis == "report" for stage in stages if stage.state == "running")
    on_one_machine = len({stage.machine for stage in stages}) == 1
    ran_to_its_end = len(stages) > 1 and stages[0].state == stages[-2].state == "running"
    return starts_known and on_one_machine and ran_to_its_end and _end(stages) is not None
