"""Finds the first start at which the job's machine, crews, tools and the meter all allow it. It changes no plan."""

from ..clock import first_start, paid_until, price_row, run, window_row
from ..jit import inner, traced_routine
from ..rules import cost_of_change, cost_of_holding, wait_of_successors
from ..tables import DRAW, HOLD, NEVER, NONE, PAUSE, RUN, SETUP, Record, Shop
from .job import amount_of, size_up
from .levels import SEEN, SENIOR, after_a_junior, first_shortage, is_short
from .pieces import chained, free
from .power import start_under_the_limit

SAME_COST = 1e-9


@traced_routine
def fit(shop: Shop, before_id: int, floor: int) -> tuple[int, float]:
    """The job's end and the cost of its machine, if it follows an operation. The caller takes over `job.draft`."""
    job, option, before = shop.job, shop.options[shop.job.option], shop.ops[before_id]
    start = max(job.earliest, before.end, floor)
    while True:
        shop.state.effort += 2
        job.draft = NONE
        same_speed_until = size_up(shop, before, start)
        later, end, cost = start, start, 0.0
        if job.work == 0:
            later = _start_of_no_time(shop, before)
            _lay_holding(shop)
        else:
            later = first_start(shop, option, start, job.work)
            if later == start:
                later, end = _lay_work(shop)
            if later == start:
                cost = _lay_power(shop, before)
                later = start_under_the_limit(shop) if shop.site.limited and job.kw else start
        if later == start:
            later = _start_for_members(shop, end)
        if later == start:
            return end, cost
        free(shop, job.draft)
        start = min(later, same_speed_until)


@inner
def cost_of_member(shop: Shop, member: Record) -> float:
    task, job = shop.tasks[member.id], shop.job
    holding = cost_of_holding(shop, task, member.cold_from, job.start) if member.heat == HOLD else 0.0
    return holding + cost_of_change(shop, task, shop.options[job.option].machine, job.start)


@inner
def _start_of_no_time(shop: Shop, before: Record) -> int:
    """Two such operations at one moment would leave it open which family the machine is set up for."""
    job = shop.job
    follows_another = before.id < len(shop.tasks) and before.start == before.end == job.start
    unclear = follows_another and shop.options[before.option].family != shop.options[job.option].family
    return max(job.start + unclear, job.lot_from)


@inner
def _start_for_members(shop: Shop, end: int) -> int:
    """Later than the job's start, if a tool that it takes is not free or an at-once step could not follow."""
    job = shop.job
    for m in range(job.members):
        i = shop.members[m].id
        for row in range(shop.terms[i].first_take, shop.terms[i].first_release):
            short_from, short_until = first_shortage(shop, shop.holds[row].tool, 1.0, job.start, end, SEEN)
            if short_from < end:
                return short_until
        wait = wait_of_successors(shop, i, end) if shop.tasks[i].leads else 0
        if wait:
            return job.start + wait
    return job.start


@inner
def _lay_work(shop: Shop) -> tuple[int, int]:
    """Drafts the stretches of work. Returns the job's start and end, or a later start if that one will not do."""
    job, option = shop.job, shop.options[shop.job.option]
    moment, done, before_lot = job.start, 0, job.work - job.lot
    while done < job.work:
        in_setup = done < job.setup
        part_end = job.setup if in_setup else job.work
        if done >= before_lot:
            moment = max(moment, job.lot_from)
        elif job.lot:
            part_end = min(part_end, before_lot)
        closes = NEVER
        if option.pauses and option.lane != NONE:
            window = shop.windows[window_row(shop, option.lane, moment)]
            moment, closes = max(moment, window.start), window.end
        if done == 0 and moment > job.start:
            return moment, 0
        until = min(closes, moment + part_end - done)
        short_from, short_until, resource = _first_shortage(shop, in_setup, moment, until)
        if short_from < until and (not option.pauses or short_from == job.start):
            return short_until - done, 0
        if short_from > moment:
            _draft(shop, SETUP if in_setup else RUN, moment, short_from, job.kw, NONE)
        done, moment = done + short_from - moment, short_from
        if short_from < until:
            moment = _pause(shop, in_setup, short_from)
            if moment == short_from:
                return after_a_junior(shop, resource, short_from), 0
    return job.start + max(0, job.lot_from - moment), moment


@inner
def _first_shortage(shop: Shop, in_setup: bool, since: int, until: int) -> tuple[int, int, int]:
    """From when to when something that the job needs is first short, and what that is."""
    short_until, resource = until, NONE
    for row in range(shop.job.needs):
        need = shop.wanted[row]
        amount = amount_of(shop, need, in_setup)
        if amount:
            found, changes = first_shortage(shop, need.resource, amount, since, until, SEEN)
            if found < until:
                until, short_until, resource = found, changes, need.resource
    return until, short_until, resource


@inner
def _pause(shop: Shop, in_setup: bool, moment: int) -> int:
    """Drafts a pause from `moment`, and returns its end. Nobody is taken off a job for one that started later.

    So a plan does not depend on its keys, only on its starts, and is the same when it is decoded from these.
    """
    for row in range(shop.job.needs):
        need = shop.wanted[row]
        amount = amount_of(shop, need, in_setup)
        if amount:
            short, until = is_short(shop, need.resource, amount, moment, SENIOR)
            if short:
                _draft(shop, PAUSE, moment, until, 0.0, need.resource)
                return until
    return moment


@inner
def _lay_power(shop: Shop, before: Record) -> float:
    """Drafts what is drawn beside the work. Returns what the machine's power and overtime cost."""
    job, option = shop.job, shop.options[shop.job.option]
    machine, cost, resumes, row = shop.machines[option.machine], 0.0, NEVER, job.draft
    if not option.pauses:
        _, cost = run(shop, option, job.start, job.work)
    if not shop.state.priced and not shop.site.metered:
        return cost
    while row != NONE and option.pauses:
        piece = shop.pieces[row]
        if piece.kind <= RUN:
            cost += job.kw * (paid_until(shop, piece.end) - paid_until(shop, piece.start))
            if piece.end < resumes < NEVER:
                cost += _lay_gap(shop, machine, piece.end, resumes, is_on=True)
            resumes = piece.start
        row = piece.next
    if not option.pauses:
        cost += (job.kw - option.kw) * (paid_until(shop, job.start + job.work) - paid_until(shop, job.start))
    while before.id != machine.head and before.start == before.end:
        before = shop.ops[before.before]
    is_on = machine.warm or before.id != machine.head
    if before.end < job.start or not is_on:
        cost += _lay_gap(shop, machine, before.end, job.start, is_on)
    _lay_holding(shop)
    return cost


@inner
def _lay_holding(shop: Shop) -> None:
    for m in range(shop.job.members):
        member = shop.members[m]
        if member.heat == HOLD:
            _draft(shop, DRAW, max(0, member.cold_from), shop.job.start, shop.tasks[member.id].hold_kw, NONE)


@inner
def _lay_gap(shop: Shop, machine: Record, since: int, until: int, is_on: bool) -> float:
    """The machine idles or starts up by the tariff's own prices, whatever weight the objective gives them."""
    first, last = shop.tariff[price_row(shop, since)], shop.tariff[price_row(shop, until)]
    per_kw = last.paid - first.paid + (last.price * (until - last.start) - first.price * (since - first.start)) / 3600
    if is_on and not (machine.restarts and machine.startup_kwh * last.price < machine.idle_kw * per_kw - SAME_COST):
        _draft(shop, DRAW, since, until, machine.idle_kw, NONE)
        return machine.idle_kw * (paid_until(shop, until) - paid_until(shop, since))
    _draft(shop, DRAW, until, until + 1, 3600 * machine.startup_kwh, NONE)
    return machine.startup_kwh * shop.prices[price_row(shop, until)].price


@inner
def _draft(shop: Shop, kind: int, start: int, end: int, amount: float, resource: int) -> None:
    if kind != DRAW or (shop.site.metered and amount > 0 and start < end):
        shop.job.draft = chained(shop, shop.job.draft, shop.job.id, kind, start, end, amount, resource)
