"""`auto`: the best known search for the shop's structure if it has one, annealing, and a last pass over the timing."""

from collections.abc import Iterator
from functools import partial

from ..budget import Budget
from ..engine.cache import is_ready, prepare
from ..engine.incumbent import Incumbent
from ..engine.repair import load
from ..engine.tables import NONE, Shop, Table
from .bounds import lower_bound
from .cycles import Annealing
from .makespan.flow_shop import search_flow_shop
from .makespan.job_shop import search_job_shop
from .makespan.ovens import search_ovens
from .makespan.project import search_project
from .makespan.structure import classic_in
from .overbooked import is_overbooked_line, search_line
from .polish import polish
from .slots.search import search_slots
from .slots.structure import slots_in
from .threads import Threads

# Where the makespan is not the whole cost, the special searches leave most of the time to annealing.
SHARE_IF_INEXACT = 0.4
SHARE_OF_SLOTS = 0.8  # annealing then finds what lies between the slots
SEARCHES = {
    "flow shop": search_flow_shop,
    "job shop": search_job_shop,
    "project": search_project,
    "ovens": search_ovens,
}


def improve(best: Incumbent, budget: Budget, repairs: list[Shop]) -> float | None:
    """Improves the incumbent until the budget is spent or it meets the lower bound, which is returned."""
    if not len(best.shop.tasks):
        return best.cost
    bound = lower_bound(best.model)
    with Threads(budget) as threads:
        for _ in _rounds(best, threads, bound, repairs):
            if bound is not None and meets(best, bound):
                break
    polished = best.shop.copy()
    polish(polished, budget)
    best.offer_plan_of(polished)
    return bound


def meets(best: Incumbent, bound: float) -> bool:
    return not best.strained and best.cost <= bound + 1e-6 + 1e-9 * abs(bound)


def _rounds(best: Incumbent, threads: Threads, bound: float | None, repairs: list[Shop]) -> Iterator[None]:
    yield
    warm = not threads.budget.settings.cold and best.model.is_warm
    special, trial = _special_search(best, threads), best.shop.copy()
    for choices in special or ():
        if choices is not None:
            load(trial, choices)
            warm |= best.offer_plan_of(trial)
        yield
    if not threads.budget.over():
        yield from Annealing(best, threads, warm, [] if special else repairs).rounds(bound or 0.0)


def _special_search(best: Incumbent, threads: Threads) -> Iterator[Table | None] | None:
    machines = best.model.problem.plant.machines.values()
    if classic := classic_in(best.shop, any(machine.calendar for machine in machines)):
        search = SEARCHES[classic.kind](classic, threads, 1.0 if classic.exact else SHARE_IF_INEXACT)
        return _once_compiled(classic.kind, search, threads.budget)
    if not best.model.is_warm and is_overbooked_line(best.shop):
        return _once_compiled("line", search_line(best.shop, threads), threads.budget)
    if slots := slots_in(best.shop):
        may_pause = (best.shop.options["lane"] != NONE).any()
        search = search_slots(slots, threads, SHARE_IF_INEXACT if may_pause else SHARE_OF_SLOTS)
        return _once_compiled("slots", search, threads.budget)
    return None


def _once_compiled(part: str, search: Iterator[Table | None], budget: Budget) -> Iterator[Table | None]:
    if not is_ready([part]):
        budget.wait_for(partial(prepare, [part]))
    if not budget.stopped:
        yield from search
