"""A table below its header, with what is known of each column."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from ....config.names import listed
from ....config.spelling import IGNORE
from ..faults import Fault, Preview, Refused, Unreadable, quoted, shown
from ..table import Cell, Line, Table
from ..values.spellings import NO_VALUE
from .captions import names_a_unit
from .headings import Claims, stem
from .kind import KINDS
from .vocabulary import IMPLIED_UNITS

SAMPLE_LINES, SAMPLE_CELLS = 5000, 40
MAX_CAPTION_LENGTH = 300
PREVIEW_ROWS = 5


class ColumnReading(NamedTuple):
    """How one column of a file was read. `column` is ours, or None; `remark` gives the unit, the zone or a reason."""

    sheet: str
    heading: str
    column: str | None
    remark: str


@dataclass(eq=False)
class Column:
    """`stated` is the unit or zone that `import.columns` gives it, and `written` its heading without a line of units.

    `beside` holds the columns that complete its cells: a day, a clock, a zone, a unit, or a unit shared with others.
    """

    position: int
    heading: str
    claims: Claims
    stated: str = ""
    is_ignored: bool = False
    beside: dict[str, "Column"] = field(default_factory=dict)
    remark: str = ""
    sample: list[Cell] | None = None
    written: str = ""

    @property
    def says(self) -> str:
        """The text that may name its unit or zone."""
        return self.stated or self.heading

    @property
    def implied_unit(self) -> str:
        return IMPLIED_UNITS.get(stem(self.heading), "")

    def mapping(self, column: str) -> str:
        """The line of plant.toml that would read it as `column`."""
        return f'import.columns = {{ {quoted(self.heading)} = "{column}" }}'

    def choices(self, column: str) -> str:
        return f'{self.mapping(column)} (or "{IGNORE}") in plant.toml'

    def in_these_files(self, column: str) -> str:
        """For a heading that other kinds of file need as it is, since `import.columns` holds for them all."""
        entry = f'{quoted(self.heading)} = "{column}" (or "{IGNORE}")'
        return f"head it {column}, or set {entry} for these files alone, in import.layouts of plant.toml"


@dataclass(eq=False)
class Layout:
    """`lines` are those below the header, none shorter than it, apart from the `shifted_lines` that are longer.

    `found` is all the table's columns, and `columns` those that are ours. `captions` is the text around the table.
    `hints` say how rows were read in the file that they were set aside from. `passed_over` has the warning for
    each column whose cells did not fit.
    """

    table: Table
    header_place: str
    lines: list[Line]
    found: list[Column]
    captions: list[str]
    kind: str = ""
    columns: dict[str, Column] = field(default_factory=dict)
    hints: set[str] = field(default_factory=set)
    is_correction: bool = False
    shifted_lines: list[Line] = field(default_factory=list)
    passed_over: dict[Column, str] = field(default_factory=dict)
    notes: dict[str, None] = field(default_factory=dict)
    warnings: dict[str, None] = field(default_factory=dict)

    @property
    def telling_captions(self) -> list[str]:
        return [caption for caption in self.captions[1:] if names_a_unit(caption)]

    def heading(self, name: str) -> str:
        return self.columns[name].heading if name in self.columns else name

    def rank(self, name: str) -> int:
        return self.columns[name].claims[name]

    def cell(self, cells: list[Cell], name: str) -> Cell:
        return cells[self.columns[name].position] if name in self.columns else ""

    def sample(self, column: Column) -> list[Cell]:
        """Its first different cells that hold anything, but for headings and footers."""
        if column.sample is None:
            at = column.position
            filled = (cells for _, cells in self.lines if cells[at] not in NO_VALUE)
            top = list(islice(filled, SAMPLE_LINES))
            rows = [cells for cells in top if cells.count("") < len(cells) - 1] or top
            column.sample = list(dict.fromkeys(cells[at] for cells in rows))[:SAMPLE_CELLS]
        return column.sample

    def holds(self, column: Column, shape: Callable[[Cell], bool]) -> bool:
        """Whether at least half of its cells are of this shape, as a total or a slip may be among them."""
        sample = self.sample(column)
        return bool(sample) and 2 * sum(map(shape, sample)) >= len(sample)

    def unread(self) -> list[Column]:
        read = {*self.columns.values(), *(other for ours in self.columns.values() for other in ours.beside.values())}
        return [column for column in self.found if column not in read and not column.is_ignored]

    def pass_over(self, column: Column, warning: str) -> None:
        column.claims, column.is_ignored, column.remark = {}, True, "its cells do not fit"
        self.warn(warning)

    def note(self, text: str) -> None:
        self.notes[self._on_sheet(text)] = None

    def warn(self, text: str) -> None:
        self.warnings[self._on_sheet(text)] = None

    def fault(self, number: int, name: str, problem: Unreadable) -> Fault:
        return Fault(self.table.place(number), shown(self.heading(problem.column or name)), *problem.words)

    def refusal(self, column: Column | None, cause: str, remedy: str) -> Refused:
        """For a fault of the header, or of a whole column."""
        fault = Fault(self.header_place, shown(column.heading) if column else "", cause, remedy)
        return Refused([fault], preview=self.preview())

    def preview(self) -> Preview:
        rows = [[shown(cells[column.position]) for column in self.found] for _, cells in self.lines[:PREVIEW_ROWS]]
        return Preview(self.table.name, [column.heading for column in self.found], rows)

    def readings(self) -> list[ColumnReading]:
        ways: dict[Column, tuple[str, str]] = {}
        for name, column in self.columns.items():
            ways |= {other: (name, f"its {role.removeprefix('shared ')}") for role, other in column.beside.items()}
        ways |= {column: (name, column.remark) for name, column in self.columns.items()}
        return [
            ColumnReading(self.table.name, column.heading, *ways.get(column, (None, column.remark)))
            for column in self.found
            if column.heading or column in ways
        ]

    def receipt(self) -> Iterator[str]:
        yield self._on_sheet(f"{KINDS[self.kind]}, {counted(len(self.lines), 'row')}")
        readings = self.readings()
        for _, heading, name, remark in readings:
            if name and (heading != name or remark):
                yield self._on_sheet(f"{quoted(heading)} is read as {name}" + f" ({remark})" * bool(remark))
        if unread := [quoted(reading.heading) for reading in readings if not reading.column]:
            yield self._on_sheet(f"not read: {listed(unread)}")
        yield from self.notes

    def _on_sheet(self, text: str) -> str:
        return f"{self.table.sheet}: {text}" if self.table.sheet else text


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
