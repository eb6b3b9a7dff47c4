"""Selection, crossover and the step from one generation to the next. A crossover turns two copies into children."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ..engine.tables import Table
from .operators import reorder
from .parameters import Genetic
from .trials import Chance, Judge, Member, Trials, score_of

Crossover = Callable[[Chance, Table, Table], None]
Mutation = Callable[[Chance, Table], object]


def roulette(chance: Chance, population: Sequence[Member], count: int) -> list[Member]:
    """On 1 ÷ cost. Strain beyond the least counts as cost, and costs of 0 or less are all raised until they are not."""
    least_strain = min(member.score[0] for member in population)
    costs = [cost + (strain - least_strain) for (strain, cost), _ in population]
    lift = 0 if min(costs) > 0 else 1 - min(costs)
    return chance.choices(population, [1 / (cost + lift) for cost in costs], k=count)


def tournaments(chance: Chance, population: Sequence[Member], count: int) -> list[Member]:
    """Of two."""
    return [min((population[k] for k in chance.two(len(population))), key=score_of) for _ in range(count)]


def offspring(
    trials: Trials, parents: list[Member], cross: Crossover, mutate: Mutation, rates: Genetic, judge: Judge
) -> list[Member]:
    """A child for each parent. One that is neither crossed nor mutated is its parent."""
    chance, children = trials.chance, []
    trials.count()
    chance.shuffle(parents)
    for first in range(0, len(parents), 2):
        couple = parents[first : first + 2]
        copies = [parent.genes.copy() for parent in couple]
        if crossed := len(couple) == 2 and chance.random() < rates.crossover:
            cross(chance, *copies)
        for parent, genes in zip(couple, copies, strict=True):
            if mutated := chance.random() < rates.mutation:
                mutate(chance, genes)
            children.append(judge(genes) if crossed or mutated else parent)
    return children


def fittest(population: Sequence[Member]) -> Member:
    return min(population, key=score_of)


def replace_worst(population: list[Member], member: Member) -> None:
    population[max(range(len(population)), key=lambda k: population[k].score)] = member


def generations(trials: Trials, most: int, patience: int) -> Iterator[int]:
    """Counts from 1, until `most` have passed or `patience` in a row have found no better plan."""
    best, stalled = trials.best_score, 0
    for generation in range(1, most + 1):
        yield generation
        best, stalled = trials.best_score, 0 if trials.best_score < best else stalled + 1
        if stalled >= patience:
            return


def job_crossover(chance: Chance, one: Table, other: Table) -> None:
    """POX, which on a permutation is JBX: a random subset of the jobs is reordered as in the other parent."""
    loose, first = chance.half_of(one.max() + 1), one.copy()
    reorder(one, other, loose)
    reorder(other, first, loose)


def position_crossover(chance: Chance, one: Table, other: Table) -> None:
    """A random subset of the positions comes from the other parent; the remaining jobs keep their order."""
    kept = ~chance.half_of(len(one))
    one[:], other[:] = _refilled(other, kept, one), _refilled(one, kept, other)


def two_point_crossover(chance: Chance, one: Table, other: Table) -> None:
    """The jobs between two cuts are reordered as in the other parent."""
    run = _random_run(chance, len(one))
    one[:], other[:] = _refilled(one, run, other), _refilled(other, run, one)


def order_crossover(chance: Chance, one: Table, other: Table) -> None:
    """A run of one parent goes first, and the rest follows in the other's order."""
    run = _random_run(chance, len(one))
    rest = slice(run.stop - run.start, None)
    one[:], other[:] = (_refilled(np.roll(a, -run.start), rest, b) for a, b in ((one, other), (other, one)))


def _random_run(chance: Chance, length: int) -> slice:
    return slice(*sorted(chance.two(length + 1)))


def _refilled(genes: Table, places: Table, model: Table) -> Table:
    child, loose = genes.copy(), np.zeros(len(genes), bool)
    loose[genes[places]] = True
    reorder(child, model, loose)
    return child
