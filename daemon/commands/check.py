"""`retakt check`."""

from collections.abc import Iterator
from pathlib import Path
from textwrap import indent

from ..inbox.apply_file import Applied
from ..planning.what_if import WhatIf
from ..reading.faults import MAX_FAULTS
from ..service.site_copy import copy_of
from ..site import Site
from ..state.events.plant_edits import SOURCE as PLANT
from ..state.situation import situation
from ..state.wording import counted
from ..store.soundness import check_is_the_sites, check_whole
from .arguments import given_time
from .waiting import in_the_inbox, take_all


def check_site(site: Site, files: list[Path] | None, now: str | None) -> bool:
    """Raises PlantError or SiteError if nothing could run."""
    plant, warnings = site.read_plant()
    check_whole(site.database)
    check_is_the_sites(site)
    with copy_of(site, given_time(site, now)) as what_if:
        what_if.edit(plant)
        size = f"{counted(len(plant.machines), 'machine')} and {counted(len(plant.products), 'product')}"
        print(f"{site.plant} is good: {size}.", *(f"Warning: {warning}" for warning in warnings), sep="\n  ")
        for notice in what_if.state.notices:
            if (notice.source, notice.at) == (PLANT, what_if.now):
                print(f"  Warning: {notice.text}")
        read, refused = take_all(what_if, files or in_the_inbox(site))
    for path, applied in read.items():
        print(*_lines(path, applied), sep="\n  ")
    for path, refusal in refused.items():
        print(f"{path} would be refused:\n{indent(site.worded(str(refusal)), '  ')}")
    in_part = any(applied.reading.set_aside or applied.delivery.waits for applied in read.values())
    return _solver_fits(what_if) and not refused and not in_part


def _lines(path: Path, applied: Applied) -> Iterator[str]:
    reading, rows = applied.reading, counted(len(applied.reading.rows), "row")
    if applied.delivery.waits:
        yield f"{path} would wait for confirm: {rows}."
    else:
        yield f"{path} would be taken in part: {rows}." if reading.set_aside else f"{path} is good: {rows}."
    yield from reading.notes
    yield from (f"Warning: {warning}" for warning in applied.folded.told)
    yield from (f"Set aside: {fault}" for fault in reading.set_aside[:MAX_FAULTS])


def _solver_fits(what_if: WhatIf) -> bool:
    plant = what_if.plant
    if plant.planning.solver == "auto":
        return True
    from ...solvers.solve import misfit

    why = misfit(plant.planning.solver, situation(plant, what_if.state, what_if.now).problem)
    if why:
        print(f"plant.toml: planning.solver: {why.rstrip('.')}. The daemon would use auto.")
    return not why
