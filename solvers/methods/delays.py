"""The last two stages of `ehts`. Both keep the sequence of the best plan so far, and only start work later."""

import numpy as np

from ..engine.clock import last_start
from ..engine.jit import inner, kernel
from ..engine.network import first_successor
from ..engine.tables import NEVER, NONE, Shop, Table
from ..timeline import DAY
from .trials import Trials


def adjust_energy(trials: Trials) -> None:
    """From the last operation backwards, each takes its cheapest start that moves nothing else, nor the makespan.

    Of equally cheap starts it takes the latest, which leaves room for the operations before it.
    """
    shop, floors = trials.shop, trials.choices["floor"]
    backwards = _resume_best(trials)
    starts, edges = shop.ops["start"], shop.prices["start"]
    makespan = shop.ops["end"][backwards].max(initial=0)
    for i in backwards:
        trials.count(0)
        op, now = shop.ops[i], int(starts[i])
        option, work = shop.options[op.option], op.work
        until = _latest_end(shop, i, starts, makespan)
        if (latest := last_start(shop, option, until, work)) > now:
            changes = edges[np.searchsorted(edges, now) : np.searchsorted(edges, until)].tolist()
            moments = {now, latest, *changes, *(last_start(shop, option, edge, work) for edge in changes)}
            scores = {}
            for start in sorted((moment for moment in moments if now <= moment <= latest), reverse=True):
                floors[i] = start
                scores[start] = trials.price()
            floors[i] = min(scores, key=scores.__getitem__)
            trials.price()


def configure_due_dates(trials: Trials, step: int) -> None:
    """Slides all work later, `step` seconds at a time. An operation stops before an order would leave its window.

    At each position every order is promised its cheapest date, and `trials` keeps the best position.
    """
    backwards = _resume_best(trials)
    starts = trials.shop.ops["start"].copy()
    latest = starts.copy()
    _latest_within_windows(trials.shop, backwards, latest)
    starts, room = starts[backwards], (latest - starts)[backwards]
    for slide in range(step, room.max(initial=0) + step, step):
        trials.choices["floor"][backwards] = starts + np.minimum(slide, room)
        trials.price()


def _resume_best(trials: Trials) -> Table:
    """Decodes the best plan, less what it rejects, and returns the operations that may move, last first."""
    if trials.best_choices is None:
        return trials.ids[:0]
    trials.choices[:] = trials.best_choices
    trials.price()
    ops = trials.shop.ops[trials.ids]
    trials.choices["option"][trials.ids[ops["machine"] == NONE]] = NONE
    ops = ops[ops["machine"] != NONE]
    return ops["id"][np.argsort(ops["key"], kind="stable")[::-1]]


@inner
def _latest_end(shop: Shop, i: int, starts: Table, limit: int) -> int:
    """Before what follows on its route and on its machine. A last step ends by `limit`, and by its deadline."""
    task, after = shop.tasks[i], shop.ops[i].after
    end = min(limit, shop.orders[task.order].deadline) if task.last else starts[first_successor(shop, i)]
    return min(end, starts[after]) if after < len(shop.tasks) else end


@kernel
def _latest_within_windows(shop: Shop, backwards: Table, starts: Table) -> None:
    """Raises `starts` as far as the due-date windows allow. A window without an end allows a day."""
    for i in backwards:
        op, order = shop.ops[i], shop.orders[shop.tasks[i].order]
        closes = order.promise_until if order.promised == NEVER else order.promised
        end = _latest_end(shop, i, starts, op.end + DAY if closes == NEVER else closes)
        starts[i] = max(op.start, last_start(shop, shop.options[op.option], end, op.work))
