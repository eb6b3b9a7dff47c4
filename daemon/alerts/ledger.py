"""What has been told, and what is still to be sent. It is a file of its own, so a restore repeats no alert."""

import secrets
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from ...config.names import listed
from ...config.plant import AlertKind, Plant
from ..site import write_whole


@dataclass(frozen=True)
class Alert:
    kind: AlertKind
    text: str
    at: int
    about: tuple[str, ...] = ()  # orders, or a file, or a feed
    id: str = field(default_factory=lambda: secrets.token_hex(12))


@dataclass
class Ledger:
    since: int  # when alerts were switched on
    version: int  # the last plan and the last file that have been looked at
    file: int
    peaks: dict[str, float] = field(default_factory=dict)  # the highest told, by charge and period
    quiet: list[str] = field(default_factory=list)  # the feeds that are told to be
    told_troubles: list[str] = field(default_factory=list)  # by topic, while they last
    unsent: dict[str, list[Alert]] = field(default_factory=dict)  # by channel
    failures: dict[str, str] = field(default_factory=dict)  # why, by channel
    refused: list[str] = field(default_factory=list)  # the addresses that the last e-mail did not reach

    def troubles(self, plant: Plant) -> dict[str, str]:
        """By channel."""
        failures = self.failures.items()
        found = {name: f"Alerts by {name} cannot be sent: {why}. They are tried again." for name, why in failures}
        if refused := [address for address in self.refused if address in plant.alerts.email]:
            missed = f"Alerts do not reach {listed(refused)}, whom the server refuses. Correct alerts.email."
            found.setdefault("e-mail", missed)
        return found


LEDGER = TypeAdapter(Ledger)


def read_ledger(path: Path) -> Ledger | None:
    with suppress(OSError, ValidationError):
        return LEDGER.validate_json(path.read_bytes())
    return None


def write_ledger(path: Path, ledger: Ledger) -> None:
    if ledger != read_ledger(path):
        write_whole(path, LEDGER.dump_json(ledger))
