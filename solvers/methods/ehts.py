"""`ehts`, by Zhang and Xiong: order acceptance in a permutation flow shop, under time-of-use prices.

Cost is all revenue less net revenue, so the cheapest plan is the one that the paper wants.
"""

from math import comb, sqrt

import numpy as np

from ..engine.tables import NONE, Table
from .delays import adjust_energy, configure_due_dates
from .parameters import Ehts
from .permutation import NEH_SHARE, first_population, in_one_sequence, neh, random_insertion, random_swap
from .tabu import tabu_search
from .trials import Judge, Member, Trials

# Shares of the budget by which these stages end, so that those after them run also when time is short.
TABU_ENDS, ADJUSTMENT_ENDS = 0.8, 0.95


def search(trials: Trials, asked: Ehts) -> None:
    n, judge = len(trials.jobs), _with_a_rejected_tail(trials) if asked.rejected_tail else in_one_sequence(trials)
    tenure = asked.tenure or max(round(sqrt(comb(n, 2)) - 5), 1)
    with trials.until(TABU_ENDS if asked.energy_adjustment or asked.due_date_configuration else 1):
        if trials.warm or asked.start == "random":
            (start,) = first_population(trials, 1, judge)
        else:
            start = judge(neh(trials, _by_own_net_revenue(trials), in_one_sequence(trials)))
        moves = random_swap, random_insertion
        tabu_search(start, judge, trials.chance, moves, n + asked.extra_neighbours, tenure, asked.tabu_iterations)
    if asked.energy_adjustment:
        with trials.until(ADJUSTMENT_ENDS):
            adjust_energy(trials)
    if asked.due_date_configuration:
        configure_due_dates(trials, 60 * asked.slide_minutes)


def _by_own_net_revenue(trials: Trials) -> Table:
    """Best first: what a job earns if it is the only one."""
    jobs, judge = np.arange(len(trials.jobs)), in_one_sequence(trials)
    costs = np.full(len(jobs), np.inf)
    with trials.until(NEH_SHARE):
        for job in jobs:
            costs[job] = judge(jobs[job : job + 1]).score[1]
    return np.argsort(costs, kind="stable")


def _with_a_rejected_tail(trials: Trials) -> Judge:
    """The decoder rejects an optional order that would miss its deadline; such orders move to the end."""
    decode, machines, lasts = in_one_sequence(trials), trials.shop.ops["machine"], trials.jobs["last"]

    def judge(sequence: Table) -> Member:
        score = decode(sequence).score
        return Member(score, sequence[(machines[lasts[sequence]] == NONE).argsort(kind="stable")])

    return judge
