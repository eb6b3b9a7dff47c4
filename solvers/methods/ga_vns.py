"""`ga-vns`: a genetic algorithm with variable neighbourhood search, for parallel machines whose jobs cool."""

from collections.abc import Callable, Iterator

from ..engine.tables import Table
from .genetic import fittest, generations, offspring, order_crossover, roulette
from .operators import insert, reverse, swap
from .parameters import GaVns
from .permutation import random_swap
from .queue_genes import SEQUENCE, QueueGenes
from .trials import Chance, Judge, Member, Trials, score_of


def search(trials: Trials, asked: GaVns) -> None:
    encoding, chance = QueueGenes(trials, asked.heat == "coin"), trials.chance
    size = 1 if asked.search == "vns" else asked.population
    population = [
        encoding.judge(encoding.current() if trials.warm and not k else encoding.random()) for k in range(size)
    ]
    for _ in generations(trials, asked.generations, asked.patience):
        parents = roulette(chance, population, size - 1)
        population = [fittest(population), *offspring(trials, parents, _cross, _mutate, asked, encoding.judge)]
        if asked.search != "ga":
            population.sort(key=score_of)
            population[0] = (improved if asked.shake else descend)(population[0], encoding.judge, chance)


def improved(best: Member, judge: Judge, chance: Chance) -> Member:
    """A descent. If that finds nothing, another from one insertion away: the shake of variable neighbourhood search."""
    found = descend(best, judge, chance)
    if found is not best:
        return found
    shaken = best.genes.copy()
    insert(shaken[SEQUENCE], *chance.two(shaken.shape[1]))
    return fittest([descend(judge(shaken), judge, chance), best])


def descend(best: Member, judge: Judge, chance: Chance) -> Member:
    """Takes the first neighbour that is better and starts over, until none is."""
    while True:
        for neighbour in map(judge, neighbours(chance, best.genes)):
            if neighbour.score < best.score:
                best = neighbour
                break
        else:
            return best


def neighbours(chance: Chance, genes: Table) -> Iterator[Table]:
    """The five neighbourhoods, in turn."""

    def changed(operator: Callable[[Table, int, int], None], *pairs: tuple[int, int]) -> Table:
        copy = genes.copy()
        for one, other in pairs:
            operator(copy[SEQUENCE], one, other)
        return copy

    length = genes.shape[1]
    for place in range(length):
        yield changed(swap, (place, chance.other_than(place, length)))
    for place in range(length):
        yield changed(insert, (place, chance.other_than(place, length)))
    for place in range(length - 1):
        yield changed(swap, *((own, chance.other_than(own, length)) for own in (place, place + 1)))
    for place in range(length):
        yield changed(swap, (place, chance.other_than(place, length)), chance.two(length))
    for _ in range(length):
        ends = chance.two(length)
        yield changed(reverse, (min(ends), max(ends)))


def _cross(chance: Chance, one: Table, other: Table) -> None:
    order_crossover(chance, one[SEQUENCE], other[SEQUENCE])


def _mutate(chance: Chance, genes: Table) -> None:
    random_swap(chance, genes[SEQUENCE])
