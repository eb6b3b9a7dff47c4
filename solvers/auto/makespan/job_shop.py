"""Drives tabu search on a flexible job shop: a small population, whose children the threads improve."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...engine.randomness import seed_for
from ...engine.tables import NEVER, Table, table
from ..threads import Threads
from .structure import Classic
from .tabu import CHOICE, NODE, QUEUE, RUN, Graph, begin, search

TENURE, TENURE_SPREAD = 4, 100
LIFE = 20  # iterations of tabu search on a child, for each operation
GENERATIONS, LARGEST_POPULATION = 25, 30  # the population is as large as leaves time for that many generations
KINSHIP = 0.1  # the distance within which plans compete with each other; it shrinks to nothing over the search
TIMING_WEIGHT = 4  # in that distance: of the mean shift in makespans, beside the share on other machines
MOST_WORK_WEIGHT = 0.3  # each child draws how much it values less work beside a shorter plan


class Member(NamedTuple):
    """A plan: an option and a start for each operation, in the graph's numbering."""

    makespan: int
    work: int
    options: Table
    heads: Table


class Tabu:
    """The graph of a classic problem, and a run of tabu search on it."""

    def __init__(self, classic: Classic, random: int, tenure: int, tenure_spread: int = 0) -> None:
        """A move is tabu for `tenure` iterations, and up to `tenure_spread` per cent of the critical path's length."""
        shop, count = classic.shop, len(classic.ids)
        tasks, v = shop.tasks[classic.ids], np.arange(count)
        nodes = table(NODE, count + 1)
        nodes["first_option"][:count], nodes["end_option"][:count] = tasks["first_option"], tasks["end_option"]
        neighbours, rows = classic.neighbours()
        own, padded = nodes[:count], np.append(neighbours, count)
        own["first_predecessor"], own["first_successor"], own["end_successor"] = rows[:-1:2], rows[1::2], rows[2::2]
        before, after = np.diff(rows)[::2], np.diff(rows)[1::2]
        own["job_before"], own["joins"] = np.where(before, padded[rows[:-1:2]], count), before > 1
        own["job_after"], own["forks"] = np.where(after, padded[rows[1::2]], count), after > 1
        nodes["release"][:count] = classic.releases
        self.graph = Graph(
            nodes=nodes,
            choices=table(
                CHOICE, len(shop.options), machine=shop.options["machine"], time=shop.options["seconds"] // classic.unit
            ),
            queues=table(QUEUE, len(classic.free), free=classic.free),
            neighbours=neighbours,
            firsts=np.flatnonzero(classic.first),
            **{name: v.copy() for name in ("order", "scratch", "path")},
            bans=np.zeros(1 << 14, np.int32),
            run=table(RUN, 1, count=count, random=random, tenure=tenure, tenure_spread=tenure_spread)[0],
        )

    def begin(self, options: Table, keys: Table) -> None:
        """`keys` must rise along each route."""
        self.graph.nodes["option"][:-1] = options
        self.graph.order[:] = np.argsort(keys, kind="stable")
        begin(self.graph)

    def work(self, moves: int, effort: int) -> int:
        return search(self.graph, moves, effort)

    def best(self) -> Member:
        run, nodes = self.graph.run, self.graph.nodes[:-1]
        return Member(
            int(run.best_makespan), int(run.best_work), nodes["best_option"].copy(), nodes["best_head"].copy()
        )


def search_job_shop(classic: Classic, threads: Threads, share: float) -> Iterator[Table | None]:
    """After each round, the engine's choices for a shorter plan, if one was found."""
    budget, ops = threads.budget, classic.shop.ops[classic.ids]
    rng = np.random.default_rng(seed_for(budget.settings.seed, 0))
    workers = [Tabu(classic, seed_for(budget.settings.seed, k + 1), TENURE, TENURE_SPREAD) for k in range(threads.size)]
    jobs = jobs_of(classic)
    for worker in workers:
        worker.begin(ops["option"], ops["start"])
    population: list[Member] = []
    shortest, life = NEVER, LIFE * len(ops)
    while not budget.over(share):
        threads.round(workers, 0.01)
        leader = min(workers, key=lambda worker: worker.graph.run.best_makespan)
        if leader.graph.run.best_makespan < shortest:
            best = leader.best()
            shortest = best.makespan
            yield classic.choices(best.options, best.heads)
        else:
            yield None
        lives = budget.iterations / max(budget.spent / share, 1e-9) / life
        size = int(np.clip(lives / GENERATIONS, 1, LARGEST_POPULATION))
        for worker in workers:
            if worker.graph.run.iteration >= life and size > 1:
                _admit(population, worker.best(), size, KINSHIP * max(0, 1 - budget.spent / share))
                worker.graph.run.work_weight = rng.uniform(0, MOST_WORK_WEIGHT)
                if len(population) < size:
                    worker.begin(*stranger(worker.graph, jobs, rng))
                else:
                    one, other = rng.choice(len(population), 2, replace=False)
                    worker.begin(*child_of(population[one], population[other], jobs, rng))


def jobs_of(classic: Classic) -> Table:
    """For each operation, the number of the connected network that it is in."""
    (earlier, later), labels = classic.arcs(), np.arange(len(classic.ids))
    while (labels[earlier] != labels[later]).any():
        np.minimum.at(labels, later, labels[earlier])
        np.minimum.at(labels, earlier, labels[later])
    return np.unique(labels, return_inverse=True)[1]


def stranger(graph: Graph, jobs: Table, rng: np.random.Generator) -> tuple[Table, Table]:
    """Machines that are quick, give or take, and a random order."""
    nodes = graph.nodes[:-1]
    counts = nodes["end_option"] - nodes["first_option"]
    draws = nodes["first_option"] + (rng.random((3, len(nodes))) * counts).astype(np.int64)
    options = np.take_along_axis(draws, graph.choices["time"][draws].argmin(axis=0)[None], axis=0)[0]
    keys = rng.random(len(nodes))
    keys[np.argsort(jobs, kind="stable")] = keys[np.lexsort((keys, jobs))]
    return options, keys


def child_of(one: Member, other: Member, jobs: Table, rng: np.random.Generator) -> tuple[Table, Table]:
    """Each job keeps its timing and its machines from one parent."""
    from_one = (rng.random(jobs.max() + 1) < 0.5)[jobs]
    return np.where(from_one, one.options, other.options), np.where(from_one, one.heads, other.heads)


def _distance(one: Member, other: Member) -> float:
    shift = np.abs(one.heads - other.heads).mean() / one.makespan
    return float(np.mean(one.options != other.options) + TIMING_WEIGHT * shift)


def _admit(population: list[Member], child: Member, size: int, near: float) -> None:
    """A child competes with its nearest relative if that is close, and else with the worst."""
    distances = [_distance(child, member) for member in population]
    if distances and min(distances) <= near:
        nearest = int(np.argmin(distances))
        population[nearest] = min(child, population[nearest], key=lambda member: member[:2])
        return
    population.insert(0, child)
    population.sort(key=lambda member: member[:2])
    del population[size:]
