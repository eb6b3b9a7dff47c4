"""The best plan found so far."""

from ..budget import Budget
from ..plan import Plan
from .decoder import beats, strain, total
from .modelling.model import Model
from .readout import read_plan
from .tables import BEST, CURRENT, SAVED, Record, Shop, Table


def adopt(shop: Shop, ops: Table, tally: Record) -> None:
    """Makes a saved plan the shop's own."""
    shop.ops.view("u1")[:] = ops.view("u1")  # numpy copies records field by field, ten times slower
    shop.tallies[CURRENT] = shop.tallies[SAVED] = tally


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
        """Keeps this plan unless the incumbent is better."""
        self.shop.tallies[BEST] = tally
        if beats(self.shop, BEST):
            return False
        before = self.cost
        adopt(self.shop, ops, tally)
        if abs(self.cost - before) > 1e-6:
            self._budget.found(self.cost, self.plan)
        return True

    def plan(self) -> Plan:
        return read_plan(self.model, self.shop)
