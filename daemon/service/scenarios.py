"""Makes a scenario real."""

import time
from collections.abc import Sequence

from ...config.load import declared_in, is_workbook
from ...config.plant_file import PlantFile
from ..drafting.saving import plant_file_of, replace_plant
from ..inbox.requests import send
from ..planning.scenario import File, is_plant, take_together
from ..site import Site
from .site_copy import copy_of

# The daemon takes files in the order of their times, which a file system keeps only so finely.
BETWEEN_FILES = 0.02


def apply_scenario(site: Site, files: Sequence[File], role: str = "", now: int | None = None) -> list[str]:
    """Returns the names under which the files are in the inbox. The plant that one of them replaces is kept.

    Raises Refused, PlantError or SiteError, and then nothing has changed.
    """
    with copy_of(site, now) as what_if:
        take_together(what_if, files)
    for name, data in (file for file in files if is_plant(file[0])):
        old = plant_file_of(site)
        is_alike = is_workbook(name) == is_workbook(old.name)
        new = PlantFile(old.name, data) if is_alike else PlantFile.of(old.name, declared_in(name, data).table)
        replace_plant(site, old, new)
    names = []
    for name, data in (file for file in files if not is_plant(file[0])):
        time.sleep(BETWEEN_FILES)
        names.append(send(site, data, name, role))
    return names
