"""Which edits the annealer accepts: a temperature, and three terms that steer the walk but are no part of the cost."""

from typing import NamedTuple

from ...engine.jit import inner
from ...engine.rules import cost_of_delivery
from ...engine.tables import NONE, Record, Shop, record


class Acceptance(NamedTuple):
    temperature: float
    # Times the revenue accepted. Rejecting an order pays only once the rest has adapted.
    reluctance: float = 0.0
    # For each second that undecided orders run past their deadlines. At 0 that infeasibility is not allowed.
    overrun_penalty: float = 0.0
    # How much more an edit may cost, for what it takes off one order's lateness. Later moves can mend the others.
    relief_leniency: float = 0.0

    def at(self, heat: float) -> "Acceptance":
        """The terms fade with the heat, but for the penalty on infeasibility, which grows."""
        return self._replace(
            temperature=self.temperature * heat,
            reluctance=self.reluctance * heat,
            overrun_penalty=self.overrun_penalty / max(heat, 1e-9),
        )


ACCEPTANCE = record(floats=" ".join(Acceptance._fields))


@inner
def accepts(shop: Shop, terms: Record, rise: float, threshold: float) -> bool:
    """Whether an edit that raises the cost by `rise` is kept, where the temperature alone allows `threshold`."""
    revenue, relief = _side_effects(shop)
    threshold *= 1 + terms.relief_leniency * relief
    if terms.overrun_penalty:
        rise += added_overrun(shop) * terms.overrun_penalty
    return rise + revenue * terms.reluctance <= threshold


@inner
def added_overrun(shop: Shop) -> int:
    """What the edit adds to the seconds that undecided orders run past their deadlines."""
    overrun = 0
    for row in range(shop.state.touched):
        old = shop.journal[row]
        if old.id < len(shop.tasks) and shop.tasks[old.id].last:
            op, order = shop.ops[old.id], shop.orders[shop.tasks[old.id].order]
            if order.rejectable:
                overrun += (op.machine != NONE) * max(0, op.end - order.deadline)
                overrun -= (old.machine != NONE) * max(0, old.end - order.deadline)
    return overrun


@inner
def _side_effects(shop: Shop) -> tuple[float, float]:
    """What the edit adds to the revenue, and the most that it saves any one order."""
    revenue, relief, buffer = 0.0, 0.0, shop.state.buffer
    for row in range(shop.state.touched):
        old = shop.journal[row]
        op = shop.ops[old.id]
        if op.id < len(shop.tasks) and shop.tasks[op.id].last:
            was_in, is_in = old.machine != NONE, op.machine != NONE
            order = shop.orders[shop.tasks[op.id].order]
            if was_in and is_in:
                relief = max(relief, cost_of_delivery(order, old.end, buffer) - cost_of_delivery(order, op.end, buffer))
            if order.rejectable:
                revenue += order.revenue * (is_in - was_in)
    return revenue, relief
