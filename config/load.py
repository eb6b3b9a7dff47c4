"""Reads plant.toml or plant.xlsx."""

import os
import sys
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from pydantic import ValidationError

from .checks import cross_check, route_mistakes
from .doubts import doubts
from .mistakes import Mistake, PlantError, explained
from .plant import Plant
from .public_holidays import holiday_mistakes
from .shorthand import Toml, spell_out
from .toml_reading import toml_table

if TYPE_CHECKING:
    from .workbook.book import Book

MAX_MISTAKES, MAX_WARNINGS = 50, 5


@dataclass(frozen=True)
class Declared:
    """A plant as its file `name` has it, before it is checked. `word` names a mistake by its place in that file."""

    name: str
    table: Toml
    word: Callable[[Mistake], str] = str
    warnings: tuple[str, ...] = ()

    def plant(self) -> Plant:
        """Raises PlantError."""
        return _checked(Declared(self.name, deepcopy(self.table), self.word))

    def doubts(self, plant: Plant) -> list[str]:
        return [f"{self.name}: {self.word(doubt)}" for doubt in islice(doubts(plant), MAX_WARNINGS)]


def load_plant(path: Path) -> Plant:
    return load_with_warnings(path)[0]


def load_with_warnings(path: Path) -> tuple[Plant, tuple[str, ...]]:
    """The warnings name what stands in the file and is not read, or is unlikely."""
    return _loaded(path.name, plant_bytes(path))


@lru_cache(1)  # a start asks several times
def _loaded(name: str, data: bytes) -> tuple[Plant, tuple[str, ...]]:
    declared = declared_in(name, data)
    plant = _checked(declared)
    return plant, (*declared.warnings, *declared.doubts(plant))


def is_workbook(name: str) -> bool:
    return name.lower().endswith(".xlsx")


def declared_in(name: str, data: bytes) -> Declared:
    """Raises PlantError if not even a table can be read."""
    if not is_workbook(name):
        return Declared(name, toml_table(name, data))
    from .workbook.xlsx_reading import read_book

    return declared_in_book(name, read_book(name, data))


def declared_in_book(name: str, book: "Book") -> Declared:
    from .workbook.book import entries_of, worded

    entries = entries_of(book)
    if entries.faults:
        _refuse(name, entries.faults)
    more = [f"{len(entries.unread) - MAX_WARNINGS} more places are not read"] * (len(entries.unread) > MAX_WARNINGS)
    warnings = tuple(f"{name}: {line}." for line in entries.unread[:MAX_WARNINGS] + more)
    return Declared(name, entries.table(), partial(worded, entries=entries), warnings)


def plant_bytes(path: Path) -> bytes:
    try:
        return _read_shared(path)
    except FileNotFoundError:
        renamed = path.with_name(f"{path.name}.txt")
        remedy = f"Rename {renamed.name}." if renamed.exists() else "`retakt init` writes one to start from."
        raise PlantError(f"{path} does not exist. {remedy}") from None
    except OSError as error:
        raise PlantError(f"{path} cannot be read: {error.strerror}.") from error


def _read_shared(path: Path) -> bytes:
    """On Windows, a file that Excel has open can be read only by those who let Excel write and delete it meanwhile."""
    if sys.platform == "win32":
        import _winapi
        import msvcrt

        share_everything = 7
        handle = _winapi.CreateFile(str(path), _winapi.GENERIC_READ, share_everything, 0, _winapi.OPEN_EXISTING, 0, 0)
        with os.fdopen(msvcrt.open_osfhandle(handle, 0), "rb") as file:
            return file.read()
    return path.read_bytes()


def _checked(declared: Declared) -> Plant:
    """Spells the table out in place."""
    table = declared.table
    mistakes = {mistake.key: mistake for mistake in (*spell_out(table), *holiday_mistakes(table))}
    try:
        plant = Plant.model_validate(table, by_name=False)
    except ValidationError as invalid:
        # A list whose every entry is wrong is also reported as empty.
        errors = (error for error in invalid.errors() if not (error["type"] == "too_short" and error["input"]))
        mistakes = {mistake.key: mistake for mistake in map(explained, errors)} | mistakes
    for mistake in cross_check(table):
        mistakes.setdefault(mistake.key, mistake)
        if len(mistakes) > MAX_MISTAKES:
            break
    mistakes = mistakes or {mistake.key: mistake for mistake in route_mistakes(plant)}
    if mistakes:
        _refuse(declared.name, list(map(declared.word, mistakes.values())))
    return plant


def _refuse(name: str, mistakes: list[str]) -> NoReturn:
    more = [f"there are more mistakes than these {MAX_MISTAKES}"] * (len(mistakes) > MAX_MISTAKES)
    raise PlantError("\n".join(f"{name}: {line}" for line in mistakes[:MAX_MISTAKES] + more))
