"""Turns the places that tasks had in an earlier plan into choices, and tells which orders these leave incomplete."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ..plan import Operation, Plan
from ..problem import Problem
from .building import CHOICE
from .edits import INSTANT
from .modelling.model import Model
from .modelling.routes import FINISH
from .modelling.sequence import sequence_of
from .tables import HOLD, NEVER, NONE, REHEAT, Shop, Table, table

Hints = Mapping[tuple[str, str], Operation]


class Outset(NamedTuple):
    """Where a plan starts from. If `cautious`, nothing goes ahead of frozen work, pinned or not."""

    hints: Hints
    cautious: bool


def outsets(problem: Problem, start: Plan | None, cold: bool) -> Iterator[Outset]:
    """From the most wanted to the one that is sure to respect the freeze."""
    tasks = [(o.name, task) for o in problem.orders for task in o.tasks if task.current and not task.started]
    current = {(name, task.step): task.current for name, task in tasks if task.current}
    frozen = {(name, task.step): current[name, task.step] for name, task in tasks if task.frozen}
    if cold:
        yield Outset(frozen, cautious=False)
    elif start:
        hints = {(op.order, op.step): op for op in start.operations}
        yield Outset(hints, cautious=False)
        yield Outset(hints | frozen, cautious=True)
    yield Outset(current, cautious=False)
    yield Outset(current, cautious=True)


def choices_from(model: Model, outset: Outset) -> Table:
    """A task has no place if it has no hint, or waits for one that has none."""
    shop, tasks = model.shop, model.shop.tasks
    places = _places(model, outset.hints)
    given, heat = places["given"], places["heat"]
    floors = np.where(tasks["pin"] == -NEVER, places["start"], tasks["pin"])
    keys = floors - INSTANT * (places["start"] == places["end"])
    last_frozen = tasks["current_start"][tasks["frozen"] & outset.cautious].max(initial=-NEVER)
    choices = table(
        CHOICE,
        len(tasks),
        id=np.arange(len(tasks)),
        option=np.where(given, _options_on(shop, places["machine"]), NONE),
        floor=np.where(given, np.maximum(0, floors), 0),
        patience=np.select([given & (heat == HOLD), given & (heat == REHEAT)], [NEVER, 0], _break_even(shop)),
        key=np.where(given, np.where(tasks["frozen"], keys, np.maximum(keys, last_frozen + 0.5)), 0),
    )
    if shop.state.same_order:
        _rank(model, choices, outset.hints)
        return choices
    if not outset.cautious:
        _put_pins_first(model, choices)
    earlier_ids, later_ids = model.network.arcs
    while (falling := choices["key"][later_ids] < choices["key"][earlier_ids]).any():
        np.maximum.at(choices["key"], later_ids[falling], choices["key"][earlier_ids[falling]])
    return choices


def incomplete(model: Model, choices: Table) -> Table:
    """The orders that have a task with no place, begun and urgent ones first."""
    orders = model.shop.orders
    due = np.where(orders["promised"] == NEVER, orders["promise_from"], orders["promised"])
    begun = orders["ranked"].copy()
    begun[model.shop.tasks["order"][choices["option"] != NONE]] = True
    return in_turn(model, choices, np.lexsort((np.minimum(due, orders["deadline"]), ~begun)))


def in_turn(model: Model, choices: Table, by_urgency: Table) -> Table:
    """The orders that have a task with no place, each as early as the most urgent one that waits for it."""
    orders, owners = model.shop.orders, model.shop.tasks["order"]
    turn = np.argsort(by_urgency)
    awaited, waiting = (owners[ids] for ids in model.network.arcs)
    for k in np.flatnonzero(awaited != waiting)[::-1]:
        turn[awaited[k]] = min(turn[awaited[k]], turn[waiting[k]])
    open_ = np.flatnonzero(orders["first"] <= orders["last"])
    missing = open_[choices["option"][orders["last"][open_]] == NONE]
    return missing[np.argsort(turn[missing], kind="stable")]


def _places(model: Model, hints: Hints) -> Table:
    """A FINISH has its place where the steps before it end."""
    places = model.places([hints.get((order.name, task.step)) for order, task in model.steps])
    (earlier, later), given = model.network.arcs, places["given"]
    if FINISH in model.machine_ids:
        is_finish = model.shop.options["machine"][model.shop.tasks["first_option"]] == model.machine_ids[FINISH]
        np.maximum.at(places["end"], later[is_finish[later]], places["end"][earlier[is_finish[later]]])
        given[is_finish], places["start"][is_finish] = places["end"][is_finish] != -NEVER, places["end"][is_finish]
    while (stranded := given[later] & ~given[earlier]).any():
        given[later[stranded]] = False
    return places


def _options_on(shop: Shop, machines: Table) -> Table:
    """Each task's option on its machine, or else its first."""
    options = shop.tasks["first_option"].copy()
    owners = np.repeat(np.arange(len(options)), shop.tasks["end_option"] - options)
    matching = np.flatnonzero(shop.options["machine"][: len(owners)] == machines[owners])
    options[owners[matching]] = matching
    return options


def _break_even(shop: Shop) -> Table:
    """How long holding costs less than reheating, counting the machine's time as twice its power."""
    tasks = shop.tasks
    reheating = 2 * tasks["reheat"] * shop.options["kw"][tasks["first_option"]]
    return np.where(tasks["hold_kw"] > 0, np.minimum(reheating / np.maximum(tasks["hold_kw"], 1e-9), NEVER), NEVER)


def _put_pins_first(model: Model, choices: Table) -> None:
    """A pinned task goes just ahead of what starts with it, but for its own load. What it waits for makes haste."""
    shop, keys = model.shop, choices["key"]
    machines = shop.options["machine"][choices["option"]]
    for i in np.flatnonzero((shop.tasks["pin"] != -NEVER) & (choices["option"] != NONE)).tolist():
        pin = shop.tasks[i].pin
        if shop.machines[machines[i]].capacity:
            keys[(machines == machines[i]) & (keys == pin)] = pin - 0.5
        keys[i] = pin - 0.5
        latest = {i: pin - 0.5}
        while latest:
            start = latest.pop(later := max(latest))
            if keys[later] > start and shop.tasks[later].pin == -NEVER:
                keys[later], choices[later].floor = start, 0
            for j in model.network.before[later]:
                lead = shop.options[choices[j].option].seconds + shop.terms[later].wait
                latest[j] = min(latest.get(j, NEVER), start - lead)


def _rank(model: Model, choices: Table, hints: Hints) -> None:
    shop, locked = model.shop, set(model.locked)
    sequence = model.locked + [j for j in sequence_of(model.problem, hints) if j not in locked]
    ranks = np.zeros(len(shop.orders))
    ranks[sequence] = np.arange(1, len(sequence) + 1)
    choices["key"] = shop.ops["key"][: len(choices)] = ranks[shop.tasks["order"]]
    shop.state.first_free_key = len(locked) + 0.5
