"""Python reads the system's time zone data if there is any, however old. Here the newer of that and `tzdata` holds."""

import os
import re
import zoneinfo
from contextlib import suppress
from pathlib import Path

import tzdata


def prefer_the_newer() -> None:
    if "PYTHONTZPATH" not in os.environ and _systems_version() < tzdata.IANA_VERSION:
        zoneinfo.reset_tzpath([])


def version_in_use() -> str:
    """Such as 2026f."""
    return _systems_version() or tzdata.IANA_VERSION


def _systems_version() -> str:
    for path in (Path(folder, name) for folder in zoneinfo.TZPATH for name in ("tzdata.zi", "+VERSION")):
        with suppress(OSError), path.open(encoding="utf-8") as file:
            if found := re.search(r"\d{4}[a-z]+", file.readline()):
                return found[0]
    return ""
