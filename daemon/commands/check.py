"""`retakt check`."""

from pathlib import Path
from textwrap import indent

from ...config.load import load_plant
from ..planning.what_if import WhatIf
from ..service.site_copy import copy_of
from ..site import Site
from ..state.plant_edits import check_edit
from ..state.situation import situation
from ..state.wording import counted
from .arguments import given_time
from .waiting import in_the_inbox, take_all


def check_site(site: Site, files: list[Path] | None, now: str | None) -> bool:
    """Raises PlantError or SiteError if nothing could run."""
    plant = load_plant(site.plant)
    with copy_of(site, given_time(site, now)) as what_if:
        check_edit(what_if.plant, plant, what_if.state, what_if.now)
        what_if.plant = plant
        size = f"{counted(len(plant.machines), 'machine')} and {counted(len(plant.products), 'product')}"
        print(f"{site.plant} is good: {size}.")
        read, refused = take_all(what_if, files or in_the_inbox(site))
    for path, reading in read.items():
        print(f"{path} is good: {counted(len(reading.rows), 'row')}.", *reading.notes, sep="\n  ")
    for path, refusal in refused.items():
        print(f"{path} would be refused:\n{indent(str(refusal), '  ')}")
    return _solver_fits(what_if) and not refused


def _solver_fits(what_if: WhatIf) -> bool:
    plant = what_if.plant
    if plant.planning.solver == "auto":
        return True
    from ...solvers.solve import misfit

    why = misfit(plant.planning.solver, situation(plant, what_if.state, what_if.now).problem)
    if why:
        print(f"plant.toml: planning.solver: {why.rstrip('.')}. The daemon would use auto.")
    return not why
