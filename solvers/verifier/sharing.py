"""Crews and tools: who uses how much of each, and the rules that follow."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Literal, NamedTuple

from ..plan import Span
from ..timeline import TOLERANCE, Level, split, subtract, union, within
from ..wording import clock
from .floor import Floor, Placed


class Booking(NamedTuple):
    """One stretch, from now on, in which `step` uses a resource. For work and setup, it stands for its whole load."""

    step: Placed
    part: Literal["setup", "work", "hold"]
    start: int
    end: int
    amount: float


class Usage:
    """One resource from now to the plan's end: how many there are, how many are used, and by what, in order of time."""

    def __init__(self, count: Level, bookings: list[Booking], period: Span) -> None:
        self.count, self.period = count, period
        self.bookings = sorted(bookings, key=lambda booking: booking.start)
        self.used = Level((booking.start, booking.end, booking.amount) for booking in bookings)

    @cached_property
    def spare(self) -> Level:
        taken = ((start, end, -amount) for start, end, amount in self.used.over(*self.period))
        return Level([*self.count.over(*self.period), *taken])


Usages = Mapping[str, Usage]


def usages(floor: Floor) -> dict[str, Usage]:
    bookings: dict[str, list[Booking]] = {name: [] for name in floor.plant.resources}
    for name, booking in _bookings(floor) if bookings else ():
        if booking.end > max(booking.start, floor.now) and name in bookings:
            bookings[name].append(booking._replace(start=max(booking.start, floor.now)))
    period = floor.now, floor.period[1]
    return {name: Usage(floor.problem.count(name, floor.period), found, period) for name, found in bookings.items()}


def _bookings(floor: Floor) -> Iterator[tuple[str, Booking]]:
    for step in floor.loads:
        needs, (setup, rest) = floor.needs(step), split(step.operation.work, step.setup)
        yield from ((name, Booking(step, "setup", *span, n)) for name, n in needs.setup.items() for span in setup)
        yield from ((name, Booking(step, "work", *span, n)) for name, n in needs.run.items() for span in rest)
    for step in floor.steps:
        for tool in step.task.holds:
            yield tool, Booking(step, "hold", step.start, floor.released(step, tool), 1)


def pauses(floor: Floor, step: Placed) -> Iterator[tuple[Span, Mapping[str, float]]]:
    """When `step` could work, as far as its machine and its pieces go, but does not; and what it would then need."""
    work, needs = step.operation.work, floor.needs(step)
    starved = [lot for member in step.members if (lot := member.last_lot)]
    idle = subtract(within(floor.hours[step.machine].open, step.start, step.end), union([*work, *starved]))
    setup, _ = split(work, step.setup)
    for span in idle:
        yield span, needs.setup if setup and span[0] < setup[-1][1] else needs.run


def uses_are_within_the_count(usage: Usages) -> Iterator[str]:
    for name, resource in usage.items():
        if short := resource.spare.below(0, *resource.period):
            new = (b.step for b in resource.bookings if not b.step.task.started and within(short, b.start, b.end))
            yield from (f"{step} needs more {name} than there are" for step in dict.fromkeys(new))


def work_pauses_only_for_a_shortage(floor: Floor, usage: Usages) -> Iterator[str]:
    for step in floor.loads:
        if len(step.operation.work) > 1 and step.task.run == "pausable" and not step.task.started:
            for span, needs in pauses(floor, step):
                short = union(s for name, amount in needs.items() for s in usage[name].spare.below(amount, *span))
                if short != [span]:
                    yield f"{step} pauses in open hours, though nothing that it needs is short"
                    break


def shortages(floor: Floor, usage: Usages) -> Iterator[str]:
    """In a valid plan, these come from started work alone."""
    for name, resource in usage.items():
        if short := [(a, b) for a, b, spare in resource.spare.over(*resource.period) if spare < -TOLERANCE]:
            start, end = union(short)[0]
            uses = [use for use in resource.bookings if use.start <= start < use.end]
            users = dict.fromkeys(use.step.order.name for use in uses)
            # A pause frees a crew, but not a tool that is held.
            is_held = any(use.part == "hold" for use in uses)
            remedy = "the step that took the missing one as scrapped" if is_held else "the work as paused"
            yield (
                f"Work that has started ({', '.join(users)}) needs {resource.used.at(start):g} {name} from "
                f"{clock(floor.problem, start)} to {clock(floor.problem, end)}, but the count is then "
                f"{resource.count.at(start):g}. Add some for that time, or report {remedy}."
            )
