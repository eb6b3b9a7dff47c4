"""The rules and costs of one operation, given what comes before it. Nothing here changes the plan."""

from .clock import first_start, gap_cost, paid_until, price_row, run, window_row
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
        option = shop.options[shop.ops[i].option]
        start = first_start(shop, option, ready, option.seconds)
        end, _ = run(shop, option, start, option.seconds)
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
    """Start, end, work, heat and cost of task `i` if it follows `before` on the machine of `option`."""
    task, state = shop.tasks[i], shop.state
    plain = option.seconds + changeover(shop, shop.options[before.option], option)
    start = max(ready, before.end, task.pin, 0 if task.at_once else floor)
    cold_from = ready + task.cools_after
    while True:
        work, heat = plain, WARM
        start = first_start(shop, option, start, work)
        if start > cold_from:
            heat = HOLD
            patience = NEVER if task.frozen and task.held else shop.ops[i].patience
            if start - cold_from > patience or (cold_from < 0 and not task.held):
                work, heat = plain + task.reheat, REHEAT
                start = first_start(shop, option, start, work)
        end, cost = run(shop, option, start, work)
        wait = wait_of_successors(shop, i, end) if task.leads else 0
        if wait == 0:
            break
        start += wait
    if state.priced:
        cost += _cost_of_gap(shop, shop.machines[option.machine], before, start)
        if heat == HOLD:
            cost += task.hold_kw * (paid_until(shop, start) - paid_until(shop, max(0, cold_from)))
    if task.settled_start != -NEVER:
        cost += state.move * abs(start - task.settled_start) + state.reassign * (option.machine != task.settled_machine)
    return start, end, work, heat, cost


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
