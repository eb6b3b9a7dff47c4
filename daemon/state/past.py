"""What has started by now: what the floor reported and, as far as that allows, what the last plan said."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ...solvers.plan import Operation, Span
from ...solvers.problem import MachineState
from ...solvers.timeline import union, within
from .facts import Fact, Key, facts
from .progress import Account, account
from .shop import Shop
from .stretches import carried_on

Setups = tuple[tuple[int, str], ...]

# Enough to find a machine's family again after a late report has taken back its last few operations.
SETUPS_KEPT = 50
TAKEN_BACK = math.inf


@dataclass(frozen=True)
class Past:
    started: Mapping[str, tuple[Operation, ...]]  # for each order that has any, along its route
    setups: Mapping[str, Setups]
    machines: Mapping[str, MachineState]


def the_past(shop: Shop) -> Past:
    orders = shop.state.orders
    accounts = {n: account(o, route) for n, o in orders.items() if o.reports and (route := shop.routes[n])}
    known = facts(shop, accounts)
    assumed = sorted((op for o in orders.values() for op in o.plan if op.start < shop.now), key=lambda op: op.start)
    scrapped = [op for op in assumed if _is_void(op, accounts)]
    started = {key: fact.op for key, fact in known.items()} | _followed(shop, assumed, known, accounts)
    by_order: dict[str, list[Operation]] = {}
    for op in sorted(started.values(), key=lambda op: op.start):
        by_order.setdefault(op.order, []).append(op)
    setups = _setups(shop, assumed, [*scrapped, *started.values()])
    on = _machines_on(shop) | {f.op.machine for f in known.values() if within(f.op.work, shop.now, shop.now + 1)}
    machines = {
        name: MachineState(shop.last_family(name, setups[name]), name in on, shop.down[name])
        for name in shop.plant.machines
    }
    return Past({order: tuple(ops) for order, ops in by_order.items()}, setups, machines)


def _is_void(op: Operation, accounts: Mapping[str, Account]) -> bool:
    return op.order in accounts and not accounts[op.order].stands(op)


def _followed(
    shop: Shop, assumed: Sequence[Operation], known: Mapping[Key, Fact], accounts: Mapping[str, Account]
) -> dict[Key, Operation]:
    """Walks the last plan up to now. An operation that cannot have started as planned is taken back, with all that
    followed it on its route, and on its machine up to the next one reported."""
    reported: dict[str, list[Span]] = {}
    for fact in known.values():
        if fact.word and shop.takes_one_at_a_time(fact.op.machine):
            reported.setdefault(fact.op.machine, []).append((fact.op.start, fact.op.end))
    reported = {machine: union(spans) for machine, spans in reported.items()}
    ready: dict[str, float] = {}
    for (order, _), fact in known.items():
        ready[order] = max(ready.get(order, 0), fact.op.end)
    free: dict[str, float] = {}
    followed = {}
    for op in assumed:
        if _is_void(op, accounts):
            continue
        if told := known.get(op[:2]):
            if told.word and told.op.machine == op.machine:
                free[op.machine] = told.op.end
            continue
        waits_for_machine = shop.takes_one_at_a_time(op.machine) and free.get(op.machine, 0) > op.start
        actual = None if waits_for_machine or ready.get(op.order, 0) > op.start else _as_it_went(shop, op)
        if actual and not within(reported.get(op.machine, ()), actual.start, actual.end):
            followed[op[:2]] = actual
            ready[op.order] = free[op.machine] = actual.end
        else:
            ready[op.order] = free[op.machine] = TAKEN_BACK
    return followed


def _as_it_went(shop: Shop, op: Operation) -> Operation | None:
    """`op` paused by the breakdowns now known, or None if its machine was down when it was to start."""
    since, down = shop.revised_from(op.machine), shop.down.get(op.machine, ())
    if op.end <= since:
        return op
    if op.start >= since and within(down, op.start, op.start + 1):
        return None
    route = shop.routes[op.order]
    run = route.steps[op.step].run if route and op.step in route.steps else "pausable"
    return carried_on(op, since, run, shop.plant, down, firm_start=op.start >= since)


def _setups(shop: Shop, assumed: Sequence[Operation], begun: Sequence[Operation]) -> dict[str, Setups]:
    starts = {name: dict(shop.state.machine(name).setups) for name in shop.plant.machines}
    places = {(op.machine, op.start) for op in begun}
    for op in assumed:
        if (op.machine, op.start) not in places:
            starts.get(op.machine, {}).pop(op.start, None)
    for op in begun:
        starts.get(op.machine, {}).setdefault(op.start, shop.family(op.order))
    return {name: tuple(sorted(families.items())[-SETUPS_KEPT:]) for name, families in starts.items()}


def _machines_on(shop: Shop) -> set[str]:
    """By the last plan: working, or idling between two stretches of work outside the gaps it switched off."""
    state, now = shop.state, shop.now
    working, has_worked, will_work = set(), set(), set()
    for order in state.orders.values():
        for op in order.plan:
            for start, end in op.work:
                if start < now < end:
                    working.add(op.machine)
                elif now < end:
                    will_work.add(op.machine)
                elif state.planned_at < end:
                    has_worked.add(op.machine)
    idling = {name for name in will_work if name in has_worked or state.machine(name).on}
    return working | {name for name in idling if not any(a <= now <= b for a, b in state.machine(name).off)}
