"""Where the rows of a file came from, so that bad ones can be set aside and handed back."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from ...config.names import folded
from .columns.header import CAUSE
from .columns.layout import Layout
from .faults import Fault, Unreadable
from .formats.writing import Sheet, write_tables
from .table import Cell, Source
from .values.words import identifier

Origin = tuple[Layout, int, list[Cell]]
# Whose rows stand or fall together.
WHOLES = {"order": "order", "route": "route", "operation": "order"}


@dataclass
class Origins:
    """`hints` say how the whole file writes numbers and dates."""

    source: Source = field(default_factory=lambda: Source([]))
    layouts: list[Layout] = field(default_factory=list)
    hints: list[str] = field(default_factory=list)

    def has(self, place: str) -> bool:
        return place in self._lines

    def taken_along(self, faults: list[Fault]) -> Iterator[Fault]:
        """A fault for each sound row of a route or order that has a bad one."""
        firsts = {self._whole(fault.place): fault for fault in reversed(faults) if self.has(fault.place)}
        bad = {fault.place for fault in faults}
        for place, (layout, _, _) in self._lines.items() if firsts.keys() - {None} else ():
            if place not in bad and (whole := self._whole(place)) and whole in firsts:
                cause = f"{firsts[whole].place} of the same {WHOLES[layout.kind]} is set aside"
                yield Fault(place, "", cause, "Correct that row, and send them together.")

    def orders(self, places: Iterable[str]) -> Iterator[str]:
        for layout, _, cells in map(self._lines.__getitem__, places):
            if order := _name(layout.cell(cells, "order")):
                yield order
                if line := _name(layout.cell(cells, "line")):
                    yield f"{order}/{line}"

    def file(self, faults: list[Fault]) -> tuple[str, bytes]:
        causes: dict[str, list[str]] = defaultdict(list)
        for fault in faults:
            causes[fault.place].append(str(fault._replace(place="")))
        rows: dict[Layout, list[tuple[list[Cell], str]]] = defaultdict(list)
        for place, (layout, _, cells) in self._lines.items():
            if place in causes:
                rows[layout].append((cells, " ".join(causes[place])))
        return write_tables([self._sheet(layout, its) for layout, its in rows.items()], self.source)

    def _sheet(self, layout: Layout, rows: list[tuple[list[Cell], str]]) -> Sheet:
        """The heading of the causes also carries what only the whole file could prove, such as its decimal mark."""
        hints = " + ".join([*self.hints, *sorted(layout.hints - {"", *self.hints})])
        old = next((column.position for column in layout.found if column.heading.startswith(CAUSE)), None)

        def line(cells: list[Cell], cause: str) -> list[Cell]:
            return [*(cell for at, cell in enumerate(cells) if at != old and (at < len(layout.found) or cell)), cause]

        header = line([column.heading for column in layout.found], f"{CAUSE} ({hints})" if hints else CAUSE)
        titles: list[list[Cell]] = [[caption] for caption in layout.telling_captions]
        return Sheet(layout.table.name, titles, header, [line(*row) for row in rows])

    def _whole(self, place: str) -> tuple[Layout, str, str, str] | None:
        layout, _, cells = self._lines[place]
        if layout.kind not in WHOLES:
            return None
        order, line, product = (_name(layout.cell(cells, name)) for name in ("order", "line", "product"))
        if order:
            return layout, order, line, ""
        return (layout, "", "", folded(product)) if product and layout.kind == "route" else None

    @cached_property
    def _lines(self) -> dict[str, Origin]:
        return {
            layout.table.place(number): (layout, number, cells)
            for layout in self.layouts
            if not layout.table.is_unfolded
            for number, cells in sorted([*layout.lines, *layout.shifted_lines], key=lambda line: line[0])
        }


def _name(cell: Cell) -> str:
    with suppress(Unreadable):
        return identifier(cell)
    return ""
