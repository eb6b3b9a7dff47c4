"""What follows for a step, and for those before it, from the floor's word of it."""

from collections import defaultdict

from ..shop import Shop
from .accounts import Word, machines_named
from .course import Course


def reported_starts(shop: Shop) -> dict[str, list[tuple[int, str, str]]]:
    starts = defaultdict(list)
    for order in shop.state.orders.values():
        for step in {report.step for report in order.reports if report.state == "started"}:
            reports = sorted((report for report in order.reports if report.step == step), key=lambda report: report.at)
            for report, machine in zip(reports, machines_named(reports), strict=True):
                if report.state == "started" and machine and shop.takes_one_at_a_time(machine):
                    starts[machine].append((report.at, order.name, step))
    return {machine: sorted(found) for machine, found in starts.items()}


def likely_start(course: Course, sighting: Word) -> int:
    machine = sighting.machine or course.likely_machine()
    whole = course.left_at(sighting.at, machine)
    left = 0 if sighting.state == "finished" else course.left_by(sighting, machine)
    worked = course.seconds(machine, sighting.at, whole - (whole if left is None else left))
    return max(sighting.at - worked, min(course.order.release, sighting.at))


def unfinished_before(course: Course) -> list[Course]:
    if course.step.transfer:
        return []
    found: dict[Course, None] = {}
    for earlier in course.before:
        if earlier.state != "finished":
            found |= dict.fromkeys([*unfinished_before(earlier), earlier])
    return list(found)


def ends_by_itself(course: Course, before: int, shop: Shop) -> bool:
    if any(not word.only_ends_it for word in course.words):
        return True
    return course.state == "running" and course.expected_end < before and shop.assumes(course.expected_end)


def sign_of_work(word: Word, moment: int) -> tuple[tuple[int, int], ...]:
    """A step that has yielded pieces has started, though nobody knows when."""
    return () if word.state == "started" else ((moment - 1, moment),)


def is_known(course: Course, word: Word) -> bool:
    if word.state == "begun":
        return course.state != "void"
    return word.state == "scrap" and course.state == "finished"


def finish(course: Course, word: Word, machine: str, moment: int) -> None:
    if course.state != "finished" or word.timed:
        course.finish(moment, "report" if word.timed else "inference", machine)
    elif course.stage.basis == "plan":
        course.confirm_finish(moment)
