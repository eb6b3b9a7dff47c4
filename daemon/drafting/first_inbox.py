"""The files that a drafted site starts with, tried as the inbox will read them."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import PurePath

from ...config.plant import Plant
from ...config.rows import OrderRow, RouteRow
from ..reading import Reading, Refused, read_file
from ..reading.columns.layout import counted
from ..reading.formats.writing import Sheet, write_tables
from .context import Drafting
from .survey import Surveyed


@dataclass
class FirstInbox:
    """`orders` are the open ones, with their products."""

    plant: Plant
    drafting: Drafting
    files: dict[str, bytes] = field(default_factory=dict)
    read: list[str] = field(default_factory=list)
    orders: dict[str, str | None] = field(default_factory=dict)
    routed: set[str] = field(default_factory=set)
    kinds: set[str] = field(default_factory=set)

    def fill(self, files: Mapping[str, bytes], wanted: list[Surveyed], logs: list[Surveyed]) -> None:
        """Routes come before their orders. A log that is only of open orders is their progress so far."""
        turn = {"route": 0, "operation": 1, "order": 2}
        for file in dict.fromkeys(table.file for table in sorted(wanted, key=lambda t: turn.get(t.layout.kind, 3))):
            self._add(*_only([table for table in wanted if table.file == file], files[file]))
        for log in logs:
            reported = {str(log.layout.cell(cells, "order")).removesuffix(".0") for _, cells in log.layout.lines}
            name, data = _only([log], files[log.file])
            if reported <= self.orders.keys() and self._is_progress(name, data):
                self._add(name if name not in self.files else f"progress {name}", data)
            elif not reported.isdisjoint(self.orders):
                self.drafting.lack(f"{log.name} has work on open orders. To count it as done, drop it as progress.")
        given = any(t.layout.kind in ("order", "operation") and t.file in self.files for t in wanted)
        if not self.orders and not given:
            self.drafting.lack("Open orders: a file with the columns order, product, quantity and due.")

    def _reading(self, name: str, data: bytes) -> Reading:
        return read_file(name, data, self.plant, (), self.routed, self.orders, self.drafting.now.timestamp())

    def _is_progress(self, name: str, data: bytes) -> bool:
        with suppress(Refused):
            return (reading := self._reading(name, data)).kinds == {"progress"} and bool(reading.rows)
        return False

    def _add(self, name: str, data: bytes) -> None:
        try:
            reading = self._reading(name, data)
        except Refused as refused:
            self.files[name] = data
            self.drafting.lack(f"{name} will be refused: {refused.faults[0]}")
            return
        if not reading.set_aside and all(isinstance(row, OrderRow) and row.status != "open" for row in reading.rows):
            self.read.append(f"{name} has no open order, and stays out of the inbox.")
            return
        opened = {row.order: row.product for row in reading.rows if isinstance(row, OrderRow) and row.status == "open"}
        self.routed |= {row.order for row in reading.rows if isinstance(row, RouteRow) and row.order}
        self.orders |= opened
        self.kinds |= reading.kinds
        self.files[name] = data
        self.read.append(f"{name} goes into the inbox" + f": {counted(len(opened), 'open order')}" * bool(opened) + ".")
        for warning in reading.warnings:
            self.drafting.guess(f"{name}: {warning}")
        if reading.set_aside:
            self.drafting.lack(f"{name}: some rows will be set aside. The first is {reading.set_aside[0]}")


def _only(tables: list[Surveyed], data: bytes) -> tuple[str, bytes]:
    """The file as it is, or a workbook with just these sheets of it."""
    file, source = tables[0].file, tables[0].source
    if len(tables) == sum(bool(table.lines) for table in source.tables) or source.is_json:
        return file, data
    names = {table.layout.table.name for table in tables}
    sheets = [Sheet(t.name, [], [], [cells for _, cells in t.lines]) for t in source.tables if t.name in names]
    suffix, content = write_tables(sheets, source)
    return PurePath(file).stem + suffix, content
