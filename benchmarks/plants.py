"""Generated shops of each kind. The same arguments give the same case; `.write(folder)` stores it."""

from collections.abc import Sequence
from datetime import timedelta
from random import Random

from .case import MONDAY, Case, Table

# For each step, the time on each machine that can do it.
Route = Sequence[dict[str, float]]

NOTHING_COSTS = dict.fromkeys(("energy", "move", "reassign", "late_cost", "quote_cost"), 0)

# Wang and Lin (2025): minutes of nine jobs on each machine of three stages.
WORKSHOP = (
    ((16, 15), (12, 15, 14), (14, 16)),
    ((14, 12), (15, 13, 16), (14, 15)),
    ((13, 15), (13, 15, 19), (13, 15)),
    ((14, 15), (12, 14, 15), (16, 16)),
    ((15, 16), (17, 14, 17), (13, 15)),
    ((15, 14), (14, 17, 15), (16, 17)),
    ((15, 13), (15, 13, 18), (17, 13)),
    ((12, 14), (16, 14, 19), (18, 16)),
    ((16, 14), (15, 12, 18), (14, 17)),
)
# The 4 x 6 flexible job shop: each job's due hour, and its hours by machine.
WEIGHTED = (
    (6, ({1: 2, 2: 3, 3: 4}, {2: 3, 4: 2, 5: 4}, {1: 1, 2: 4, 3: 5})),
    (13, ({1: 5, 2: 6}, {2: 4, 4: 3, 5: 5}, {3: 13, 5: 9, 6: 12})),
    (11, ({1: 3, 3: 5, 5: 2}, {1: 4, 2: 3, 4: 6}, {3: 4, 5: 7, 6: 11})),
    (12, ({1: 9, 3: 7, 4: 9}, {2: 6, 4: 4, 6: 5}, {1: 1, 3: 3, 6: 3})),
)
# The ten kinds of concrete piece, a column each: hours by step, and what an hour early and late costs.
PRECAST_HOURS = {
    "mould": (2.0, 3.4, 0.8, 0.6, 3.0, 3.0, 1.3, 1.7, 2.2, 1.6),
    "reinforce": (1.6, 4.0, 1.0, 0.8, 3.6, 3.2, 0.9, 1.4, 1.8, 3.2),
    "cast": (2.4, 4.0, 1.2, 1.0, 2.4, 3.0, 2.4, 1.1, 1.2, 2.3),
    "cure": (12,) * 10,
    "strip": (2.5, 2.4, 0.8, 0.6, 2.4, 3.0, 1.9, 0.9, 2.3, 2.1),
    "finish": (1.0, 5.0, 0.0, 2.0, 3.0, 1.6, 1.8, 0.7, 0.7, 2.7),
}
PRECAST_EARLY = (2, 2, 1, 1, 2, 2, 2, 2, 1, 1)
PRECAST_LATE = (10, 10, 10, 10, 10, 10, 10, 20, 20, 20)


def job_shop(routes: Sequence[Route], **settings: object) -> Case:
    """Each job is an order for a product of its own. Unless `settings` say otherwise, cost is makespan in minutes."""
    case = Case({"timezone": "UTC", "objective": NOTHING_COSTS | {"makespan": 60}, "machines": {}, "products": {}}, [])
    for job, route in enumerate(routes, 1):
        steps = [{"name": f"step{number}", "machines": times} for number, times in enumerate(route, 1)]
        case.plant["machines"] |= {machine: {} for times in route for machine in times}
        case.plant["products"][f"part{job}"] = {"steps": steps}
        case.orders.append({"order": f"job{job}", "product": f"part{job}"})
    case.plant |= settings
    return case


def flow_shop(jobs: Sequence[Sequence[float]], **settings: object) -> Case:
    return job_shop([[{f"m{k}": time} for k, time in enumerate(job, 1)] for job in jobs], same_order=True, **settings)


def _in_stages(jobs: Sequence[Sequence[Sequence[float]]]) -> Case:
    def machines(stage: int, times: Sequence[float]) -> dict[str, float]:
        return {f"m{stage}{letter}": time for letter, time in zip("abcde", times, strict=False)}

    return job_shop([[machines(stage, times) for stage, times in enumerate(job, 1)] for job in jobs])


def workshop() -> Case:
    """The optimum is 94."""
    return _in_stages(WORKSHOP)


def weighted() -> Case:
    """Makespan, tardiness and the largest load together. The optimum is 12.2."""
    routes = [[{f"m{k}": float(hours) for k, hours in step.items()} for step in route] for _, route in WEIGHTED]
    weights = {"makespan": 0.5, "late_cost": 0.3, "max_load": 0.2}
    case = job_shop(routes, time_unit="h", objective=NOTHING_COSTS | weights)
    for order, (due, _) in zip(case.orders, WEIGHTED, strict=True):
        order["due"] = case.at(due)
    return case


def hybrid(jobs: int, stages: int, seed: int) -> Case:
    """A flow shop with three to five unrelated machines at each stage."""
    chance = Random(seed)
    widths = chance.choices((3, 4, 5), k=stages)
    return _in_stages([[chance.choices(range(20, 51), k=width) for width in widths] for _ in range(jobs)])


def flexible(jobs: int, machines: int, seed: int) -> Case:
    """A flexible job shop after Brandimarte: each step has up to three machines, and takes 1 to 20 minutes."""
    chance, names = Random(seed), [f"m{k}" for k in range(1, machines + 1)]

    def step() -> dict[str, float]:
        return {name: chance.randint(1, 20) for name in chance.sample(names, chance.randint(1, min(3, machines)))}

    return job_shop([[step() for _ in range(chance.randint(-(-machines * 2 // 3), machines))] for _ in range(jobs)])


def tou(jobs: int, machines: int, seed: int) -> Case:
    """A permutation flow shop with more optional orders than it has time for, under time-of-use prices."""
    chance = Random(seed)
    hours = [[tenths / 10 for tenths in chance.choices(range(3, 26), k=machines)] for _ in range(jobs)]
    valley = {"name": "valley", "from": "22:00", "to": "06:00", "price": 1.8}
    peak = {"name": "peak", "from": "10:00", "to": "18:00", "price": 4.8}
    tariff = {"price": 3.3, "bands": [valley, peak]}
    case = flow_shop(hours, time_unit="h", timezone="Asia/Shanghai", objective={"quote_cost": 5}, tariff=tariff)
    for machine in case.plant["machines"].values():
        low, middle, high = sorted(chance.choices(range(2, 21), k=3))
        machine |= {"work_kw": high, "startup_kwh": middle, "idle_kw": low}
    mean_length, revenue = 1.4 * (jobs + machines - 1), chance.randint(1000, 2000)
    due, latest, deadline = (case.at(round(share * mean_length, 1)) for share in (0.7, 0.9, 1.05))
    for order in case.orders:
        order.update(due=due, due_latest=latest, deadline=deadline, revenue=revenue, optional="yes")
    return case


def cooling(jobs: int, machines: int, seed: int) -> Case:
    """Identical parallel machines whose jobs cool while they wait. Cost is hours late plus kWh."""
    chance = Random(seed)
    hours = chance.choices(range(1, 101), k=jobs)
    routes = [[{f"tower{k}": float(time) for k in range(1, machines + 1)}] for time in hours]
    weights = NOTHING_COSTS | {"energy": 1, "late_cost": 1}
    case = job_shop(routes, time_unit="h", objective=weights, tariff={"price": 1})
    half_way = max(1, sum(hours) // (2 * machines))
    for order, time in zip(case.orders, hours, strict=True):
        (step,) = case.plant["products"][order["product"]]["steps"]
        step["kw"] = chance.randint(1, 20)
        step["cooling"] = {"after": chance.randint(1, half_way), "reheat": chance.randint(1, 50), "hold_kw": 5}
        order["due"] = case.at(time + chance.randint(1, 20))
    return case


def precast(pieces: int, seed: int) -> Case:
    """A line of concrete pieces on an eight-hour day, paying for earliness and lateness."""
    chance = Random(seed)
    ways: dict[str, Table] = {"cast": {"run": "whole"}, "cure": {"run": "unattended", "at_once": True}}
    case = Case({"timezone": "Asia/Shanghai", "time_unit": "h", "same_order": True}, [], MONDAY + timedelta(hours=8))
    case.plant["objective"] = NOTHING_COSTS
    case.plant["calendars"] = {"day": {"shifts": [{"from": "08:00", "to": "16:00"}], "overtime": 4}}
    case.plant["machines"] = {step: {"calendar": "day"} for step in PRECAST_HOURS} | {"cure": {"unlimited": True}}
    case.plant["products"] = {f"kind{kind}": {"steps": []} for kind in range(len(PRECAST_EARLY))}
    for step, column in PRECAST_HOURS.items():
        for product, hours in zip(case.plant["products"].values(), column, strict=True):
            product["steps"].append({"name": step, "machines": {step: hours}, **ways.get(step, {})})
    for piece, kind in enumerate(chance.choices(range(len(PRECAST_EARLY)), k=pieces), 1):
        due = case.at(24 + chance.randint(0, 70 * pieces) / 10)
        rates = {"early_cost": PRECAST_EARLY[kind], "late_cost": PRECAST_LATE[kind]}
        case.orders.append({"order": f"piece{piece}", "product": f"kind{kind}", "due": due, **rates})
    return case


def _one_machine(hours: Sequence[int]) -> Case:
    return job_shop([[{"machine": time}] for time in hours], time_unit="h", objective=NOTHING_COSTS)


def _due_hour(chance: Random, work: int, tightness: float, spread: float) -> int:
    return max(0, round(work * (1 - tightness + spread * (chance.random() - 0.5))))


def tardiness(jobs: int, seed: int, tightness: float = 0.6, spread: float = 0.4) -> Case:
    """Total weighted tardiness on one machine, drawn as Potts and Van Wassenhove do."""
    chance = Random(seed)
    hours = chance.choices(range(1, 101), k=jobs)
    case = _one_machine(hours)
    for order in case.orders:
        order.update(due=case.at(_due_hour(chance, sum(hours), tightness, spread)), late_cost=chance.randint(1, 10))
    return case


def common_due_date(jobs: int, seed: int, share: float = 0.6) -> Case:
    """Earliness and tardiness on one machine, all due at `share` of the work, drawn as Biskup and Feldmann do."""
    chance = Random(seed)
    hours = chance.choices(range(1, 21), k=jobs)
    case = _one_machine(hours)
    for order in case.orders:
        order.update(due=case.at(int(share * sum(hours))), early_cost=chance.randint(1, 10))
        order.update(late_cost=chance.randint(1, 15))
    return case


def acceptance(jobs: int, seed: int, tightness: float = 0.5, spread: float = 0.5) -> Case:
    """Order acceptance with releases and setups on one machine, after Cesaret, Oğuz and Salman."""
    chance = Random(seed)
    hours = chance.choices(range(1, 21), k=jobs)
    case = _one_machine(hours)
    parts = list(case.plant["products"])
    setups = {f"{old}>{new}": chance.randint(1, 10) for old in ("empty", *parts) for new in parts if old != new}
    case.plant["machines"]["machine"] = {"family": "empty", "changeover": setups}
    for order, time in zip(case.orders, hours, strict=True):
        release = chance.randint(0, int(tightness * sum(hours)))
        due = release + 10 + max(time, _due_hour(chance, sum(hours), tightness, spread))
        order.update(release=case.at(release), due=case.at(due), deadline=case.at(due + max(1, round(spread * time))))
        order.update(revenue=chance.randint(1, 20), optional="yes")
    return case
