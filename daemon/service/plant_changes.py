"""Tries an edit of the plant on a copy of the site, and saves it."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from ...config.plant import Plant
from ...config.plant_file import PlantFile
from ...config.shorthand import Toml
from ...config.spelling import Spelling
from ...solvers.settings import Settings
from ..document import Document
from ..drafting.saving import plant_file_of, replace_plant
from ..inbox.apply_file import Applied
from ..site import Site
from .site_copy import copy_of

TRIAL_SECONDS = 1.0
Layouts = Mapping[str, Mapping[str, str]]


def try_plant(site: Site, plant: Plant) -> tuple[Document, Document]:
    """The plan without and with the edit. Both are searched alike, or luck would show as its effect.

    Raises PlantError if the edit drops what is still in use.
    """
    with copy_of(site) as what_if:
        edited, search = replace(what_if), Settings(seconds=TRIAL_SECONDS)
        edited.edit(plant)
        return what_if.plan(what_if.state, search), edited.plan(edited.state, search)


def save_plant(site: Site, old: PlantFile, table: Toml) -> Path:
    """Returns where `old` is kept. Raises PlantError where the daemon would refuse the edit, and SiteError."""
    new = old.edited(table)
    with copy_of(site) as what_if:
        what_if.edit(new.plant)
    return replace_plant(site, old, new)


def try_spelling(site: Site, name: str, data: bytes, layouts: Layouts, settings: Mapping[str, str]) -> Applied:
    """How a file would be taken with these additions to [import]. Raises Refused."""
    with copy_of(site) as what_if:
        spelling = Spelling.model_validate(_respelled(what_if.plant.spelling.model_dump(), layouts, settings))
        what_if.plant = what_if.plant.model_copy(update={"spelling": spelling})
        return what_if.take(name, data)


def save_spelling(site: Site, layouts: Layouts, settings: Mapping[str, str]) -> None:
    """Raises PlantError or SiteError."""
    old = plant_file_of(site)
    if (spelling := _respelled(before := old.table.get("import", {}), layouts, settings)) != before:
        save_plant(site, old, old.table | {"import": spelling})


def _respelled(spelling: Toml, layouts: Layouts, settings: Mapping[str, str]) -> Toml:
    """A layout replaces the one with the same headings, and no other."""
    known = dict(spelling.get("layouts", {}))
    for label, columns in layouts.items():
        labels = (label, *(f"{label} {number}" for number in range(2, len(known) + 2)))
        same = (other for other, its in known.items() if its.keys() == columns.keys())
        known[next(same, None) or next(free for free in labels if free not in known)] = dict(columns)
    return spelling | ({"layouts": known} if known else {}) | dict(settings)
