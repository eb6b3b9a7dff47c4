"""What a restore needs beside backup and archive: when each file came, what plans decided, and the plant's edits.

It is a text file, so that it outlives the database. An entry is written before its transaction; if that then fails,
the next entry with the same number replaces it.
"""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pydantic import TypeAdapter, ValidationError


@dataclass(frozen=True)
class FileEntry:
    number: int
    name: str
    stamp: str
    kept_as: str
    at: int
    back_to: int | None = None  # if it is an undo to that plan

    @property
    def place(self) -> tuple[int, ...]:
        return (self.number,)


@dataclass(frozen=True)
class PlanEntry:
    last_file: int
    version: int
    at: int
    decided: tuple[tuple[str, int | None, str], ...]  # order, promise, and the reason if it is rejected instead
    closed: tuple[str, ...]

    @property
    def place(self) -> tuple[int, ...]:
        return self.last_file, self.version


@dataclass(frozen=True)
class PlantEntry:
    last_file: int
    after_version: int
    at: int
    plant: str

    @property
    def place(self) -> tuple[int, ...]:
        return self.last_file, self.after_version, self.at


Entry = FileEntry | PlanEntry | PlantEntry
ENTRY: TypeAdapter[Entry] = TypeAdapter(Entry)


def append(journal: Path, entry: Entry) -> None:
    journal.parent.mkdir(exist_ok=True)
    with journal.open("ab") as file:
        # The line break comes first, so that an entry which was cut off spoils no other.
        file.write(b"\n" + ENTRY.dump_json(entry))


def entries(journal: Path) -> list[Entry]:
    """In the order in which they took effect."""
    found: dict[tuple[int, ...], Entry] = {}
    with suppress(FileNotFoundError), journal.open("rb") as lines:
        for line in lines:
            with suppress(ValidationError):
                entry = ENTRY.validate_json(line)
                found[(0, entry.version) if isinstance(entry, PlanEntry) else entry.place] = entry
    return sorted(found.values(), key=lambda entry: entry.place)
