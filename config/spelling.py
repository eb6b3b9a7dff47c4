"""The tables of plant.toml that say how files are written."""

from typing import Literal

from .frozen import Model

Status = Literal["open", "cancelled", "done"]


class Spelling(Model):
    """How dropped files are spelled, where the reader cannot tell for itself."""

    dates: Literal["dmy", "mdy"] | None = None
    decimal: Literal[".", ","] | None = None
    columns: dict[str, str] = {}
    statuses: dict[str, Status] = {}
    price_column: str | None = None
    price_unit: Literal["kWh", "MWh"] | None = None
    snapshot: tuple[str, ...] = ()
    bad_rows: Literal["refuse", "set_aside"] = "refuse"
