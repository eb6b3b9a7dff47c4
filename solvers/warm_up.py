"""Compiles the kernels of `auto` into the cache for the types of a toy shop. `cache.prepare` starts it, in parts."""

import gc
import os
import sys

import numpy as np

from ..config.plant import Machine, Objective, Plant
from .auto.annealing.chain import Chain
from .auto.annealing.walk import anneal
from .auto.makespan.flow_shop import Greedy
from .auto.makespan.job_shop import Tabu
from .auto.makespan.ovens import Packer
from .auto.makespan.project import Breeder
from .auto.makespan.structure import Classic
from .auto.makespan.sweeps import Sweeper
from .auto.overbooked import Sorter, sort
from .auto.polish import shift_each
from .auto.recovery.match_up import drop_delayed
from .auto.recovery.rescue import force_ahead
from .auto.slots.search import Filler
from .auto.slots.structure import Slots
from .engine.building import build
from .engine.jit import TRACED_ROUTINES, precompile, precompile_routines
from .engine.repair import repaired
from .lifeline import end_with_parent
from .problem import MachineState, Order, Problem, Task


def compile_part(part: str) -> None:
    gc.disable()  # the compiler makes millions of objects, and looking through them takes a quarter of its time
    plant = Plant(timezone="UTC", machines={"m": Machine()}, objective=Objective(makespan=1))
    orders = tuple(Order(name, "f", (Task("s", {"m": 1}),), 0, 0) for name in "ab")
    model = repaired(Problem(plant, 10**9, orders, {"m": MachineState()}))
    shop, ids = model.shop, np.arange(2)
    classic = Classic(shop, ids, first=ids >= 0, releases=0 * ids, free=0 * ids[:1], unit=1, exact=True)
    match part:
        case "decoder":
            precompile_routines(shop, lambda routine: routine not in TRACED_ROUTINES)
            precompile(build, shop, model.hinted, ids, 1)
            precompile(drop_delayed, shop, model.hinted, ids)
        case "coupling":
            precompile_routines(shop, TRACED_ROUTINES.__contains__)
        case "annealing":
            precompile(anneal, shop, Chain(shop, seed=1, stream=0, keeps_best=True).walker, 1, 1)
            precompile(shift_each, shop, ids, ids > 0, 1)
            precompile(force_ahead, shop, ids, 1, 1)
        case "flow shop":
            Greedy(np.ones((1, 2), np.int64), np.zeros(2), np.zeros(1), None, 1).work(1, 1)
            Sweeper(np.ones((1, 2), np.int64), np.zeros(1), 1, 1).work(1, 1)
        case "job shop" | "project":
            tabu = Tabu(classic, 1, 1)
            tabu.begin(shop.ops["option"][:2], ids)
            tabu.work(1, 1)
            if part == "project":
                Breeder(classic, 1).work(1, 1)
        case "ovens":
            Packer(classic, 1).work(1, 1)
        case "line":
            precompile(sort, shop, Sorter(shop, 1).sequence, 1, 1)
        case "slots":
            Filler(Slots(shop, ids[:1], ids, np.ones((1, 1), np.int64), np.ones((1, 1, 1)), 1), 1).work(1, 1)


if __name__ == "__main__":
    end_with_parent()
    compile_part(sys.argv[1])
    os._exit(0)  # all is on disk, and tidying up after the compiler takes half a second
