"""Several changes tried together, beside the live plan."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PureWindowsPath

from ...config.load import declared_in
from ...config.rows import Row
from ...solvers.settings import Settings
from ..reading import Fault, Refused
from ..site import WORKBOOK_PLANT
from .quote import Quote, compared
from .what_if import WhatIf

SCENARIO_SECONDS = 2.0

File = tuple[str, bytes]


def is_plant(name: str) -> bool:
    name = PureWindowsPath(name).name.lower()  # knows both kinds of slash
    return name.endswith(".toml") or name == WORKBOOK_PLANT


def _if_meant_as_plant(name: str) -> list[Fault]:
    remedy = f"If it is a plant, name it {WORKBOOK_PLANT}, in a folder of its own."
    is_alike = re.fullmatch(r"(?i).*plant.*\.xlsx", PureWindowsPath(name).name)
    return [Fault("", "", "it was read as an inbox file", remedy)] if is_alike else []


def scenario(what_if: WhatIf, files: Sequence[File], seconds: float = SCENARIO_SECONDS) -> Quote:
    """Both sides get the same search, or what a search finds anyway would pass for an effect of the files.

    Raises Refused or PlantError where the daemon would refuse one of them.
    """
    untouched, settings = replace(what_if), Settings(seconds=seconds) if seconds else None
    rows = take_together(what_if, files)
    before = untouched.reviewed(settings)
    is_same = what_if.state is untouched.state and what_if.plant is untouched.plant
    return compared(before, before if is_same else what_if.reviewed(settings), rows)


def take_together(what_if: WhatIf, files: Sequence[File]) -> list[Row]:
    """As in the daemon, the plant comes first, and a file that is refused is tried again once the others are in."""
    if len(plants := [file for file in files if is_plant(file[0])]) > 1:
        raise Refused.whole(f"{plants[0][0]} and {plants[1][0]} are both plants", "Put all the changes in one of them.")
    for name, data in plants:
        what_if.edit(declared_in(name, data).plant())
    rows: list[Row] = []
    waiting = [file for file in files if not is_plant(file[0])]
    while waiting:
        refused = []
        for name, data in waiting:
            try:
                rows += what_if.take(name, data).reading.rows
            except Refused as refusal:
                refused.append(((name, data), [*_if_meant_as_plant(name), *refusal.faults]))
        if len(refused) == len(waiting):
            placed = ((name, fault) for (name, _), faults in refused for fault in faults)
            raise Refused(fault._replace(place=f"{name}, {fault.place}".rstrip(", ")) for name, fault in placed)
        waiting = [file for file, _ in refused]
    return rows
