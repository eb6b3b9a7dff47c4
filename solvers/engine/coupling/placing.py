"""Places traced operations. On an oven, those with equal keys are one load, as far as they can be."""

from ..clock import window_row
from ..edits import book, postpone
from ..jit import inner, traced_routine
from ..journal import aim, touch, wake
from ..network import handover, last_predecessor, predecessors, successors
from ..outcome import floor_of, is_overdue, keeps_to_its_zone, record_place
from ..tables import BROKEN_RULE, KEEP, NEVER, NONE, RUN, SETUP, USE, Record, Shop
from .bookings import replaced
from .fitting import cost_of_member, fit
from .holds import book_holds
from .job import amount_of, can_share, enlist, open_job
from .pieces import chained, enter, strike


@traced_routine
def place_traced(shop: Shop, i: int, habit: int) -> bool:
    """False if the edit has left its zone. A load is placed once, when the last of its stale members is reached."""
    op, first, shop.job.overdue = shop.ops[i], i, NONE
    while _has_same_key(shop, shop.ops[first].before, op):
        first = shop.ops[first].before
    last = first
    while _has_same_key(shop, shop.ops[last].after, op) and not shop.ops[last].stale:
        last = shop.ops[last].after
    if shop.ops[last].stale:
        return True
    while True:
        following = _gather(shop, first, last)
        in_zone = _place_job(shop, habit, next_in_queue=shop.ops[last].after)
        if _send_back(shop, habit):
            if following != NONE:
                wake(shop, following)
            shop.job.overdue = NONE
            return in_zone
        if following == NONE or not in_zone:
            return in_zone
        first = following


@inner
def _has_same_key(shop: Shop, i: int, op: Record) -> bool:
    is_oven = shop.machines[op.machine].capacity > 0 and not shop.state.same_order
    return is_oven and i < len(shop.tasks) and shop.ops[i].key == op.key


@inner
def _gather(shop: Shop, first: int, last: int) -> int:
    """Makes a job of as many operations from `first` on as fit one load. Returns the next one up to `last`, or NONE."""
    job, i = shop.job, first
    open_job(shop, first, shop.ops[first].option, shop.ops[first].key)
    while i != last:
        i = shop.ops[i].after
        if not can_share(shop, job.option, shop.ops[i].option, job.volume + shop.terms[i].volume):
            return i
        enlist(shop, i, shop.ops[i].option)
    return NONE


@inner
def _floor_of_job(shop: Shop, habit: int) -> int:
    """A member that the edit was aimed at takes its load along."""
    of_all, of_aimed, of_frozen = 0, NONE, 0
    for m in range(shop.job.members):
        op = touch(shop, shop.members[m].id)
        task = shop.tasks[op.id]
        floor = 0 if task.at_once and not op.bound else floor_of(shop, op, shop.journal[op.saved], habit)
        of_all = max(of_all, floor)
        if op.aimed:
            of_aimed = max(of_aimed, floor)
        elif task.frozen:
            of_frozen = max(of_frozen, floor)
    return of_all if of_aimed == NONE else max(of_aimed, of_frozen)


@inner
def _place_job(shop: Shop, habit: int, next_in_queue: int) -> bool:
    job, floor, in_zone = shop.job, _floor_of_job(shop, habit), True
    before = shop.ops[shop.ops[job.id].before]
    for m in range(job.members):
        member = shop.members[m]
        member.old_pieces, shop.ops[member.id].pieces = shop.ops[member.id].pieces, NONE
        strike(shop, member.old_pieces)
    end, cost = fit(shop, before.id, floor)
    shop.ops[job.id].pieces = _with_uses(shop)
    enter(shop, shop.ops[job.id].pieces)
    tight = floor <= max(job.earliest, before.end) or floor < job.start
    for m in range(job.members):
        member = shop.members[m]
        op = shop.ops[member.id]
        if op.rides != (m > 0):
            book(shop, op, op.start, 0, op.cost, op.strain)
            op.rides = m > 0
        op.heat, op.tight = member.heat, tight
        if not tight or job.members > 1:
            op.floor = floor
        _wake_followers(shop, op, next_in_queue)
        strain = BROKEN_RULE if shop.site.exhausted else _past_max_wait(shop, op.id)
        record_place(shop, op, job.start, end, job.work, cost + cost_of_member(shop, member), strain, next_in_queue)
        cost = 0.0  # the first member bears the machine's
        if is_overdue(shop, op):
            job.overdue = op.id
        in_zone &= keeps_to_its_zone(shop, op, shop.journal[op.saved])
    return in_zone


@inner
def _with_uses(shop: Shop) -> int:
    """The job's draft, with what each stretch of work uses."""
    job, site = shop.job, shop.site
    chain = row = job.draft
    while row != NONE:
        work = shop.pieces[row]
        if work.kind <= RUN:
            for n in range(job.needs):
                amount = amount_of(shop, shop.wanted[n], in_setup=work.kind == SETUP)
                if amount:
                    chain = chained(shop, chain, job.id, USE, work.start, work.end, amount, shop.wanted[n].resource)
            if site.metered and job.kw:
                chain = chained(shop, chain, job.id, USE, work.start, work.end, job.kw, site.power)
        row = work.next
    return chain


@inner
def _wake_followers(shop: Shop, op: Record, next_in_queue: int) -> None:
    """Even if the end stays, a transfer lot may be handed over at another time, or a gap begin at another."""
    for row in successors(shop.tasks[op.id]):
        if shop.terms[shop.neighbours[row]].lot:
            wake(shop, shop.neighbours[row])
    if shop.job.work == 0 or op.work == 0:
        wake(shop, next_in_queue)


@inner
def _past_max_wait(shop: Shop, i: int) -> int:
    max_wait = shop.terms[i].max_wait
    return 0 if max_wait == NEVER else max(0, shop.job.start - handover(shop, i) - max_wait)


@inner
def _send_back(shop: Shop, habit: int) -> bool:
    """Books the job's holds, and postpones an operation if a rule asks for it. True if one was."""
    job, key = shop.job, shop.job.key
    late, until = NONE, 0
    if job.blocker != NONE and not shop.state.same_order:
        late, until = job.id, job.start
    for m in range(job.members):
        member = shop.members[m]
        op, terms = shop.ops[member.id], shop.terms[member.id]
        for row in range(terms.first_take, terms.first_release):
            if shop.holds[row].releaser != op.id:
                wake(shop, shop.holds[row].releaser)
        earlier, moment = book_holds(shop, op)
        if earlier == NONE and shop.tasks[op.id].at_once and op.start > member.ready:
            earlier, moment = _to_start_at_once(shop, op, member.ready)
        if earlier != NONE and shop.state.effort > shop.state.last_postponing:
            book(shop, op, op.start, op.work, op.cost, BROKEN_RULE)
        elif earlier != NONE and op.end <= shop.state.horizon:
            late, until = earlier, moment
            wake(shop, op.id)
        elif habit != KEEP and 0 < op.strain < BROKEN_RULE:
            _shorten_wait(shop, op)
        replaced(shop, op, member.old_pieces)
    if late != NONE:
        postpone(shop, late, until, behind=key if job.blocker == NONE else max(key, shop.ops[job.blocker].key))
    return late != NONE


@inner
def _driver(shop: Shop, i: int) -> int:
    """The step of its order that an at-once step follows. NONE if that has started, and cannot be moved to suit it."""
    driver, end = NONE, shop.terms[i].started_end
    for row in predecessors(shop.tasks[i]):
        j = shop.neighbours[row]
        if shop.tasks[j].order == shop.tasks[i].order and shop.ops[j].end > end:
            driver, end = j, shop.ops[j].end
    return driver


@inner
def _to_start_at_once(shop: Shop, op: Record, ready: int) -> tuple[int, int]:
    """The step to postpone, and until when, for an at-once step that waits. Waiting for a repair is allowed."""
    up = shop.windows[window_row(shop, shop.machines[op.machine].up_lane, max(0, ready))]
    i = _driver(shop, op.id)
    if i == NONE or ready < up.start or up.end < op.end:
        return NONE, 0
    while shop.tasks[i].at_once and _driver(shop, i) != NONE:
        i = _driver(shop, i)
    if shop.ops[i].stale:
        return NONE, 0  # it has been postponed, and marks its followers once it is placed
    return i, shop.ops[i].start + op.start - ready


@inner
def _shorten_wait(shop: Shop, op: Record) -> None:
    """Once in an edit, the step before one that waits too long is started that much later."""
    excess, i = _past_max_wait(shop, op.id), last_predecessor(shop, op.id)
    if excess == 0 or i == NONE or shop.ops[i].bound:
        return
    task = shop.tasks[i]
    if not (task.frozen or task.at_once or task.pin != -NEVER):
        aim(shop, i, shop.ops[i].start + excess)
        shop.ops[i].bound = True
