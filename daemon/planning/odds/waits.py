"""What each load of a plan waits for: earlier steps, other orders, its machine, and a crew or a tool."""

from bisect import insort
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from ....solvers.timeline import TOLERANCE, Level, split
from ....solvers.verifier.floor import Floor, Placed


class Wait(NamedTuple):
    """Until `lag` seconds after the end of `step`, or after its start."""

    step: Placed
    lag: int = 0
    from_start: bool = False


class Share(NamedTuple):
    """So much of a resource, which the plan frees `at` that time."""

    at: int
    amount: float
    freed_by: Wait | None = None


class Use(NamedTuple):
    step: Placed
    start: int
    share: Share


def waits(floor: Floor, counts: Mapping[str, Level]) -> dict[Placed, list[Wait]]:
    """By the first member of each load that has not started."""
    found: dict[Placed, list[Wait]] = defaultdict(list)
    for step in floor.unstarted:
        found[step.members[0]] += _along_the_route(floor, step)
    for queue in floor.queues.values():
        for ahead, step in pairwise(step for step in queue if step.work_left):
            found[step].append(Wait(ahead))
    for name, uses in _uses(floor).items():
        for step, wait in _handed_on(uses, counts[name], floor):
            found[step].append(wait)
    return found


def _along_the_route(floor: Floor, step: Placed) -> Iterator[Wait]:
    task = step.task
    for earlier in step.before:
        if task.transfer is None:
            yield Wait(earlier, task.wait)
        else:
            yield Wait(earlier, earlier.hands_over(task) - earlier.start + task.wait, from_start=True)
    for link in task.links:
        yield from (Wait(awaited, task.wait) for awaited in floor.routes.get(link.order, ()))


def _uses(floor: Floor) -> dict[str, list[Use]]:
    uses: dict[str, list[Use]] = defaultdict(list)
    for step in floor.loads if floor.plant.resources else ():
        needs, (setup, rest) = floor.needs(step), split(step.operation.work, step.setup)
        for part, wanted in ((setup, needs.setup), (rest, needs.run)):
            if part and (end := part[-1][1]) > floor.now:
                freed_by = Wait(step) if end == step.end else Wait(step, end - step.start, from_start=True)
                for name, amount in wanted.items():
                    uses[name].append(Use(step, part[0][0], Share(end, amount, freed_by)))
    for step in floor.steps if floor.plant.resources else ():
        for tool, until in step.task.holds.items():
            last = next((later for later in floor.routes[step.order.name] if later.task.step == until), step)
            if last.end > floor.now:
                uses[tool].append(Use(step.members[0], step.start, Share(last.end, 1, Wait(last))))
    return uses


def _handed_on(uses: list[Use], count: Level, floor: Floor) -> Iterator[tuple[Placed, Wait]]:
    """Each use takes over from those that ended first, passing over as many as are off shift."""
    most = max(heads for *_, heads in count.over(floor.now, floor.last_end + 1))
    shares = [Share(0, most)]
    for step, start, wanted in sorted(uses, key=attrgetter("start")):
        away, shares = _first(shares, most - count.at(max(start, floor.now)))
        taken, shares = _first(shares, wanted.amount)
        for at, _, freed_by in taken:
            if freed_by and at <= start and freed_by.step is not step:
                yield step, freed_by._replace(lag=freed_by.lag - (start - step.start))
        shares = away + shares
        insort(shares, wanted, key=attrgetter("at"))


def _first(shares: list[Share], amount: float) -> tuple[list[Share], list[Share]]:
    for place, share in enumerate(shares):
        if amount <= TOLERANCE:
            return shares[:place], shares[place:]
        if share.amount > amount + TOLERANCE:
            part, rest = share._replace(amount=amount), share._replace(amount=share.amount - amount)
            return [*shares[:place], part], [rest, *shares[place + 1 :]]
        amount -= share.amount
    return shares, []
