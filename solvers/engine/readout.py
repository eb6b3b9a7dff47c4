"""The engine's tables as a Plan."""

from collections.abc import Iterator

from ..plan import Operation, Plan, Span
from ..timeline import union
from .clock import window_row
from .decoder import total
from .modelling.model import HEATS, Model
from .modelling.routes import FINISH
from .network import carrier
from .rules import promise
from .tables import CURRENT, NONE, REHEAT, RUN, SETUP, Shop, Table

HEAT_NAMES = {code: name for name, code in HEATS.items()}


def read_plan(model: Model, shop: Shop) -> Plan:
    now, buffer, placed = model.problem.now, int(shop.state.buffer), _operations(model, shop)
    operations: list[Operation] = []
    promises, rejected = {}, []
    for j, order in enumerate(model.problem.orders):
        route = [found for task in order.tasks if (found := task.started or next(placed))]
        if not route:
            rejected.append(order.name)
            continue
        operations += route
        if order.promised is None:
            end = max(operation.end for operation in route) - now
            promises[order.name] = now + int(promise(shop.orders[j], end, buffer))
        else:
            promises[order.name] = order.promised
    return Plan(tuple(operations), promises, tuple(rejected), float(total(shop, CURRENT)))


def _operations(model: Model, shop: Shop) -> Iterator[Operation | None]:
    """One for each task; None for one that has no place, or is no step."""
    now, ops, tasks = model.problem.now, shop.ops[: len(shop.tasks)], shop.tasks
    changeovers = ops["work"] - shop.options["seconds"][ops["option"]] - tasks["reheat"] * (ops["heat"] == REHEAT)
    columns = (
        ops["machine"],
        now + ops["start"],
        now + ops["end"],
        ops["work"],
        ops["heat"],
        changeovers,
        tasks["traced"],
    )
    pieces, chains = [shop.pieces[name] for name in ("kind", "start", "end", "next")], ops["pieces"]
    places = zip(model.steps, *(column.tolist() for column in columns), strict=True)
    for i, ((order, task), machine, start, end, work, heat, changeover, traced) in enumerate(places):
        if machine == NONE or task.step == FINISH:
            yield None
            continue
        name = model.machines[machine]
        if traced and work:
            spans, setup = _traced_stretches(pieces, int(chains[carrier(shop, i)]))
            stretches = tuple((now + opens, now + closes) for opens, closes in spans)
        else:
            stretches = ((start, end),) if end - start == work else _open_stretches(shop, i, now)
            setup = changeover + task.setup(name, model.problem.machines[name].speed(start)) if work else 0
        yield Operation(order.name, task.step, name, stretches, HEAT_NAMES[heat], setup)


def _open_stretches(shop: Shop, i: int, now: int) -> tuple[Span, ...]:
    op = shop.ops[i]
    lane, start, end = int(shop.options[op.option].lane), int(op.start), int(op.end)
    windows = shop.windows[window_row(shop, lane, start) : window_row(shop, lane, end - 1) + 1]
    return tuple((now + max(opens, start), now + min(closes, end)) for opens, closes, _ in windows.tolist())


def _traced_stretches(pieces: list[Table], row: int) -> tuple[list[Span], int]:
    """And the length of the setup part. `pieces` are columns, which are far quicker to read than rows."""
    (kinds, starts, ends, nexts), spans, setup = pieces, [], 0
    while row != NONE:
        if (kind := kinds.item(row)) <= RUN:
            spans.append(span := (starts.item(row), ends.item(row)))
            setup += span[1] - span[0] if kind == SETUP else 0
        row = nexts.item(row)
    return union(spans), setup
