"""The compiled operators on a chain of genes. Each works in place; the caller draws the random numbers."""

from ..engine.jit import kernel
from ..engine.tables import Table


@kernel
def swap(genes: Table, one: int, other: int) -> None:
    genes[one], genes[other] = genes[other], genes[one]


@kernel
def insert(genes: Table, source: int, target: int) -> None:
    moved, step = genes[source], 1 if source < target else -1
    for place in range(source, target, step):
        genes[place] = genes[place + step]
    genes[target] = moved


@kernel
def reverse(genes: Table, first: int, last: int) -> None:
    for k in range((last - first + 1) // 2):
        genes[first + k], genes[last - k] = genes[last - k], genes[first + k]


@kernel
def reorder(genes: Table, model: Table, loose: Table) -> None:
    """The genes whose value is `loose` keep their places as a group, and fill them in the order of `model`."""
    place = 0
    for gene in model:
        if loose[gene]:
            while not loose[genes[place]]:
                place += 1
            genes[place] = gene
            place += 1
