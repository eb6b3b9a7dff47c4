"""The chromosome of `ga-vns`: a permutation of n jobs and m − 1 separators, which cut it into the machines' queues.

Below it are two rows, by gene: the coin that says whether a job is held or reheated, and the gene that it followed when
that coin was tossed. It is tossed again whenever the job comes to follow another.
"""

import numpy as np

from ..engine.jit import kernel
from ..engine.randomness import below
from ..engine.tables import NEVER, NONE, REHEAT, Shop, Table
from ..timeline import HOUR
from .trials import Member, Trials

SEQUENCE, HELD, FOLLOWED = 0, 1, 2
UNTOSSED = -2


class QueueGenes:
    def __init__(self, trials: Trials, by_coin: bool) -> None:
        self.trials, self._by_coin, shop = trials, by_coin, trials.shop
        tasks, machine_of = shop.tasks[trials.ids], shop.options["machine"]
        able = tasks["end_option"] - tasks["first_option"]
        jobs = np.repeat(np.arange(len(tasks)), able)
        options = np.arange(len(jobs)) + (tasks["first_option"] - np.cumsum(able) + able)[jobs]
        self._machines, columns = np.unique(machine_of[options], return_inverse=True)
        # A job in the queue of a machine that cannot do it goes to one of its own.
        self._options = tasks["first_option"][:, None] + np.arange(len(self._machines)) % able[:, None]
        self._options[jobs, columns] = options
        self._price = max(0.0, shop.prices["price"].mean()) / HOUR
        self.length = len(tasks) + len(self._machines) - 1

    def judge(self, genes: Table) -> Member:
        trials = self.trials
        _write(trials.shop, trials.ids, self._options, genes, self._by_coin, self._price, trials.choices)
        return Member(trials.price(), genes)

    def random(self) -> Table:
        genes = np.full((3, self.length), UNTOSSED)
        genes[SEQUENCE] = self.trials.chance.arrays.permutation(self.length)
        return genes

    def current(self) -> Table:
        ops, genes = self.trials.start[self.trials.ids], np.zeros((3, self.length), np.int64)
        machines = np.append(self.trials.shop.options["machine"][ops["option"]], self._machines[:-1])
        keys = np.append(np.where(ops["machine"] == NONE, NEVER, ops["key"]), [np.inf] * (self.length - len(ops)))
        genes[SEQUENCE] = sequence = np.lexsort((keys, machines))
        genes[HELD, : len(ops)] = ops["heat"] != REHEAT
        genes[FOLLOWED, sequence] = np.append(NONE, sequence[:-1])
        return genes


@kernel
def _write(shop: Shop, ids: Table, options: Table, genes: Table, by_coin: bool, price: float, choices: Table) -> None:
    """Without the coin, a job is held while that costs less than reheating, with the lateness this passes on."""
    machine, behind, late_cost = options.shape[1] - 1, 0, 0.0
    for place in range(genes.shape[1] - 1, -1, -1):
        job, ahead = genes[SEQUENCE, place], genes[SEQUENCE, place - 1] if place else NONE
        if job >= len(ids):
            machine, behind, late_cost = machine - 1, 0, 0.0
            continue
        task, choice = shop.tasks[ids[job]], choices[ids[job]]
        choice.option, choice.key = options[job, machine], len(ids) - behind
        behind, late_cost = behind + 1, late_cost + shop.orders[task.order].late_cost
        if by_coin:
            if genes[FOLLOWED, job] != ahead:
                genes[HELD, job], genes[FOLLOWED, job] = below(shop.state, 2), ahead
            choice.patience = NEVER * genes[HELD, job]
        else:
            reheating, holding = (
                task.reheat * (shop.options[choice.option].kw * price + late_cost),
                task.hold_kw * price,
            )
            choice.patience = int(reheating / holding) if reheating < holding * NEVER else NEVER
