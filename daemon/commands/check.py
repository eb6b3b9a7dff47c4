"""`retakt check`."""

from pathlib import Path
from textwrap import indent

from ...config.load import load_plant
from ..plant_edits import check_edit
from ..rehearsal import Rehearsal, rehearse
from ..site import Site
from ..state.situation import situation
from ..wording import counted
from .arguments import given_time
from .waiting import in_the_inbox, take_all


def check_site(site: Site, files: list[Path] | None, now: str | None) -> bool:
    """Raises PlantError or SiteError if nothing could run."""
    plant = load_plant(site.plant)
    with rehearse(site, given_time(site, now)) as rehearsal:
        check_edit(rehearsal.plant, plant, rehearsal.state, rehearsal.now)
        rehearsal.plant = plant
        size = f"{counted(len(plant.machines), 'machine')} and {counted(len(plant.products), 'product')}"
        print(f"{site.plant} is good: {size}.")
        read, refused = take_all(rehearsal, files or in_the_inbox(site))
    for path, reading in read.items():
        print(f"{path} is good: {counted(len(reading.rows), 'row')}.", *reading.notes, sep="\n  ")
    for path, refusal in refused.items():
        print(f"{path} would be refused:\n{indent(str(refusal), '  ')}")
    return _solver_fits(rehearsal) and not refused


def _solver_fits(rehearsal: Rehearsal) -> bool:
    plant = rehearsal.plant
    if plant.planning.solver == "auto":
        return True
    from ...solvers.solve import misfit

    why = misfit(plant.planning.solver, situation(plant, rehearsal.state, rehearsal.now).problem)
    if why:
        print(f"plant.toml: planning.solver: {why.rstrip('.')}. The daemon would use auto.")
    return not why
