"""Moves of what is in an oven's loads, and of whole loads."""

from ...engine.coupling.job import can_share
from ...engine.edits import lift
from ...engine.jit import inner
from ...engine.network import carrier
from ...engine.randomness import below, chance
from ...engine.tables import NONE, Record, Shop
from .queues import any_option, neighbour, option_on, random_haste, seat
from .timing import telling_time

FARTHEST = 12  # in steps, of which a load has several


@inner
def _rides_with(shop: Shop, i: int) -> bool:
    return i < len(shop.tasks) and shop.ops[i].rides


@inner
def _volume_of_load(shop: Shop, i: int) -> float:
    i = carrier(shop, i)
    volume = shop.terms[i].volume
    while _rides_with(shop, shop.ops[i].after):
        i = shop.ops[i].after
        volume += shop.terms[i].volume
    return volume


@inner
def join(shop: Shop, walk: Record, i: int) -> bool:
    """Puts a step into another load. If there is no room, or at random, one of that load takes its place."""
    op, option = shop.ops[i], any_option(shop, i)
    j = neighbour(shop, i, shop.options[option].machine, FARTHEST)
    if j >= len(shop.tasks) or carrier(shop, j) == carrier(shop, i):
        return False
    other, volume = shop.ops[j], _volume_of_load(shop, j) + shop.terms[i].volume
    key, floor = other.key, 0 if other.tight else other.start
    if not can_share(shop, option, other.option, volume) or chance(shop.state, 0.1):
        back = option_on(shop, j, op.machine)
        if back == NONE or not can_share(shop, option, other.option, volume - shop.terms[j].volume):
            return False
        old_key, old_floor = op.key, 0 if op.tight else op.start
        lift(shop, i)
        seat(shop, j, back, old_key, old_floor, random_haste(shop, walk, shop.tasks[j].order))
    seat(shop, i, option, key, floor, random_haste(shop, walk, shop.tasks[i].order))
    return True


@inner
def move_load(shop: Shop, walk: Record, i: int) -> bool:
    """Moves a whole load to a telling time, or ahead of, behind or into another load."""
    state, machine = shop.state, shop.options[any_option(shop, i)].machine
    j, way = neighbour(shop, i, machine, FARTHEST), below(state, 4 if walk.timed else 3)
    if way == 3 or j >= len(shop.tasks):
        floor = max(0, telling_time(shop, i))
        key = floor - 0.25
    else:
        key, floor = shop.ops[j].key + 0.25 * (way - 1), 0 if shop.ops[j].tight else shop.ops[j].start
    i = carrier(shop, i)
    if key == shop.ops[i].key or not shop.machines[machine].capacity:
        return False
    while i != NONE:
        following = shop.ops[i].after if _rides_with(shop, shop.ops[i].after) else NONE
        option = option_on(shop, i, machine)
        if option != NONE:
            seat(shop, i, option, key, floor, random_haste(shop, walk, shop.tasks[i].order))
        i = following
    return True
