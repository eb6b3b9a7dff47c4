"""Tabu search on a sample of random neighbours."""

from collections.abc import Callable, Hashable, Sequence
from itertools import count, cycle, islice

from ..engine.tables import Table
from .trials import Chance, Judge, Member, score_of

# Changes the genes at random, and returns a name that the move shares with the one that undoes it.
Move = Callable[[Chance, Table], Hashable]


def tabu_search(
    start: Member,
    judge: Judge,
    chance: Chance,
    moves: Sequence[Move],
    neighbours: int,
    tenure: int,
    iterations: int | None,
) -> Member:
    """The kinds of `moves` take turns. A tabu move is made only if it beats the best, or if every candidate is tabu."""
    best = current = start
    tabu_until: dict[Hashable, int] = {}
    for iteration in islice(count(), iterations):
        candidates = []
        for move in islice(cycle(moves), neighbours):
            genes = current.genes.copy()
            name, neighbour = move(chance, genes), judge(genes)
            forbidden = tabu_until.get(name, -1) >= iteration and neighbour.score >= best.score
            candidates.append((forbidden, neighbour, name))
        _, current, name = min(candidates, key=lambda candidate: (candidate[0], candidate[1].score))
        tabu_until[name] = iteration + tenure
        best = min(best, current, key=score_of)
    return best
