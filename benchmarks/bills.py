"""The whole electricity bill of one plant, planned three ways."""

from collections.abc import Callable, Iterator
from functools import partial
from statistics import median

from .bench import Bench, Row, Table, spread
from .case import Case
from .coupled import peak, works

SEARCH_SECONDS = 3
CASES = (peak, 30, 6, 1), (works, 90, 1)
HEADINGS = "case", "energy", "demand charges", "whole bill", "saving", "hours late"


def _blind(case: Case) -> None:
    case.plant["objective"]["energy"] = 0


def _energy_alone(case: Case) -> None:
    """The charges stay, at no price, so that the plan still reports its peaks."""
    case.plant["tariff"]["demand"] = [charge | {"price": 0} for charge in case.plant["tariff"]["demand"]]


WAYS: dict[str, Callable[[Case], None]] = {
    "blind to prices": _blind,
    "for energy prices": _energy_alone,
    "for both": lambda case: None,
}


def bills(bench: Bench) -> Iterator[Table]:
    blind: dict[str, float] = {}

    def measure(way: str, recipe: Callable[..., Case], *arguments: int) -> Row:
        name, case = " ".join(map(str, (recipe.__name__, *arguments))), recipe(*arguments)
        prices = [charge["price"] for charge in case.plant["tariff"]["demand"]]
        WAYS[way](case)
        plans = [trial.plan for trial in bench.runs(bench.folder(name, case), bench.time(SEARCH_SECONDS))]
        energies, peaks = ([plan["energy"][key] for plan in plans] for key in ("bill", "peaks"))
        demands = [sum(prices[p["charge"] - 1] * max(0, p["plan_kw"] - p["paid_kw"]) for p in each) for each in peaks]
        wholes = [energy + demand for energy, demand in zip(energies, demands, strict=True)]
        saving = 1 - median(wholes) / blind.setdefault(name, median(wholes))
        late = spread([plan["summary"]["late_hours"] for plan in plans])
        return f"{name}, {way}", *map(spread, (energies, demands, wholes)), f"{saving:.1%}", late

    rows = [partial(measure, way, *case) for case in CASES[: 1 if bench.quick else None] for way in WAYS]
    yield Table(f"The whole bill, {bench.time(SEARCH_SECONDS):g} s", HEADINGS, rows)
