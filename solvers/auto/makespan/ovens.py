"""Anneals the loads of ovens that have only single steps to do, for the least time in all. Each step keeps its oven."""

import math
from collections.abc import Iterator

import numpy as np

from ...engine.bundle import Bundle
from ...engine.coupling.levels import TOLERANCE
from ...engine.jit import inline, inner, kernel
from ...engine.randomness import below, chance, seed_for, uniform
from ...engine.tables import NEVER, NONE, Record, Table, record, table
from ..annealing.temperature import Cycle
from ..threads import Threads
from .structure import Classic

HEAT = 0.02  # times the mean time of a step
# A well filled load counts as this much shorter. Without that, most moves leave the total time as it is.
FILLING_REWARD = 0.3
CYCLES = 4

# Steps that may share a load are of one `group`. Their `volume` is in ovens. They are sorted by group, then time.
ITEM = record(ints="time group load next best_load", floats="volume")
LOAD = record(ints="first time", floats="volume score")
PACKING = record(ints="time best_time random", floats="temperature")


class Batches(Bundle):
    items: Table
    loads: Table  # as many as items
    packing: Record


@kernel
def pack(batches: Batches, moves: int) -> None:
    """Moves a step to the load of one that takes about as long, or to an empty one; up to two others move back."""
    items, packing = batches.items, batches.packing
    for _ in range(moves):
        i = below(packing, len(items))
        distance = int(len(items) ** uniform(packing))
        j = min(len(items) - 1, max(0, i + distance if chance(packing, 0.5) else i - distance))
        source, target = items[i].load, j if batches.loads[j].first == NONE and chance(packing, 0.05) else items[j].load
        if source == target or items[i].group != items[j].group:
            continue
        back = j if items[j].load == target and chance(packing, 0.7) else NONE
        also = items[j].next if back != NONE and chance(packing, 0.3) else NONE
        net = items[i].volume - _volume(batches, back) - _volume(batches, also)
        if max(batches.loads[target].volume + net, batches.loads[source].volume - net) <= 1:
            _try(batches, i, back, also, source, target)


@inline
def _volume(batches: Batches, i: int) -> float:
    return 0.0 if i == NONE else batches.items[i].volume


@inner
def _try(batches: Batches, i: int, back: int, also: int, source: int, target: int) -> None:
    packing, before = batches.packing, batches.loads[source].score + batches.loads[target].score
    _exchange(batches, i, back, also, source, target)
    if batches.loads[source].score + batches.loads[target].score > before - packing.temperature * math.log(
        uniform(packing)
    ):
        _exchange(batches, i, back, also, target, source)
    elif packing.time < packing.best_time:
        packing.best_time = packing.time
        for k in range(len(batches.items)):
            batches.items[k].best_load = batches.items[k].load


@inner
def _exchange(batches: Batches, i: int, back: int, also: int, source: int, target: int) -> None:
    _move(batches, i, source, target)
    _move(batches, back, target, source)
    _move(batches, also, target, source)
    weigh(batches, source)
    weigh(batches, target)


@inner
def _move(batches: Batches, i: int, source: int, target: int) -> None:
    if i == NONE:
        return
    items, ahead = batches.items, batches.loads[source].first
    if ahead == i:
        batches.loads[source].first = items[i].next
    else:
        while items[ahead].next != i:
            ahead = items[ahead].next
        items[ahead].next = items[i].next
    items[i].next, items[i].load, batches.loads[target].first = batches.loads[target].first, target, i


@inner
def weigh(batches: Batches, number: int) -> None:
    load, time, volume, area = batches.loads[number], 0, 0.0, 0.0
    i = load.first
    while i != NONE:
        item = batches.items[i]
        time, volume, area, i = max(time, item.time), volume + item.volume, area + item.time * item.volume, item.next
    batches.packing.time += time - load.time
    load.time, load.volume, load.score = time, volume, time - FILLING_REWARD * area * area / max(1, time)


class Packer:
    """Starts from longest first, each into the fullest load that has room."""

    def __init__(self, classic: Classic, random: int) -> None:
        shop, ops = classic.shop, classic.shop.ops[classic.ids]
        times, capacities = shop.options["seconds"][ops["option"]], shop.machines["capacity"][ops["machine"]]
        groups = ops["machine"] * len(shop.paces) + shop.paces["kind"][ops["option"]]
        self.places = np.lexsort((-times, groups))
        volumes = np.minimum(1, shop.terms["volume"][classic.ids] / (capacities + TOLERANCE / 2))
        items = table(ITEM, len(ops), time=times[self.places], group=groups[self.places], volume=volumes[self.places])
        self.batches = Batches(
            items=items, loads=table(LOAD, len(ops), first=NONE), packing=table(PACKING, 1, random=random)[0]
        )
        loads = self.batches.loads
        for i, item in enumerate(items):
            fits = (loads["first"] != NONE) & (items["group"] == item.group) & (loads["volume"] + item.volume <= 1)
            item.load = item.best_load = np.where(fits, loads["volume"], -1).argmax() if fits.any() else i
            item.next, loads[item.load].first = loads[item.load].first, i
            weigh(self.batches, item.load)
        self.batches.packing.best_time = self.batches.packing.time

    def work(self, moves: int, effort: int) -> int:
        pack(self.batches, tries := min(moves, 2 * effort))
        return tries


def search_ovens(classic: Classic, threads: Threads, share: float) -> Iterator[Table | None]:
    """After each round, the engine's choices for a shorter plan, if one was found."""
    budget, ops = threads.budget, classic.shop.ops[classic.ids]
    packers = [Packer(classic, seed_for(budget.settings.seed, k)) for k in range(threads.size)]
    shortest, hot, length = NEVER, HEAT * packers[0].batches.items["time"].mean(), share / CYCLES
    while not budget.over(share):
        for packer in packers:
            packer.batches.packing.temperature = hot * Cycle(0, length).heat(budget.spent % length)
        threads.round(packers, 0.02, length / 50)
        leader = min(packers, key=lambda packer: packer.batches.packing.best_time)
        if leader.batches.packing.best_time < shortest:
            shortest, loads = leader.batches.packing.best_time, np.zeros(len(ops), np.int64)
            loads[leader.places] = leader.batches.items["best_load"]
            yield classic.choices(ops["option"], _turns(loads, classic.releases))
        else:
            yield None


def _turns(loads: Table, releases: Table) -> Table:
    """For each step, the turn of its load: as they become ready."""
    ready = np.zeros(len(loads), np.int64)
    np.maximum.at(ready, loads, releases)
    return np.argsort(np.argsort(ready, kind="stable"))[loads]
