"""A lower bound on a plan's bill, which shows how much any other timing could still save."""

import math
from collections import defaultdict
from collections.abc import Iterator

from .plan import Span
from .timeline import HOUR, PriceCurve, duration, subtract, union, within
from .verifier.floor import Floor, Placed


def least_bill(floor: Floor) -> float | None:
    """The plan's work on the same machines and by the same end, in each machine's cheapest open hours.

    Idling, start-ups and holding count as nothing. So there is no bound if a price is negative, and they could earn.
    """
    prices, period = floor.prices, (floor.now, floor.last_end)
    if any(price < 0 for price, _ in _priced(prices, period)) and _draws_between_work(floor):
        return None
    bill, waiting = 0.0, defaultdict[str, list[Placed]](list)
    for step in floor.loads:
        if step.work_left and step.task.started:
            bill += floor.kw(step) * sum(prices.per_kw(*stretch) for stretch in step.work_left)
        elif step.work_left and floor.kw(step):
            waiting[step.machine].append(step)
    return bill + math.fsum(_in_cheapest_hours(floor, machine, steps) for machine, steps in waiting.items())


def _draws_between_work(floor: Floor) -> bool:
    idles = any(machine.idle_kw or machine.startup_kwh for machine in floor.plant.machines.values())
    return idles or any(step.task.cooling and step.task.cooling.hold_kw for step in floor.steps)


def _in_cheapest_hours(floor: Floor, machine: str, steps: list[Placed]) -> float:
    """The hungriest work takes the cheapest hours, as if it could be cut anywhere."""
    spans = within(_open_hours(floor, machine, steps), floor.now, floor.last_end)
    offers = iter(sorted(offer for span in spans for offer in _priced(floor.prices, span)))
    bill = price = room = 0.0
    for kw, seconds in sorted(((floor.kw(step), float(duration(step.work_left))) for step in steps), reverse=True):
        while seconds:
            if not room:
                price, room = next(offers)
            taken = min(seconds, room) if machine in floor.queues else seconds
            bill, seconds = bill + kw * price * taken / HOUR, seconds - taken
            room -= taken if machine in floor.queues else 0
    return bill


def _open_hours(floor: Floor, machine: str, steps: list[Placed]) -> list[Span]:
    hours, runs = floor.hours[machine], {step.task.run for step in steps}
    if "unattended" in runs:
        return hours.up
    overtime = hours.overtime if "whole" in runs else 0
    return subtract(union((start, end + overtime) for start, end in hours.shifts), hours.down)


def _priced(prices: PriceCurve, span: Span) -> Iterator[tuple[float, int]]:
    """Each price within `span`, and for how many seconds it holds."""
    first, last = prices.index(span[0]), prices.index(span[1] - 1)
    for i in range(first, last + 1):
        yield prices.prices[i], (prices.edges[i + 1] if i < last else span[1]) - max(span[0], prices.edges[i])
