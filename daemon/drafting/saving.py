"""Writes a plant into a site, and never over something that would then be lost."""

import re
import threading
from collections.abc import Mapping
from datetime import UTC, datetime
from itertools import count
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory

from ...config.examples import write_example
from ...config.load import plant_bytes
from ...config.plant_file import PlantFile
from ..site import WORKBOOK_PLANT, Site, SiteError, write_whole

# All pages of the dashboard are threads of one process.
_saving = threading.Lock()


def example_site(name: str, excel: bool = False) -> tuple[PlantFile, dict[str, bytes]]:
    """An example's plant, and the files for its inbox."""
    with TemporaryDirectory() as folder:
        write_example(name, Path(folder), datetime.now(UTC))
        example = Site(Path(folder))
        plant, files = plant_file_of(example), {path.name: path.read_bytes() for path in example.inbox.iterdir()}
    return PlantFile.of(WORKBOOK_PLANT, plant.table) if excel else plant, files


def plant_file_of(site: Site) -> PlantFile:
    path = site.plant
    return PlantFile(path.name, plant_bytes(path))


def found_site(site: Site, plant: PlantFile, inbox: Mapping[str, bytes]) -> None:
    """The plant comes last, as a daemon that waits for it starts at once."""
    with _saving:
        if site.plant.exists():
            raise SiteError(f"{site.plant} has been made meanwhile, and is left as it is.")
        site.inbox.mkdir(parents=True, exist_ok=True)
        for name, data in inbox.items():
            drop(site, name, data)
        write_whole(site.root / plant.name, plant.data)


def drop(site: Site, name: str, data: bytes) -> str:
    """Puts a file in the inbox under its own name, as far as that is free and the inbox would not pass it over."""
    plain = re.sub(r'^[.~]+|[<>:"|?*\x00-\x1f]|\.(?=(tmp|part)$)', "_", PureWindowsPath(name).name[-100:]) or "file"
    write_whole(path := _unused(site.inbox / plain), data)
    return path.name


def replace_plant(site: Site, old: PlantFile, new: PlantFile) -> Path:
    """Returns where `old` is kept. Raises SiteError if the site's file is no longer `old`, or is open in Excel."""
    with _saving:
        path = site.plant
        if plant_file_of(site) != old:
            raise SiteError(f"{path.name} has been edited meanwhile, and is left as it is. Load it again.")
        for mark in (path.with_name(f"~${path.name}"), path.with_name(f".~lock.{path.name}#")):
            if mark.exists():
                raise SiteError(f"{path.name} is open in another program. Close it there, or delete {mark.name}.")
        kept = keep(path, site.earlier_plants)
        write_whole(path.resolve(), new.data)
        return kept


def previous_plant(site: Site) -> PlantFile | None:
    kept = [*site.earlier_plants.glob("*.toml"), *site.earlier_plants.glob("*.xlsx")]
    latest = max(kept, key=lambda path: path.stat().st_mtime_ns, default=None)
    return PlantFile(latest.name, plant_bytes(latest)) if latest else None


def keep(path: Path, folder: Path) -> Path:
    """Copies a file into `folder`, with the time in its name."""
    kept = _unused(folder / f"{path.stem} {datetime.now():%Y-%m-%d %H%M%S}{path.suffix}")
    write_whole(kept, plant_bytes(path))
    return kept


def _unused(path: Path) -> Path:
    others = (path.with_stem(f"{path.stem} ({number})") for number in count(2))
    return next(other for other in others if not other.exists()) if path.exists() else path
