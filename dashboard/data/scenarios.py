"""Scenarios that are being collected. Each is a folder of ordinary inbox files, which `retakt whatif` takes too."""

import json
import shutil
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from ...daemon.site import Site, write_whole

FOLDER, INDEX = "scenarios", ".scenario.json"


class Change(NamedTuple):
    file: str
    what: str


@dataclass(frozen=True)
class Scenario:
    folder: Path
    name: str
    changes: tuple[Change, ...] = ()

    @classmethod
    def all_of(cls, site: Site) -> list["Scenario"]:
        found = []
        for index in sorted((site.root / FOLDER).glob(f"*/{INDEX}"), key=lambda path: path.parent.name.zfill(9)):
            kept = json.loads(index.read_bytes())
            changes = (Change(*change) for change in kept["changes"] if (index.parent / change[0]).exists())
            found.append(cls(index.parent, kept["name"], tuple(changes)))
        return found

    @classmethod
    def begin(cls, site: Site, name: str) -> "Scenario":
        """`name` may have a place for its `{n}`umber."""
        taken = (int(path.name) for path in (site.root / FOLDER).glob("*") if path.name.isdecimal())
        number = max(taken, default=0) + 1
        (folder := site.root / FOLDER / str(number)).mkdir(parents=True)
        return cls(folder, name.replace("{n}", str(number))).save()

    @property
    def files(self) -> list[tuple[str, bytes]]:
        """Under the names that they came with, since a name can make a file a snapshot or a plant."""
        return [(change.file.partition("-")[2], (self.folder / change.file).read_bytes()) for change in self.changes]

    def add(self, what: str, name: str, data: bytes) -> "Scenario":
        number = max((int(change.file.partition("-")[0]) for change in self.changes), default=0) + 1
        file = f"{number:02}-{PureWindowsPath(name).name[-100:]}"  # knows both kinds of slash
        write_whole(self.folder / file, data)
        return Scenario(self.folder, self.name, (*self.changes, Change(file, what))).save()

    def remove(self, file: str) -> None:
        if file in (change.file for change in self.changes):
            (self.folder / file).unlink()

    def discard(self) -> None:
        shutil.rmtree(self.folder)

    def save(self) -> "Scenario":
        write_whole(self.folder / INDEX, json.dumps({"name": self.name, "changes": self.changes}).encode())
        return self
