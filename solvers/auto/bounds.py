"""A cost that no plan can beat. A search that reaches it is done."""

from collections import defaultdict

import numpy as np

from ..engine.modelling.model import Model
from ..engine.tables import NEVER, NONE, Shop, Table
from ..timeline import HOUR, TOLERANCE


def lower_bound(model: Model) -> float | None:
    """Each order alone, on its best machines at the lowest price, plus the least makespan and load. None if unknown."""
    shop, state = model.shop, model.shop.state
    tasks, options, orders = shop.tasks, shop.options[: -len(shop.machines)], shop.orders
    # From the tariff and not from the table of prices, which ends at the horizon.
    tariff = model.problem.plant.tariff
    lowest = min([tariff.price, *(band.price for band in tariff.bands), *(row[2] for row in model.problem.prices)])
    lowest += sum(min(0, fee.price) for fee in tariff.fees)
    if lowest < 0 or _may_get_faster(shop):
        return None
    orders = orders[orders["first"] <= orders["last"]]
    seconds = np.minimum.reduceat(options["seconds"], tasks["first_option"])
    busy = options["seconds"] * _share_of_machine(shop)
    kwh = np.minimum.reduceat(busy * options["kw"], tasks["first_option"]) / HOUR
    ends = (_heads(model, seconds) + seconds)[orders["last"]]
    energy = np.add.reduceat(kwh, orders["first"]) * lowest * model.problem.plant.objective.energy
    alone = _least_delivery_cost(orders, ends) + energy
    bound = model.fixed_cost + np.where(orders["rejectable"], np.minimum(alone, orders["revenue"]), alone).sum()
    certain = ~shop.orders["rejectable"][tasks["order"]]
    work = certain * np.minimum.reduceat(busy, tasks["first_option"]).astype(np.int64)
    if state.makespan:
        bound += state.makespan * _least_makespan(model, certain * seconds, work)
    if state.max_load:
        bound += state.max_load * _least_load(shop, work)
    return float(bound)


def _may_get_faster(shop: Shop) -> bool:
    speeds = shop.speeds["speed"]
    return bool(
        (np.maximum.reduceat(speeds, shop.machines["first_speed"]) > speeds[shop.machines["first_speed"]]).any()
    )


def _share_of_machine(shop: Shop) -> Table:
    """For each option. It is less than all only in an oven."""
    options = shop.options[: -len(shop.machines)]
    volumes = np.repeat(shop.terms["volume"], shop.tasks["end_option"] - shop.tasks["first_option"])
    capacities = shop.machines["capacity"][options["machine"]]
    return np.where(capacities > 0, np.minimum(1, volumes / (capacities + TOLERANCE)), 1)


def _heads(model: Model, seconds: Table) -> Table:
    """The earliest start of each task. One with a transfer lot might overlap all of the step before."""
    heads, times = np.maximum(model.shop.tasks["ready"], 0).tolist(), seconds.tolist()
    waits, lots = model.shop.terms["wait"].tolist(), model.shop.terms["lot"].tolist()
    for earlier, later in model.network.arcs.T.tolist():
        heads[later] = max(heads[later], heads[earlier] + (0 if lots[later] else times[earlier]) + waits[later])
    return np.array(heads)


def _tails(model: Model, seconds: Table) -> Table:
    """The least time from the end of each task to that of the plan. A task of no time may be rejected."""
    tails, times = [0] * len(seconds), seconds.tolist()
    waits, lots = model.shop.terms["wait"].tolist(), model.shop.terms["lot"].tolist()
    for earlier, later in model.network.arcs.T[::-1].tolist():
        lead = waits[later] + times[later] if times[later] and not lots[later] else 0
        tails[earlier] = max(tails[earlier], tails[later] + lead)
    return np.array(tails)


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


def _least_makespan(model: Model, seconds: Table, work: Table) -> int:
    """The longest route; the work of a group of machines, with the shortest run-ups and run-outs; or that of a crew."""
    shop = model.shop
    free = shop.ops["end"][len(shop.tasks) :]
    heads, tails = _heads(model, seconds), _tails(model, seconds)
    bound = max((heads + seconds + tails)[seconds > 0].max(initial=0), _least_time_of_crews(shop, seconds > 0))
    for able, members in _groups(shop, work).items():
        ups = np.maximum(np.sort(heads[members])[: len(able)], np.sort(free[list(able)])[: len(members)])
        outs = np.sort(tails[members])[: len(able)]
        used = np.arange(1, len(ups) + 1)  # not every machine of the group need be used
        bound = max(bound, (-(-(np.cumsum(ups + outs) + work[members].sum()) // used)).min())
    return int(max(shop.state.past_end, -(-bound // _unit(shop)) * _unit(shop)))


def _least_time_of_crews(shop: Shop, certain: Table) -> int:
    """If each crew were always as many as it ever is, and all of it always at work."""
    paces, needs, options = shop.paces, shop.needs, shop.options
    owners = np.repeat(np.arange(len(paces)), paces["end_need"] - paces["first_need"])
    speeds = shop.speeds["speed"][shop.machines["first_speed"]][options["machine"]]
    setups = np.minimum(options["seconds"], np.ceil(paces["setup"] / speeds - 1e-6)) * paces["has_setup_needs"]
    used = needs["setup"] * setups[owners] + needs["run"] * (options["seconds"] - setups)[owners]
    used *= shop.machines["capacity"][options["machine"][owners]] == 0
    least = 0
    for r, supply in enumerate(np.split(shop.supplies, np.flatnonzero(shop.supplies["end"] == NEVER) + 1)[:-1]):
        by_option = np.bincount(owners, used * (needs["resource"] == r), len(options))[: -len(shop.machines)]
        needed = np.minimum.reduceat(by_option, shop.tasks["first_option"]) @ certain
        least = max(least, int(needed / max(supply["count"][:-1].max(), TOLERANCE)))
    return least if len(shop.speeds) == len(shop.machines) else 0


def _unit(shop: Shop) -> int:
    """Where all times are multiples of one unit, so is the best makespan."""
    tasks, terms, supplies = shop.tasks, shop.terms, shop.supplies["end"]
    bound_in_time = (shop.options["lane"] != NONE).any() or (tasks["pin"] != -NEVER).any() or tasks["frozen"].any()
    uneven = shop.site.limited or terms["lot"].any() or len(shop.speeds) > len(shop.machines) or len(shop.holds)
    if bound_in_time or uneven or (tasks["cools_after"] != NEVER).any() or (terms["max_wait"] != NEVER).any():
        return 1
    speeds = shop.speeds["speed"][shop.options["machine"]]
    setups = np.ceil(shop.paces["setup"] / speeds - 1e-6).astype(np.int64)
    times = shop.options["seconds"], setups, shop.changeovers, terms["wait"], supplies[supplies < shop.state.horizon]
    starts = np.maximum(tasks["ready"], 0), shop.ops["end"][len(tasks) :]
    return max(1, int(np.gcd.reduce(np.concatenate([*times, *starts]))))


def _least_load(shop: Shop, seconds: Table) -> float:
    return max((seconds[members].sum() / len(able) for able, members in _groups(shop, seconds).items()), default=0)
