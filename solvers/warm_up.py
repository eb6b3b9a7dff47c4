"""Compiles the kernels of `auto` into the cache by running them on a toy shop. `cache.prepare` starts it, in parts."""

import os
import sys
import threading

import numpy as np

from ..config.plant import Machine, Objective, Plant
from .auto.annealing.acceptance import Acceptance
from .auto.annealing.chain import Chain
from .auto.makespan.flow_shop import Greedy
from .auto.makespan.job_shop import Tabu
from .auto.makespan.structure import classic_in
from .auto.polish import polish
from .auto.recovery.match_up import matched_up
from .auto.recovery.rescue import Rescuer
from .budget import Budget
from .engine.building import CHOICE, build
from .engine.repair import repaired
from .problem import MachineState, Order, Problem, Task
from .settings import Settings


def compile_part(part: str) -> None:
    plant = Plant(timezone="UTC", machines={"m": Machine()}, objective=Objective(makespan=1))
    orders = tuple(Order(name, "f", (Task("s", {"m": 1}),), 0, 0) for name in "ab")
    model = repaired(Problem(plant, 10**9, orders, {"m": MachineState()}))
    shop = model.shop
    if part == "anneal":
        chain = Chain(shop, 1, 0, keeps_best=True)
        chain.aim_at(np.arange(2))
        chain.prepare(Acceptance(1.0))
        chain.work(1, 1)
        return
    build(shop.copy(), np.zeros(0, CHOICE), np.zeros(0, np.int64), 1)
    matched_up(model)
    polish(shop, Budget(Settings()))
    Rescuer(Chain(shop, 1, 0, keeps_best=False)).work(1, 1)
    Greedy(np.ones((1, 2), np.int64), np.zeros(2), np.zeros(1), None, 1).work(1, 1)
    if classic := classic_in(shop, calendars=False):
        tabu = Tabu(classic, 1, 1)
        tabu.begin(shop.ops["option"][:2], np.arange(2))
        tabu.work(1, 1)


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_end_with_parent, daemon=True).start()
    compile_part(sys.argv[1])
