"""`ga-ts-precast`: a genetic algorithm with tabu search, for earliness and tardiness on a precast concrete line."""

from math import comb, sqrt

from .genetic import fittest, offspring, replace_worst, roulette, two_point_crossover
from .parameters import GaTsPrecast
from .permutation import first_population, in_one_sequence, random_swap
from .tabu import tabu_search
from .trials import Member, Trials


def search(trials: Trials, asked: GaTsPrecast) -> None:
    n, judge, chance, settings = len(trials.jobs), in_one_sequence(trials), trials.chance, trials.budget.settings
    tenure = asked.tenure or round(sqrt(comb(n, 2)))

    def improved(member: Member, iterations: int | None) -> Member:
        return tabu_search(member, judge, chance, [random_swap], n + asked.extra_neighbours, tenure, iterations)

    # A repeatable search cannot stop by the clock.
    timed = settings.iterations is None and settings.seconds > 0
    with trials.until(asked.seconds_per_order * n / settings.seconds if timed else 1):
        if asked.search == "tabu":
            improved(first_population(trials, 1, judge)[0], None)
        population = first_population(trials, asked.population, judge)
        while True:
            best = fittest(population)
            parents = roulette(chance, population, asked.population)
            population = offspring(trials, parents, two_point_crossover, random_swap, asked, judge)
            if asked.search == "both":
                best = improved(fittest([*population, best]), asked.tabu_iterations)
            replace_worst(population, best)
