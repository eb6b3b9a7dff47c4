"""What a change to an order does to its steps. Each function yields those that it has changed."""

from collections.abc import Iterable, Iterator

from .course import Course


def resize(courses: Iterable[Course], added: float, moment: int) -> Iterator[Course]:
    """Added pieces are yet to be made at every step. What was only assumed after such a step gives way."""
    behind: set[Course] = set()
    for course in courses:
        follows_one_behind = not behind.isdisjoint(course.before)
        if follows_one_behind:
            behind.add(course)
        if course.state == "void":
            continue
        if follows_one_behind and all(stage.basis == "plan" for stage in course.attempt):
            course.make_void(moment, "inference")
        elif _resized(course, added, moment, may_go_on=not follows_one_behind):
            behind.add(course)
        yield course


def withdraw(courses: Iterable[Course], moment: int) -> Iterator[Course]:
    """The order leaves its machines. Should it come back, only work that was reported counts."""
    for course in courses:
        while course.bookings and course.bookings[0].op.start < moment:
            course.bookings.popleft()
        if course.state == "running":
            if all(stage.basis == "plan" for stage in course.attempt):
                course.make_void(moment, "inference")
            else:
                machine = course.stage.machine
                course.pause(moment, "inference", machine, course.left_at(moment, machine))
            yield course


def _made(finished: Course, moment: int) -> float:
    """The quantity that it has covered, which a lower one since then does not take back."""
    order, work = finished.order, finished.stage.done
    counts = [r.done for r in order.reports if r.step == finished.step.name and r.done is not None and r.at < moment]
    return max([order.quantity_at(min(moment, work[-1][1] if work else moment) - 1), *counts[-1:]])


def _resized(course: Course, added: float, moment: int, may_go_on: bool) -> bool:
    """Whether it is left with pieces that are yet to be planned."""
    machine = course.stage.machine
    times = course.task(machine, moment).times[machine]
    if course.state == "finished":
        added = min(added, course.order.quantity_at(moment) - _made(course, moment))
        if added > 0:
            course.pause(moment, "inference", machine, times.piece * added or times.work)
        return added > 0
    more = times.piece * added
    left = max(0, course.left_at(moment, machine) + more)
    if course.state == "paused":
        course.pause(moment, "inference", machine, left)
        return True
    if may_go_on:
        course.run_for(moment, machine, course.stage.basis, course.seconds(machine, moment, left), firm=False)
        return False
    owed = max(0, course.stage.left + (more or (times.work if added > 0 else 0)))
    on_the_machine = course.seconds(machine, moment, course.left_at(moment, machine) - course.stage.left)
    course.run_for(moment, machine, course.stage.basis, on_the_machine, firm=False, left=owed)
    return True
