"""Which costs are money. A default penalty, or one multiplied for a rush, only ranks plans."""

from collections.abc import Sequence

from ...config.plant import Objective, Plant
from ..state.model import OrderRecord

DEFAULT = Objective()


def priced(plant: Plant, orders: Sequence[OrderRecord]) -> list[str]:
    rates, terms = plant.objective, [order.terms for order in orders]
    is_calm = all(order.urgency == "normal" for order in orders)
    own_lateness = all(t.late_cost is not None or (t.revenue and t.due and t.deadline) for t in terms)
    own_quoting = all(t.quote_cost is not None for t in terms)
    given = {
        "energy": rates.energy == 1,
        "demand": rates.energy == 1,
        "lateness": is_calm and (own_lateness or rates.late_cost != DEFAULT.late_cost),
        "quoting": is_calm and (own_quoting or rates.quote_cost != DEFAULT.quote_cost),
        "changes": rates.move != DEFAULT.move and rates.reassign != DEFAULT.reassign,
    }
    free_by_default = ["earliness", "lost_revenue", "overtime", "makespan", "max_load"]
    return [kind for kind, is_given in given.items() if is_given] + free_by_default
