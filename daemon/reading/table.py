"""What every format is turned into before its meaning is read."""

from dataclasses import dataclass, field
from datetime import date, time, timedelta
from functools import cached_property
from typing import NamedTuple

from .faults import shown


class Measure(NamedTuple):
    """A number in a workbook whose format shows a unit."""

    value: float
    unit: str

    def __str__(self) -> str:
        return f"{self.value:.15g} {self.unit}"


# Text has no spaces at its ends, and an empty cell is "".
Cell = str | int | float | bool | date | time | timedelta | Measure
Line = tuple[int, list[Cell]]


@dataclass(eq=False)
class Table:
    """The lines that hold anything, the header among them, each with its number as the user's program shows it.

    `is_unfolded` says that each of the file's rows has become a line for each period of its day.
    """

    lines: list[Line]
    name: str = ""
    noun: str = "row"
    is_unfolded: bool = False

    @cached_property
    def sheet(self) -> str:
        return f"sheet {shown(self.name)}" if self.name else ""

    def place(self, number: int) -> str:
        return f"{self.sheet}, {self.noun} {number}" if self.sheet else f"{self.noun} {number}"


@dataclass
class Source:
    """An opened file. `delimiter` is that of a CSV file; `open_ended` says that its last line has no line end.

    `last_width` is the number of cells in that line, and `from_1904` says that a workbook counts its days from there.
    """

    tables: list[Table]
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    delimiter: str = ""
    is_json: bool = False
    open_ended: bool = False
    last_width: int = 0
    from_1904: bool = False
