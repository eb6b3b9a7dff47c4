"""Sees a grid of machines and time slots in a shop, with a cost for each sort of job in each place."""

from typing import NamedTuple

import numpy as np

from ...engine.decoder import strain
from ...engine.repair import choices_of
from ...engine.rules import cost_of_delivery
from ...engine.tables import CURRENT, NEVER, NONE, Shop, Table
from ...timeline import HOUR
from ..recovery.rescue import any_late

MOST_SORTS, MOST_SLOTS, MOST_PLACES = 40, 2000, 4_000_000
JOBS_PER_SORT = 3  # with fewer, the counts seldom come right all at once
TERMS = ["ready", "promise_from", "promise_until", "promised", "deadline", "late_cost", "early_cost", "quote_cost"]


class Slots(NamedTuple):
    """`sorts` has each task's sort, and `options` its option on each machine. A slot lasts `unit` seconds."""

    shop: Shop
    sorts: Table
    options: Table
    lengths: Table  # by machine and sort
    costs: Table  # by machine, slot and sort
    unit: int

    def choices(self, cells: Table) -> Table:
        """The engine's choices for cells that hold every job."""
        places = np.flatnonzero(cells >= 0)
        machines, slots = np.divmod(places[np.argsort(cells[places], kind="stable")], self.costs.shape[1])
        ids, choices = np.argsort(self.sorts, kind="stable"), choices_of(self.shop.ops[: len(self.sorts)])
        choices["option"][ids] = self.options[ids, machines]
        choices["key"][ids] = choices["floor"][ids] = slots * self.unit
        return choices


def slots_in(shop: Shop) -> Slots | None:
    """None unless each job's cost depends on its own place alone, and jobs are alike, on time and fit a coarse grid."""
    tasks, options = shop.tasks, shop.options[: -len(shop.machines)]
    if not _are_independent(shop) or any_late(shop) or strain(shop, CURRENT):
        return None
    orders, free = shop.orders[tasks["order"]], shop.ops["end"][len(tasks) :]
    by_machine = np.full((len(tasks), len(free)), NONE)
    owners = np.repeat(np.arange(len(tasks)), tasks["end_option"] - tasks["first_option"])
    by_machine[owners, options["machine"]] = np.arange(len(options))
    traits = [np.where(by_machine == NONE, NONE, options[name][by_machine]) for name in ("seconds", "kw", "lane")]
    _, firsts, sorts = np.unique(
        np.column_stack([*traits, *(orders[name] for name in TERMS)]), axis=0, return_index=True, return_inverse=True
    )
    until = min(orders["deadline"].max(), shop.state.horizon)
    unit = int(np.gcd.reduce([*options["seconds"], *shop.prices["start"][shop.prices["start"] < until]]))
    slots = min(until // unit, MOST_SLOTS, MOST_PLACES // (len(firsts) * len(free)))
    if len(firsts) > min(MOST_SORTS, len(tasks) / JOBS_PER_SORT) or slots * unit < shop.ops["end"].max():
        return None
    costs = np.stack([_costs(shop, orders[i], by_machine[i], np.arange(slots + 1) * unit) for i in firsts], axis=2)
    lengths = np.maximum(1, traits[0][firsts].T // unit)
    return Slots(shop, sorts.ravel(), by_machine, np.ascontiguousarray(lengths), costs, unit)


def _are_independent(shop: Shop) -> bool:
    tasks, machines, state = shop.tasks, shop.machines, shop.state
    changes = (state.move or state.reassign) and (tasks["settled_start"] != -NEVER).any()
    return bool(state.priced and len(shop.prices) > 1 and (tasks["first"] & tasks["last"]).all()) and not any((
        state.coupled, state.same_order, state.makespan, state.max_load, changes,
        shop.changeovers.any(), shop.orders["rejectable"].any(),
        *(machines[name].any() for name in ("unlimited", "idle_kw", "startup_kwh")),
        tasks["frozen"].any(), (tasks["pin"] != -NEVER).any(), (tasks["cools_after"] != NEVER).any(),
    ))  # fmt: skip


def _costs(shop: Shop, order: Table, options: Table, edges: Table) -> Table:
    """By machine and first slot. A job is only ever put where it need not pause, and is not late."""
    periods = shop.prices[np.searchsorted(shop.prices["end"], edges, side="right")]
    paid = periods["paid"] + periods["price"] * (edges - periods["start"]) / HOUR
    delivery = np.array([cost_of_delivery(order, end, shop.state.buffer) for end in edges.tolist()], float)
    due = min(order["promised"], order["promise_until"]) if order["late_cost"] else NEVER
    delivery[edges > min(due, order["deadline"])] = np.inf
    costs = np.full((len(options), len(edges) - 1), np.inf)
    for machine in np.flatnonzero(options != NONE):
        option, free = shop.options[options[machine]], shop.ops[len(shop.tasks) + machine].end
        length = option.seconds // edges[1]
        starts = edges[:-length]
        fits = (starts >= max(order["ready"], free)) & _is_open(shop, option, starts)
        cost = option.kw * (paid[length:] - paid[:-length]) + delivery[length:]
        costs[machine, : len(starts)] = np.where(fits, cost, np.inf)
    return costs


def _is_open(shop: Shop, option: Table, starts: Table) -> Table:
    if option.lane == NONE:
        return True
    windows = shop.windows[shop.buckets[option.lane] :]
    windows = windows[: np.argmax(windows["end"] == NEVER) + 1]
    found = windows[np.searchsorted(windows["end"], starts, side="right")]
    return (found["start"] <= starts) & (starts + option.seconds <= found["end"])
