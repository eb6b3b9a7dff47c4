"""Sees a classic makespan problem in a shop, also in mid-run: the past and the frozen become times when machines
and orders are free. What it leaves out, such as later downtime or lateness, counts again when a result is decoded."""

from dataclasses import dataclass

import numpy as np

from ...engine.clock import first_start
from ...engine.decoder import total
from ...engine.repair import choices_of
from ...engine.tables import CURRENT, NEVER, NONE, Shop, Table

MOST_UNITS = 1 << 30  # the flow shop counts in 32 bits


@dataclass(frozen=True)
class Classic:
    """The open operations, by job, in whole `unit`s of time. `exact`: the makespan is all that can cost anything."""

    shop: Shop
    ids: Table
    first: Table
    releases: Table
    free: Table
    unit: int
    exact: bool

    def choices(self, options: Table, keys: Table) -> Table:
        """The engine's choices for a result: the open operations after the fixed ones, as early as they can be."""
        ops = self.shop.ops[: len(self.shop.tasks)]
        choices = choices_of(ops)
        choices["floor"] = ops["start"]
        choices["option"][self.ids], choices["floor"][self.ids] = options, 0
        choices["key"][self.ids] = (
            max(0, np.delete(ops["key"], self.ids).max(initial=0), self.shop.state.first_free_key) + 1 + keys
        )
        return choices


def fixed_tasks(shop: Shop) -> Table:
    """Frozen, pinned and ranked tasks, with all that is ahead of them. If their order is rejected, it stays so."""
    tasks, ops = shop.tasks, shop.ops[: len(shop.tasks)]
    placed = ops["machine"] != NONE
    bound = tasks["frozen"] | (tasks["pin"] != -NEVER) | shop.orders["ranked"][tasks["order"]]
    ahead = ops["key"] <= ops["key"][bound & placed].max(initial=-NEVER)
    return np.where(placed, ahead, np.isin(tasks["order"], tasks["order"][bound]))


def classic_in(shop: Shop, calendars: bool) -> Classic | None:
    """None unless the makespan is most of the cost, and nothing but downtime is in the way of plain times."""
    tasks, state, ops = shop.tasks, shop.state, shop.ops[: len(shop.tasks)]
    special = (
        shop.changeovers.any()
        or tasks["reheat"].any()
        or shop.machines["unlimited"][shop.options["machine"][: -len(shop.machines)]].any()
    )
    if (
        calendars
        or state.coupled
        or special
        or not state.makespan
        or 2 * state.makespan * shop.tallies[CURRENT].last_end < total(shop, CURRENT)
    ):
        return None
    placed = ops["machine"] != NONE
    fixed = placed & fixed_tasks(shop)
    ids = np.flatnonzero(placed & ~fixed)
    if len(ids) < 2:
        return None
    first = tasks["first"][ids] | fixed[ids - 1]
    ready = np.where(tasks["first"][ids], shop.orders["ready"][tasks["order"][ids]], ops["end"][ids - 1])
    releases = np.where(first, np.maximum(ready, 0), 0)
    free = shop.ops["end"][len(tasks) :].copy()
    np.maximum.at(free, ops["machine"][fixed], ops["end"][fixed])
    heads = shop.options[-len(free) :]
    free = np.array([first_start(shop, head, moment, 1) for head, moment in zip(heads, free, strict=True)])
    unit = int(np.gcd.reduce(np.concatenate([shop.options["seconds"], releases, free])))
    if (shop.options["seconds"].sum() + free.max() + releases.max()) // unit > MOST_UNITS:
        return None
    open_for_good = all(
        first_start(shop, whole, moment, state.horizon - moment) == moment
        for whole, moment in zip(_unpaused(heads), free, strict=True)
    )
    return Classic(
        shop.copy(),
        ids,
        first,
        releases // unit,
        free // unit,
        unit,
        open_for_good and _only_makespan(shop) and not fixed[~shop.orders["ranked"][tasks["order"]]].any(),
    )


def _unpaused(options: Table) -> Table:
    options = options.copy()
    options["pauses"] = False
    return options


def _only_makespan(shop: Shop) -> bool:
    state, orders = shop.state, shop.orders
    dated = orders["early_cost"].any() or orders["late_cost"].any() or (orders["deadline"] != NEVER).any()
    changes = (state.move or state.reassign) and (shop.tasks["settled_start"] != -NEVER).any()
    return not (state.priced or state.max_load or dated or changes or orders["rejectable"].any())
