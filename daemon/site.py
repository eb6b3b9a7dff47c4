"""Where a site keeps what."""

import os
from dataclasses import dataclass
from pathlib import Path


class SiteError(Exception):
    """The site cannot be used as it is. The message says why, and what to do."""


@dataclass(frozen=True)
class Site:
    root: Path

    @property
    def as_typed(self) -> str:
        """For a command that the user is told to run."""
        return f'"{self.root}"' if " " in str(self.root) else str(self.root)

    @property
    def plant(self) -> Path:
        return self.root / "plant.toml"

    @property
    def inbox(self) -> Path:
        return self.root / "inbox"

    @property
    def archive(self) -> Path:
        return self.root / "archive"

    @property
    def rejected(self) -> Path:
        return self.root / "rejected"

    @property
    def outbox(self) -> Path:
        return self.root / "outbox"

    @property
    def database(self) -> Path:
        return self.root / "retakt.db"

    @property
    def lock(self) -> Path:
        return self.root / ".retakt.lock"

    @property
    def heartbeat(self) -> Path:
        return self.root / ".retakt.status"


def write_whole(path: Path, data: bytes) -> None:
    """Replaces `path` at one stroke: a reader, or a power cut, finds the old file or the new one."""
    path.parent.mkdir(exist_ok=True)
    draft = path.with_name(f".{path.name[-100:]}.tmp")
    try:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
