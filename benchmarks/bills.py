"""The whole electricity bill of one plant, planned three ways."""

from collections.abc import Callable, Iterator
from functools import partial

from .bench import Bench, Row, Table
from .case import Case
from .coupled import peak, works

SEARCH_SECONDS = 10
CASES = (peak, 12, 4, 1), (peak, 30, 6, 1), (works, 30, 1), (works, 90, 1)
HEADINGS = "case", "planned", "energy", "demand charges", "whole bill", "saving", "peak kW", "hours late"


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
        plan = bench.run(bench.folder(name, case), bench.time(SEARCH_SECONDS)).plan
        energy, peaks = plan["energy"]["bill"], plan["energy"]["peaks"]
        demand = sum(prices[found["charge"] - 1] * max(0, found["plan_kw"] - found["paid_kw"]) for found in peaks)
        saving = 1 - (energy + demand) / blind.setdefault(name, energy + demand)
        amounts = (f"{amount:,.0f}" for amount in (energy, demand, energy + demand))
        highest = max(found["plan_kw"] for found in peaks)
        return name, way, *amounts, f"{saving:.1%}", f"{highest:,.0f}", f"{plan['summary']['late_hours']:,.1f}"

    rows = [partial(measure, way, *case) for case in CASES[: 1 if bench.quick else None] for way in WAYS]
    yield Table(f"The whole bill, {bench.time(SEARCH_SECONDS):g} s", HEADINGS, rows)
