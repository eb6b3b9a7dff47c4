"""Generated plants whose machines are coupled: by crews, by moulds, by assemblies and by the meter."""

from datetime import timedelta
from random import Random

from .case import MONDAY, Case, Table
from .plants import NOTHING_COSTS, flexible, job_shop, precast
from .public_files import steps_of

WORKDAYS = ["mon", "tue", "wed", "thu", "fri"]
BANDS = [
    {"name": "night", "from": "22:00", "to": "06:00", "price": 0.09},
    {"name": "evening", "from": "16:00", "to": "20:00", "price": 0.38},
]
SHIFTS = {"early": ("06:00", "14:00"), "late": ("14:00", "22:00"), "both": ("06:00", "22:00")}
ORDERS_PER_CELL, MODELS_PER_CELL = 150, 5
MANNED = {"calendar": "both", "needs": {"operators": 1}}
# For each kind of machine in the gear works: how many a cell has, and what each is.
CENTRES: dict[str, tuple[int, Table]] = {
    "saw": (1, MANNED | {"work_kw": 10}),
    "hobber": (2, MANNED | {"work_kw": 35, "idle_kw": 5, "needs": {"operators": 0.5}, "setup_needs": {"setters": 1}}),
    "mill": (2, {"work_kw": 50, "idle_kw": 8, "startup_kwh": 8, "setup_needs": {"setters": 1}}),
    "oven": (2, {"work_kw": 170, "idle_kw": 35, "startup_kwh": 15, "capacity": 300}),
    "grinder": (2, MANNED | {"work_kw": 22}),
    "bench": (2, {"calendar": "both", "needs": {"fitters": 1}}),
    "rig": (1, {"calendar": "both", "work_kw": 85}),
}


def crews(jobs: int, machines: int, seed: int) -> Case:
    """A flexible job shop with a setter for every four machines, and an operator for every two."""
    chance, case = Random(seed), flexible(jobs, machines, seed)
    counts = {"setters": -(-machines // 4), "operators": -(-machines // 2)}
    case.plant["resources"] = {name: {"count": count} for name, count in counts.items()}
    for machine in case.plant["machines"].values():
        machine |= {"needs": {"operators": chance.choice([0.5, 1])}, "setup_needs": {"setters": 1}}
    for step in steps_of(case):
        step |= {"setup": chance.randint(1, 6), "run": "whole"}
    return case


def moulds(pieces: int, seed: int) -> Case:
    """The precast line, with one or two moulds for each kind of piece."""
    chance, case = Random(seed), precast(pieces, seed)
    case.plant["resources"] = {f"{kind} moulds": {"count": chance.randint(1, 2)} for kind in case.plant["products"]}
    for kind, product in case.plant["products"].items():
        product["steps"][0]["holds"] = {f"{kind} moulds": "strip"}
    return case


def peak(jobs: int, machines: int, seed: int) -> Case:
    """Hungry jobs with time to spare: cheap nights invite them all at once, and the meter charges for that."""
    chance, names = Random(seed), [f"m{k}" for k in range(machines)]
    routes = [[{name: 10.0 * chance.randint(3, 18)} for name in chance.sample(names, 2)] for _ in range(jobs)]
    tariff = {"price": 0.21, "bands": BANDS, "demand": [{"price": 4, "floor_kw": 150}]}
    objective = NOTHING_COSTS | {"energy": 1, "late_cost": 50}
    case = job_shop(routes, objective=objective, tariff=tariff, power={"base_kw": 50})
    for step in steps_of(case):
        step["kw"] = chance.randint(40, 240)
    for order in case.orders:
        order["due"] = case.at(chance.uniform(4, 8) * jobs / machines)
    return case


def works(orders: int, seed: int) -> Case:
    """A gear works with every such rule at once. Each gearbox waits for an order of gears and one for a housing."""
    chance, cells = Random(seed), -(-orders // ORDERS_PER_CELL)
    heads = {"operators": (4, 3), "setters": (2, 1), "fitters": (2, 1)}
    plant = {
        "timezone": "Europe/Berlin",
        "planning": {"freeze": 60},
        "objective": {"late_cost": 20, "quote_cost": 0.1},
        "tariff": {"price": 0.2, "bands": BANDS, "demand": [{"price": 10, "floor_kw": 300 * cells}]},
        "power": {"base_kw": 50 * cells, "max_kw": 600 * cells},
        "calendars": {name: {"shifts": [{"from": a, "to": b, "days": WORKDAYS}]} for name, (a, b) in SHIFTS.items()},
        "resources": {name: {"count": {"early": a * cells, "late": b * cells}} for name, (a, b) in heads.items()}
        | {"fixtures": {"count": 3 * cells}},
        "machines": {
            f"{kind}{cell}.{i}": machine | {"group": f"{kind}s{cell}"}
            for cell in range(cells)
            for kind, (count, machine) in CENTRES.items()
            for i in range(count)
        },
        "products": {},
    }
    case = Case(plant, [], MONDAY + timedelta(hours=6))
    for model in range(cells * MODELS_PER_CELL):
        case.plant["products"] |= _model(chance, model, model % cells)
    for number in range(orders // 3):
        model, release = chance.randrange(cells * MODELS_PER_CELL), max(0, chance.uniform(-0.4, 1.2) * orders / cells)
        terms = {"quantity": chance.randint(10, 30), "release": case.at(release)}
        box = {"order": f"box{number}", "product": f"box{model}", "due": case.at(release + chance.randint(60, 140))}
        parts = ({"order": f"{part}{number}", "product": f"{part}{model}"} for part in ("gears", "housing"))
        case.orders += [*(part | terms | {"parent": box["order"], "late_cost": 0} for part in parts), box | terms]
    return case


def _model(chance: Random, model: int, cell: int) -> Table:
    def step(name: str, kind: str, least: float, most: float, **rules: object) -> Table:
        return {"name": name, "machines": {f"{kind}s{cell}": round(chance.uniform(least, most), 1)}, **rules}

    gears = [
        step("cut", "saw", 1, 2, setup=5),
        step("hob", "hobber", 4, 8, setup=30, transfer=5),
        step("harden", "oven", 0, 0, fixed=270, size=chance.randint(3, 6), run="unattended"),
        step("grind", "grinder", 3, 6, setup=10, wait=90),
    ]
    housing = [
        step("body", "mill", 6, 12, setup=35, run="unattended"),
        step("lid", "saw", 1, 1.5, after=[]),
        step("match", "bench", 1, 2, after=["body", "lid"]),
    ]
    box = [step("assemble", "bench", 5, 9, holds={"fixtures": "test"}), step("test", "rig", 2, 4, run="whole")]
    steel = chance.choice(["case steel", "alloy steel"])
    return {
        f"gears{model}": {"family": steel, "steps": gears},
        f"housing{model}": {"steps": housing},
        f"box{model}": {"steps": box},
    }
