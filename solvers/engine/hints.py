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
from .tables import NEVER, NONE, Shop, Table

Hints = Mapping[tuple[str, str], Operation]


class Outset(NamedTuple):
    """Where a plan starts from. If `cautious`, nothing goes ahead of frozen work, pinned or not."""

    hints: Hints
    cautious: bool


def outsets(problem: Problem, start: Plan | None, cold: bool) -> Iterator[Outset]:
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


def choices_from(model: Model, outset: Outset) -> Table:
    """A task has no place if it has no hint, or waits for one that has none."""
    shop, now, tasks = model.shop, model.problem.now, model.shop.tasks
    machines = shop.options["machine"].tolist()
    spans = zip(tasks["first_option"].tolist(), tasks["end_option"].tolist(), model.network.before, strict=True)
    last_frozen = tasks["current_start"][tasks["frozen"] & outset.cautious].max(initial=-NEVER)
    rows: list[tuple[int, int, int, int, float]] = []
    hints: list[Operation | None] = []
    for i, ((order, task), (first, end, before)) in enumerate(zip(model.steps, spans, strict=True)):
        hint, earlier = outset.hints.get((order.name, task.step)), [found for j in before if (found := hints[j])]
        if task.step == FINISH and earlier:
            last_end = max(operation.end for operation in earlier)
            hint = Operation(order.name, FINISH, FINISH, ((last_end, last_end),))
        hints.append(hint := hint if len(earlier) == len(before) else None)
        if not hint:
            rows.append((i, NONE, 0, NONE, 0.0))
            continue
        able, machine = machines[first:end], model.machine_ids.get(hint.machine)
        option = first + (able.index(machine) if machine in able else 0)
        floor = (hint.start if task.pinned_start is None else task.pinned_start) - now
        patience = {"hold": NEVER, "reheat": 0, None: NONE}[hint.heat]
        key = floor - INSTANT * (hint.start == hint.end)
        rows.append((i, option, max(0, floor), patience, key if task.frozen else max(key, last_frozen + 0.5)))
    choices = np.array(rows, CHOICE)
    choices["patience"] = np.where(choices["patience"] == NONE, _break_even(shop), choices["patience"])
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
