"""The best plan found so far."""

from collections.abc import Callable

import numpy as np

from ..budget import Budget
from ..plan import Plan
from .bundle import fill
from .decoder import beats, strain, total
from .modelling.model import Model
from .readout import read_plan
from .repair import load_as_it_is
from .tables import BEST, CURRENT, SAVED, Record, Shop, Table


def adopt(shop: Shop, ops: Table, tally: Record) -> None:
    """Makes a saved plan the shop's own. Pieces are not saved with operations, so a traced plan is decoded again."""
    if shop.state.traced:
        load_as_it_is(shop, ops[: len(shop.tasks)])
    else:
        fill(shop.ops, ops)
        shop.tallies[CURRENT] = shop.tallies[SAVED] = tally


def copy_plan(shop: Shop, source: Shop) -> None:
    """Makes another shop's plan its own. The meter's limits stay as they are."""
    fill(shop.ops, source.ops)
    shop.tallies[CURRENT] = shop.tallies[SAVED] = source.tallies[CURRENT]
    if shop.state.traced:
        fill(shop.pieces, source.pieces)
        shop.index[:], shop.intervals["load"] = source.index, source.intervals["load"]
        for name in ("peak", "saved_peak", "at", "saved_at"):
            shop.billings[name] = source.billings[name]
        for name in ("free_piece", "last_drawn", "exhausted"):
            shop.site[name] = source.site[name]
        billings = shop.billings
        shop.tallies["rebate"] = billings["price"] @ (np.minimum(billings["peak"], billings["free"]) - billings["paid"])


class Incumbent:
    """Kept in the model's own shop. Searches work on copies, and offer what they find."""

    def __init__(self, model: Model, budget: Budget) -> None:
        self.model, self.shop, self._budget = model, model.shop, budget
        budget.progress.append((0.0, self.cost))

    @property
    def cost(self) -> float:
        return float(total(self.shop, CURRENT))

    @property
    def strained(self) -> bool:
        return bool(strain(self.shop, CURRENT))

    def offer(self, ops: Table, tally: Record) -> bool:
        """Keeps a saved plan unless the incumbent is better."""
        return self._keep(tally, lambda: adopt(self.shop, ops, tally))

    def offer_plan_of(self, shop: Shop) -> bool:
        """Keeps another shop's plan unless the incumbent is better."""
        return self._keep(shop.tallies[CURRENT], lambda: copy_plan(self.shop, shop))

    def _keep(self, tally: Record, take: Callable[[], None]) -> bool:
        self.shop.tallies[BEST] = tally
        if beats(self.shop, BEST):
            return False
        before = self.cost
        take()
        if abs(self.cost - before) > 1e-6:
            self._budget.found(self.cost, self.plan)
        return True

    def plan(self) -> Plan:
        return read_plan(self.model, self.shop)
