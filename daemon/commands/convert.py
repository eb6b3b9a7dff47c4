"""`retakt convert`."""

from pathlib import Path

from ...config.load import plant_bytes
from ...config.plant_file import PlantFile
from ..drafting.saving import keep
from ..site import Site, SiteError, write_whole


def convert_plant(source: Path, target: Path) -> None:
    for path in (source, target):
        if path.suffix.lower() not in (".toml", ".xlsx"):
            raise SiteError(f"{path} is not a plant's file. Give names that end in .toml or .xlsx.")
    original = PlantFile(source.name, plant_bytes(source))
    converted = PlantFile.of(target.name, original.table)
    site = Site(target.parent)
    if target.exists():
        print(f"The earlier {target.name} is kept as {keep(target, site.earlier_plants)}.")
    target.parent.mkdir(parents=True, exist_ok=True)
    write_whole(target, converted.data)
    print(f"Wrote {target}, with every value of {source.name} but not its comments.")
    for warning in filter(None, (*original.warnings, site.plant_warning)):
        print(warning)
