"""What a method works with: the jobs that it may arrange, the price of an arrangement, and the clock."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from random import Random
from typing import NamedTuple

import numpy as np

from ..auto.makespan.structure import fixed_tasks
from ..budget import Budget
from ..engine.building import UNLIMITED
from ..engine.incumbent import Incumbent, adopt
from ..engine.randomness import seed_for
from ..engine.readout import read_plan
from ..engine.repair import choices_of
from ..engine.tables import BROKEN_RULE, CURRENT, NONE, Table, record, table
from ..plan import Plan
from .decoding import redecode

# The tasks of one order that a method may place. They are consecutive.
JOB = record(ints="first last")
# Strain, then cost. Lower is better.
Score = tuple[int, float]


class Member(NamedTuple):
    score: Score
    genes: Table


Judge = Callable[[Table], Member]


def score_of(member: Member) -> Score:
    return member.score


class Spent(Exception):
    """The budget is used up, or the search was asked to stop."""


class Chance(Random):
    """Single draws are quickest from `random`, and arrays from numpy."""

    def __init__(self, seed: int) -> None:
        super().__init__(seed_for(seed, 0))
        self.arrays = np.random.default_rng(seed_for(seed, 1))

    def below(self, count: int) -> int:
        return int(self.random() * count)

    def other_than(self, place: int, count: int) -> int:
        """`place` itself only if there is no other."""
        return (place + 1 + self.below(count - 1)) % count

    def two(self, count: int) -> tuple[int, int]:
        one = self.below(count)
        return one, self.other_than(one, count)

    def half_of(self, count: int) -> Table:
        return self.arrays.random(count) < 0.5


class Trials:
    """A method writes a candidate into `choices`, for the tasks `ids` and with keys from 0, and asks for its `price`.

    `start` holds the operations of the plan that the search starts from; if `warm`, that is the current schedule.
    """

    def __init__(self, best: Incumbent, budget: Budget, warm: bool) -> None:
        self.model, self.budget, self.warm, self.chance = best.model, budget, warm, Chance(budget.settings.seed)
        self.shop = shop = best.shop.copy()
        shop.state.reach, shop.state.random = UNLIMITED, seed_for(budget.settings.seed, 2)
        self.start = shop.ops[: len(shop.tasks)].copy()
        self.fixed = fixed_tasks(shop)
        self.ids = ids = np.flatnonzero(~self.fixed)
        firsts = ids[shop.tasks["first"][ids] | self.fixed[ids - 1]]
        self.jobs = table(JOB, len(firsts), first=firsts, last=ids[shop.tasks["last"][ids]])
        self.choices = choices_of(self.start)
        self.choices["floor"] = np.where(self.fixed, self.start["start"], 0)
        self.choices["key"] -= self.choices["key"].max(initial=0) + 1
        self.best_score: Score = (BROKEN_RULE, -np.inf)
        self.best_choices: Table | None = None
        self._incumbent, self._own, self._share = best, shop.copy(), 1.0

    def count(self, iterations: int = 1) -> None:
        """Raises Spent if there is no budget left for them."""
        if self.budget.over(self._share):
            raise Spent
        self.budget.iterations += iterations

    def price(self, whole: bool = True) -> Score:
        """Decodes `choices` into `shop`. The best `whole` candidate, one that leaves out no job, is kept."""
        self.count()
        strain, cost = redecode(self.shop, self.choices)
        score = strain, round(cost, 5)  # sums drift, and that is no progress
        if whole and score < self.best_score:
            self.best_score, self.best_choices = score, self.choices.view("u1").copy().view(self.choices.dtype)
            adopt(self._own, self.shop.ops, self.shop.tallies[CURRENT])
            self._incumbent.offer(self.shop.ops, self.shop.tallies[CURRENT])
        return score

    @contextmanager
    def until(self, share: float) -> Iterator[None]:
        """The block ends early once this share of the budget is spent."""
        before, self._share = self._share, min(share, self._share)
        with suppress(Spent):
            yield
        self._share = before

    def current_sequence(self) -> Table:
        """The jobs as the starting plan takes them, those that it rejects last."""
        firsts = self.start[self.jobs["first"]]
        return np.lexsort((firsts["key"], firsts["machine"] == NONE))

    def own_plan(self) -> Plan | None:
        """The method's best, even where the plan that it started from is better."""
        return None if self.best_choices is None else read_plan(self.model, self._own)
