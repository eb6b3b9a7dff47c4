"""A lot that is too big for its oven, as the loads that it goes in."""

import math
from datetime import datetime
from typing import NamedTuple

from ...solvers.timeline import TOLERANCE, duration, split, within
from ..document import LoadEntry, OperationEntry


class Filling(NamedTuple):
    start: int
    end: int
    quantity: float
    size: float


def count(load: LoadEntry) -> int:
    return max(1, math.ceil(load["size"] / load["capacity"] - 1e-9))


def fillings(load: LoadEntry, op: OperationEntry) -> list[Filling]:
    """Full ones first, in whole pieces if that needs no more of them. Each takes as long, but for the changeover."""
    times, piece = count(load), load["size"] / op["quantity"]
    whole = math.floor(load["capacity"] / piece + TOLERANCE)
    full = whole if whole * times >= op["quantity"] else load["capacity"] / piece
    work = within([(_epoch(a), _epoch(b)) for a, b in op["work"]], _epoch(load["start"]), _epoch(load["end"]))
    first = op["changeover_seconds"] + op["reheat_seconds"]
    each, found = math.ceil((duration(work) - first) / times), []
    for i in range(times):
        own, work = split(work, each + first * (i == 0))
        start, end = (own[0][0], own[-1][1]) if own else (_epoch(load["end"]),) * 2
        quantity = min(full, op["quantity"] - i * full)
        found.append(Filling(start, end, round(quantity, 3), round(quantity * piece, 6)))
    return found


def _epoch(moment: str) -> int:
    return int(datetime.fromisoformat(moment).timestamp())
