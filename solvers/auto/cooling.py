"""Runs the annealing chains: how hot they start, how they cool, and what they share."""

from collections.abc import Iterator

import numpy as np

from ..engine.chance import seed_for
from ..engine.decoder import strain, total
from ..engine.incumbent import Incumbent
from ..engine.tables import BEST, CURRENT, NEVER, Table
from .chain import Chain
from .crew import Crew
from .zones import divide, join, moments

K = dict(shared=400, accept=0.1, ratio=30, cycle=20000, warm=0.3, t0=None, meet=0, rounds=4e-6, show=0)


def temperature_for(rises: Table, acceptance: float) -> float:
    """The temperature at which this share of the rises seen would be accepted."""
    sizes = 1.5 * 2.0 ** (np.arange(len(rises)) - 20)
    temperatures = np.geomspace(sizes[0], sizes[-1], 400)
    accepted = np.exp(-sizes / temperatures[:, None]) @ rises
    return float(temperatures[np.searchsorted(accepted, acceptance * rises.sum())])


class Annealing:
    def __init__(self, best: Incumbent, crew: Crew) -> None:
        self.best, self.crew, self.budget = best, crew, crew.budget
        self.count = len(best.shop.tasks)
        self.shared = self.count > K["shared"]
        seed = self.budget.settings.seed
        self.chains = [Chain(best.shop, seed, k, keeps_best=not self.shared) for k in range(crew.size)]
        self.rng = np.random.default_rng(seed_for(seed, crew.size))
        for chain in self.chains:
            chain.aim_at(np.argsort(moments(best.shop), kind="stable"))

    def rounds(self, share: float, warm: bool) -> Iterator[None]:
        budget = self.budget
        began, moves = budget.spent, budget.iterations
        while not budget.over(share) and (budget.iterations - moves < min(60 * self.count, 20000) and budget.spent < began + 0.05 or budget.iterations == moves):
            self._round(0.0, 0.005)
            yield
        rises = sum(chain.walker.rises for chain in self.chains)
        hot = K["t0"] or temperature_for(rises, K["accept"])
        if K["show"]: print("T", [round(temperature_for(rises, a),2) for a in (.02,.05,.1,.2,.3)])
        hot *= K["warm"] if warm else 1
        while not budget.over(share):
            start = budget.spent
            pace = (budget.iterations - moves) / max(start - began, 1e-9) / (1 if self.shared else len(self.chains))
            cycles = max(1, int(pace * (share - start) / (K["cycle"] * self.count)))
            end = start + (share - start) / cycles
            while not budget.over(end):
                done = (budget.spent - start) / (end - start)
                self._round(hot * K["ratio"] ** -done * min(1, (1 - done) * 20), min(0.02, 0.02 if budget.settings.iterations else (end - start) * budget.settings.seconds / 40))
                yield

    def _round(self, temperature: float, seconds: float) -> None:
        busy = divide(self.chains, self.rng) if self.shared else self.chains
        for chain in busy:
            chain.prepare(temperature)
        self.crew.round(busy, max(seconds, self.count * K["rounds"]))
        if self.shared:
            shop = join(busy)
            self.best.offer(shop.ops, shop.tallies[CURRENT])
            for chain in self.chains:
                if chain.shop is not shop:
                    chain.restart(shop.ops, shop.tallies[CURRENT])
        else:
            for chain in busy:
                self.best.offer(chain.walker.best, chain.shop.tallies[BEST])
