"""The first valid plan for a problem: what had a place is pushed later as needed, and the rest is inserted."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ..plan import Operation, Plan
from ..problem import Problem, Unplannable
from ..timeline import DAY
from .building import CHOICE, build
from .cache import is_ready
from .decoder import strain
from .jit import uncompiled
from .modelling.model import Model
from .modelling.sequence import sequence_of
from .tables import BROKEN_RULE, CURRENT, NEVER, NONE, Shop, Table, table

LONGEST_HORIZON = 40 * 365 * DAY
# Inserting an order several ways and keeping the best is worth it for a rush order, and too slow for a whole book.
TRIES, MOST_TRIED_TASKS = 9, 60

Hints = Mapping[tuple[str, str], Operation]


class Outset(NamedTuple):
    """Where a plan starts from. If `cautious`, nothing goes ahead of frozen work, pinned or not."""

    hints: Hints
    cautious: bool


def repaired(problem: Problem, start: Plan | None = None, cold: bool = False) -> Model:
    """A model whose shop holds a valid plan, with a horizon far enough beyond it to leave the search room."""
    horizon, misfits = _first_horizon(problem), None
    while True:
        model = Model(problem, horizon)
        for outset in _outsets(problem, start, cold):
            model.hinted, missing = _choices(model, outset)
            load(model.shop, model.hinted, missing)
            if not model.shop.tallies[CURRENT].thawed:
                break
        ops = model.shop.ops[: len(model.steps)]
        broken = np.flatnonzero(ops["strain"] >= BROKEN_RULE)
        if not len(broken) and (
            horizon == LONGEST_HORIZON or ops["end"][ops["machine"] != NONE].max(initial=0) < horizon - 8 * DAY
        ):
            return model
        culprits = _culprits(model, broken)
        if culprits and (horizon == LONGEST_HORIZON or (horizon > 370 * DAY and culprits == misfits)):
            raise Unplannable(culprits)
        horizon, misfits = min(3 * horizon, LONGEST_HORIZON), culprits


def load(shop: Shop, choices: Table, missing: Table | None = None) -> None:
    """Makes the plan from `choices`, and inserts the `missing` orders."""
    missing = np.zeros(0, np.int64) if missing is None else missing
    few = (shop.orders["last"] - shop.orders["first"] + 1)[missing].sum() <= MOST_TRIED_TASKS
    choices = choices[np.argsort(choices["key"], kind="stable")]
    (build if is_ready() else uncompiled(build))(shop, choices, missing, TRIES if few else 1)


def choices_of(ops: Table) -> Table:
    """The choices that give these operations' plan again."""
    options = np.where(ops["machine"] == NONE, NONE, ops["option"])
    columns = {name: ops[name] for name in ("id", "key", "floor", "patience")}
    return table(CHOICE, len(ops), option=options, **columns)


def is_valid(shop: Shop) -> bool:
    return strain(shop, CURRENT) < BROKEN_RULE


def _first_horizon(problem: Problem) -> int:
    moments = [problem.now]
    loads = dict.fromkeys(problem.plant.machines, 0.0)
    for order in problem.orders:
        moments += [order.release, order.promise_from, order.promised or 0]
        for task in order.tasks:
            moments += [op.end for op in (task.started, task.current) if op] + [task.pinned_start or 0]
            for machine, seconds in task.seconds.items():
                loads[machine] += seconds / len(task.seconds)
    busiest = max((load for name, load in loads.items() if not problem.plant.machines[name].unlimited), default=0)
    return min(max(moments) - problem.now + int(4 * busiest) + 21 * DAY, LONGEST_HORIZON)


def _culprits(model: Model, broken: Table) -> dict[str, str]:
    """The steps that found no time although what they wait for did. Those that only queue behind them are blameless."""
    ops, tasks, horizon = model.shop.ops, model.shop.tasks, model.shop.state.horizon
    reasons = {}
    for i in broken:
        if ops[ops[i].before].end <= horizon and (tasks[i].first or ops[i - 1].end <= horizon):
            order, task = model.steps[i]
            reasons[order.name] = (
                f"step {task.step} finds no open time long enough on {' or '.join(task.seconds)}: "
                "split the order, lengthen a shift or its overtime, or let the step pause"
            )
    return reasons


def _outsets(problem: Problem, start: Plan | None, cold: bool) -> Iterator[Outset]:
    """From the most wanted to the one that is sure to respect the freeze."""
    tasks = [((order.name, task.step), task) for order in problem.orders for task in order.tasks if not task.started]
    frozen = {key: task.current for key, task in tasks if task.frozen and task.current}
    if cold:
        yield Outset(frozen, cautious=False)
    elif start:
        hints = {(op.order, op.step): op for op in start.operations}
        yield Outset(hints, cautious=False)
        yield Outset(hints | frozen, cautious=True)
    current = {key: task.current for key, task in tasks if task.current}
    yield Outset(current, cautious=False)
    yield Outset(current, cautious=True)


def _choices(model: Model, outset: Outset) -> tuple[Table, Table]:
    """Choices that follow the hints, and the orders that these leave incomplete, most urgent first."""
    shop, now = model.shop, model.problem.now
    tasks, orders = shop.tasks, shop.orders
    machines = shop.options["machine"].tolist()
    spans = zip(tasks["first_option"].tolist(), tasks["end_option"].tolist(), tasks["first"].tolist(), strict=True)
    last_frozen = tasks["current_start"][tasks["frozen"] & outset.cautious].max(initial=-NEVER)
    rows: list[tuple[int, int, int, int, float]] = []
    for i, ((order, task), (first, end, is_first)) in enumerate(zip(model.steps, spans, strict=True)):
        hint = outset.hints.get((order.name, task.step))
        if not hint or (not is_first and rows[-1][1] == NONE):
            rows.append((i, NONE, 0, NONE, 0.0))
            continue
        able, machine = machines[first:end], model.machine_ids.get(hint.machine)
        option = first + (able.index(machine) if machine in able else 0)
        floor = (hint.start if task.pinned_start is None else task.pinned_start) - now
        patience = {"hold": NEVER, "reheat": 0, None: NONE}[hint.heat]
        rows.append((i, option, max(0, floor), patience, floor if task.frozen else max(floor, last_frozen + 0.5)))
    choices = np.array(rows, CHOICE)
    choices["patience"] = np.where(choices["patience"] == NONE, _break_even(shop), choices["patience"])
    if shop.state.same_order:
        _rank(model, choices, outset.hints)
    else:
        _keep_routes_in_order(shop, choices, not outset.cautious)
    open_ = np.flatnonzero(orders["first"] <= orders["last"])
    missing = open_[choices["option"][orders["last"][open_]] == NONE]
    begun = orders["ranked"][missing] | (choices["option"][orders["first"][missing]] != NONE)
    due = np.where(orders["promised"] == NEVER, orders["promise_from"], orders["promised"])[missing]
    return choices, missing[np.lexsort((np.minimum(due, orders["deadline"][missing]), ~begun))]


def _break_even(shop: Shop) -> Table:
    """How long holding costs less than reheating, counting the machine's time as twice its power."""
    tasks = shop.tasks
    reheating = 2 * tasks["reheat"] * shop.options["kw"][tasks["first_option"]]
    return np.where(tasks["hold_kw"] > 0, np.minimum(reheating / np.maximum(tasks["hold_kw"], 1e-9), NEVER), NEVER)


def _keep_routes_in_order(shop: Shop, choices: Table, pins_first: bool) -> None:
    tasks, keys = shop.tasks, choices["key"]
    for i in np.flatnonzero((tasks["pin"] != -NEVER) & (choices["option"] != NONE)) if pins_first else []:
        keys[i] = latest = tasks[i].pin - 0.5
        for earlier in range(i - 1, shop.orders[tasks[i].order].first - 1, -1):
            latest -= shop.options[choices[earlier].option].seconds
            if keys[earlier] > latest and tasks[earlier].pin == -NEVER:
                keys[earlier], choices[earlier].floor = latest, 0
    while len(falling := np.flatnonzero(~tasks["first"][1:] & (keys[1:] < keys[:-1]))):
        keys[falling + 1] = keys[falling]


def _rank(model: Model, choices: Table, hints: Hints) -> None:
    shop, locked = model.shop, set(model.locked)
    sequence = model.locked + [j for j in sequence_of(model.problem, hints) if j not in locked]
    ranks = np.zeros(len(shop.orders))
    ranks[sequence] = np.arange(1, len(sequence) + 1)
    choices["key"] = shop.ops["key"][: len(choices)] = ranks[shop.tasks["order"]]
    shop.state.first_free_key = len(locked) + 0.5
