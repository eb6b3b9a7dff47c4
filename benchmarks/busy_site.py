"""Months at a site whose simulated floor does not follow the plan, while orders keep coming and machines break."""

import sys
from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import count
from random import Random
from typing import NamedTuple

from retakt.config.plant import Plant
from retakt.daemon.demo.floor import Floor, Habits
from retakt.daemon.document import Document
from retakt.daemon.state.routes import Routes
from retakt.solvers.timeline import DAY, HOUR, duration, shifts
from retakt.solvers.verifier import InvalidPlan

from .case import Case, Table
from .office import Office

DATES = ("release", "due", "due_latest", "deadline")
EXPORT_HOUR = 6
WEEK = 7 * DAY


class Life(NamedTuple):
    load: float  # of the busiest machine, without changeovers and breakdowns
    lead: tuple[float, float]  # the least and most hours from an order's arrival to its due date
    hours_between_replans: float = 2
    days_between_breakdowns: float = 8  # of each machine
    repair_hours: tuple[float, float] = (2, 8)
    habits: Habits = Habits()
    iterations: int = 2000


class BusySite:
    """New orders are like the case's own, and come at random with those that they wait for."""

    def __init__(self, desk: Office, case: Case, life: Life, seed: int) -> None:
        self._desk, self._life, self._chance, self._numbers = desk, life, Random(seed), count(1)
        self._plant = desk.live.plant
        self.floor = Floor(self._plant, desk.clock.now(), seed, life.habits)
        tops = [order for order in case.orders if not order.get("parent")]
        self._families = [[top, *(o for o in case.orders if o.get("parent") == top["order"])] for top in tops]
        self._gap = _busiest_share(self._plant, case.orders, self.floor.now) * WEEK / len(tops) / life.load

    def plans(self) -> Iterator[Document]:
        """Each settled plan, without end."""
        desk, floor, life, chance = self._desk, self.floor, self._life, self._chance
        step, next_order, exported = round(life.hours_between_replans * HOUR), float(floor.now), None
        for moment in count(floor.now, step):
            now, orders = datetime.fromtimestamp(moment, self._plant.zone), list[Table]()
            floor.work_until(moment)
            desk.clock.catch_up(moment)
            while next_order <= moment:
                orders += self._orders(now)
                next_order += chance.expovariate(1 / self._gap)
            floor.book(orders)
            broken = [m for m in self._plant.machines if chance.random() < step / DAY / life.days_between_breakdowns]
            revision = desk.live.revision
            desk.take([*orders, *floor.reports(), *(self._breakdown(machine, now) for machine in broken)])
            if now.hour >= EXPORT_HOUR and now.date() != exported:
                desk.take(list(floor.orders.values()), "open_orders.json")
                exported = now.date()
            if desk.live.revision == revision:
                continue
            try:
                floor.read(plan := desk.replan(life.iterations))
            except InvalidPlan as error:  # as in the daemon, the last good plan stays
                print(f"{now:%Y-%m-%d %H:%M}: a plan failed verification: {error}", file=sys.stderr)
            else:
                yield plan

    def _orders(self, now: datetime) -> list[Table]:
        number, due = next(self._numbers), now + timedelta(hours=self._chance.uniform(*self._life.lead))
        family = self._chance.choice(self._families)
        top, *parts = (
            {key: value for key, value in order.items() if key not in DATES} | {"order": f"{order['order']}-{number}"}
            for order in family
        )
        for column in DATES[1:]:
            if family[0].get(column):
                wished = datetime.fromisoformat(family[0].get("due") or family[0][column])
                top[column] = (due + (datetime.fromisoformat(family[0][column]) - wished)).isoformat(timespec="minutes")
        return [top, *(part | {"parent": top["order"]} for part in parts)]

    def _breakdown(self, machine: str, now: datetime) -> Table:
        until = now + timedelta(hours=self._chance.uniform(*self._life.repair_hours))
        return {"machine": machine, "state": "down", "until": until.isoformat(timespec="minutes")}


def _busiest_share(plant: Plant, orders: list[Table], now: int) -> float:
    """Of its open hours in a week, with each step's work shared among the machines that can do it."""
    work, routes = Counter[str](), Routes(plant)
    for order in orders:
        for step in routes.from_plant(plant.products[order["product"]], order["product"]).steps.values():
            task = step.task(float(order.get("quantity") or 1), dict.fromkeys(plant.machines, 1.0))
            for name, seconds in task.seconds.items():
                filled = min(1, 1.5 * task.size / room) if (room := plant.machines[name].capacity) else 1
                hours = shifts(
                    None if task.run == "unattended" else plant.calendar(name), plant.zone, (now, now + WEEK)
                )
                work[name] += filled * seconds / len(task.seconds) / duration(hours)  # type: ignore[assignment]
    return max(share for name, share in work.items() if not plant.machines[name].unlimited)
