"""Whether, when and for how long a step follows the place that a plan gave it."""

from ....solvers.plan import Operation
from ....solvers.timeline import duration, split
from .course import Course


def is_due(course: Course, planned: Operation) -> bool:
    """Whether it still waits to start on that booking, or on one of the same load."""
    if course.state in ("running", "finished") or (course.words and course.words[0].state == "started"):
        return False
    place = course.bookings[0].op if course.bookings else None
    return place is not None and (place.machine, place.start) == (planned.machine, planned.start)


def is_reported_to_start(course: Course, planned: Operation) -> bool:
    """Whether it is about to start on that machine, within the time of that load."""
    word = course.words[0] if course.words and course.state == "void" else None
    return word is not None and word.state == "started" and word.machine == planned.machine and word.at < planned.end


def planned_amount(course: Course, moment: int) -> int:
    place, extra = course.bookings[0]
    if extra is None:
        return duration(place.work)
    return course.own_seconds(place.machine, moment) + extra


def handover(earlier: Course, later: Course) -> int | None:
    if earlier.state == "finished":
        end = earlier.stage.done[-1][1]
    elif earlier.state == "running" and later.step.transfer and not earlier.stage.left:
        end = earlier.expected_end
    else:
        return None
    op, machine = earlier.operation(), earlier.stage.machine
    task = earlier.task(machine, end)
    if not op or not later.step.transfer or later.step.transfer >= task.quantity:
        return end if earlier.state == "finished" else None
    rest = task.time_of(task.quantity - later.step.transfer, machine, earlier.stage.speed)
    head = split(op.work, max(1, duration(op.work) - rest))[0]
    return head[-1][1] if head else end
