"""Retakt from Python. This module is the whole public interface; docs/python.md is its manual."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

from ..config import load
from ..config.load import PlantError
from ..config.plant import Plant
from ..solvers.plan import Plan
from .document import Document, OperationEntry, OrderEntry
from .inbox.requests import as_bytes
from .outbox.schedule_json import review
from .planning.options import Options
from .planning.solving import searched
from .planning.what_if import WhatIf
from .reading import Refused
from .state.model import NothingClosed, State
from .state.situation import situation
from .state.times import moment_of

__all__ = ["PlantError", "Refused", "Schedule", "load_plant", "solve"]

File = str | os.PathLike[str]


@dataclass(frozen=True)
class Schedule:
    """A verified plan. `document` is what outbox/schedule.json would hold."""

    document: Document = field(repr=False)
    _plan: Plan = field(repr=False)

    @property
    def orders(self) -> dict[str, OrderEntry]:
        return {order["order"]: order for order in self.document["orders"]}

    @property
    def operations(self) -> list[OperationEntry]:
        return self.document["operations"]

    @property
    def costs(self) -> dict[str, float]:
        return self.document["costs"]


def load_plant(path: File) -> Plant:
    """Reads a plant.toml. Raises PlantError."""
    return load.load_plant(Path(path)).model_copy(deep=True)


def solve(
    plant: Plant,
    *inputs: File | Iterable[Mapping[str, object]],
    now: datetime | None = None,
    solver: str | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    threads: int | None = None,
    warm_start: Schedule | None = None,
) -> Schedule:
    """Plans the `inputs`, each an inbox file or its rows. Raises Refused for one that the daemon would refuse, and
    ValueError for a solver that does not fit. `warm_start` only starts the search: its promises do not bind."""
    from ..solvers.solve import misfit

    what_if = WhatIf(plant, State(), moment_of(now or datetime.now(UTC), plant.zone), NothingClosed())
    for given in inputs:
        if isinstance(given, str | os.PathLike):
            what_if.take(Path(given).name, Path(given).read_bytes())
        else:
            what_if.take("rows.json", as_bytes(list(given)))
    at_hand = situation(plant, what_if.state, what_if.now)
    settings = Options(solver, seconds, iterations, seed, threads).settings(plant)
    if why := misfit(settings.solver, at_hand.problem):
        raise ValueError(why)
    found = searched(at_hand, settings, warm_start._plan if warm_start else None)
    return Schedule(review(found, version=1, settled=True).document, found.plan)
