"""Which edits the annealer accepts: a temperature, and six terms that steer the walk but are no part of the cost."""

from typing import NamedTuple

from ...engine.jit import inner
from ...engine.rules import cost_of_delivery
from ...engine.tables import NONE, Record, Shop, Table, record


class Acceptance(NamedTuple):
    temperature: float
    # For each operation that waits of its own accord, in temperatures. Without it, heat fills the plan with waits.
    waiting_penalty: float = 1.0
    # Times the revenue accepted, up or down. Accepting or rejecting an order pays only once the rest has adapted.
    revenue_bias: float = 0.0
    # For each second that undecided orders run past their deadlines. At 0 that infeasibility is not allowed.
    overrun_penalty: float = 0.0
    # How much more an edit may cost, for what it takes off one order's lateness. Later moves can mend the others.
    relief_leniency: float = 0.0
    # For each second of work. Shorter changeovers pay only once they add up to room for a late order.
    work_penalty: float = 0.0
    # For each second that an operation starts from its home, where a good plan had it.
    drift_penalty: float = 0.0

    def at(self, heat: float) -> "Acceptance":
        """The terms fade with the heat, but for the penalty on infeasibility, which grows."""
        return self._replace(
            temperature=self.temperature * heat,
            revenue_bias=self.revenue_bias * heat,
            overrun_penalty=self.overrun_penalty / max(heat, 1e-9),
            work_penalty=self.work_penalty * heat,
            drift_penalty=self.drift_penalty * heat,
        )


ACCEPTANCE = record(floats=" ".join(Acceptance._fields))


@inner
def accepts(shop: Shop, terms: Record, homes: Table, rise: float, threshold: float) -> bool:
    """Whether an edit that raises the cost by `rise` is kept, where the temperature alone allows `threshold`."""
    waiting, revenue, relief = _side_effects(shop)
    threshold *= 1 + terms.relief_leniency * relief
    if terms.drift_penalty:
        threshold -= _cost_of_drift(shop, terms, homes)
    if terms.overrun_penalty:
        rise += added_overrun(shop) * terms.overrun_penalty
    return rise + waiting * (terms.temperature * terms.waiting_penalty) - revenue * terms.revenue_bias <= threshold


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
def _side_effects(shop: Shop) -> tuple[int, float, float]:
    """What the edit adds to the voluntary waits and to the revenue, and the most that it saves any one order."""
    waiting, revenue, relief, buffer = 0, 0.0, 0.0, shop.state.buffer
    for row in range(shop.state.touched):
        old = shop.journal[row]
        op = shop.ops[old.id]
        was_in, is_in = old.machine != NONE, op.machine != NONE
        if was_in and is_in:
            waiting += old.tight - op.tight
        if op.id < len(shop.tasks) and shop.tasks[op.id].last:
            order = shop.orders[shop.tasks[op.id].order]
            if was_in and is_in:
                relief = max(relief, cost_of_delivery(order, old.end, buffer) - cost_of_delivery(order, op.end, buffer))
            if order.rejectable:
                revenue += order.revenue * (is_in - was_in)
    return waiting, revenue, relief


@inner
def _cost_of_drift(shop: Shop, terms: Record, homes: Table) -> float:
    """The penalties on work and on drift, for what the edit adds to each."""
    work, distance = 0, 0
    for row in range(shop.state.touched):
        old = shop.journal[row]
        op = shop.ops[old.id]
        if op.id < len(shop.tasks) and old.machine != NONE and op.machine != NONE:
            work += op.work - old.work
            home = homes[op.id]
            distance += 0 if home == NONE else abs(op.start - home) - abs(old.start - home)
    return terms.work_penalty * work + terms.drift_penalty * distance
