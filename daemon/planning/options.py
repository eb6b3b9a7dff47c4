"""How a run is asked to search, where that differs from plant.toml."""

from dataclasses import dataclass

from ...config.plant import Plant
from ...solvers.settings import Settings


@dataclass(frozen=True)
class Options:
    solver: str | None = None
    seconds: float | None = None
    iterations: int | None = None
    seed: int = 1
    threads: int | None = None
    cold: bool = False

    def settings(self, plant: Plant) -> Settings:
        seconds = plant.planning.seconds if self.seconds is None else self.seconds
        solver = self.solver or plant.planning.solver
        return Settings(solver, seconds, self.iterations, self.seed, self.threads, self.cold)
