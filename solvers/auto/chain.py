"""One thread's annealing: its plan, the moves that suit the shop, and how often each is tried."""

import numpy as np

from ..engine.chance import seed_for
from ..engine.incumbent import adopt
from ..engine.tables import BEST, CURRENT, EARLY, FOLLOW, KEEP, NEVER, NONE, STAY, Record, Shop, Table, table
from . import anneal as moves
from .anneal import RECIPE, WALK, Walker, anneal

K = dict(reach=10000, pairs=0.3, aiming=0.1, margin=1e9, far=50, alpha=1.0, floor=0.15, width=100000, dwell=10, off=(), hab=(0,1,2), cap=1.0)


def is_timed(shop: Shop) -> bool:
    """Whether starting later can ever pay."""
    state, tasks = shop.state, shop.tasks
    return bool(
        (state.priced and (len(shop.prices) > 1 or shop.machines["idle_kw"].any()))
        or (tasks["cools_after"][~tasks["first"]] != NEVER).any()
        or state.paid_to_draw
        or shop.orders["early_cost"].any()
        or shop.machines["overtime_cost"].any()
        or (state.move and (tasks["settled_start"] != -NEVER).any())
    )


def _recipes(shop: Shop, timed: bool) -> list[tuple[int, int]]:
    tasks, common = shop.tasks, shop.state.same_order
    flexible = (tasks["end_option"] - tasks["first_option"] > 1).any()
    useful = {
        moves.RELOCATE: flexible or not common,
        moves.SWAP: not common,
        moves.JUMP: timed and not common,
        moves.RETIME: timed,
        moves.HEAT: (tasks["cools_after"] != NEVER).any(),
        moves.RECREATE: True,
        moves.REJECT: shop.orders["rejectable"].any(),
        moves.RESEQUENCE: common,
        moves.EXCHANGE: common,
        moves.ACCEPT: shop.orders["rejectable"].any(),
    }
    habits = K["hab"] if timed else (EARLY,)
    return [(move, habit) for move, wanted in useful.items() if wanted and move not in K["off"] for habit in (habits[:1] if move in (moves.HEAT, moves.REJECT) else habits)]


class Chain:
    def __init__(self, shop: Shop, seed: int, stream: int, keeps_best: bool) -> None:
        self.shop = shop = shop.copy()
        shop.state.random, shop.state.reach = seed_for(seed, stream), K["reach"]
        timed = is_timed(shop)
        kinds, habits = zip(*_recipes(shop, timed), strict=True)
        self._record = np.zeros((3, len(kinds)))
        longest = np.bincount(shop.ops["machine"][shop.ops["machine"] != NONE]).max()
        self.walker = Walker(
            walk=table(WALK, 1, timed=timed, pairs=K["pairs"], aiming=K["aiming"], farthest=min(K["far"], longest), keeps_best=keeps_best, sweep=1/K["dwell"])[0],
            recipes=table(RECIPE, len(kinds), move=kinds, habit=habits),
            focus=np.arange(len(shop.tasks)),
            best=shop.ops.copy(),
            rises=np.zeros(80, np.int64),
        )
        shop.tallies[BEST] = shop.tallies[CURRENT]

    def restart(self, ops: Table, tally: Record) -> None:
        adopt(self.shop, ops, tally)

    def aim_at(self, focus: Table, zone: tuple[int, int] = (0, NEVER)) -> None:
        """Has it pick from `focus`, operations in the order of time, and change nothing outside `zone`."""
        self.walker = self.walker.replacing(focus=focus)
        self.walker.walk.width = min(K["width"], len(focus))
        self.shop.state.zone_from, self.shop.state.zone_until = zone

    def prepare(self, temperature: float) -> None:
        walk = self.walker.walk
        walk.temperature, walk.margin = temperature, K["margin"] * (temperature + 1e-9)
        walk.last_end = self.shop.ops["end"].max()
        self._reweigh()

    def work(self, moves: int, effort: int) -> int:
        before = self.shop.state.moves
        anneal(self.shop, self.walker, moves, effort)
        return int(self.shop.state.moves - before)

    def _reweigh(self) -> None:
        """Gives each recipe a share of the time by what it has gained lately for its effort, and none too little."""
        recipes = self.walker.recipes
        self._record = 0.9 * self._record + [recipes["gain"], recipes["effort"], recipes["tried"]]
        recipes["gain"] = recipes["effort"] = recipes["tried"] = 0
        gain, effort, tried = self._record
        merit = (gain / (effort + 1) + 1e-30) ** K["alpha"]
        self.time_share = (1 - K["floor"]) * merit / merit.sum() + K["floor"] / len(merit)
        small = np.isin(recipes["move"], (moves.HEAT, moves.REJECT))
        self.time_share[small] = np.minimum(self.time_share[small], 0.02)
        weights = self.time_share * (tried + 1) / (effort + 1)
        recipes["share"] = np.cumsum(weights) / weights.sum()
        recipes["share"][-1] = 1
