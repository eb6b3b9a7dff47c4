"""`iga-ts`, by Wang and Lin: an improved genetic algorithm with tabu search, for a hybrid flow shop."""

from math import ceil, log

import numpy as np

from ..engine.tables import Table
from .genetic import (
    fittest,
    generations,
    job_crossover,
    offspring,
    position_crossover,
    replace_worst,
    roulette,
    tournaments,
)
from .parameters import IgaTs
from .permutation import best_insertion, first_population, longest_first, neh
from .stages import Stages
from .trials import Chance, Judge, Trials

# Iterated greedy takes out this many jobs. Its temperature is this share of the first plan's cost per operation.
DESTROYED, TEMPERATURE = 4, 0.04


def search(trials: Trials, asked: IgaTs) -> None:
    stages, chance, size = Stages(trials, asked.machine == "ends_first", asked.tenure), trials.chance, asked.population
    if asked.search == "greedy":
        _iterated_greedy(trials, stages.judge)
    population = first_population(trials, size, stages.judge)
    for generation in generations(trials, asked.generations, asked.patience):
        best = fittest(population)
        parents = roulette(chance, population, size // 2) + tournaments(chance, population, size - size // 2)
        population = offspring(trials, parents, _cross, shuffle_some, asked, stages.judge)
        if asked.search == "both":
            iterations = ceil(asked.tabu_iterations * generation / asked.generations)
            for k in chance.sample(range(size), round(asked.tabu_share * size)):
                population[k] = stages.improved(population[k], iterations)
        replace_worst(population, best)


def _cross(chance: Chance, one: Table, other: Table) -> None:
    chance.choice((job_crossover, position_crossover))(chance, one, other)


def shuffle_some(chance: Chance, sequence: Table) -> None:
    """Shuffles r random positions, 1 < r < n; with two jobs, both."""
    n = len(sequence)
    places = chance.arrays.permutation(n)[: 2 + chance.below(max(0, n - 2))]
    sequence[np.sort(places)] = sequence[places]


def _iterated_greedy(trials: Trials, judge: Judge) -> None:
    """The paper's rival, on the same chromosome. It runs until the budget is spent."""
    chance = trials.chance
    current = judge(trials.current_sequence() if trials.warm else neh(trials, longest_first(trials), judge))
    temperature = TEMPERATURE * abs(current.score[1]) / len(trials.ids)
    while True:
        places = chance.sample(range(len(current.genes)), min(DESTROYED, len(current.genes)))
        rebuilt = current._replace(genes=np.delete(current.genes, places))
        for job in current.genes[places]:
            rebuilt = best_insertion(rebuilt.genes, job, judge)
        strain, cost = current.score
        if rebuilt.score <= (strain, cost - temperature * log(1 - chance.random())):
            current = rebuilt
