"""The tables `[solvers.NAME]` of plant.toml. The defaults are the papers' own."""

from typing import Annotated, Literal

from pydantic import ConfigDict, Field

from ...config.plant import Model

Share = Annotated[float, Field(ge=0, le=1)]
Count = Annotated[int, Field(ge=1, le=10**9)]
Extra = Annotated[int, Field(ge=0, le=10**6)]
Population = Annotated[int, Field(ge=2, le=10_000)]


class Parameters(Model):
    model_config = ConfigDict(strict=True)


class Genetic(Parameters):
    population: Population
    crossover: Share
    mutation: Share


class Ehts(Parameters):
    start: Literal["neh", "random"] = "neh"
    rejected_tail: bool = True
    tabu_iterations: Count = 200
    extra_neighbours: Extra = 10
    tenure: Count | None = None
    energy_adjustment: bool = True
    due_date_configuration: bool = True
    slide_minutes: Count = 30


class GaTs(Genetic):
    population: Population = 100
    crossover: Share = 0.68
    mutation: Share = 0.52
    generations: Count = 200
    neh_share: Share = 0.1
    newcomers: Share = 0.1
    tabu_after: Count = 15
    tabu_iterations: Extra = 100
    neighbours: Count = 50
    tenure: Count = 8


class GaVns(Genetic):
    search: Literal["both", "ga", "vns"] = "both"
    heat: Literal["coin", "cheaper"] = "coin"
    shake: bool = True
    population: Population = 50
    crossover: Share = 0.9
    mutation: Share = 0.05
    generations: Count = 400
    patience: Count = 80


class IgaTs(Genetic):
    search: Literal["both", "ga", "greedy"] = "both"
    machine: Literal["free_first", "ends_first"] = "free_first"
    population: Population = 100
    crossover: Share = 0.7
    mutation: Share = 0.2
    generations: Count = 200
    patience: Count = 50
    tabu_share: Share = 0.1
    tabu_iterations: Count = 800
    tenure: Count = 9


class GaTsPrecast(Genetic):
    search: Literal["both", "ga", "tabu"] = "both"
    population: Population = 60
    crossover: Share = 0.85
    mutation: Share = 0.1
    tabu_iterations: Count = 55
    extra_neighbours: Extra = 10
    tenure: Count | None = None
    seconds_per_order: Annotated[float, Field(gt=0)] = 0.8
