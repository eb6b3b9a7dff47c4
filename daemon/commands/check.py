"""`retakt check`."""

from pathlib import Path
from textwrap import indent

from ...config.load import load_plant
from ..inbox import Drop, Inbox
from ..plant_edits import check_edit
from ..reading import Refused
from ..rehearsal import Rehearsal, rehearse
from ..site import Site
from ..state.situation import situation
from ..wording import counted
from .arguments import given_file, given_time


def check_site(site: Site, files: list[Path] | None, now: str | None) -> bool:
    """Raises PlantError or SiteError if nothing could run."""
    plant = load_plant(site.plant)
    with rehearse(site, given_time(site, now)) as rehearsal:
        check_edit(rehearsal.plant, plant, rehearsal.state, rehearsal.now)
        rehearsal.plant = plant
        size = f"{counted(len(plant.machines), 'machine')} and {counted(len(plant.products), 'product')}"
        print(f"{site.plant} is good: {size}.")
        refused = _take_all(rehearsal, files or _in_the_inbox(site))
    for path, refusal in refused.items():
        print(f"{path} would be refused:\n{indent(str(refusal), '  ')}")
    return _solver_fits(rehearsal) and not refused


def _in_the_inbox(site: Site) -> list[Path]:
    inbox = Inbox(site.inbox)
    if site.inbox.is_dir():
        inbox.scan()
    return [drop.path for drop in sorted(inbox.drops.values(), key=Drop.age_order) if drop.signature.is_plain]


def _take_all(rehearsal: Rehearsal, files: list[Path]) -> dict[Path, Refused]:
    """As in the daemon, a file that is refused gets another try once the others are in."""
    refused = {}
    for path in files:
        try:
            reading = rehearsal.take(path.name, given_file(path))
        except Refused as refusal:
            refused[path] = refusal
        else:
            print(f"{path} is good: {counted(len(reading.rows), 'row')}.", *reading.notes, sep="\n  ")
    return _take_all(rehearsal, list(refused)) if 0 < len(refused) < len(files) else refused


def _solver_fits(rehearsal: Rehearsal) -> bool:
    plant = rehearsal.plant
    if plant.planning.solver == "auto":
        return True
    from ...solvers.solve import misfit

    why = misfit(plant.planning.solver, situation(plant, rehearsal.state, rehearsal.now).problem)
    if why:
        print(f"plant.toml: planning.solver: {why.rstrip('.')}. The daemon would use auto.")
    return not why
