"""The engine's tables as a Plan."""

from collections.abc import Iterator
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from ..plan import Operation, Plan, Span
from ..timeline import union, within
from .clock import window_row
from .decoder import total
from .modelling.model import HEATS, Model
from .modelling.routes import FINISH
from .network import carrier
from .rules import promise
from .tables import CURRENT, NEVER, NONE, REHEAT, RUN, SETUP, Shop, Table

HEAT_NAMES = {code: name for name, code in HEATS.items()}


class Window(NamedTuple):
    """What `promise` reads of an order. The table's own rows are slow in Python."""

    promised: int
    promise_from: int
    promise_until: int
    late_cost: float
    quote_cost: float


def read_plan(model: Model, shop: Shop) -> Plan:
    now, buffer, placed = model.problem.now, int(shop.state.buffer), _operations(model, shop)
    operations: list[Operation] = []
    promises, rejected = {}, []
    windows = map(Window._make, shop.orders[list(Window._fields)].tolist())
    for order, window in zip(model.problem.orders, windows, strict=True):
        route = [found for task in order.tasks if (found := task.started or next(placed))]
        if not route:
            rejected.append(order.name)
            continue
        operations += route
        if order.promised is None:
            end = max([operation.work[-1][1] for operation in route]) - now
            promises[order.name] = now + promise(window, end, buffer)
        else:
            promises[order.name] = order.promised
    return Plan(tuple(operations), promises, tuple(rejected), float(total(shop, CURRENT)))


def _operations(model: Model, shop: Shop) -> Iterator[Operation | None]:
    """One for each task; None for one that has no place, or is no step."""
    now, ops, tasks = model.problem.now, shop.ops[: len(shop.tasks)], shop.tasks
    changeovers = ops["work"] - shop.options["seconds"][ops["option"]] - tasks["reheat"] * (ops["heat"] == REHEAT)
    columns = (
        np.where(ops["machine"] == model.machine_ids.get(FINISH, NONE), NONE, ops["machine"]),
        now + ops["start"],
        now + ops["end"],
        ops["work"],
        ops["heat"],
        changeovers,
        tasks["traced"],
    )
    pieces, chains = [shop.pieces[name] for name in ("kind", "start", "end", "next")], ops["pieces"]
    lanes, open_hours = shop.options["lane"][ops["option"]], cache(partial(_open_hours, shop, now))
    places = zip(model.steps, *(column.tolist() for column in columns), strict=True)
    for i, ((order, task), machine, start, end, work, heat, setup, traced) in enumerate(places):
        if machine == NONE:
            yield None
            continue
        name = model.machines[machine]
        if traced and work:
            spans, setup = _traced_stretches(pieces, int(chains[carrier(shop, i)]))
            stretches = tuple((now + opens, now + closes) for opens, closes in spans)
        else:
            stretches = ((start, end),) if end - start == work else tuple(within(open_hours(lanes[i]), start, end))
            if not work:
                setup = 0
            elif name in task.times and task.times[name].setup:
                setup += task.setup(name, model.problem.machines[name].speed(start))
        yield Operation(order.name, task.step, name, stretches, HEAT_NAMES[heat], setup)


def _open_hours(shop: Shop, now: int, lane: int) -> list[Span]:
    windows = shop.windows[window_row(shop, lane, 0) : window_row(shop, lane, NEVER - 1) + 1]
    return [(now + opens, now + closes) for opens, closes, _ in windows.tolist()]


def _traced_stretches(pieces: list[Table], row: int) -> tuple[list[Span], int]:
    """And the length of the setup part. `pieces` are columns, which are far quicker to read than rows."""
    (kinds, starts, ends, nexts), spans, setup = pieces, [], 0
    while row != NONE:
        if (kind := kinds.item(row)) <= RUN:
            spans.append(span := (starts.item(row), ends.item(row)))
            setup += span[1] - span[0] if kind == SETUP else 0
        row = nexts.item(row)
    return union(spans), setup
