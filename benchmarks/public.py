"""Public instances, with the best makespans in the literature."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from .case import Case
from .plants import flow_shop, job_shop


class Instance(NamedTuple):
    jobs: int
    machines: int
    seed: int
    best: int


# Taillard (1993), the first instance of each size.
TAILLARD = {
    "ta001": Instance(20, 5, 873654221, 1278),
    "ta011": Instance(20, 10, 587595453, 1582),
    "ta021": Instance(20, 20, 479340445, 2297),
    "ta031": Instance(50, 5, 1328042058, 2724),
    "ta041": Instance(50, 10, 1958948863, 2991),
    "ta051": Instance(50, 20, 1539989115, 3846),
    "ta061": Instance(100, 5, 896678084, 5493),
    "ta071": Instance(100, 10, 1539989115, 5770),
    "ta081": Instance(100, 20, 450926852, 6173),
    "ta091": Instance(200, 10, 471503978, 10862),
    "ta101": Instance(200, 20, 2013025619, 11158),
    "ta111": Instance(500, 20, 1368624604, 26040),
}
# Brandimarte (1993), mk01 to mk15.
BRANDIMARTE = {
    f"mk{number:02}": best
    for number, best in enumerate((40, 26, 204, 60, 172, 57, 139, 523, 307, 193, 609, 508, 390, 694, 333), 1)
}


def taillard(name: str) -> Case:
    jobs, machines, seed, _ = TAILLARD[name]
    minutes = _taillard_minutes(seed)
    by_machine = [list(islice(minutes, jobs)) for _ in range(machines)]
    return flow_shop(list(zip(*by_machine, strict=True)))


def _taillard_minutes(seed: int) -> Iterator[int]:
    """His generator: Lehmer's, scaled to 1 to 99."""
    modulus = 2**31 - 1
    while True:
        seed = seed * 16807 % modulus
        yield 1 + 99 * seed // modulus


def read_fjs(path: Path) -> Case:
    """After a line of sizes, each job is its number of steps, and each step a count and as many (machine, time)."""
    try:
        sizes, rest = path.read_text(encoding="utf-8").strip().split("\n", 1)
        numbers = (int(word) for word in rest.split())
        routes: list[list[dict[str, float]]] = [[] for _ in range(int(sizes.split()[0]))]
        for route in routes:
            for _ in range(next(numbers)):
                route.append({})
                for _ in range(next(numbers)):
                    machine = next(numbers)
                    route[-1][f"m{machine}"] = next(numbers)
    except (ValueError, StopIteration):
        raise ValueError(f"{path} is not a whole flexible job shop in the .fjs format.") from None
    return job_shop(routes)
