"""Where a site keeps what."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..config.plant import Plant

TEXT_PLANT, WORKBOOK_PLANT = "plant.toml", "plant.xlsx"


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
        """plant.toml, unless there is only plant.xlsx."""
        text, workbook = self.root / TEXT_PLANT, self.root / WORKBOOK_PLANT
        return workbook if workbook.exists() and not text.exists() else text

    @property
    def plant_warning(self) -> str | None:
        if self.plant.name == TEXT_PLANT and (self.root / WORKBOOK_PLANT).exists():
            return f"{WORKBOOK_PLANT} is not read, as {TEXT_PLANT} is there too. Move one of the two away."
        return None

    def read_plant(self) -> "tuple[Plant, tuple[str, ...]]":
        """With a warning for whatever is passed over. Raises PlantError."""
        from ..config.load import load_with_warnings

        plant, warnings = load_with_warnings(self.plant)
        return plant, (*filter(None, [self.plant_warning]), *warnings)

    def worded(self, message: str) -> str:
        """Messages speak of plant.toml. Making one beside plant.xlsx would put the workbook out of force."""
        return message.replace(TEXT_PLANT, self.plant.name)

    @property
    def is_new(self) -> bool:
        """It has no plant, and has never had one."""
        return not any(path.exists() for path in (self.plant, self.plant.with_name(f"{TEXT_PLANT}.txt"), self.database))

    @property
    def earlier_plants(self) -> Path:
        return self.root / "earlier-plants"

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
    def schedule(self) -> Path:
        return self.outbox / "schedule.json"

    @property
    def backups(self) -> Path:
        return self.root / "backups"

    @property
    def journal(self) -> Path:
        return self.backups / "journal.jsonl"

    @property
    def replaced(self) -> Path:
        """There from when a daemon finds its database replaced, until a restore."""
        return self.root / ".retakt.replaced"

    @property
    def alerts(self) -> Path:
        return self.root / ".retakt.alerts"

    @property
    def lock(self) -> Path:
        return self.root / ".retakt.lock"

    @property
    def pace(self) -> Path:
        return self.root / ".retakt.pace"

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
