"""Where a traced step would go, for an insertion to choose from. Nothing is booked."""

from ..clock import paid_until
from ..edits import ahead_of
from ..jit import traced_routine
from ..rules import cost_of_change
from ..tables import NEVER, NONE, Shop
from .fitting import cost_of_member, fit
from .job import can_share, open_job
from .pieces import free

LOADS_TRIED = 40


@traced_routine
def try_traced(
    shop: Shop, i: int, option_id: int, key: float, before_id: int, floor: int
) -> tuple[int, int, int, float]:
    open_job(shop, i, option_id, key)
    end, cost = fit(shop, before_id, 0 if shop.tasks[i].at_once else floor)
    free(shop, shop.job.draft)
    return shop.job.start, end, shop.job.work, cost + cost_of_member(shop, shop.members[0])


@traced_routine
def find_load(
    shop: Shop, i: int, option_id: int, least_key: float, earliest: int, squeeze: float
) -> tuple[float, int, int, float]:
    """Key, start, end and cost in the first load that has room, and that the step delays by no more than it may."""
    option, leeway = shop.options[option_id], int(squeeze * shop.options[option_id].seconds)
    j = shop.ops[ahead_of(shop, option.machine, max(least_key + 0.125, earliest - leeway - 0.25), NONE)].after
    for _ in range(LOADS_TRIED if shop.tasks[i].pin == -NEVER else 0):
        if j >= len(shop.tasks):
            break
        load, size = shop.ops[j], shop.terms[i].volume
        while j < len(shop.tasks) and shop.ops[j].key == load.key:
            j, size = shop.ops[j].after, size + shop.terms[j].volume
        start = max(earliest, load.start)
        longer = max(0, option.seconds - load.work)
        room = shop.ops[j].start - load.end if j < len(shop.tasks) else NEVER
        suits = start + max(0, longer - room) - load.start <= (0 if shop.tasks[load.id].frozen else leeway)
        if suits and load.work and can_share(shop, option_id, load.option, size):
            cost = option.kw * (paid_until(shop, load.end + longer) - paid_until(shop, load.end))
            end = load.end + start - load.start + longer
            return load.key, start, end, cost + cost_of_change(shop, shop.tasks[i], option.machine, start)
    return 0.0, 0, 0, 1e301
