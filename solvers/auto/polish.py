"""Shifts single operations within their slack until none can be shifted for the better.

An operation's cost is linear in its start between the moments tried here, so one of them is the best.
"""

import numpy as np

from ..budget import Budget
from ..engine.building import UNLIMITED
from ..engine.clock import last_start, price_row, window_row
from ..engine.decoder import beats, settle
from ..engine.edits import commit, undo
from ..engine.jit import inner, kernel
from ..engine.journal import aim
from ..engine.network import first_successor, ready_at, successors
from ..engine.rules import cost_of_delivery
from ..engine.tables import CURRENT, NEVER, NONE, REHEAT, SAVED, STAY, Shop, Table
from .threads import SLICE

# With crews or a meter, a shift can make room for any other, a second at a time. So there the pass has limits: on how
# many operations a shift may disturb, on its effort, and on its time as a share of the search's.
TRACED_REACH, TRACED_EFFORT, TRACED_SHARE = 5, 1_000_000, 0.03


def polish(shop: Shop, budget: Budget) -> None:
    ops = shop.ops[: len(shop.tasks)]
    ops["patience"] = np.where(ops["heat"] == REHEAT, 0, NEVER)
    state, settings = shop.state, budget.settings
    state.reach, state.zone_from, state.zone_until = TRACED_REACH if state.traced else UNLIMITED, 0, NEVER
    last_effort = state.effort + TRACED_EFFORT
    until = budget.seconds + max(0.05, TRACED_SHARE * settings.seconds) if settings.iterations is None else NEVER
    unsure = np.append(ops["machine"] != NONE, np.zeros(len(shop.machines), bool))
    turn = np.argsort(ops["start"], kind="stable")
    while unsure[: len(ops)].any():
        done = 0
        while done < len(turn):
            if budget.interrupted() or (state.traced and (state.effort > last_effort or budget.seconds > until)):
                return
            done += shift_each(shop, turn[done:], unsure, SLICE)
        turn = turn[::-1].copy()  # room to move earlier opens front to back; room to move later, back to front


@kernel
def shift_each(shop: Shop, turn: Table, unsure: Table, effort: int) -> int:
    """Gives unsure operations their best start, in turn. Returns how far it got."""
    last_effort = shop.state.effort + effort
    for done in range(len(turn)):
        i = turn[done]
        if unsure[i]:
            unsure[i] = False
            if shop.ops[i].machine != NONE and not shop.tasks[i].at_once and not shop.ops[i].rides:
                _shift(shop, i, unsure)
            if shop.state.effort > last_effort:
                return done + 1
    return len(turn)


@inner
def _shift(shop: Shop, i: int, unsure: Table) -> None:
    op, task, state = shop.ops[i], shop.tasks[i], shop.state
    order, lane = shop.orders[task.order], shop.options[op.option].lane
    since, until = max(0, ready_at(shop, i), shop.ops[op.before].end), _slack_ends(shop, i)
    successor = first_successor(shop, i)
    cools = 0 if successor == NONE or shop.tasks[successor].cools_after == NEVER else shop.tasks[successor].cools_after
    for moment in (since, until, until - cools, task.settled_start, ready_at(shop, i) + task.cools_after):
        _try_around(shop, i, moment, since, until, unsure)
    if cools:
        _try_around(shop, i, shop.ops[successor].start - cools, since, until, unsure)
    if task.last:
        for moment in (order.promised, order.promise_from, order.promise_until, order.deadline):
            _try_around(shop, i, moment, since, until, unsure)
            if state.buffer:
                _try_around(shop, i, moment - state.buffer, since, until, unsure)
    if state.makespan and task.last:
        _try_around(shop, i, _others_end(shop, i), since, until, unsure)
    for row in range(price_row(shop, since), price_row(shop, until + cools) + 1):
        _try_around(shop, i, shop.prices[row].start, since, until, unsure)
        if cools:
            _try_around(shop, i, shop.prices[row].start - cools, since, until, unsure)
    if lane != NONE:
        for row in range(window_row(shop, lane, since), window_row(shop, lane, until) + 1):
            window = shop.windows[row]
            for moment in (window.start, window.end, NEVER if window.limit == window.end else window.limit):
                _try_around(shop, i, moment, since, until, unsure)


@inner
def _slack_ends(shop: Shop, i: int) -> int:
    """The latest end that moves nothing else; for a last step, no later than where lateness outweighs any saving."""
    op, task, state = shop.ops[i], shop.tasks[i], shop.state
    after = op.after
    while after < len(shop.tasks) and shop.ops[after].rides:
        after = shop.ops[after].after
    until = shop.ops[after].start if after < len(shop.tasks) else state.horizon
    for row in successors(task):
        later = shop.neighbours[row]
        terms, successor = shop.terms[later], shop.ops[later]
        if successor.machine != NONE:
            until = min(until, (successor.end if terms.lot else successor.start) - terms.wait)
    if not task.last:
        return until
    order, reach = shop.orders[task.order], 3600
    at_stake = op.cost + (shop.ops[op.after].cost if op.after < len(shop.tasks) else 0.0)
    while op.end + reach < until:
        late = op.end + reach > min(order.promised, order.promise_until) and not state.paid_to_draw
        if late and cost_of_delivery(order, op.end + reach, state.buffer) > at_stake:
            return op.end + reach
        reach *= 2
    return until


@inner
def _others_end(shop: Shop, i: int) -> int:
    if shop.ops[i].end < shop.tallies[CURRENT].last_end:
        return shop.tallies[CURRENT].last_end
    last = shop.state.past_end
    for j in range(len(shop.tasks)):
        if j != i and shop.ops[j].machine != NONE:
            last = max(last, shop.ops[j].end)
    return last


@inner
def _try_around(shop: Shop, i: int, moment: int, since: int, until: int, unsure: Table) -> None:
    """Tries to start and to end at `moment`, and a second to either side, where a cost may jump."""
    if not since <= moment <= until:
        return
    op, task = shop.ops[i], shop.tasks[i]
    option = shop.options[op.option]
    for reheats in range(1 if task.cools_after == NEVER else 2):
        work = op.work + task.reheat * (reheats - (op.heat == REHEAT))
        latest = last_start(shop, option, until, work)
        ending, overrunning = last_start(shop, option, moment, work), last_start(shop, option, moment + 1, work)
        for start in (moment, moment - 1, moment + 1, ending, overrunning, ending + 1, ending - 1):
            if since <= start <= max(since, latest) and (start != op.start or reheats != (op.heat == REHEAT)):
                _try(shop, i, start, 0 if reheats else NEVER, unsure)


@inner
def _try(shop: Shop, i: int, start: int, patience: int, unsure: Table) -> None:
    aim(shop, i, start)
    shop.ops[i].patience = patience
    if settle(shop, STAY) and beats(shop, SAVED):
        for row in range(shop.state.touched):
            old = shop.journal[row]
            op = shop.ops[old.id]
            if op.start != old.start or op.end != old.end:
                unsure[op.id] = unsure[op.before] = unsure[op.after] = True
                task = shop.tasks[op.id]
                for neighbour in range(task.first_predecessor, task.end_successor):
                    unsure[shop.neighbours[neighbour]] = True
        commit(shop)
    undo(shop)
