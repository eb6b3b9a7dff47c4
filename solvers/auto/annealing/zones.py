"""Threads share a large plan by time: each changes only its own zone, and the zones are joined after each round."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...engine.decoder import strain
from ...engine.repair import load_as_it_is
from ...engine.tables import CURRENT, NEVER, NONE, Shop, Table
from .chain import Chain


def moments(shop: Shop) -> Table:
    """Where in time each operation is; for one of a rejected order, where it could be."""
    ops = shop.ops[: len(shop.tasks)]
    return np.where(ops["machine"] == NONE, np.maximum(shop.orders["ready"][shop.tasks["order"]], 0), ops["start"])


def divide(chains: Sequence[Chain], rng: np.random.Generator) -> list[Chain]:
    """Gives the chains, which hold the same plan, a zone each; the walls stand elsewhere every time."""
    times = moments(chains[0].shop)
    by_time = np.argsort(times, kind="stable")
    cuts = (np.arange(1, len(chains)) + rng.uniform(-0.4, 0.4, len(chains) - 1)) * len(times) / len(chains)
    walls = [0, *sorted(set(times[by_time[cuts.astype(int)]].tolist()) - {0}), NEVER]
    busy = []
    for chain, zone in zip(chains, pairwise(walls), strict=False):
        first, last = np.searchsorted(times[by_time], zone)
        if first < last:
            chain.aim_at(by_time[first:last], zone)
            chain.walker.walk.cursor = rng.integers(last - first)
            busy.append(chain)
    return busy


def join(chains: Sequence[Chain]) -> Shop:
    """The plan with every zone's changes. If they clash at a wall, as by a deadline, only one zone's are kept."""
    first, *others = (chain.shop for chain in chains)
    if not others:
        return first
    ops = first.ops[: len(first.tasks)].view("u1").copy().view(first.ops.dtype)
    for chain in chains[1:]:
        ops[chain.walker.focus] = chain.shop.ops[chain.walker.focus]
    load_as_it_is(first, ops)
    return first if strain(first, CURRENT) <= max(strain(other, CURRENT) for other in others) else others[0]


def by_time(shop: Shop, ids: Table) -> Table:
    return ids[np.argsort(moments(shop)[ids], kind="stable")]
