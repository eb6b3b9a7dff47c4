"""The sheet Routes: a row for each machine that can do a step."""

from collections import defaultdict
from collections.abc import Iterator

from ..mistakes import Key
from ..plant import Product, Step
from ..shorthand import Toml, table
from .forms import Form, Number, quote
from .sheet import Column, Entries, Line, Row, Sheet, columns_of, row_of

# The columns that most shops need come first.
USUAL = ("fixed", "run")
OF_A_MACHINE = ("time", "setup")


class Routes(Sheet):
    name = "Routes"
    of_product = tuple(columns_of(Product, but=("steps",)))
    of_step = tuple(
        sorted(columns_of(Step, but=("name", "machines", "setup")), key=lambda c: (*USUAL, c.heading).index(c.heading))
    )
    naming = ("product", "step", "machine")
    columns = (*map(Column, naming), *(Column(heading, form=Number()) for heading in OF_A_MACHINE))
    columns += (*of_step[: len(USUAL)], *of_product, *of_step[len(USUAL) :])
    sample = (
        {"product": "bracket", "step": "cut", "machine": "saw", "time": 2.5, "setup": 10},
        {"product": "bracket", "step": "drill", "machine": "drill", "time": 1},
        {"product": "bracket", "step": "drill", "machine": "old drill", "time": 1.5},
    )

    def rows(self, plant: Toml) -> Iterator[Row]:
        for name, product in table(plant, "products").items():
            rows = [row for step in product.get("steps", ()) for row in self._rows_of(step)] or [{}]
            rows[0] |= row_of(product, self.of_product)
            yield from ({"product": quote(name)} | row for row in rows)

    def _rows_of(self, step: Toml) -> list[Row]:
        rows: list[Row] = [
            {"step": quote(step["name"]), "machine": quote(machine), "time": Number().cell(time)}
            for machine, time in step["machines"].items()
        ]
        if isinstance(setup := step.get("setup"), dict):
            rows = [row | {"setup": Number().cell(setup[at])} for row, at in zip(rows, step["machines"], strict=True)]
        elif setup is not None:
            rows[0]["setup"] = Number().cell(setup)
        rows[0] |= row_of(step | {"cooling": {"after": 0}} if step.get("cooling") == {} else step, self.of_step)
        return rows

    def take(self, lines: list[Line], entries: Entries) -> None:
        product, steps = None, defaultdict[Key, dict[str, Line]](dict)
        for line in lines:
            if (product := entries.name(line, "product", above=product)) is None:
                continue
            entries.open(("products", product), line, "product")
            entries.fill(("products", product), line, self.of_product)
            if line.cells.keys() - {"product", *(column.heading for column in self.of_product)}:
                self._take_step(("products", product, "steps"), line, entries, steps)
        for key, its in steps.items():
            self._take_setups(key, its, entries)

    def _take_setups(self, step: Key, lines: dict[str, Line], entries: Entries) -> None:
        """One value is for all of the step's machines. If there are several, each machine has its own."""
        setups = {machine: entries.read(line, "setup", Number()) for machine, line in lines.items()}
        differ = len(set(setups.values()) - {None}) > 1
        entries.places.setdefault((*step, "setup"), next(iter(lines.values())).place("setup"))
        for machine, line in lines.items():
            if setups[machine] is not None:
                entries.put((*step, "setup", *[machine] * differ), line, "setup", Number())
            elif differ and "setup" not in line.cells:
                entries.fault(line, "setup", "missing; this step's setups differ, so give each machine its own")

    def _take_step(self, route: Key, line: Line, entries: Entries, taken: dict[Key, dict[str, Line]]) -> None:
        steps = entries.at(*route)
        last = steps[len(steps) - 1]["name"] if steps else None
        name, machine = entries.name(line, "step", above=last), entries.name(line, "machine")
        if name is None or machine is None:
            return
        earlier = next((at for at, step in steps.items() if step["name"] == name), None)
        if name != last and earlier is not None:
            row = entries.row_of((*route, earlier, "name"))
            remedy = f"for another machine, move this row under row {row}; give a step done twice two names"
            entries.fault(line, "step", f"{name} is an earlier step too; {remedy}")
            return
        key = (*route, len(steps) - 1) if name == last else entries.append(route, line, "step")
        entries.put((*key, "name"), line, "step", Form())
        entries.fill(key, line, self.of_step)
        taken[key][machine] = line
        entries.places.setdefault((*key, "machines"), line.place("machine"))
        if machine in entries.at(*key, "machines"):
            entries.fault(line, "machine", f"{name} has this machine already; give a step done twice two names")
        elif "time" in line.cells or "fixed" in line.cells:
            timed = line._replace(cells={"time": 0} | line.cells)
            entries.put((*key, "machines", machine), timed, "time", Number())
            entries.names[*key, "machines", machine] = line.place("machine")
        else:
            entries.fault(line, "time", "missing; give the time for one piece, or 0")
