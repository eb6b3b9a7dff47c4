"""The job: one traced operation, or the members of one load, and what they come to together."""

from ..clock import seconds_from, speed_at, whole_seconds
from ..jit import inner
from ..network import handover, predecessors
from ..rules import changeover, heat_when_cold
from ..tables import NEVER, NONE, REHEAT, WARM, Record, Shop
from .levels import TOLERANCE


@inner
def open_job(shop: Shop, i: int, option_id: int, key: float) -> None:
    """Begins a job with task `i` on the machine of an option. It will see the operations up to `key`."""
    job, task, terms = shop.job, shop.tasks[i], shop.terms[i]
    job.id, job.option, job.key, job.blocker = i, option_id, key, NONE
    job.members = job.needs = job.earliest = 0
    job.kw = job.volume = 0.0
    job.has_setup_needs, job.obeys_limit, job.lot_from = False, True, -NEVER
    if terms.lot:
        job.lot_from = terms.started_end
        for row in predecessors(task):
            if shop.tasks[shop.neighbours[row]].order == task.order:
                job.lot_from = max(job.lot_from, shop.ops[shop.neighbours[row]].end)
        job.lot_from += terms.wait
    enlist(shop, i, option_id)


@inner
def can_share(shop: Shop, option_id: int, other_id: int, size: float) -> bool:
    """Whether two options on one machine can be in a load that takes so much room."""
    option = shop.options[option_id]
    if shop.state.same_order or option.seconds == 0 or shop.options[other_id].seconds == 0:
        return False
    alike = shop.paces[option_id].kind == shop.paces[other_id].kind
    return alike and size <= shop.machines[option.machine].capacity + TOLERANCE


@inner
def enlist(shop: Shop, i: int, option_id: int) -> None:
    job, task, terms, pace = shop.job, shop.tasks[i], shop.terms[i], shop.paces[option_id]
    member, handed_over = shop.members[job.members], handover(shop, i)
    member.id, member.option, member.ready = i, option_id, max(task.ready, handed_over + terms.wait)
    member.cold_from = max(terms.release, handed_over) + task.cools_after
    job.members += 1
    job.earliest = max(job.earliest, member.ready, task.pin)
    job.kw, job.volume = max(job.kw, shop.options[option_id].kw), job.volume + terms.volume
    job.has_setup_needs |= pace.has_setup_needs
    job.obeys_limit &= task.pin == -NEVER and (task.blocked or not task.frozen)
    for row in range(pace.first_need, pace.end_need):
        need, at = shop.needs[row], 0
        while at < job.needs and shop.wanted[at].resource != need.resource:
            at += 1
        if at == job.needs:
            shop.wanted[at] = need
            job.needs += 1
        wanted = shop.wanted[at]
        wanted.setup, wanted.run = max(wanted.setup, need.setup), max(wanted.run, need.run)


@inner
def size_up(shop: Shop, before: Record, start: int) -> int:
    """Sets the job's work and its members' heat for a start. Returns until when the machine keeps its speed."""
    job, option = shop.job, shop.options[shop.job.option]
    speed, until = speed_at(shop, option.machine, start)
    work = setup = 0
    for m in range(job.members):
        member = shop.members[m]
        member.heat = heat_when_cold(shop, member.id, member.cold_from, start) if start > member.cold_from else WARM
        reheat = shop.tasks[member.id].reheat if member.heat == REHEAT else 0
        work = max(work, seconds_from(shop, member.option, start) + reheat)
        setup = max(setup, whole_seconds(shop.paces[member.option].setup / speed))
    change = changeover(shop, shop.options[before.option], option)
    job.start, job.work, job.setup = start, change + work, change + setup
    job.lot = whole_seconds(shop.paces[job.option].piece * shop.terms[job.id].lot / speed)
    return until


@inner
def amount_of(shop: Shop, need: Record, in_setup: bool) -> float:
    return need.setup if in_setup and shop.job.has_setup_needs else need.run
