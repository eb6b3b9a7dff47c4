"""The sheet Changeovers: for each machine a matrix, from the family of a row to that of a column."""

from collections.abc import Iterator

from ..mistakes import unknown
from ..names import folded
from ..shorthand import Toml, table
from .forms import Number, quote, unquote
from .sheet import REMARKS, Column, Entries, Line, Row, Sheet
from .shop import changeovers_of

# With more families than these, only those that have a changeover get a column.
MOST_OFFERED = 20


class Changeovers(Sheet):
    name = "Changeovers"
    naming = ("machine", "from")
    columns = tuple(map(Column, naming))
    sample = ({"machine": "saw", "from": "steel"},)
    takes_any_heading = True

    def headings(self, plant: Toml) -> list[str]:
        listed = [heading for row in self.rows(plant) for heading in row if heading not in self.naming]
        families = {self._heading(p.get("family") or name): None for name, p in table(plant, "products").items()}
        return [*self.naming, *dict.fromkeys([*(families if len(families) <= MOST_OFFERED else ()), *listed]), REMARKS]

    def rows(self, plant: Toml) -> Iterator[Row]:
        for name, machine in table(plant, "machines").items():
            matrix: dict[str, Row] = {}
            for change, time in changeovers_of(machine).items():
                if change != "default":
                    before, _, after = change.partition(">")
                    matrix.setdefault(before, {})[self._heading(after)] = Number().cell(time)
            yield from ({"machine": quote(name), "from": quote(before), **row} for before, row in matrix.items())

    def take(self, lines: list[Line], entries: Entries) -> None:
        name, machines = None, entries.at("machines")
        for line in lines:
            name, before = entries.name(line, "machine", above=name), entries.name(line, "from")
            if name is None or before is None:
                continue
            meant = [machine for machine, keys in machines.items() if name in (machine, keys.get("group"))]
            if not meant:
                entries.fault(line, "machine", unknown("machine", name, machines, "add it on the sheet Machines"))
            for machine in meant:
                for after in (heading for heading in line.cells if heading not in self.naming):
                    entries.put(
                        ("machines", machine, "changeover", f"{before}>{unquote(after)}"), line, after, Number()
                    )

    def _heading(self, family: str) -> str:
        return quote(family, family[0] if folded(family) in (*self.naming, REMARKS) else "")
