"""Which edits the annealer accepts: a temperature, and a term that steers the walk but is no part of the cost."""

from typing import NamedTuple

from ...engine.jit import inner
from ...engine.tables import NONE, Record, Shop, record


class Acceptance(NamedTuple):
    temperature: float
    # Times the revenue accepted. Rejecting an order pays only once the rest has adapted.
    reluctance: float = 0.0

    def at(self, heat: float) -> "Acceptance":
        return Acceptance(self.temperature * heat, self.reluctance * heat)


ACCEPTANCE = record(floats=" ".join(Acceptance._fields))


@inner
def accepts(shop: Shop, terms: Record, rise: float, threshold: float) -> bool:
    """Whether an edit that raises the cost by `rise` is kept, where the temperature alone allows `threshold`."""
    return rise + (terms.reluctance * _added_revenue(shop) if terms.reluctance else 0.0) <= threshold


@inner
def _added_revenue(shop: Shop) -> float:
    revenue = 0.0
    for row in range(shop.state.touched):
        old = shop.journal[row]
        if old.id < len(shop.tasks) and shop.tasks[old.id].last:
            order = shop.orders[shop.tasks[old.id].order]
            if order.rejectable:
                revenue += order.revenue * ((shop.ops[old.id].machine != NONE) - (old.machine != NONE))
    return revenue
