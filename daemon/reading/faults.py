"""Why a file is refused."""

from collections.abc import Iterable
from typing import NamedTuple

MAX_FAULTS = 50


class Fault(NamedTuple):
    """`place` and `column` are empty where the fault is the whole file's, or the whole row's."""

    place: str
    column: str
    cause: str
    remedy: str

    def __str__(self) -> str:
        where = ", ".join(filter(None, (self.place, self.column and f"column {self.column}")))
        return f"{where}{': ' if where else ''}{self.cause}. {self.remedy}".strip()


class Refused(ValueError):
    """Nothing of the file is taken. `unfinished` says that it looks cut off, as if it were still being written."""

    def __init__(self, faults: Iterable[Fault], unfinished: bool = False) -> None:
        faults = list(faults)
        super().__init__(faults, unfinished)
        self.faults = faults[:MAX_FAULTS]
        self.has_more = len(faults) > MAX_FAULTS
        self.unfinished = unfinished

    def __str__(self) -> str:
        more = [f"There are more faults than these {MAX_FAULTS}."] if self.has_more else []
        return "\n".join([*map(str, self.faults), *more])
