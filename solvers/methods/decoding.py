"""The one kernel through which every method has its candidates timed and priced."""

from ..engine.building import UNLIMITED
from ..engine.decoder import settle, strain, total
from ..engine.edits import book, commit, lift, put
from ..engine.jit import kernel
from ..engine.tables import CURRENT, KEEP, NONE, Shop, Table


@kernel
def redecode(shop: Shop, choices: Table) -> tuple[int, float]:
    """The strain and cost of a choice for each task. Only what differs from the last call is placed again."""
    for i in range(len(choices)):
        choice, op, task = choices[i], shop.ops[i], shop.tasks[i]
        if choice.option == NONE:
            if op.machine != NONE:
                lift(shop, i)
                book(shop, op, 0, 0, shop.orders[task.order].revenue if task.last else 0.0, 0)
        elif (
            op.machine == NONE
            or op.key != choice.key
            or op.option != choice.option
            or op.floor != choice.floor
            or op.patience != choice.patience
        ):
            put(shop, i, choice.option, choice.key, choice.floor)
            op.patience = choice.patience
    settle(shop, KEEP, rejections=UNLIMITED)
    commit(shop)
    for i in range(len(choices)):
        shop.ops[i].key = choices[i].key  # `commit` has turned them into starts
    return strain(shop, CURRENT), total(shop, CURRENT)
