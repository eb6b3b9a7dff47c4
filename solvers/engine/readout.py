"""The engine's tables as a Plan."""

from ..plan import Heat, Operation, Plan, Span
from .clock import window_row
from .decoder import total
from .modelling.model import Model
from .rules import promise
from .tables import CURRENT, HOLD, NONE, REHEAT, Shop

HEATS: dict[int, Heat] = {REHEAT: "reheat", HOLD: "hold"}


def read_plan(model: Model, shop: Shop) -> Plan:
    now, buffer = model.problem.now, int(shop.state.buffer)
    ops = shop.ops[: len(shop.tasks)]
    places = enumerate(zip(*(ops[name].tolist() for name in ("machine", "start", "end", "work", "heat")), strict=True))
    operations: list[Operation] = []
    promises, rejected = {}, []
    for order, terms in zip(model.problem.orders, shop.orders, strict=True):
        route = []
        for task in order.tasks:
            if task.started:
                route.append(task.started)
                continue
            i, (machine, start, end, work, heat) = next(places)
            if machine != NONE:
                spans = ((now + start, now + end),) if end - start == work else _stretches(shop, i, now)
                route.append(Operation(order.name, task.step, model.machines[machine], spans, HEATS.get(heat)))
        if not route:
            rejected.append(order.name)
            continue
        operations += route
        binding = order.promised
        promises[order.name] = now + int(promise(terms, route[-1].end - now, buffer)) if binding is None else binding
    return Plan(tuple(operations), promises, tuple(rejected), float(total(shop, CURRENT)))


def _stretches(shop: Shop, i: int, now: int) -> tuple[Span, ...]:
    op = shop.ops[i]
    lane, start, end = int(shop.options[op.option].lane), int(op.start), int(op.end)
    windows = shop.windows[window_row(shop, lane, start) : window_row(shop, lane, end - 1) + 1]
    return tuple((now + max(opens, start), now + min(closes, end)) for opens, closes, _ in windows.tolist())
