"""What a disrupted plan gets before it is first published: a second repair, and a brief descent on both."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from ...engine.decoder import strain, total
from ...engine.incumbent import Incumbent
from ...engine.modelling.model import Model
from ...engine.tables import CURRENT, NONE, Shop, Table
from ...settings import Settings
from ..annealing.acceptance import Acceptance
from ..annealing.chain import Chain, is_routed
from ..annealing.zones import by_time
from .match_up import matched_up
from .rescue import MENDING_MOVES, Rescuer, any_late

# Of each turn. Counted in effort, so that the plan can be repeated; all turns together take about 30 ms at the most.
EFFORT_PER_DISPLACED, MOST_EFFORT = 150, 30_000
TRACED_TOLL = 8  # divides it under crews or a meter, where a placing takes far longer
MOST_TRACED_FOR_RESCUES = 500  # one rescue cannot be cut short, and among more it takes a tenth of a second
TURNS = 4
MOST_GAIN = 0.2  # of its cost, that so brief a descent wins back


def displaced(model: Model, shop: Shop) -> Table:
    """The operations that are new, or start at another time than in the plan before."""
    ops, hinted = shop.ops[: len(shop.tasks)], model.hinted
    return np.flatnonzero((ops["machine"] != NONE) & ((hinted["option"] == NONE) | (ops["start"] != hinted["floor"])))


def first_aid(best: Incumbent, settings: Settings) -> list[Shop]:
    """Offers the better of the pushed and the matched-up plan. Returns both, better first, if any work stays moved."""
    model = best.model
    if not (model.is_warm and is_routed(best.shop) and len(displaced(model, best.shop))):
        return []
    repairs = filter(None, (best.shop, matched_up(model)))
    chains = [Chain(shop, settings.seed, stream, keeps_best=False) for stream, shop in enumerate(repairs)]
    _, to_beat = min(_score(chain.shop) for chain in chains)
    hopeful = [chain for chain in chains if (cost := _score(chain.shop)[1]) - MOST_GAIN * abs(cost) <= to_beat]
    with ThreadPoolExecutor(settings.threads or len(chains)) as pool:
        list(pool.map(partial(_descend, model), hopeful))
    mended = sorted((chain.shop for chain in chains), key=_score)
    best.offer_plan_of(mended[0])
    return mended if any(len(displaced(model, shop)) for shop in mended) else []


def _score(shop: Shop) -> tuple[int, float]:
    return strain(shop, CURRENT), round(total(shop, CURRENT), 6)


def _descend(model: Model, chain: Chain) -> None:
    """Only what has moved is picked, and every other turn goes to rescues while an order is late."""
    shop = chain.shop
    most = MOST_EFFORT // TRACED_TOLL if shop.state.traced else MOST_EFFORT
    may_rescue = shop.tasks["traced"].sum() <= MOST_TRACED_FOR_RESCUES
    for turn in range(TURNS):
        if not len(focus := displaced(model, shop)):
            break
        chain.aim_at(by_time(shop, focus))
        chain.prepare(Acceptance(0.0))
        worker = Rescuer(chain) if turn % 2 and may_rescue and any_late(shop) else chain
        until = shop.state.effort + min(most, EFFORT_PER_DISPLACED * len(focus))
        while shop.state.effort < until:
            worker.work(MENDING_MOVES, until - shop.state.effort)
