"""The first valid plan for a problem: what had a place is pushed later as needed, and the rest is inserted."""

import numpy as np

from ..plan import Plan
from ..problem import Problem, Unplannable
from ..timeline import DAY
from .building import CHOICE, build
from .cache import CORE, TRACED, is_ready, prepare
from .decoder import strain
from .hints import Outset, choices_from, incomplete, outsets
from .jit import uncompiled
from .misfits import culprits, too_long
from .modelling.frozen import excuse_displaced
from .modelling.model import Model
from .modelling.routes import normalised
from .modelling.site import longest_horizon
from .tables import BROKEN_RULE, CURRENT, NONE, Shop, Table, table

# Inserting an order several ways and keeping the best is worth it for a rush order, and too slow for a whole book.
TRIES, MOST_TRIED_TASKS = 9, 60
# The search needs pieces for other plans, and for two at once while it edits.
MOST_PIECES_IN_USE = 0.6
MOST_UNCOMPILED_TASKS = 5000  # beyond these, the compiler is done sooner than plain Python


def repaired(problem: Problem, start: Plan | None = None, cold: bool = False, reaching: int = 0) -> Model:
    """A model whose shop holds a valid plan, with a horizon far enough beyond it, and `reaching`, to leave room."""
    problem, longest = normalised(problem), longest_horizon(problem)
    if reasons := too_long(problem, longest):
        raise Unplannable(reasons)
    horizon, room, blamed = min(_first_horizon(problem, reaching), longest), 1, set[str]()
    while True:
        model = Model(problem, horizon, room)
        load_plan(model, start, cold)
        shop, ops = model.shop, model.shop.ops[: len(model.steps)]
        if shop.site.exhausted or (shop.pieces["end"] > 0).mean() > MOST_PIECES_IN_USE:
            room *= 3
            continue
        broken = np.flatnonzero(ops["strain"] >= BROKEN_RULE)
        has_room = horizon == longest or ops["end"][ops["machine"] != NONE].max(initial=0) < horizon - 8 * DAY
        if has_room and not len(broken):
            return model
        reasons = culprits(model, broken)
        if reasons and (horizon == longest or (horizon > 370 * DAY and reasons.keys() == blamed)):
            raise Unplannable(reasons)
        horizon, blamed = min(3 * horizon, longest), set(reasons)


def load_plan(model: Model, start: Plan | None, cold: bool = False) -> None:
    """Loads the first outset that keeps the freeze.

    Frozen work that loses its crew, tool, load or power even in the current plan is excused from it.
    """
    shop, tried = model.shop, list(outsets(model.problem, start, cold))
    if _keeps_the_freeze(model, tried[0]):
        return
    if shop.state.traced:
        load(shop, choices_from(model, tried[-2]))
    excused = shop.state.traced and excuse_displaced(model)
    if any(_keeps_the_freeze(model, outset) for outset in tried[0 if excused else 1 :]):
        return
    if excuse_displaced(model):
        _keeps_the_freeze(model, tried[-1])


def _keeps_the_freeze(model: Model, outset: Outset) -> bool:
    model.hinted = choices_from(model, outset)
    load(model.shop, model.hinted, incomplete(model, model.hinted))
    return not model.shop.tallies[CURRENT].thawed


def load(shop: Shop, choices: Table, missing: Table | None = None) -> None:
    """Makes the plan from `choices`, and inserts the `missing` orders."""
    missing = np.zeros(0, np.int64) if missing is None else missing
    few = (shop.orders["last"] - shop.orders["first"] + 1)[missing].sum() <= MOST_TRIED_TASKS
    choices = choices[np.argsort(choices["key"], kind="stable")]
    parts = parts_for(shop)
    if len(shop.tasks) > MOST_UNCOMPILED_TASKS and not is_ready(parts):
        prepare(parts)
    if is_ready(parts):
        build(shop, choices, missing, TRIES if few else 1)
    else:
        uncompiled(build)(shop, choices, missing, 1)


def parts_for(shop: Shop) -> tuple[str, ...]:
    """What must be compiled before any search of it."""
    return TRACED if shop.state.traced else CORE


def load_as_it_is(shop: Shop, ops: Table) -> None:
    """Makes the plan in which these operations start as they do. Those that need not wait keep their lower floors."""
    choices, floors, tight = choices_of(ops), ops["floor"].copy(), ops["tight"].copy()
    choices["floor"] = ops["start"]
    load(shop, choices)
    ops = shop.ops[: len(ops)]
    ops["tight"] |= tight & shop.tasks["traced"]
    ops["floor"] = np.where(ops["tight"], np.minimum(floors, ops["floor"]), ops["floor"])


def choices_of(ops: Table) -> Table:
    """The choices that give these operations' plan again."""
    options = np.where(ops["machine"] == NONE, NONE, ops["option"])
    columns = {name: ops[name] for name in ("id", "key", "floor", "patience")}
    return table(CHOICE, len(ops), option=options, **columns)


def is_valid(shop: Shop) -> bool:
    return strain(shop, CURRENT) < BROKEN_RULE


def _first_horizon(problem: Problem, reaching: int) -> int:
    """Room for what has a place, and for four times the work of what has none."""
    moments = [problem.now]
    loads = dict.fromkeys(problem.plant.machines, 0.0)
    for order in problem.orders:
        moments += order.release, order.promise_from, order.promised or 0
        for task in order.tasks:
            if task.pinned_start:
                moments.append(task.pinned_start)
            if place := task.started or task.current:
                moments.append(place.work[-1][1])
                continue
            choices = len(task.seconds)
            for machine, seconds in task.seconds.items():
                loads[machine] += seconds / choices
    busiest = max((load for name, load in loads.items() if not problem.plant.machines[name].unlimited), default=0)
    return max(max(moments) + int(4 * busiest), reaching) - problem.now + 21 * DAY
