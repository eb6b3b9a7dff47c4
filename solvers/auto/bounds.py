"""A cost that no plan can beat. A search that reaches it is done."""

from collections import defaultdict

import numpy as np

from ..engine.modelling.model import Model
from ..engine.tables import NEVER, Shop, Table
from ..timeline import HOUR


def lower_bound(model: Model) -> float | None:
    """Each order alone, on its best machines at the lowest price, plus the least makespan and load. None if unknown."""
    shop, state = model.shop, model.shop.state
    tasks, options, orders = shop.tasks, shop.options[: -len(shop.machines)], shop.orders
    plant = model.problem.plant
    # From the tariff and not from the table of prices, which ends at the horizon.
    lowest = min(
        [plant.tariff.price, *(band.price for band in plant.tariff.bands), *(row[2] for row in model.problem.prices)]
    )
    if lowest < 0 or state.coupled:
        return None
    orders = orders[orders["first"] <= orders["last"]]
    seconds = np.minimum.reduceat(options["seconds"], tasks["first_option"])
    kwh = np.minimum.reduceat(options["seconds"] * options["kw"], tasks["first_option"]) / HOUR
    ends = np.maximum(orders["ready"], 0) + np.add.reduceat(seconds, orders["first"])
    alone = _least_delivery_cost(orders, ends) + np.add.reduceat(kwh, orders["first"]) * lowest * plant.objective.energy
    bound = model.fixed_cost + np.where(orders["rejectable"], np.minimum(alone, orders["revenue"]), alone).sum()
    certain = np.where(shop.orders["rejectable"][tasks["order"]], 0, seconds)
    if state.makespan:
        bound += state.makespan * _least_makespan(shop, certain)
    if state.max_load:
        bound += state.max_load * _least_load(shop, certain)
    return float(bound)


def _least_delivery_cost(orders: Table, ends: Table) -> Table:
    binding = orders["promised"] != NEVER
    first = np.where(binding, orders["promised"], orders["promise_from"])
    last = np.where(binding, orders["promised"], np.maximum(orders["promise_until"], first))
    inside = np.minimum(orders["late_cost"], orders["quote_cost"]) * (np.clip(ends, first, last) - first)
    quoted = orders["quote_cost"] * np.maximum(0, first - orders["promise_from"])
    return quoted + inside + orders["late_cost"] * np.maximum(0, ends - last)


def _groups(shop: Shop, seconds: Table) -> dict[frozenset[int], list[int]]:
    """Tasks by the limited machines among which they must be shared."""
    machines, unlimited = shop.options["machine"].tolist(), set(np.flatnonzero(shop.machines["unlimited"]).tolist())
    groups = defaultdict(list)
    for i in np.flatnonzero(seconds).tolist():
        able = frozenset(machines[shop.tasks["first_option"][i] : shop.tasks["end_option"][i]])
        if not able & unlimited:
            groups[able].append(i)
    everything = {frozenset().union(*groups): [i for members in groups.values() for i in members]} if groups else {}
    return groups | everything


def _least_makespan(shop: Shop, seconds: Table) -> int:
    """The longest route, or the work of a group of machines with the shortest run-ups and run-outs."""
    tasks, orders, free = shop.tasks, shop.orders[shop.tasks["order"]], shop.ops["end"][len(shop.tasks) :]
    done = np.cumsum(seconds)
    heads = np.maximum(orders["ready"], 0) + done - seconds - (done - seconds)[orders["first"]]
    tails = done[orders["last"]] - done
    bound = (heads + seconds + tails)[seconds > 0].max(initial=0)
    for able, members in _groups(shop, seconds).items():
        ups = np.maximum(np.sort(heads[members])[: len(able)], np.sort(free[list(able)])[: len(members)])
        outs = np.sort(tails[members])[: len(able)]
        used = np.arange(1, len(ups) + 1)  # not every machine of the group need be used
        bound = max(bound, (-(-(np.cumsum(ups + outs) + seconds[members].sum()) // used)).min())
    # Where all times are multiples of one unit, so is the best makespan.
    plain = (shop.options["lane"] < 0).all() and (tasks["pin"] == -NEVER).all() and not tasks["frozen"].any()
    times = (shop.options["seconds"], shop.changeovers, tasks["reheat"], np.maximum(orders["ready"], 0), free)
    unit = np.gcd.reduce(np.concatenate(times)) if plain and (tasks["cools_after"] == NEVER).all() else 1
    return int(max(shop.state.past_end, -(-bound // unit) * unit))


def _least_load(shop: Shop, seconds: Table) -> float:
    return max((seconds[members].sum() / len(able) for able, members in _groups(shop, seconds).items()), default=0)
