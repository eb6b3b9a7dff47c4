"""A second way to repair a plan: set aside what cannot start on time, and leave the rest where it was.

On full machines, pushing work later delays all that follows, and the search never quite wins that back.
"""

import numpy as np

from ...engine.building import UNLIMITED, build, clear
from ...engine.decoder import settle, strain
from ...engine.edits import INSTANT, commit, put, undo
from ...engine.hints import in_turn
from ...engine.jit import kernel
from ...engine.modelling.model import Model
from ...engine.network import predecessors, ready_at
from ...engine.repair import TRIES
from ...engine.tables import CURRENT, MISSED_PIN, NONE, STAY, Shop, Table

# Orders set aside times operations in the plan. Putting more back would take too long, and cannot be interrupted.
MOST_WORK = 200_000


def matched_up(model: Model) -> Shop | None:
    """None if nothing is in the way, if too much is, or if the result would break a rule or miss a pin."""
    shop, choices = model.shop.copy(), model.hinted.copy()
    drop_delayed(shop, choices, np.argsort(choices["key"], kind="stable"))
    orders = shop.orders
    missing = in_turn(model, choices, np.lexsort((-orders["late_cost"], orders["deadline"])))
    if (choices["option"] == model.hinted["option"]).all() or len(missing) * len(choices) > MOST_WORK:
        return None
    build(shop, choices[np.argsort(choices["key"], kind="stable")], missing, TRIES)
    return shop if strain(shop, CURRENT) < MISSED_PIN else None


@kernel
def drop_delayed(shop: Shop, choices: Table, turn: Table) -> None:
    """Places the choices in turn. One that would start late loses its option, and so does the rest of its order."""
    shop.state.reach = UNLIMITED
    clear(shop)
    for i in turn:
        choice = choices[i]
        follows = True
        for row in predecessors(shop.tasks[i]):
            follows &= choices[shop.neighbours[row]].option != NONE
        if choice.option != NONE and follows and ready_at(shop, i) <= choice.floor:
            # Its start is its key, as for those already committed; a pin's key could make a cycle with theirs.
            put(
                shop,
                i,
                choice.option,
                choice.floor - INSTANT * (shop.options[choice.option].seconds == 0),
                choice.floor,
            )
            shop.ops[i].patience = choice.patience
            if settle(shop, STAY) and shop.ops[i].start <= choice.floor:
                commit(shop)
                continue
            undo(shop)
        choice.option = NONE
