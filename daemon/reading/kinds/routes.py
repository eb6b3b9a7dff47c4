"""Tables of routes, for products and for single orders."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from ....config.names import folded
from ....config.plant import Plant
from ....config.rows import RouteRow
from ..columns.cells import Cells, Context
from ..columns.layout import REQUIRED, Layout
from ..faults import Unreadable, quoted
from ..table import Line
from ..values.amounts import SECONDS_IN
from ..values.words import Names, bare


class Entry(NamedTuple):
    number: int
    values: dict[str, Any]


def read_routes(layout: Layout, context: Context) -> list[tuple[int, RouteRow]]:
    """Also adds the products and the routed orders to `context`, for the orders of the same file."""
    rows = []
    for route in _routes(layout, context).values():
        steps = [list(entries) for _, entries in groupby(route, key=lambda entry: folded(entry.values["step"]))]
        problems = [*_share(route, ("family",), "route"), *_sequence(steps)]
        for step in steps:
            has_own_fixed_times = all("fixed" in values for _, values in step)
            shared = ("run", "kw") if has_own_fixed_times else ("run", "kw", "fixed")
            problems += [*_share(step, shared, "step"), *_machines(step, context)]
            rows += [(number, RouteRow(**values | {"step": step[0].values["step"]})) for number, values in step]
        for number, problem in problems:
            context.faults.add(layout.fault(number, problem.column, problem.cause, problem.remedy))
    return sorted(rows, key=lambda row: row[0])


def _routes(layout: Layout, context: Context) -> dict[tuple[str, str], list[Entry]]:
    cells, columns = Cells(layout, context), layout.columns
    cells.readers["family"] = Names("family", _families(context.plant)).define
    owned: dict[str, list[Line]] = {}
    for line in layout.lines:
        is_an_orders = "product" not in columns or ("order" in columns and line[1][columns["order"]] != "")
        owned.setdefault("order" if is_an_orders else "product", []).append(_with_units(line, layout))
    routes: dict[tuple[str, str], list[Entry]] = {}
    for owner, lines in owned.items():
        wanted = [column for column in columns if column == owner or column not in ("order", "product", "unit")]
        for line, values in zip(lines, cells.read(lines, wanted, (owner, *REQUIRED["route"])), strict=True):
            if values:
                routes.setdefault((owner, values[owner]), []).append(Entry(line[0], values))
    context.routed.update(name for owner, name in routes if owner == "order")
    return routes


def _families(plant: Plant) -> Iterator[str]:
    yield from (product.family or name for name, product in plant.products.items())
    for machine in plant.machines.values():
        yield from (family for change in machine.changeover if ">" in change for family in change.split(">"))


def _with_units(line: Line, layout: Layout) -> Line:
    """Some exports give the unit of each row's times in a column of its own."""
    number, cells = line
    if "unit" not in layout.columns or bare(unit := str(cells[layout.columns["unit"]])) not in SECONDS_IN:
        return line
    times = {layout.columns.get("time"), layout.columns.get("fixed")}
    is_bare = [at in times and str(cell).replace(".", "").replace(",", "").isdigit() for at, cell in enumerate(cells)]
    # More decimals keep a true number, such as Excel's 1.125, from looking like thousands.
    texts = [f"{cell:.9f}" if isinstance(cell, float) else cell for cell in cells]
    return number, [f"{texts[at]} {unit}" if is_bare[at] else cell for at, cell in enumerate(cells)]


def _share(entries: list[Entry], columns: tuple[str, ...], what: str) -> Iterator[tuple[int, Unreadable]]:
    """What is said in one row of a step or route holds for all its rows."""
    for column in columns if len(entries) > 1 else ():
        first = next((entry for entry in entries if column in entry.values), None)
        for number, values in entries if first else ():
            if first and values.setdefault(column, first.values[column]) != first.values[column]:
                cause = f"row {first.number} gives another {column} for this {what}"
                yield number, Unreadable(cause, f"Give one {column} for the whole {what}.", column)


def _sequence(steps: list[list[Entry]]) -> Iterator[tuple[int, Unreadable]]:
    firsts: dict[str, int] = {}
    for number, values in (step[0] for step in steps):
        if (first := firsts.setdefault(folded(values["step"]), number)) != number:
            cause = f"the step {quoted(values['step'])} is in row {first} too, with other steps between"
            remedy = "Keep a step's machines in adjacent rows, and give a step that is done twice two names."
            yield number, Unreadable(cause, remedy, "step")
    if all(name.isdecimal() for name in firsts):
        for (before, _), (name, number) in pairwise(firsts.items()):
            if int(name) < int(before):
                cause = f"step {name} comes after step {before}, and steps are done in the order of their rows"
                yield number, Unreadable(cause, "Sort the rows by step.", "step")


def _machines(step: list[Entry], context: Context) -> Iterator[tuple[int, Unreadable]]:
    firsts: dict[str, Entry] = {}
    for entry in step:
        first = firsts.setdefault(entry.values["machine"], entry)
        if any(first.values.get(column) != entry.values.get(column) for column in ("time", "fixed")):
            cause = f"row {first.number} gives another time for this step on this machine"
            yield entry.number, Unreadable(cause, "Keep one of the two.", "time")
    if step[0].values.get("run") == "whole" and all(
        values.get("fixed", 0) + values["time"] > context.plant.longest_whole_step(values["machine"]) + 1e-6
        for _, values in step
    ):
        remedy = "Allow more overtime, or make it pausable or unattended."
        yield step[0].number, Unreadable("this whole step fits no shift, even for one unit", remedy, "run")
