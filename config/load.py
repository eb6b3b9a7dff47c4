"""Reads plant.toml."""

import tomllib
from pathlib import Path

from .plant import Plant


class PlantError(ValueError):
    """plant.toml cannot be used. The message has a line for each mistake: key, cause and remedy."""


def load_plant(path: Path) -> Plant:
    try:
        return Plant.model_validate(tomllib.loads(path.read_text(encoding="utf-8-sig")))
    except (OSError, ValueError) as error:
        raise PlantError(f"{path.name}: {error}") from error
