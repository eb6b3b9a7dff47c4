"""Runs the annealing chains: how hot they start, how they cool, and what they share."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..engine.incumbent import Incumbent
from ..engine.randomness import seed_for
from ..engine.tables import BEST, Shop
from .annealing.acceptance import Acceptance
from .annealing.ceilings import Ceilings
from .annealing.chain import REACH, SHORT_REACH, Chain, is_routed
from .annealing.temperature import Cycle
from .annealing.walk import RISE_OFFSET
from .annealing.zones import divide, join, moments
from .recovery.mending import Recovery
from .recovery.rescue import Rescuer, any_late
from .threads import Threads, Worker

# Above this many operations the threads share one plan; five times as many with `same_order`, which zones suit less.
SHARED_ABOVE = 400
DESCENT_SHARE, RESCUE_SHARE = 0.04, 0.1
# Moves for each operation in a cycle. Few orders gain most from many short cycles, so it is their number squared,
# within these limits.
SHORTEST_CYCLE, LONGEST_CYCLE, REFINING_CYCLE = 100, 10_000, 400
MOST_CYCLES = 64
FEW_MOVES = 200  # with fewer for each operation, heat does more harm than good
# The heat of successive turns: from nothing, from a plan that was good before, and in the last share of the time.
COLD_HEATS, WARM_HEATS, REFINING_HEATS = (1, 0.7, 2.5), (0.3, 1, 0.1), (0.35, 0.15, 0.5)
REFINING_SHARE = 0.3
RECOVERY_HEAT = 0.3
RELUCTANCE, RELUCTANCE_IN_HASTE = 0.7, 2.1  # with few moves, the milder one does not clear the congestion
MOSTLY_OPTIONAL = 0.8  # of the orders; beyond that, deadlines are the limit, and reluctance does not help
# With a demand charge: the share of the time for finding ceilings, in so many cycles. The first ones lie this far
# from the least possible peaks towards those of the first plan.
PROBING_SHARE, PROBES, PROBED_SPANS = 0.3, 8, (0, 0.5, 0.25, 0.1)
ROUND_SECONDS = 1.5e-5  # for each operation of a shared plan, so that joining the zones stays a small part


class Annealing:
    """On a small shop each thread anneals its own plan, in cycles from the best. A large one they share by zones."""

    def __init__(self, best: Incumbent, threads: Threads, warm: bool, repairs: list[Shop]) -> None:
        """`warm`: the incumbent is or was a good plan. `repairs`: the ways to mend it, if it was hit."""
        self.best, self.threads, self.budget, self.warm = best, threads, threads.budget, warm
        self.size = len(best.shop.tasks)
        self.round_seconds = max(0.02, self.size * ROUND_SECONDS)
        self.shared = self.size > SHARED_ABOVE * (5 if best.shop.state.same_order else 1)
        seed, reach = self.budget.settings.seed, SHORT_REACH if self.shared and not warm else REACH
        self.chains = [
            Chain(best.shop, seed, stream=k, keeps_best=not self.shared, reach=reach) for k in range(threads.size)
        ]
        with self.budget.paused():
            self.chains[0].work(0, 0)  # loading the kernel could use up all of a short search
        self.rng = np.random.default_rng(seed_for(seed, threads.size))
        self.ceilings = Ceilings(best.shop, best.model.bare_loads) if len(best.shop.billings) else None
        self.recovery = Recovery(best, threads, self.chains, repairs) if repairs else None

    def rounds(self, bound: float) -> Iterator[None]:
        """A short descent, which gains quickly and shows the scale of the costs; rescues; then cycles to the end."""
        budget, cycle = self.budget, 0
        began, moves = budget.spent, budget.iterations
        yield from self._descend()
        hot = self._temperature(bound)
        if is_routed(self.best.shop):
            yield from self._rescue()
        length = max(SHORTEST_CYCLE, min(len(self.best.shop.orders) ** 2, LONGEST_CYCLE))
        numbers = range(len(self.chains))

        def moves_left() -> float:
            return (budget.iterations - moves) / max(budget.spent - began, 1e-9) * (1 - budget.spent)

        if self.recovery and not budget.over():
            yield from self._recover(self.recovery, hot, moves_left(), length)
        if self.ceilings:
            yield from self._probe(
                self.ceilings, hot * min(1, moves_left() * PROBING_SHARE / PROBES / self.size / FEW_MOVES)
            )
        while not budget.over():
            left = 1 - budget.spent
            moves_each = moves_left() / self.size / (1 if self.shared else len(numbers))
            if cycle and left < REFINING_SHARE:
                acceptances = [Acceptance(hot * REFINING_HEATS[(cycle + k) % 3]) for k in numbers]
                cycles = moves_each / min(length, REFINING_CYCLE)
            else:
                leisure = min(1, moves_each / min(length, FEW_MOVES))
                acceptances = [self._acceptance(hot * leisure, cycle, k, in_haste=leisure < 1) for k in numbers]
                cycles = moves_each / length
            share = left / max(1, int(min(cycles, left * MOST_CYCLES)))
            self._restart_under_ceilings(explore=cycles >= 3 and left > REFINING_SHARE / 2)
            yield from self._cool(acceptances, Cycle(budget.spent, share))
            cycle += 1

    def _descend(self) -> Iterator[None]:
        budget = self.budget
        until, moves = budget.spent + DESCENT_SHARE, budget.iterations + 40 * self.size
        self._aim_at_all()
        while not budget.over(until) and budget.iterations < moves:
            self._race(self.chains)
            yield

    def _rescue(self) -> Iterator[None]:
        until, rescuers = self.budget.spent + RESCUE_SHARE, [Rescuer(chain) for chain in self.chains]
        while not self.budget.over(until) and any_late(self.best.shop):
            self._race(rescuers)
            yield
        self._aim_at_all()

    def _aim_at_all(self) -> None:
        by_time = np.argsort(moments(self.best.shop), kind="stable")
        for chain in self.chains:
            chain.aim_at(by_time)

    def _race(self, workers: Sequence[Worker]) -> None:
        """A round without heat, and without zones, whose walls would stop the long pushes that a disruption needs."""
        for chain in self.chains:
            if not self.recovery:
                chain.restart(self.best.shop)
            chain.prepare(Acceptance(0.0))
        self.threads.round(workers, self.round_seconds)
        for chain in self.chains:
            self.best.offer_plan_of(chain.shop)

    def _recover(self, recovery: Recovery, hot: float, moves: float, length: int) -> Iterator[None]:
        """One cycle, as long as what was hit needs. It ends on the whole plan."""
        spent, moves_each = self.budget.spent, moves / sum(map(len, recovery.foci()))
        acceptance = Acceptance(RECOVERY_HEAT * hot * min(1, moves_each / min(length, FEW_MOVES)))
        cycle = Cycle(spent, (1 - spent) * length / max(moves_each, length))
        yield from recovery.rounds(acceptance, cycle, self.rng)
        self._aim_at_all()
        leader = recovery.leader()
        for chain in self.chains:
            chain.restart(leader)
        yield from self._cool([acceptance] * len(self.chains), cycle)

    def _probe(self, ceilings: Ceilings, hot: float) -> Iterator[None]:
        """Short cycles, first under ceilings far apart, and then ever nearer the best."""
        share, first = PROBING_SHARE * (1 - self.budget.spent) / PROBES, self.best.shop.copy()
        spans = iter(PROBED_SPANS)
        for probe in range(PROBES):
            for k, chain in enumerate(self.chains):
                if k == 0 or not self.shared:
                    span, scale = next(spans, None), 1 - probe / PROBES
                    wanted = (
                        ceilings.around(self.best.shop, self.rng, scale)
                        if span is None
                        else ceilings.between(first, span)
                    )
                ceilings.impose(chain.shop, self.best.shop, wanted, free=True)
            yield from self._cool([Acceptance(hot)] * len(self.chains), Cycle(self.budget.spent, share))
            if self.budget.over():
                return

    def _restart_under_ceilings(self, explore: bool) -> None:
        """From the best plan. The first thread keeps its peaks; if there is time to `explore`, the others do not."""
        best = self.best.shop
        for k, chain in enumerate(self.chains):
            chain.restart(best)
            if self.ceilings:
                varies = explore and not self.shared and (k > 0 or self.rng.random() < 0.5)
                wanted = (
                    self.ceilings.around(best, self.rng, self.rng.random())
                    if varies
                    else self.ceilings.between(best, 1)
                )
                self.ceilings.impose(chain.shop, best, wanted, free=varies)

    def _cool(self, acceptances: list[Acceptance], cycle: Cycle) -> Iterator[None]:
        while not self.budget.over(cycle.after(1)):
            heat = cycle.heat(self.budget.spent)
            self._round([acceptance.at(heat) for acceptance in acceptances], cycle.share / 40)
            yield

    def _temperature(self, bound: float) -> float:
        """Mostly what there is to gain for each operation, drawn a little towards the size of a typical bad move."""
        rises = np.cumsum(sum(chain.walker.rises for chain in self.chains))
        typical = 2.0 ** (np.searchsorted(rises, rises[-1] / 2) - RISE_OFFSET)
        to_gain = abs(self.best.cost - bound) / self.size
        return float(min(to_gain**0.75 * typical**0.25, typical))

    def _acceptance(self, hot: float, cycle: int, thread: int, in_haste: bool) -> Acceptance:
        """Threads and cycles differ, but for those that share a plan."""
        turn = cycle + (0 if self.shared else thread)
        temperature, orders = hot * (WARM_HEATS if self.warm else COLD_HEATS)[turn % 3], self.best.shop.orders
        optional = orders["rejectable"][orders["first"] <= orders["last"]]
        if optional.sum() > 1 and optional.mean() <= MOSTLY_OPTIONAL and not self.warm and turn % 2 == 0:
            # Congestion is the limit: settle the firm orders first, and take on the others as they fit.
            return Acceptance(temperature, RELUCTANCE_IN_HASTE if in_haste else RELUCTANCE)
        return Acceptance(temperature)

    def _round(self, acceptances: list[Acceptance], share: float) -> None:
        busy = divide(self.chains, self.rng) if self.shared else self.chains
        for chain, acceptance in zip(busy, acceptances, strict=False):
            chain.prepare(acceptance)
        if not self.shared:
            self.threads.round(busy, 0.025, share)
            for chain in busy:
                self.best.offer(chain.walker.best, chain.shop.tallies[BEST])
            return
        self.threads.round(busy, self.round_seconds, 2 * share)
        joined = join(busy)
        self.best.offer_plan_of(joined)
        for chain in self.chains:
            chain.restart(joined)
