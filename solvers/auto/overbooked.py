"""Anneals the sequence of a line that has more orders than it can take.

The sequence lists all orders, and no work waits. One that would miss its deadline, or cost more than it earns, is
passed over. So a single move can trade one order for another, where the engine's edits would pass through worse plans.
"""

import math
from collections.abc import Iterator

import numpy as np

from ..engine.bundle import Bundle
from ..engine.jit import inner, kernel
from ..engine.randomness import below, chance, seed_for, uniform
from ..engine.repair import choices_of
from ..engine.rules import cost_of_delivery, try_out
from ..engine.tables import NONE, Record, Shop, Table, record, table
from .annealing.temperature import Cycle
from .makespan.structure import fixed_tasks
from .threads import Threads

HEAT = 0.15  # times the mean revenue
SHARE, MOVES_PER_PAIR = 0.7, 1000  # it ends with this share of the budget, or after so many for each pair of orders
MOST_ORDERS = 200  # a move places half of them
PAST_DEADLINE = 1e6  # for each second of an order that cannot be rejected

# What a machine has done last.
FRONT = record(ints="id option end")
# A place in a sequence, with the cost of all before it.
TURN = record(flags="is_taken", ints="order", floats="cost")
SORTING = record(ints="random", floats="temperature best_cost")


class Sequence(Bundle):
    """For each turn and one more, the fronts have a row for each machine: as it is before that turn."""

    turns: Table
    fronts: Table
    trial: Table
    trial_fronts: Table
    best: Table
    sorting: Record


def is_overbooked_line(shop: Shop) -> bool:
    """Whether orders follow one sequence, of which nothing is fixed, and some are rejected."""
    is_full = (shop.ops["machine"][: len(shop.tasks)] == NONE).any()
    is_free = not (shop.state.coupled or fixed_tasks(shop).any())
    return bool(shop.state.same_order and is_full and is_free and 1 < len(_open_orders(shop)) <= MOST_ORDERS)


def _open_orders(shop: Shop) -> Table:
    return np.flatnonzero(shop.orders["first"] <= shop.orders["last"])


class Sorter:
    """Starts from the shop's own sequence, with the rejected orders last. Each step keeps its machine."""

    def __init__(self, shop: Shop, random: int) -> None:
        self.shop, orders = shop.copy(), _open_orders(shop)
        firsts, heads = shop.ops[shop.orders["first"][orders]], shop.ops[len(shop.tasks) :]
        in_turn = orders[np.lexsort((firsts["key"], firsts["machine"] == NONE))]
        turns = table(TURN, len(orders) + 1, order=np.append(in_turn, NONE))
        heads = np.tile(heads, len(turns))
        fronts = table(FRONT, len(heads), id=heads["id"], option=heads["option"], end=heads["end"])
        turns[-1].cost = np.inf  # until the first move, which only prices it
        sorting = table(SORTING, 1, random=random, best_cost=np.inf)[0]
        self.sequence = Sequence(
            turns=turns,
            fronts=fronts,
            trial=turns.copy(),
            trial_fronts=fronts.copy(),
            best=turns.copy(),
            sorting=sorting,
        )

    def work(self, moves: int, effort: int) -> int:
        return sort(self.shop, self.sequence, moves, effort)

    def choices(self) -> Table:
        shop, best = self.shop, self.sequence.best[:-1]
        choices, ranks = choices_of(shop.ops[: len(shop.tasks)]), np.zeros(len(shop.orders))
        ranks[best["order"]] = np.where(best["is_taken"], np.arange(1, len(best) + 1), 0)
        keys = ranks[shop.tasks["order"]]
        choices["option"] = np.where(keys > 0, shop.ops["option"][: len(keys)], NONE)
        choices["key"], choices["floor"] = shop.state.first_free_key + keys, 0
        return choices


def search_line(shop: Shop, threads: Threads) -> Iterator[Table | None]:
    """After each round, the engine's choices for a cheaper plan, if one was found."""
    budget, least = threads.budget, np.inf
    sorters = [Sorter(shop, seed_for(budget.settings.seed, k)) for k in range(threads.size)]
    hot = HEAT * shop.orders["revenue"][shop.orders["rejectable"]].mean()
    began, moves = budget.iterations, threads.size * MOVES_PER_PAIR * len(shop.orders) ** 2
    while (progress := max(budget.spent / SHARE, (budget.iterations - began) / moves)) < 1 and not budget.over():
        for sorter in sorters:
            sorter.sequence.sorting.temperature = hot * Cycle(0, 1).heat(progress)
        threads.round(sorters, 0.005, SHARE / 40)
        leader = min(sorters, key=lambda sorter: sorter.sequence.sorting.best_cost)
        is_better, least = leader.sequence.sorting.best_cost < least, leader.sequence.sorting.best_cost
        yield leader.choices() if is_better else None


@kernel
def sort(shop: Shop, sequence: Sequence, moves: int, effort: int) -> int:
    """Moves an order, or exchanges two. Returns how many moves it tried."""
    turns, trial, sorting, count = sequence.turns, sequence.trial, sequence.sorting, len(sequence.turns) - 1
    tried, last_effort = 0, shop.state.effort + effort
    while tried < moves and shop.state.effort < last_effort:
        tried += 1
        a = b = 0
        if turns[count].cost < math.inf:
            a, distance = below(sorting, count), int(count ** uniform(sorting))
            b = (a + distance if chance(sorting, 0.5) else a + count - distance) % count
        first = min(a, b)
        for place in range(first, count):
            trial[place].order = turns[place].order
        if chance(sorting, 0.5):
            trial[a].order = turns[b].order
        else:
            for place in range(first, max(a, b)):
                trial[place + (b < a)].order = turns[place + (a < b)].order
        trial[b].order = turns[a].order
        if _costs_at_most(shop, sequence, first, turns[count].cost - sorting.temperature * math.log(uniform(sorting))):
            _keep(shop, sequence, first)
    return tried


@inner
def _costs_at_most(shop: Shop, sequence: Sequence, first: int, limit: float) -> bool:
    """Places the trial from its turn `first` on."""
    trial, fronts, width = sequence.trial, sequence.trial_fronts, len(shop.machines)
    trial[first].cost = sequence.turns[first].cost
    for row in range(first * width, (first + 1) * width):
        fronts[row] = sequence.fronts[row]
    for place in range(first, len(trial) - 1):
        turn, after = trial[place], (place + 1) * width
        order = shop.orders[turn.order]
        for row in range(after, after + width):
            fronts[row] = fronts[row - width]
        cost, end = _place(shop, order, fronts, after)
        turn.is_taken = not order.rejectable or (end <= order.deadline and cost < order.revenue)
        if turn.is_taken:
            cost += PAST_DEADLINE * max(0, end - order.deadline)
        else:
            cost = order.revenue
            for row in range(after, after + width):
                fronts[row] = fronts[row - width]
        trial[place + 1].cost = turn.cost + cost
    return trial[len(trial) - 1].cost <= limit


@inner
def _place(shop: Shop, order: Record, fronts: Table, row: int) -> tuple[float, int]:
    """Behind the fronts from `row` on, which it moves. Returns its cost and its end."""
    cost, end = 0.0, 0
    for i in range(order.first, order.last + 1):
        option = shop.options[shop.ops[i].option]
        front = fronts[row + option.machine]
        _, end, _, _, own = try_out(shop, i, option, max(end, shop.tasks[i].ready), front, 0)
        cost += own
        if end > shop.state.horizon:
            break
        if not shop.machines[option.machine].unlimited:
            front.id, front.option, front.end = i, shop.ops[i].option, end
    shop.state.effort += 1 + (order.last - order.first) // 4
    return cost + cost_of_delivery(order, end, shop.state.buffer), end


@inner
def _keep(shop: Shop, sequence: Sequence, first: int) -> None:
    turns, sorting = sequence.turns, sequence.sorting
    for place in range(first, len(turns)):
        turns[place] = sequence.trial[place]
    for row in range(first * len(shop.machines), len(sequence.fronts)):
        sequence.fronts[row] = sequence.trial_fronts[row]
    if turns[len(turns) - 1].cost < sorting.best_cost - 1e-6:
        sorting.best_cost = turns[len(turns) - 1].cost
        for place in range(len(turns)):
            sequence.best[place] = turns[place]
