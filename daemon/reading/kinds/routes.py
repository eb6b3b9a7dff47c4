"""Tables of routes, for products and for single orders."""

from collections.abc import Iterator
from itertools import pairwise

from ....config.names import folded
from ....config.plant import Cooling, Plant
from ....config.routing import RouteChecker
from ....config.rows import COLUMNS, RouteRow
from ..columns.cells import Cells, Values
from ..columns.context import Context
from ..columns.headings import LOOSE, MAPPED, WEAK, stem
from ..columns.layout import Layout
from ..faults import Unreadable, quoted
from ..limits import MAX_STEPS, check_size
from ..table import Line
from ..values.lists import NONE
from ..values.words import Names
from .lines import name_lines
from .step_times import StepTimes
from .steps import Entry, Problem, Step, in_steps, repeated, share, spell_references

STEP_COLUMNS = [column for column in COLUMNS["route"] if column not in ("product", "order", "line")]
BY_MACHINE = ("step", "number", "machine", "time", "fixed", "setup", "per", "per_order", "family")
COOLING = {f"cooling_{key}": key for key in Cooling.model_fields}
REQUIRED = ("step", "machine", "time")


def read_routes(layout: Layout, context: Context) -> Iterator[tuple[int, RouteRow]]:
    """Also adds the products and the routed orders to `context`, for the orders of the same file."""
    fill_down(layout, [name for name in ("order", "product") if name in layout.columns])
    reader = RouteReader(Cells(layout, context))
    owned: dict[str, list[Line]] = {}
    for line in layout.lines:
        is_an_orders = "product" not in layout.columns or layout.cell(line[1], "order") != ""
        owned.setdefault("order" if is_an_orders else "product", []).append(line)
    if "order" in owned and "product" in layout.columns and layout.rank("order") == LOOSE:
        column = layout.columns["order"]
        layout.warn(f"these routes are for the orders in {quoted(column.heading)}. Set {column.choices('order')}.")
    for owner, lines in owned.items():
        found = reader.cells.read(lines, [owner, *["line"] * (owner == "order"), *STEP_COLUMNS], (owner, *REQUIRED))
        name_lines(found, layout, context)
        routes: dict[str, list[Entry]] = {}
        for line, values in zip(lines, found, strict=True):
            if values:
                routes.setdefault(values[owner], []).append(Entry(line[0], values))
        context.routed.update(routes if owner == "order" else ())
        for route in routes.values():
            yield from reader.rows(route)


def fill_down(layout: Layout, owners: list[str]) -> None:
    """Exports name a route's product or order only in its first row."""
    positions, above = [layout.columns[name].position for name in owners], None
    for _, cells in layout.lines if layout.table.noun != "item" else ():
        if above and all(cells[at] == "" for at in positions):
            layout.note(f"a row with no {owners[0]} belongs to the one above it")
            for at in positions:
                cells[at] = above[at]
        above = cells


class RouteReader:
    """Makes the rows of each route of one table."""

    def __init__(self, cells: Cells) -> None:
        self.cells, self.layout, self.context = cells, cells.layout, cells.context
        layout, plant = self.layout, self.context.plant
        cells.use("family", Names("family", _families(plant)).define)
        if "after" in layout.columns and not self._names_steps():
            cells.pass_over("after", "it names no step")
        if "number" in layout.columns:
            step, number = layout.columns["step"].position, layout.columns["number"].position
            for _, line in layout.lines:
                line[step] = line[number] if line[step] == "" else line[step]
        self.times, self.checker = StepTimes(layout), RouteChecker(plant)
        self.shared = [name for name in layout.columns if name in STEP_COLUMNS and name not in BY_MACHINE]

    def rows(self, route: list[Entry], quantity: float | None = None) -> list[tuple[int, RouteRow]]:
        """In the order of their steps, each with the number of its line."""
        steps = in_steps(route)
        check_size(len(steps), MAX_STEPS, "steps in one route")
        problems = [*share(route, ["family"], "route"), *repeated(steps)]
        if not self.layout.columns.keys().isdisjoint(("after", "holds")):
            problems += spell_references(steps)
        for step in steps:
            unsaid = [name for name in ("fixed", "setup") if any(name not in values for _, values in step)]
            problems += share(step, [*self.shared, *unsaid], "step")
            for line, values in step:
                try:
                    self.times.settle(values, quantity)
                except Unreadable as unreadable:
                    values["time"] = 0
                    problems.append((line, unreadable))
            problems += self._machines(step)
        self._warn_of_numbers(steps)
        rows = [(line, _row(values)) for step in steps for line, values in step]
        for flaw in self.checker.flaws_of_rows([row for _, row in rows]) if not problems else ():
            cause, _, remedy = flaw.message.partition("; ")
            remedy = f"{remedy[:1].upper()}{remedy[1:]}." if remedy else "Correct this cell."
            problems.append((rows[flaw.step][0], Unreadable(cause, remedy, flaw.key)))
        self.context.faults.add(*(self.layout.fault(line, "", problem) for line, problem in problems))
        return rows

    def _names_steps(self) -> bool:
        layout = self.layout
        column = layout.columns["after"]
        if layout.rank("after") == MAPPED or not layout.sample(column):
            return True
        steps = {str(layout.cell(cells, name)).lower() for _, cells in layout.lines for name in ("step", "number")}
        steps = {step.removesuffix(".0").lstrip("0") for step in steps if step} | NONE
        named = [(values or {}).get("after", ()) for values in self.cells.read(layout.lines, ["after"])]
        # A first step waits for nothing. Under our heading that shows the column to be ours, whatever else is wrong.
        if column.heading == "after" and (len(named) == 1 or not all(named)):
            return True
        return any(name.lower().lstrip("0") in steps for names in named for name in names)

    def _machines(self, step: Step) -> Iterator[Problem]:
        firsts: dict[str, Entry] = {}
        for entry in step if len(step) > 1 else ():
            first = firsts.setdefault(entry.values["machine"], entry)
            if any(first.values.get(name) != entry.values.get(name) for name in ("time", "fixed", "setup")):
                cause = f"row {first.line} gives another time for this step on this machine"
                yield entry.line, Unreadable(cause, "Keep one of the two, or give each its own number.", "time")
            elif first is not entry:
                remedy = "If it is done twice, give each row its own operation number."
                self.layout.warn(
                    f"the step {quoted(entry.values['step'])} comes twice in a route, and counts once. {remedy}"
                )

    def _warn_of_numbers(self, steps: list[Step]) -> None:
        """A plain count of rows would turn the machines of one step into steps."""
        layout = self.layout
        is_vague = layout.heading("number") != "number" and stem(layout.heading("number")) == "number"
        if "number" in layout.columns and (layout.rank("number") == WEAK or is_vague):
            names = [folded(step[0].values["step"].rpartition(" (")[0]) for step in steps]
            if any(name and name == following for name, following in pairwise(names)):
                column = layout.columns["number"]
                doubt = f"rows with one step's name are separate steps, as they differ in {quoted(column.heading)}"
                if is_vague and layout.rank("number") != MAPPED:
                    problem = Unreadable("it differs between the rows of one step", f"Set {column.choices('number')}.")
                    self.context.faults.add(layout.fault(steps[0][0].line, "number", problem))
                elif not is_vague:
                    layout.warn(f"{doubt}. Set {column.choices('number')}.")


def _row(values: Values) -> RouteRow:
    if cooling := {key: values.pop(name) for name, key in COOLING.items() if name in values}:
        values["cooling"] = Cooling(**cooling)
    if values.get("transfer") == 0:
        del values["transfer"]
    return RouteRow.model_validate(values)


def _families(plant: Plant) -> Iterator[str]:
    yield from (product.family or name for name, product in plant.products.items())
    for machine in plant.machines.values():
        yield from (family for change in machine.changeover if ">" in change for family in change.split(">"))
