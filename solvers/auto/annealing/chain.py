"""One thread's annealing: its plan, the moves that suit the shop, and how often each is tried."""

import numpy as np

from ...engine.incumbent import copy_plan
from ...engine.randomness import seed_for
from ...engine.tables import BEST, CURRENT, EARLY, FOLLOW, KEEP, NEVER, STAY, Shop, Table, table
from . import walk as moves
from .acceptance import ACCEPTANCE, Acceptance
from .walk import RECIPE, WALK, Walker, anneal

# How many operations a move pulls along (it may push four times as many). In a large plan made from nothing,
# many short moves gain as much as fewer long ones; after a disruption they do not.
REACH, SHORT_REACH = 60, 14
FARTHEST, WIDTH = 50, 200  # see `walk.WALK`
FARTHEST_IF_ROUTED = 3  # a longer hop tears a step from the rest of its order
OVERTAKING_SHARE = 0.9  # of edits; not all, or no machine could ever wait for an urgent piece
EQUAL_SHARE = 0.15  # of the time goes to all recipes alike, whatever they gain
# Habits for the decoder, and whether to be hasty with them.
TIMED_STYLES = ((STAY, True), (KEEP, True), (FOLLOW, True), (KEEP, False), (FOLLOW, False))
PLAIN_STYLES = ((EARLY, True), (EARLY, False))
# These flip back and forth cheaply, and would seem to gain the most.
SMALL_MOVES, SMALL_SHARE = (moves.HEAT, moves.REJECT), 0.02


def is_timed(shop: Shop) -> bool:
    """Whether starting later can ever pay."""
    state, tasks = shop.state, shop.tasks
    return bool(
        (state.priced and (len(shop.prices) > 1 or shop.machines["idle_kw"].any()))
        or (tasks["cools_after"][~tasks["first"]] != NEVER).any()
        or state.paid_to_draw
        or len(shop.billings)
        or (shop.terms["max_wait"] != NEVER).any()
        or shop.orders["early_cost"].any()
        or shop.machines["overtime_cost"].any()
        or (state.move and (tasks["settled_start"] != -NEVER).any())
    )


def is_routed(shop: Shop) -> bool:
    """Whether orders have two steps or more to go, on average, and may pass each other between machines."""
    return bool(not shop.state.same_order and len(shop.tasks) >= 2 * shop.tasks["first"].sum())


def _recipes(shop: Shop, timed: bool) -> list[tuple[int, int, bool]]:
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
        moves.REPRIORITISE: not common and (len(shop.needs) or len(shop.holds) or shop.site.metered),
        moves.JOIN: not common and shop.machines["capacity"].any(),
        moves.MOVE_LOAD: not common and shop.machines["capacity"].any(),
    }
    styles = TIMED_STYLES if timed else PLAIN_STYLES
    # A new sequence is often better only once the waits that suited the old one are gone.
    afresh = [(move, EARLY, False) for move in (moves.RESEQUENCE, moves.EXCHANGE) if common and timed]
    return afresh + [
        (move, habit, hasty)
        for move, wanted in useful.items()
        for habit, hasty in (styles[-1:] if move in SMALL_MOVES else styles)
        if wanted
    ]


class Chain:
    def __init__(self, shop: Shop, seed: int, stream: int, keeps_best: bool, reach: int = REACH) -> None:
        self.shop = shop = shop.copy()
        shop.tallies[BEST] = shop.tallies[CURRENT]
        shop.state.random = seed_for(seed, stream)
        # In a common sequence, passing one order moves all of its steps.
        shop.state.reach = reach * (len(shop.tasks) // len(shop.orders) + 1 if shop.state.same_order else 1)
        timed = is_timed(shop)
        kinds, habits, hasty = zip(*_recipes(shop, timed), strict=True)
        routed, longest_queue = is_routed(shop), np.bincount(shop.options["machine"]).max()
        farthest = min(FARTHEST_IF_ROUTED if routed else FARTHEST, longest_queue)
        walk = table(WALK, 1, timed=timed, routed=routed, farthest=farthest, keeps_best=keeps_best)[0]
        walk.overtaking_share = OVERTAKING_SHARE
        self.walker = Walker(
            walk=walk,
            terms=table(ACCEPTANCE, 1)[0],
            recipes=table(RECIPE, len(kinds), move=kinds, habit=habits, hasty=hasty),
            focus=np.arange(len(shop.tasks)),
            best=shop.ops.copy(),
            rises=np.zeros(80, np.int64),
        )
        self._most_share = np.where(np.isin(kinds, SMALL_MOVES), SMALL_SHARE, 1)
        self._history = np.zeros((3, len(kinds)))

    def restart(self, source: Shop) -> None:
        copy_plan(self.shop, source)

    def aim_at(self, focus: Table, zone: tuple[int, int] = (0, NEVER)) -> None:
        """Has it pick from `focus`, operations in the order of time, and change nothing outside `zone`."""
        self.walker = self.walker.replacing(focus=focus)
        self.walker.walk.width, self.walker.walk.cursor = min(WIDTH, len(focus)), 0
        self.shop.state.zone_from, self.shop.state.zone_until = zone

    def prepare(self, acceptance: Acceptance) -> None:
        for name, weight in acceptance._asdict().items():
            self.walker.terms[name] = weight
        self.walker.walk.last_end = self.shop.ops["end"].max()
        self._reweigh()

    def work(self, moves: int, effort: int) -> int:
        before = self.shop.state.moves
        anneal(self.shop, self.walker, moves, effort)
        return int(self.shop.state.moves - before)

    def _reweigh(self) -> None:
        """Gives each recipe a share of the time by what it has gained lately for its effort, and none too little."""
        recipes = self.walker.recipes
        self._history = 0.9 * self._history + [recipes["gain"], recipes["effort"], recipes["tried"]]
        recipes["gain"] = recipes["effort"] = recipes["tried"] = 0
        gain, effort, tried = self._history
        merit = gain / (effort + 1) + 1e-30
        merit = np.where(self._most_share < 1, np.minimum(merit, np.median(merit)), merit)
        time = np.minimum((1 - EQUAL_SHARE) * merit / merit.sum() + EQUAL_SHARE / len(merit), self._most_share)
        weights = np.cumsum(time * (tried + 1) / (effort + 1))
        recipes["share"] = weights / weights[-1]
