"""The sheet Routes: a row for each machine that can do a step."""

from collections.abc import Iterator

from ..mistakes import Key
from ..plant import Product, Step
from ..shorthand import Toml, table
from .forms import Form, Number, quote
from .sheet import Column, Entries, Line, Row, Sheet, columns_of, row_of

# The columns that most shops need come first.
USUAL = ("setup", "fixed", "run")


class Routes(Sheet):
    name = "Routes"
    of_product = tuple(columns_of(Product, but=("steps",)))
    of_step = tuple(
        sorted(columns_of(Step, but=("name", "machines")), key=lambda c: (*USUAL, c.heading).index(c.heading))
    )
    naming = ("product", "step", "machine")
    columns = (*map(Column, naming), Column("time", form=Number()), *of_step[: len(USUAL)], *of_product)
    columns += of_step[len(USUAL) :]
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
        rows[0] |= row_of(step | {"cooling": {"after": 0}} if step.get("cooling") == {} else step, self.of_step)
        return rows

    def take(self, lines: list[Line], entries: Entries) -> None:
        product = None
        for line in lines:
            if (product := entries.name(line, "product", above=product)) is None:
                continue
            entries.open(("products", product), line, "product")
            entries.fill(("products", product), line, self.of_product)
            if line.cells.keys() - {"product", *(column.heading for column in self.of_product)}:
                self._take_step(("products", product, "steps"), line, entries)

    def _take_step(self, route: Key, line: Line, entries: Entries) -> None:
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
        entries.places.setdefault((*key, "machines"), line.place("machine"))
        if machine in entries.at(*key, "machines"):
            entries.fault(line, "machine", f"{name} has this machine already; give a step done twice two names")
        elif "time" in line.cells or "fixed" in line.cells:
            timed = line._replace(cells={"time": 0} | line.cells)
            entries.put((*key, "machines", machine), timed, "time", Number())
            entries.names[*key, "machines", machine] = line.place("machine")
        else:
            entries.fault(line, "time", "missing; give the time for one piece, or 0")
