"""What every format is turned into before its meaning is read."""

from dataclasses import dataclass, field
from datetime import date, time, timedelta

# Text has no spaces at its ends, and an empty cell is "".
Cell = str | int | float | bool | date | time | timedelta
Line = tuple[int, list[Cell]]


@dataclass
class Table:
    """The lines that hold anything, the header among them, each with its number as the user's program shows it."""

    lines: list[Line]
    sheet: str = ""
    noun: str = "row"

    def place(self, number: int) -> str:
        return f"{self.sheet}, {self.noun} {number}" if self.sheet else f"{self.noun} {number}"


@dataclass
class Source:
    """An opened file. `delimiter` is that of a CSV file; `open_ended` says that its last line has no line end."""

    tables: list[Table]
    notes: list[str] = field(default_factory=list)
    delimiter: str = ""
    is_json: bool = False
    open_ended: bool = False
