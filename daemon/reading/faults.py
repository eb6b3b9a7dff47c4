"""Why a file is refused."""

from collections.abc import Iterable
from typing import NamedTuple

MAX_FAULTS = 50
MAX_SHOWN = 60


class Fault(NamedTuple):
    """`place` and `column` are empty where the fault is the whole file's, or the whole row's."""

    place: str
    column: str
    cause: str
    remedy: str

    def __str__(self) -> str:
        where = ", ".join(filter(None, (self.place, self.column and f"column {self.column}")))
        return f"{where}{': ' if where else ''}{self.cause}. {self.remedy}".strip()


class Preview(NamedTuple):
    """The top of a table that is refused for its headings, so that a user can be asked what they mean."""

    sheet: str
    headings: list[str]
    rows: list[list[str]]


class Refused(ValueError):
    """Nothing of the file is taken. `unfinished` says that it looks cut off, as if it were still being written."""

    def __init__(self, faults: Iterable[Fault], unfinished: bool = False, preview: Preview | None = None) -> None:
        faults = list(faults)
        super().__init__(faults, unfinished)
        self.faults = faults[:MAX_FAULTS]
        self.has_more = len(faults) > MAX_FAULTS
        self.unfinished = unfinished
        self.preview = preview

    @classmethod
    def whole(cls, cause: str, remedy: str, place: str = "", unfinished: bool = False) -> "Refused":
        return cls([Fault(place, "", cause, remedy)], unfinished)

    def __str__(self) -> str:
        more = [f"There are more faults than these {MAX_FAULTS}."] if self.has_more else []
        return "\n".join([*map(str, self.faults), *more])


class Faults(dict[Fault, None]):
    """The faults found so far, each once. Reading stops when there are more than `most`."""

    def __init__(self, most: float = MAX_FAULTS) -> None:
        self.most = most

    def add(self, *faults: Fault) -> None:
        self.update(dict.fromkeys(faults))
        if len(self) > self.most:
            raise Refused(self)


class Unreadable(Exception):
    """What is wrong with a cell or a row, from code that does not know where it stands."""

    def __init__(self, cause: str, remedy: str, column: str = "") -> None:
        self.cause, self.remedy, self.column = cause, remedy, column

    @property
    def words(self) -> tuple[str, str]:
        return self.cause, self.remedy


def by_place(fault: Fault) -> tuple[str, int]:
    sheet, _, number = fault.place.rpartition(" ")
    return sheet, int(number) if number.isdecimal() else 0


def shown(value: object) -> str:
    """A user's text, made fit for one line of a message."""
    text = str(value)
    printable = "".join(character if character.isprintable() else " " for character in text[:MAX_SHOWN])
    return printable + "…" * (len(text) > MAX_SHOWN)


def quoted(value: object) -> str:
    return f'"{shown(value)}"'
