"""After a disruption, each thread mends a plan of its own, and only where it was hit. The best of them goes on.

Which orders end up late is decided early and largely by chance, so two tries beat one that is twice as long.
"""

from collections.abc import Iterator

import numpy as np

from ...engine.decoder import strain, total
from ...engine.incumbent import Incumbent
from ...engine.tables import CURRENT, Shop, Table
from ..annealing.acceptance import Acceptance
from ..annealing.chain import Chain
from ..annealing.temperature import Cycle
from ..annealing.zones import by_time
from ..threads import Threads
from .first_aid import displaced
from .rescue import Rescuer, any_late

APART_SHARE, RESCUING_SHARE = 0.6, 0.3  # of the cycle; rescues get half of the time while they last
ROUND_SECONDS, ROUNDS = 0.025, 30


class Recovery:
    """The chains take turns to start from the two repairs, as either can lead into a trap."""

    def __init__(self, best: Incumbent, threads: Threads, chains: list[Chain], repairs: list[Shop]) -> None:
        self.best, self.threads, self.chains, model = best, threads, chains, best.model
        self._hit = max((displaced(model, shop) for shop in repairs), key=len)
        for k, chain in enumerate(chains):
            chain.restart(repairs[k % len(repairs)])

    def foci(self) -> list[Table]:
        """What each chain has to mend."""
        found = (displaced(self.best.model, chain.shop) for chain in self.chains)
        return [focus if len(focus) else self._hit for focus in found]

    def rounds(self, acceptance: Acceptance, cycle: Cycle, rng: np.random.Generator) -> Iterator[None]:
        """The first part of the cycle."""
        budget, foci, rescuers = self.threads.budget, self.foci(), [Rescuer(chain) for chain in self.chains]
        while not budget.over(cycle.after(APART_SHARE)):
            for chain, focus in zip(self.chains, foci, strict=True):
                chain.aim_at(by_time(chain.shop, focus))
                chain.walker.walk.cursor = rng.integers(len(focus))
                chain.prepare(acceptance.at(cycle.heat(budget.spent)))
            self.threads.round(self.chains, ROUND_SECONDS, cycle.share / ROUNDS)
            if not budget.over(cycle.after(RESCUING_SHARE)) and any_late(self.leader()):
                self.threads.round(rescuers, ROUND_SECONDS, cycle.share / ROUNDS)
            leader = self.leader()
            self.best.offer_plan_of(leader)
            yield

    def leader(self) -> Shop:
        shops = (chain.shop for chain in self.chains)
        return min(shops, key=lambda shop: (strain(shop, CURRENT), total(shop, CURRENT)))
