"""The rules and costs of one operation, given what comes before it. Nothing here changes the plan."""

from .clock import first_start, gap_cost, paid_until, price_row, run, seconds_from, window_row
from .jit import inline, inner
from .network import at_once_successor, successors
from .tables import HOLD, NEVER, NONE, REHEAT, WARM, Record, Shop


@inline
def changeover(shop: Shop, before: Record, after: Record) -> int:
    """Between two options on one machine. Families that its table does not name share setup 0."""
    machine = shop.machines[after.machine]
    if machine.setups == 0 or (before.family == after.family and after.setup == 0):
        return 0
    return shop.changeovers[machine.changeovers + before.setup * machine.setups + after.setup]


@inner
def calendar_wait(shop: Shop, i: int, ready: int) -> int:
    """How long a calendar would keep the at-once steps from `i` on waiting. Waiting for a repair is allowed."""
    while i != NONE:
        ready += shop.terms[i].wait
        option, work = shop.options[shop.ops[i].option], seconds_from(shop, shop.ops[i].option, ready)
        start = first_start(shop, option, ready, work) if work else ready
        end, _ = run(shop, option, start, work) if work else (start, 0.0)
        up = shop.windows[window_row(shop, shop.machines[option.machine].up_lane, ready)]
        if start > ready and up.start <= ready and end <= up.end:
            return start - ready
        i, ready = at_once_successor(shop, i), end
    return 0


@inner
def wait_of_successors(shop: Shop, i: int, end: int) -> int:
    """How long a calendar would keep an at-once step waiting, if task `i` ended at `end`."""
    wait = 0
    for row in successors(shop.tasks[i]):
        if shop.tasks[shop.neighbours[row]].at_once:
            wait = max(wait, calendar_wait(shop, shop.neighbours[row], end))
    return wait


@inline
def try_out(
    shop: Shop, i: int, option: Record, ready: int, before: Record, floor: int
) -> tuple[int, int, int, int, float]:
    """Start, end, work, heat and cost of a task that is not traced, if it follows `before` on a machine."""
    task = shop.tasks[i]
    plain = option.seconds + changeover(shop, shop.options[before.option], option)
    start = max(ready, before.end, task.pin, 0 if task.at_once else floor)
    cold_from = ready + task.cools_after
    while True:
        work, heat = plain, WARM
        start = first_start(shop, option, start, work)
        if start > cold_from:
            heat = heat_when_cold(shop, i, cold_from, start)
            if heat == REHEAT:
                work = plain + task.reheat
                start = first_start(shop, option, start, work)
        end, cost = run(shop, option, start, work)
        wait = wait_of_successors(shop, i, end) if task.leads else 0
        if wait == 0:
            break
        start += wait
    if shop.state.priced:
        cost += _cost_of_gap(shop, shop.machines[option.machine], before, start)
        if heat == HOLD:
            cost += cost_of_holding(shop, task, cold_from, start)
    return start, end, work, heat, cost + cost_of_change(shop, task, option.machine, start)


@inline
def heat_when_cold(shop: Shop, i: int, cold_from: int, start: int) -> int:
    task = shop.tasks[i]
    patience = NEVER if task.frozen and task.held else shop.ops[i].patience
    return REHEAT if start - cold_from > patience or (cold_from < 0 and not task.held) else HOLD


@inline
def cost_of_holding(shop: Shop, task: Record, cold_from: int, start: int) -> float:
    return task.hold_kw * (paid_until(shop, start) - paid_until(shop, max(0, cold_from)))


@inline
def cost_of_change(shop: Shop, task: Record, machine: int, start: int) -> float:
    if task.settled_start == -NEVER:
        return 0.0
    return shop.state.move * abs(start - task.settled_start) + shop.state.reassign * (machine != task.settled_machine)


@inline
def _cost_of_gap(shop: Shop, machine: Record, before: Record, start: int) -> float:
    if before.id == machine.head and not machine.warm:
        return machine.startup_kwh * shop.prices[price_row(shop, start)].price
    return gap_cost(shop, machine, before.end, start) if start > before.end else 0.0


@inline
def promise(order: Record, end: int, buffer: int) -> int:
    """The promise that binds, or else the cheapest one, with the buffer added."""
    if order.promised != NEVER:
        return order.promised
    cheapest = end if order.late_cost >= order.quote_cost else min(end, order.promise_from)
    return max(order.promise_from, min(cheapest + buffer, order.promise_until))


@inline
def cost_of_delivery(order: Record, end: int, buffer: int) -> float:
    promised = promise(order, end, buffer)
    missed = order.late_cost * (end - promised) if end > promised else order.early_cost * (promised - end)
    return missed + order.quote_cost * max(0, promised - order.promise_from)
