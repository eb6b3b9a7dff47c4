"""`ga-ts`: a genetic algorithm with tabu search, for a flexible job shop with three objectives.

A chromosome has two chains: the operations, as a job's number once for each of its steps, and an option for each task.
"""

from collections.abc import Hashable

import numpy as np

from ..engine.jit import kernel
from ..engine.tables import NONE, Table
from .genetic import fittest, job_crossover, offspring, replace_worst, tournaments
from .operators import swap
from .parameters import GaTs
from .permutation import leave_out_unless, longest_first, neh
from .tabu import tabu_search
from .trials import Chance, Member, Trials

OPERATIONS, MACHINES = 0, 1


def search(trials: Trials, asked: GaTs) -> None:
    chains, chance = Chains(trials), trials.chance
    population = _first_population(chains, asked)
    best, stalled = fittest(population), 0
    for _ in range(asked.generations):
        parents = [
            chains.judge(chains.random()) for _ in range(round(asked.newcomers * asked.population * (stalled > 0)))
        ]
        parents += tournaments(chance, population, asked.population - len(parents))
        population = offspring(trials, parents, cross, chains.mutate, asked, chains.judge)
        leader = fittest([best, *population])
        if leader is best and (stalled + 1) % asked.tabu_after == 0:
            moves = chains.swap_operations, chains.change_machine
            leader = tabu_search(
                best, chains.judge, chance, moves, asked.neighbours, asked.tenure, asked.tabu_iterations
            )
        best, stalled = leader, stalled + 1 if leader is best else 0
        replace_worst(population, best)


def _first_population(chains: "Chains", asked: GaTs) -> list[Member]:
    """The current plan, NEH's sequence on the quickest machines and on random ones, and random chromosomes."""
    trials = chains.trials
    population = [chains.judge(chains.current())] if trials.warm else []
    if seeded := round(asked.neh_share * asked.population):
        quickest = chains.quickest_machines()

        def judge(sequence: Table) -> Member:
            return Member(chains.judge((chains.job_by_job(sequence), quickest)).score, sequence)

        operations = chains.job_by_job(neh(trials, longest_first(trials), judge))
        for k in range(seeded):
            population.append(chains.judge(np.stack([operations, chains.random()[MACHINES] if k else quickest])))
    return population + [chains.judge(chains.random()) for _ in range(asked.population - len(population))]


def cross(chance: Chance, one: Table, other: Table) -> None:
    """POX on the operations, and an exchange of machines at random points."""
    job_crossover(chance, one[OPERATIONS], other[OPERATIONS])
    points = chance.half_of(one.shape[1])
    one[MACHINES, points], other[MACHINES, points] = other[MACHINES, points], one[MACHINES, points]


class Chains:
    def __init__(self, trials: Trials) -> None:
        self.trials, tasks = trials, trials.shop.tasks[trials.ids]
        self._steps = trials.jobs["last"] - trials.jobs["first"] + 1
        self._owners = self.job_by_job(np.arange(len(trials.jobs)))
        self._first, self._able = tasks["first_option"], tasks["end_option"] - tasks["first_option"]
        self._flexible = np.flatnonzero(self._able > 1).tolist()
        self._first_steps = np.cumsum(self._steps) - self._steps

    def judge(self, genes: Table) -> Member:
        trials = self.trials
        leave_out_unless(trials, whole := len(genes[OPERATIONS]) == len(trials.ids))
        _write(genes[OPERATIONS], genes[MACHINES], trials.ids, self._first_steps.copy(), trials.choices)
        return Member(trials.price(whole), genes)

    def job_by_job(self, sequence: Table) -> Table:
        return np.repeat(sequence, self._steps[sequence])

    def random(self) -> Table:
        arrays = self.trials.chance.arrays
        return np.stack([arrays.permutation(self._owners), self._first + arrays.integers(self._able)])

    def current(self) -> Table:
        ops = self.trials.start[self.trials.ids]
        return np.stack([self._owners[np.lexsort((ops["key"], ops["machine"] == NONE))], ops["option"]])

    def quickest_machines(self) -> Table:
        options = self._first[:, None] + np.minimum(np.arange(self._able.max()), self._able[:, None] - 1)
        return self._first + self.trials.shop.options["seconds"][options].argmin(axis=1)

    def mutate(self, chance: Chance, genes: Table) -> None:
        self.swap_operations(chance, genes)
        self.change_machine(chance, genes)

    def swap_operations(self, chance: Chance, genes: Table) -> Hashable:
        """Of two different jobs."""
        chain = genes[OPERATIONS]
        one, other = chance.two(len(chain))
        while chain[one] == chain[other] and len(self._steps) > 1:
            one, other = chance.two(len(chain))
        swap(chain, one, other)
        return frozenset((one, other))

    def change_machine(self, chance: Chance, genes: Table) -> Hashable:
        """Where no step has a choice of machines, it swaps instead."""
        if not self._flexible:
            return self.swap_operations(chance, genes)
        k = self._flexible[chance.below(len(self._flexible))]
        first, old = self._first.item(k), genes.item(MACHINES, k)
        genes[MACHINES, k] = new = first + chance.other_than(old - first, self._able.item(k))
        return k, frozenset((old, new))


@kernel
def _write(operations: Table, machines: Table, ids: Table, following: Table, choices: Table) -> None:
    """`following` is each job's next step, as a place in `ids` and in the chain of machines."""
    for place in range(len(operations)):
        k = following[operations[place]]
        following[operations[place]] += 1
        choices[ids[k]].option, choices[ids[k]].key = machines[k], place
