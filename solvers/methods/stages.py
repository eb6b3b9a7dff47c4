"""How `iga-ts` turns the order of jobs at the first stage into a schedule, and improves one on its critical path."""

import numpy as np

from ..auto.makespan.job_shop import Tabu
from ..auto.makespan.structure import Classic
from ..auto.threads import SLICE
from ..engine.clock import first_start, run
from ..engine.jit import inner, kernel
from ..engine.randomness import below
from ..engine.rules import changeover
from ..engine.tables import NEVER, NONE, Shop, Table, record, table
from .fit import stages
from .permutation import leave_out_unless
from .trials import Member, Trials

# A job on its way: its `next` task, and when it is `ready` for that. `last` is the option that a machine last did.
WAITING = record(ints="next last ready")
STATION = record(ints="free load last")


class Stages:
    def __init__(self, trials: Trials, own_time: bool, tenure: int) -> None:
        self.trials, self._own_time = trials, own_time
        shop, ids, firsts, model = trials.shop, trials.ids, trials.jobs["first"], trials.model
        tasks, heads = shop.tasks, shop.ops[len(shop.tasks) :]
        depths = np.array([*map(stages(model.problem).get, model.machines)])
        self._stages = np.maximum.reduceat(depths[shop.options["machine"][: -len(heads)]], tasks["first_option"])
        ready = np.where(
            tasks["first"][firsts], shop.orders["ready"][tasks["order"][firsts]], shop.ops["end"][firsts - 1]
        )
        self._waiting = table(WAITING, len(firsts), next=firsts, last=trials.jobs["last"], ready=np.maximum(ready, 0))
        self._stations = stations = table(STATION, len(heads), free=heads["end"], last=heads["option"])
        fixed = trials.start[trials.fixed & (trials.start["machine"] != NONE)]
        fixed = fixed[np.argsort(fixed["end"])]
        fixed = fixed[~shop.machines["unlimited"][fixed["machine"]]]
        stations["free"][fixed["machine"]], stations["last"][fixed["machine"]] = fixed["end"], fixed["option"]
        opens = [
            first_start(shop, *both, 1) for both in zip(shop.options[heads["option"]], stations["free"], strict=True)
        ]
        releases = np.zeros(len(tasks), np.int64)
        releases[firsts] = self._waiting["ready"]
        graph = Classic(shop, ids, np.isin(ids, firsts), releases[ids], np.array(opens), unit=1, exact=False)
        self._tabu = Tabu(graph, trials.chance.getrandbits(62), tenure)

    def judge(self, sequence: Table) -> Member:
        trials = self.trials
        leave_out_unless(trials, whole := len(sequence) == len(trials.jobs))
        line, stations = self._waiting.take(sequence), self._stations.copy()
        _dispatch(trials.shop, self._stages, line, stations, self._own_time, trials.choices)
        return Member(trials.price(whole), sequence)

    def improved(self, member: Member, iterations: int) -> Member:
        """Tabu search sees plain times and the makespan. Its result is priced in full, and kept only if better."""
        trials, ids, choices = self.trials, self.trials.ids, self.trials.choices
        self.judge(member.genes)
        self._tabu.begin(choices["option"][ids], choices["key"][ids])
        while iterations > 0:
            done = self._tabu.work(iterations, SLICE)
            trials.count(done)
            iterations -= done
        found = self._tabu.best()
        choices["option"][ids], choices["key"][ids] = found.options, found.heads
        score = trials.price()
        sequence = np.argsort(choices["key"][trials.jobs["first"]], kind="stable")
        return Member(score, sequence) if score < member.score else member


@kernel
def _dispatch(shop: Shop, stages: Table, line: Table, stations: Table, own_time: bool, choices: Table) -> None:
    """The first stage takes the jobs as they stand in `line`, and each later one as they come."""
    stage, key, unfinished = 0, 0, len(line)
    while unfinished:
        for job in line:
            i = job.next
            if i <= job.last and stages[i] <= stage:
                choices[i].option, job.ready = _assign(shop, i, job.ready, stations, own_time)
                choices[i].key, job.next = key, i + 1
                key, unfinished = key + 1, unfinished - (i == job.last)
        _sort_by_arrival(line)
        stage += 1


@inner
def _assign(shop: Shop, i: int, ready: int, stations: Table, own_time: bool) -> tuple[int, int]:
    """Books the machine that is free first, then the one with less load, then a random one. Returns option and end."""
    least, ties, chosen, ends = (NEVER, NEVER), 0, NONE, 0
    for k in range(shop.tasks[i].first_option, shop.tasks[i].end_option):
        option = shop.options[k]
        station = stations[option.machine]
        work = option.seconds + changeover(shop, shop.options[station.last], option)
        start = first_start(shop, option, max(ready, station.free), work)
        end, _ = run(shop, option, start, work)
        rank = end if own_time else first_start(shop, option, station.free, work), station.load
        if rank <= least:
            least, ties = rank, ties + 1 if rank == least else 1
            if below(shop.state, ties) == 0:
                chosen, ends = k, end
    option = shop.options[chosen]
    if not shop.machines[option.machine].unlimited:
        station = stations[option.machine]
        station.free, station.load, station.last = ends, station.load + option.seconds, chosen
    return chosen, ends


@inner
def _sort_by_arrival(line: Table) -> None:
    """By insertion, as jobs leave a stage nearly in the order in which they entered it."""
    for k in range(1, len(line)):
        while k and line[k - 1].ready > line[k].ready:
            one, other = line[k - 1], line[k]
            one.next, other.next = other.next, one.next
            one.last, other.last = other.last, one.last
            one.ready, other.ready = other.ready, one.ready
            k -= 1
