"""A busy forge with every feature at once. It has one cell of machines for each 250 orders."""

from datetime import timedelta
from random import Random
from typing import NamedTuple

from .case import MONDAY, Case, Table


class Centre(NamedTuple):
    machines_per_cell: int
    kw: float
    quickest: float  # minutes a unit
    slowest: float
    on_shifts: bool = True
    has_setups: bool = False


CENTRES = {
    "saw": Centre(1, 8, 0.6, 1.6),
    "furnace": Centre(2, 220, 1, 3, on_shifts=False),
    "press": Centre(2, 90, 1, 3, has_setups=True),
    "mill": Centre(3, 25, 2, 6, has_setups=True),
    "grinder": Centre(2, 15, 1, 3.5),
}
ORDERS_PER_CELL, PRODUCTS_PER_CELL, HOURS_PER_ORDER = 250, 12, 2.6
WORKDAYS = ["mon", "tue", "wed", "thu", "fri"]
SHIFTS = {"shifts": [{"from": "06:00", "to": "22:00", "days": WORKDAYS}], "overtime": 60, "overtime_cost": 40}
BANDS = [
    {"name": "night", "from": "22:00", "to": "06:00", "price": 0.1},
    {"name": "morning peak", "from": "07:00", "to": "11:00", "days": WORKDAYS, "price": 0.34},
    {"name": "evening peak", "from": "16:00", "to": "20:00", "days": WORKDAYS, "price": 0.38},
]
TEMPER = {"name": "temper", "machines": {"kiln": 0}, "fixed": 240, "run": "unattended", "at_once": True}


def factory(orders: int, seed: int) -> Case:
    chance, cells = Random(seed), orders // ORDERS_PER_CELL + 1
    names = {kind: [f"{kind}{i + 1}" for i in range(cells * c.machines_per_cell)] for kind, c in CENTRES.items()}
    machines = {name: _machine(chance, CENTRES[kind]) for kind in CENTRES for name in names[kind]}
    products = {f"part{i + 1}": _product(chance, names) for i in range(cells * PRODUCTS_PER_CELL)}
    plant = {
        "timezone": "Europe/Berlin",
        "currency": "EUR",
        "planning": {"freeze": 60},
        "objective": {"quote_cost": 0.5, "early_cost": 0.1},
        "tariff": {"price": 0.19, "bands": BANDS},
        "calendars": {"shifts": SHIFTS},
        "machines": machines | {"kiln": {"unlimited": True, "work_kw": 12}},
        "products": products,
    }
    case = Case(plant, [], MONDAY + timedelta(hours=6))
    for number, product in enumerate(chance.choices(list(products), k=orders), 1):
        terms = _terms(chance, case, HOURS_PER_ORDER * orders / cells)
        case.orders.append({"order": f"F{number:05}", "product": product, **terms})
    return case


def _machine(chance: Random, centre: Centre) -> Table:
    kw = round(centre.kw * chance.uniform(0.8, 1.25))
    machine: Table = {"work_kw": kw, "idle_kw": round(kw / 4), "startup_kwh": round(0.4 * kw)}
    if centre.on_shifts:
        machine["calendar"] = "shifts"
    if centre.has_setups:
        machine["changeover"] = {"default": 20, "brass>steel": 45}
    return machine


def _product(chance: Random, names: dict[str, list[str]]) -> Table:
    """Three in four are forged, and half of those are tempered."""
    steps = {kind: _step(chance, kind, names[kind]) for kind in CENTRES} | {"kiln": TEMPER}
    steps["furnace"]["run"] = "unattended"
    steps["press"] |= {"run": "whole", "cooling": {"after": 60, "reheat": 30, "hold_kw": 10}}
    (forging,) = chance.choices(([], ["furnace", "press"], ["furnace", "press", "kiln"]), weights=(2, 3, 3))
    finishing = chance.choice((["mill", "grinder"], ["grinder", "mill"]))
    family = chance.choice(("steel", "brass", "alloy"))
    return {"family": family, "steps": [steps[kind] for kind in ("saw", *forging, *finishing)]}


def _step(chance: Random, kind: str, machines: list[str]) -> Table:
    pace = chance.uniform(CENTRES[kind].quickest, CENTRES[kind].slowest)
    fitting = chance.sample(machines, min(len(machines), chance.choice((2, 3, 4))))
    times = {machine: round(pace * chance.uniform(0.85, 1.2), 1) for machine in fitting}
    return {"name": kind, "machines": times, "fixed": 10}


def _terms(chance: Random, case: Case, busy_hours: float) -> Table:
    """About a quarter of the orders wait at the start, and three in ten are optional."""
    release = max(0, round(busy_hours * chance.uniform(-0.3, 0.8)))
    due = release + chance.randint(24, 120)
    terms = {"quantity": chance.randint(10, 80), "release": case.at(release), "due": case.at(due)}
    terms["late_cost"] = chance.choice((5, 10, 25))
    if chance.random() < 0.3:
        terms.update(optional="yes", revenue=chance.randint(150, 1500))
        terms.update(due_latest=case.at(due + 72), deadline=case.at(due + 120))
    return terms
