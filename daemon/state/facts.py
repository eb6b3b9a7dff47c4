"""Turns progress reports into operations. What a report leaves open is taken from the last plan."""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

from ...solvers.plan import Operation
from ...solvers.timeline import duration, within
from .model import OrderRecord
from .progress import Account, Word
from .routes import Route, Step
from .shop import Shop
from .stretches import carried_on, ended_at

Key = tuple[str, str]  # order, step

# Like any step that is over before its planned start, one with this place becomes the second before the next step.
NEVER_PLANNED = (2**40, 2**40 + 1)


class Fact(NamedTuple):
    op: Operation
    word: Word | None  # None: it is only known to be over, because a later step has begun


def facts(shop: Shop, accounts: Mapping[str, Account]) -> dict[Key, Fact]:
    """By order and step: every step that was reported on, and those before it."""
    reader = _Reader(shop)
    found: dict[Key, Fact] = {}
    for name, account in accounts.items():
        if account.words and (route := shop.routes[name]):
            found |= {(name, f.op.step): f for f in reader.along(shop.state.orders[name], route, account)}
    return found | _one_at_a_time(shop, found.values())


class _Reader:
    def __init__(self, shop: Shop) -> None:
        self.shop = shop

    def along(self, order: OrderRecord, route: Route, account: Account) -> list[Fact]:
        planned = {op.step: op for op in order.plan if account.stands(op)}
        steps = list(route.steps.values())
        while steps[-1].name not in account.words:
            steps.pop()
        found, ready = [], order.release
        for step in steps:
            word, plan = account.words.get(step.name), planned.get(step.name)
            if word:
                ready = max(ready, account.scrapped.get(step.name, ready))
                op = self._reported(order, route, step, word, plan, ready)
                ready = word.finished or op.start + 1
            else:
                op = plan or Operation(order.name, step.name, next(iter(step.times)), (NEVER_PLANNED,))
            found.append(Fact(op, word))
        for i in reversed(range(len(found) - 1)):
            if found[i].op.end > found[i + 1].op.start:
                found[i] = found[i]._replace(op=ended_at(found[i].op, found[i + 1].op.start))
        return found

    def _reported(
        self, order: OrderRecord, route: Route, step: Step, word: Word, plan: Operation | None, ready: int
    ) -> Operation:
        machine = word.machine or next(
            (op.machine for op in order.plan if op.step == step.name), next(iter(step.times))
        )
        as_planned = plan if plan and plan.machine == machine else None
        moment = word.started or word.finished or ready
        amount = duration(as_planned.work) if as_planned else self._amount(order, route, step, machine, moment)
        start = word.started or self._likely_start(machine, as_planned, amount, ready, moment)
        since = self.shop.revised_from(machine)
        if as_planned and as_planned.start == start and not (word.finished and word.finished > as_planned.end):
            op = as_planned
        else:
            # With an end reported, only the pauses matter: lay out more than enough, and cut it there.
            end = word.finished if word.finished and word.finished > start else start + amount
            op, since = Operation(order.name, step.name, machine, ((start, end),), plan and plan.heat), start
        if word.finished == op.end and op is as_planned:
            return op
        op = carried_on(op, since, step.run, self.shop.plant, self.shop.down.get(machine, ()), firm_start=True)
        return ended_at(op, max(word.finished, start + 1)) if word.finished else op

    def _likely_start(self, machine: str, plan: Operation | None, amount: int, ready: int, finished: int) -> int:
        """For a step of which only the end is known."""
        if plan and plan.start < finished:
            return min(max(plan.start, ready), finished - 1)
        before = self._last_before(machine, finished)
        return min(max(finished - amount, ready, before.end if before else ready), finished - 1)

    def _amount(self, order: OrderRecord, route: Route, step: Step, machine: str, start: int) -> int:
        """On a machine that the route no longer lists, it is taken to last as long as on the slowest that it does."""
        shop = self.shop
        listed = step.seconds(order.terms.quantity, dict.fromkeys(step.times, shop.speeds.get(machine, 1.0)))
        seconds = listed.get(machine) or max(listed.values())
        if machine not in shop.plant.machines:
            return seconds
        before = self._last_before(machine, start)
        family = shop.family(before.order) if before else shop.last_family(machine, shop.state.machine(machine).setups)
        return seconds + shop.plant.changeover(machine, family, route.family)

    def _last_before(self, machine: str, moment: int) -> Operation | None:
        queue = self._queues.get(machine, ())
        earlier = bisect_left(queue, moment, key=lambda op: op.end)
        return queue[earlier - 1] if earlier else None

    @cached_property
    def _queues(self) -> dict[str, list[Operation]]:
        return _by_machine(self.shop, (op for order in self.shop.state.orders.values() for op in order.plan))


def _one_at_a_time(shop: Shop, found: Collection[Fact]) -> dict[Key, Fact]:
    """Where two reported steps overlap on a machine, the start or end that nobody reported gives way."""
    words = {fact.op[:2]: fact.word for fact in found if fact.word}
    changed: dict[Key, Fact] = {}
    for queue in _by_machine(shop, (fact.op for fact in found if fact.word)).values():
        queue.sort(key=lambda op: words[op[:2]].started or op.end - 1)
        for first in range(len(queue) - 1):
            # Steps said to have started together are all ended by the next.
            later = (k for k in range(first + 1, len(queue)) if words[queue[k][:2]].started != queue[first].start)
            second = next(later, first + 1)
            a, b = queue[first], queue[second]
            if a.end <= b.start:
                continue
            if words[b[:2]].started is None and a.end < b.end:
                queue[second] = b._replace(work=tuple(within(b.work, a.end, b.end)))
            elif words[a[:2]].finished is None and a.start < b.start:
                queue[first] = ended_at(a, b.start)
        changed |= {op[:2]: Fact(op, words[op[:2]]) for op in queue}
    return changed


def _by_machine(shop: Shop, ops: Iterable[Operation]) -> dict[str, list[Operation]]:
    queues: dict[str, list[Operation]] = {}
    for op in sorted(ops, key=lambda op: op.end):
        if shop.takes_one_at_a_time(op.machine):
            queues.setdefault(op.machine, []).append(op)
    return queues
