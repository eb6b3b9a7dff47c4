"""Public instances that come as files, and their best known costs."""

import json
from collections.abc import Callable, Iterator
from graphlib import TopologicalSorter
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from .case import Case, Table
from .plants import NOTHING_COSTS, job_shop
from .public import BRANDIMARTE, read_fjs


def _numbers(path: Path) -> Iterator[int]:
    lines = (line for line in path.read_text(encoding="utf-8").splitlines() if not line.startswith("#"))
    return (int(word) for line in lines for word in line.split())


def _pairs(numbers: Iterator[int], count: int) -> list[tuple[int, int]]:
    return [(next(numbers), next(numbers)) for _ in range(count)]


def steps_of(case: Case) -> list[Table]:
    return [step for product in case.plant["products"].values() for step in product["steps"]]


def _network(times: list[dict[str, float]], arcs: list[tuple[int, int]], rules: list[Table]) -> Case:
    """One order, whose step `b` waits for `a` for each arc (a, b)."""
    before: dict[int, list[int]] = {step: [] for step in range(len(times))}
    for earlier, later in arcs:
        before[later].append(earlier)
    listed = list(TopologicalSorter(before).static_order())
    case = job_shop([[times[i] for i in listed]])
    for step, i in zip(steps_of(case), listed, strict=True):
        step |= {"name": f"step{i}", "after": [f"step{earlier}" for earlier in before[i]], **rules[i]}
    return case


def read_dag(path: Path) -> Case:
    """Operations, arcs and machines; each arc; and for each operation a count, and as many (machine, time)."""
    numbers = _numbers(path)
    operations, arc_count, _ = islice(numbers, 3)
    arcs = _pairs(numbers, arc_count)
    choices = [_pairs(numbers, next(numbers)) for _ in range(operations)]
    return _network([{f"m{machine}": time for machine, time in pairs} for pairs in choices], arcs, [{}] * operations)


def read_jsp(path: Path) -> Case:
    """A job shop in the OR-Library's format."""
    numbers = _numbers(path)
    jobs, machines = islice(numbers, 2)
    return job_shop(
        [[{f"m{machine}": float(time)} for machine, time in _pairs(numbers, machines)] for _ in range(jobs)]
    )


def read_operators(path: Path, operators: int) -> Case:
    """A job shop in which every operation needs one of so many operators."""
    case = read_jsp(path)
    case.plant["resources"] = {"operators": {"count": operators}}
    for step in steps_of(case):
        step |= {"needs": {"operators": 1}, "run": "whole"}
    return case


def read_rcp(path: Path) -> Case:
    """Patterson's format: sizes and counts, then each activity's time, needs and successors, numbered from 1."""
    numbers = _numbers(path)
    activities, kinds = islice(numbers, 2)
    resources = {f"r{kind}": {"count": next(numbers)} for kind in range(kinds)}
    times, rules, arcs = [], [], []
    for activity in range(activities):
        times.append({"site": float(next(numbers))})
        rules.append({"needs": {name: amount for name in resources if (amount := next(numbers))}, "run": "whole"})
        arcs += [(activity, later - 1) for later in islice(numbers, next(numbers))]
    case = _network(times, arcs, rules)
    case.plant |= {"resources": resources, "machines": {"site": {"unlimited": True}}}
    return case


def read_oven(path: Path, capacity: int) -> Case:
    """A line for each job: its time and its size."""
    numbers = list(_numbers(path))
    case = job_shop([[{"oven": time}] for time in numbers[::2]], machines={"oven": {"capacity": capacity}})
    for product, size in zip(case.plant["products"].values(), numbers[1::2], strict=True):
        product["family"], product["steps"][0]["size"] = "all", size
    return case


def read_capped(path: Path) -> Case:
    """Jobs of one operation each, under a limit on the energy of each interval of the meter."""
    instance = json.loads(path.read_bytes())
    operations = [operation for job in instance["Jobs"] for operation in job["Operations"]]
    interval = instance["LengthMeteringInterval"]
    routes = [[{f"m{operation['MachineIndex']}": operation["ProcessingTime"]}] for operation in operations]
    case = job_shop(routes, power={"interval": interval, "max_kw": instance["EnergyLimit"] / interval})
    for step, operation in zip(steps_of(case), operations, strict=True):
        step["kw"] = operation["PowerConsumption"]
    return case


def read_slots(path: Path) -> Case:
    """Three lines: each job's hours, each machine's kW, and each hour's price. All ends within those hours."""
    hours, powers, prices = ([*map(float, line.split())] for line in path.read_text(encoding="utf-8").splitlines())
    machines = {f"m{number}": {"work_kw": kw} for number, kw in enumerate(powers)}
    routes = [[dict.fromkeys(machines, time)] for time in hours]
    weights, tariff = NOTHING_COSTS | {"energy": 1}, {"price": max(prices)}
    case = job_shop(routes, time_unit="h", machines=machines, objective=weights, tariff=tariff)
    case.prices = [{"from": case.at(hour), "until": case.at(hour + 1), "price": p} for hour, p in enumerate(prices)]
    for order in case.orders:
        order["deadline"] = case.at(len(prices))
    return case


class PublicSuite(NamedTuple):
    """`best` is by the file's stem and whatever else `read` is to be given."""

    title: str
    path: str
    read: Callable[..., Case]
    best: dict[tuple[str, *tuple[int, ...]], int]


# docs/benchmarks.md says where the files and these values come from.
PUBLIC = {
    "jsp": PublicSuite(
        "Classic job shops",
        "jsp/{}.txt",
        read_jsp,
        {
            ("ft10",): 930, ("la21",): 1046, ("la29",): 1152, ("la38",): 1196, ("ta01",): 1231, ("ta21",): 1642,
            ("ta41",): 2005, ("ta71",): 5464,
        },
    ),
    "fjsp": PublicSuite(
        "Brandimarte's flexible job shops",
        "fjsp/{}.fjs",
        read_fjs,
        {(name,): best for name, best in BRANDIMARTE.items()},
    ),
    "slots": PublicSuite(
        "Parallel machines under hourly prices",
        "slots/{}.txt",
        read_slots,
        {("10",): 56, ("30",): 394, ("40",): 738, ("60",): 701, ("61",): 6642, ("80",): 11667, ("90",): 14423},
    ),
    "dag": PublicSuite(
        "Birgin's assemblies",
        "dag/{}.txt",
        read_dag,
        {
            ("DAFJS01",): 257, ("DAFJS07",): 505, ("DAFJS10",): 519, ("DAFJS16",): 641,
            ("YFJS03",): 347, ("YFJS13",): 405, ("YFJS17",): 1133, ("YFJS20",): 968,
        },
    ),
    "operators": PublicSuite(
        "Job shops with few operators",
        "jsp/{}.txt",
        read_operators,
        {
            ("ft06", 4): 56, ("la03", 4): 612, ("ft10", 5): 1057, ("la16", 5): 1071, ("la21", 8): 1048,
            ("la29", 7): 1419, ("abz7", 10): 737, ("ta01", 7): 1668, ("ta41", 10): 3128,
        },
    ),
    "rcpsp": PublicSuite(
        "Projects of PSPLIB",
        "rcpsp/{}.rcp",
        read_rcp,
        {
            ("j30_1_1",): 43, ("j30_13_1",): 58, ("j30_45_6",): 129, ("j60_5_2",): 106, ("j60_13_1",): 112,
            ("j120_1_2",): 109, ("j120_11_1",): 171,
        },
    ),
    "oven": PublicSuite(
        "One oven",
        "oven/{}.txt",
        read_oven,
        {
            ("10-p1s1_1", 20): 54, ("50-p1s1_1", 20): 362, ("50-p1s2_1", 20): 191, ("100-p1s3_1", 20): 806,
            ("500-p1s1_1", 20): 2849,
        },
    ),
    "capped": PublicSuite(
        "Energy limits of Módos and others",
        "capped/{}.json",
        read_capped,
        {("104",): 282, ("404",): 140, ("597",): 152, ("879",): 169, ("1093",): 247, ("1131",): 362, ("1396",): 126},
    ),
}  # fmt: skip
