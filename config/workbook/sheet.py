"""What all sheets share: columns that follow from a model, and a table that remembers where each value stood."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any, ClassVar, NamedTuple

from pydantic import BaseModel

from ..mistakes import Key, Mistake, keys_of
from ..shorthand import Toml
from .forms import Cell, Clock, Form, Measure, Unfit, form_of, options

# The cells of one row by their headings, and those of a sheet from its top left corner.
Row = dict[str, Cell]
Grid = list[list[Cell]]

REMARKS = "remarks"


class Column(NamedTuple):
    """`path` leads from the table that a row stands for to this column's value. It is empty for a column of names."""

    heading: str
    path: tuple[str, ...] = ()
    form: Form = Form()


def model_in(annotation: Any) -> type[BaseModel] | None:
    kind = options(annotation)[0]
    return kind if isinstance(kind, type) and issubclass(kind, BaseModel) else None


def columns_of(model: type[BaseModel], but: Collection[str] = (), path: tuple[str, ...] = ()) -> Iterator[Column]:
    for key, annotation in keys_of(model).items():
        if inner := model_in(annotation):
            yield from columns_of(inner, path=(*path, key))
        elif key not in but:
            yield Column("_".join((*path, key)), (*path, key), _form(key, annotation))


def _form(key: str, annotation: Any) -> Form:
    if (unit := key.rpartition("_")[2]) in ("kw", "kwh"):
        return Measure(unit=unit)
    return Clock() if key in ("from", "to") else form_of(annotation)


def value_at(table: Toml, path: Sequence[str]) -> Any:
    value: Any = table
    for key in path:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def row_of(table: Toml, columns: Iterable[Column]) -> Row:
    values = ((column, value_at(table, column.path)) for column in columns if column.path)
    return {column.heading: column.form.cell(value) for column, value in values if value is not None}


def letters(position: int) -> str:
    """Excel's name for a column, counted from 0."""
    return (letters(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)


class Line(NamedTuple):
    """A row as it was found. `positions` are those of the sheet's headings, and `own` the cells that are not read."""

    sheet: str
    number: int
    cells: Row
    positions: dict[str, int]
    own: Row

    def place(self, heading: str) -> str:
        if heading not in self.positions:
            return f"sheet {self.sheet}, row {self.number} (no column {heading})"
        return f"sheet {self.sheet}, cell {letters(self.positions[heading])}{self.number} ({heading})"


class Entries:
    """The plant's table while it is put together. A list is a dict by position until `table` is asked for."""

    def __init__(self) -> None:
        self._root: dict[Any, Any] = {}
        self._given_in: dict[Key, int] = {}
        self.places: dict[Key, str] = {}
        self.names: dict[Key, str] = {}  # where the last part of a key stands, if not with its value
        self.faults: list[str] = []
        self.unread: list[str] = []

    def at(self, *key: str | int) -> dict[Any, Any]:
        """The table under `key`, which is made if need be."""
        found = self._root
        for part in key:
            found = found.setdefault(part, {})
        return found

    def open(self, key: Key, line: Line, heading: str) -> None:
        """Makes the table that a cell names."""
        self.at(*key)
        self.places.setdefault(key, line.place(heading))

    def append(self, key: Key, line: Line, heading: str) -> Key:
        """Adds a table to the list under `key`."""
        self.open(entry := (*key, len(self.at(*key))), line, heading)
        return entry

    def read(self, line: Line, heading: str, form: Form | None = None) -> Any:
        """None if the cell is empty or unfit."""
        try:
            return (form or Form()).value(line.cells[heading]) if heading in line.cells else None
        except Unfit as unfit:
            self.fault(line, heading, str(unfit))
            return None

    def name(self, line: Line, heading: str, above: str | None = None) -> str | None:
        """A cell that says what its row is about. If it is empty, the name `above` it holds."""
        if heading in line.cells:
            return self.read(line, heading)
        if above is None:
            self.fault(line, heading, "missing; fill it in, or delete the row")
        return above

    def put(self, key: Key, line: Line, heading: str, form: Form) -> None:
        """Several rows may give one value, if they agree."""
        if (value := self.read(line, heading, form)) is None:
            self.places.setdefault(key, line.place(heading))
        elif key not in self._given_in:
            self.at(*key[:-1])[key[-1]], self._given_in[key] = value, line.number
            self.places[key] = line.place(heading)
        elif value != self.at(*key[:-1])[key[-1]]:
            self.fault(line, heading, f"row {self._given_in[key]} gives another value for this; keep one of the two")

    def fill(self, key: Key, line: Line, columns: Iterable[Column]) -> None:
        for column in columns:
            if column.path:
                self.put((*key, *column.path), line, column.heading, column.form)

    def row_of(self, key: Key) -> int:
        return self._given_in[key]

    def fault(self, line: Line, heading: str, message: str) -> None:
        self.faults.append(f"{line.place(heading)}: {message}")

    def table(self) -> Toml:
        return _with_lists(self._root)

    def place_of(self, mistake: Mistake) -> str | None:
        key = mistake.key
        if key in self.names and mistake.message.startswith("unknown"):
            return self.names[key]
        return next((self.places[key[:n]] for n in range(len(key), 0, -1) if key[:n] in self.places), None)


def _with_lists(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    converted = {key: _with_lists(entry) for key, entry in value.items()}
    return list(converted.values()) if 0 in converted else converted


class Sheet(ABC):
    """`naming` are the columns that tell one row from another, and `sample` is shown while the sheet has no rows."""

    name: ClassVar[str]
    columns: ClassVar[tuple[Column, ...]]
    naming: ClassVar[tuple[str, ...]]
    sample: ClassVar[tuple[Row, ...]] = ()
    takes_any_heading: ClassVar[bool] = False

    def headings(self, plant: Toml) -> list[str]:
        return [*(column.heading for column in self.columns), REMARKS]

    @abstractmethod
    def rows(self, plant: Toml) -> Iterator[Row]:
        """This sheet's part of a plant that has no mistakes."""

    @abstractmethod
    def take(self, lines: list[Line], entries: Entries) -> None:
        """The reverse of `rows`."""
