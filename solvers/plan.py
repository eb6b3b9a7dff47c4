"""What a solver returns. Times are epoch seconds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Span = tuple[int, int]
Heat = Literal["reheat", "hold"] | None


class Operation(NamedTuple):
    """One step of one order, in its place. `work` lists its stretches in order; no two of them touch.

    An operation of no time has the one stretch (t, t). On an oven, the operations that start together are a load.
    """

    order: str
    step: str
    machine: str
    work: tuple[Span, ...]
    heat: Heat = None
    # The setup part: this many seconds at the start of its work are changeover and setup.
    setup: int = 0

    @property
    def start(self) -> int:
        return self.work[0][0]

    @property
    def end(self) -> int:
        return self.work[-1][1]


@dataclass(frozen=True)
class Search:
    """How a plan was found. `progress` is (seconds, cost) at each improvement, thinned; `notes` are for the planner."""

    solver: str = "auto"
    seed: int = 1
    seconds: float = 0.0
    iterations: int = 0
    proven_optimal: bool = False
    lower_bound: float | None = None
    progress: tuple[tuple[float, float], ...] = ()
    notes: tuple[str, ...] = ()
    # It was passed on or stopped while the kernels were still compiling, so the plan is only repaired.
    never_began: bool = False


@dataclass(frozen=True)
class Plan:
    """Every operation of every accepted order, started ones included, and a promise for each such order.

    `cost` is the solver's own figure for the total; the verifier works it out again.
    """

    operations: tuple[Operation, ...]
    promises: Mapping[str, int]
    rejected: tuple[str, ...] = ()
    cost: float = 0.0
    search: Search = field(default_factory=Search)
