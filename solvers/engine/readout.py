"""The engine's tables as a Plan."""

from collections.abc import Iterator

from ..plan import Heat, Operation, Plan, Span
from ..timeline import union
from .clock import window_row
from .decoder import total
from .modelling.model import Model
from .modelling.routes import FINISH
from .network import carrier
from .rules import promise
from .tables import CURRENT, HOLD, NONE, REHEAT, RUN, SETUP, Shop, Table

HEATS: dict[int, Heat] = {REHEAT: "reheat", HOLD: "hold"}


def read_plan(model: Model, shop: Shop) -> Plan:
    now, buffer, placed = model.problem.now, int(shop.state.buffer), _operations(model, shop)
    operations: list[Operation] = []
    promises, rejected = {}, []
    for order, terms in zip(model.problem.orders, shop.orders, strict=True):
        route = [found for task in order.tasks if (found := task.started or next(placed))]
        if not route:
            rejected.append(order.name)
            continue
        operations += route
        end, binding = max(operation.end for operation in route) - now, order.promised
        promises[order.name] = now + int(promise(terms, end, buffer)) if binding is None else binding
    return Plan(tuple(operations), promises, tuple(rejected), float(total(shop, CURRENT)))


def _operations(model: Model, shop: Shop) -> Iterator[Operation | None]:
    """One for each task; None for one that has no place, or is no step."""
    now, ops, tasks = model.problem.now, shop.ops[: len(shop.tasks)], shop.tasks
    changeovers = ops["work"] - shop.options["seconds"][ops["option"]] - tasks["reheat"] * (ops["heat"] == REHEAT)
    columns = (*(ops[name] for name in ("machine", "start", "end", "work", "heat")), changeovers, tasks["traced"])
    pieces, chains = [shop.pieces[name] for name in ("kind", "start", "end", "next")], ops["pieces"]
    places = zip(model.steps, *(column.tolist() for column in columns), strict=True)
    for i, ((order, task), machine, start, end, work, heat, changeover, traced) in enumerate(places):
        if machine == NONE or task.step == FINISH:
            yield None
            continue
        name, spans = model.machines[machine], [(start, end)]
        if traced and work:
            spans, setup = _traced_stretches(pieces, int(chains[carrier(shop, i)]))
        else:
            spans = spans if end - start == work else _open_stretches(shop, i)
            setup = changeover + task.setup(name, model.problem.machines[name].speed(now + start)) if work else 0
        stretches = tuple((now + opens, now + closes) for opens, closes in spans)
        yield Operation(order.name, task.step, name, stretches, HEATS.get(heat), setup)


def _open_stretches(shop: Shop, i: int) -> list[Span]:
    op = shop.ops[i]
    lane, start, end = int(shop.options[op.option].lane), int(op.start), int(op.end)
    windows = shop.windows[window_row(shop, lane, start) : window_row(shop, lane, end - 1) + 1]
    return [(max(opens, start), min(closes, end)) for opens, closes, _ in windows.tolist()]


def _traced_stretches(pieces: list[Table], row: int) -> tuple[list[Span], int]:
    """And the length of the setup part. `pieces` are columns, which are far quicker to read than rows."""
    (kinds, starts, ends, nexts), spans, setup = pieces, [], 0
    while row != NONE:
        if (kind := kinds.item(row)) <= RUN:
            spans.append(span := (starts.item(row), ends.item(row)))
            setup += span[1] - span[0] if kind == SETUP else 0
        row = nexts.item(row)
    return union(spans), setup
