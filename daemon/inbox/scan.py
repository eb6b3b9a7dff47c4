"""Finds the files in the inbox that their writers are done with. A scan is the truth; events only prompt one."""

import hashlib
import os
import signal
import stat
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ..reading import MAX_BYTES
from .shares import is_on_a_share

# All in seconds.
QUIET = 0.12  # a file is left alone until it has not changed for this long
RENAMED = 0.01  # or this long if it came by renaming, and so is whole
BURST = 0.5  # and then for at most this long, while others are still arriving
HELD_OPEN = 60.0  # or for this long, while a program has it open for writing

PASSED_OVER_STARTS = (".", "~")
PASSED_OVER_ENDS = (".tmp", ".part", ".partial", ".filepart", ".crdownload", ".swp", "~", "thumbs.db", "desktop.ini")


class Signature(NamedTuple):
    modified: int
    size: int
    changed: int
    is_plain: bool

    @classmethod
    def of(cls, path: Path) -> "Signature":
        found = path.lstat()
        return cls(found.st_mtime_ns, found.st_size, found.st_ctime_ns, stat.S_ISREG(found.st_mode))


@dataclass(eq=False)
class Drop:
    """One version of one file."""

    path: Path
    signature: Signature
    seen: float
    patience: float = QUIET

    @property
    def name(self) -> str:
        """As text that can be stored, whatever bytes the file system holds."""
        return self.path.name.encode(errors="replace").decode()

    @property
    def quiet(self) -> float:
        return time.monotonic() - self.seen

    @property
    def is_unchanged(self) -> bool:
        try:
            return Signature.of(self.path) == self.signature
        except FileNotFoundError:
            return False

    def age_order(self) -> tuple[int, str]:
        return self.signature.modified, self.name

    def read(self) -> bytes:
        """Up to a byte more than a file may hold. A link is not followed."""
        if not self.signature.is_plain:
            return b""
        with open(self.path, "rb", opener=_open_plain) as file:
            return file.read(min(self.signature.size, MAX_BYTES) + 1)

    def stamp(self, data: bytes) -> str:
        """The same only for the very file: the same rows dropped again have another."""
        return f"{self.signature.modified} {self.signature.changed} {hashlib.sha256(data).hexdigest()}"


class Inbox:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.drops: dict[str, Drop] = {}

    def scan(self, renamed: Iterable[str] = ()) -> None:
        try:
            entries = list(os.scandir(self.folder))
        except FileNotFoundError:
            if self.folder.is_symlink():  # to a share that is away
                raise
            self.folder.mkdir(exist_ok=True)
            entries = []
        drops = {}
        for entry in entries:
            with suppress(FileNotFoundError):
                if not _is_passed_over(entry):
                    signature, known = Signature.of(Path(entry.path)), self.drops.get(entry.name)
                    fresh = Drop(Path(entry.path), signature, time.monotonic())
                    drops[entry.name] = known if known and known.signature == signature else fresh
        self.drops = drops
        for name in renamed:
            if name in drops and drops[name].patience == QUIET:
                drops[name].patience = RENAMED

    def ready(self) -> list[Drop]:
        """Oldest first. None while a burst is still arriving, so that it makes one replan."""
        quiet = [drop for drop in self.drops.values() if drop.quiet >= drop.patience]
        ready = [drop for drop in quiet if drop.quiet >= HELD_OPEN or not is_being_written(drop.path)]
        if self.is_filling and all(drop.quiet < BURST for drop in ready):
            return []
        return sorted(ready, key=Drop.age_order)

    @property
    def is_filling(self) -> bool:
        return any(drop.quiet < min(QUIET, drop.patience) for drop in self.drops.values())


def is_being_written(path: Path) -> bool:
    """Whether a program has the file open for writing, as far as the system tells: Linux does for our user's files."""
    if sys.platform != "linux":
        return False
    import fcntl

    try:
        with open(path, "rb", opener=_open_plain) as file:
            # A writer who comes during the lease would otherwise end this process with SIGIO.
            fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)
            fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_RDLCK)
    except BlockingIOError:
        return not is_on_a_share(path)  # which may refuse every lease in just this way
    except OSError:
        pass
    return False


def _open_plain(path: str, flags: int) -> int:
    return os.open(path, flags | getattr(os, "O_NOFOLLOW", 0) | getattr(os, "O_NONBLOCK", 0))


def _is_passed_over(entry: os.DirEntry[str]) -> bool:
    name = entry.name.lower()
    return name.startswith(PASSED_OVER_STARTS) or name.endswith(PASSED_OVER_ENDS) or entry.is_dir(follow_symlinks=False)
