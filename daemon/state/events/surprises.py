"""Reports are facts, and none is refused for being unexpected. But the planner is told of those that look wrong."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from ....solvers.timeline import HOUR, TOLERANCE, duration
from ..model import OrderRecord, Progress
from ..past import Course
from ..past.accounts import attempt
from ..routes import Route
from .folding import Folding, Standing

# So much work that a report passes over is worth a word, and so are pieces of so many times the quantity.
SUSPICIOUS, FAR_TOO_MANY = HOUR, 1.5

AFTER_ITS_FINISH = (
    "{} was reported at work after its finish, and stays finished. To have it done again, report it scrapped; to "
    "correct its finish, report that anew."
)
FEWER_THAN_BEFORE = "{} has fewer pieces done than it had before. Report all the pieces so far, not just the latest."
TOO_MANY = "{} has far more pieces reported than were ordered, and counts as finished. If that is wrong, send it anew."
FINISHED_SHORT = (
    "{} was reported finished with only some of its pieces, and the order goes on as if it had all. If the rest is "
    "lost, report that as scrap. If it is yet to be made, undo the file, and report the pieces with no state."
)
OVERTAKEN = (
    "{} counts as finished with only some of its pieces, as a later step has begun. If the two overlap, give the "
    "later one a transfer lot."
)
ENDED_SHORT = "{} has finished short, as pieces were scrapped. To make up for them, send a new order."
WHOLLY_ANEW = (
    "{} was reported scrapped, so all its pieces are made again. If only some are lost, undo the file, and report "
    "the scrap with no state."
)
AHEAD_OF_ITS_PARTS = "{} was reported at work, but an order that it waits for is not finished, and stays in the plan."
IF_WRONG = "If it was meant for another order, take it back with `retakt undo`."


def tell(folding: Folding, order: OrderRecord, route: Route, new: Sequence[Progress], before: Standing) -> None:
    """`before` is how the order stood without the `new` reports."""
    standing, reported = folding.standing(order), {report.step for report in new}
    courses = standing.courses
    if standing.is_finished and any(course.account.scrap for course in courses.values()):
        folding.tell(ENDED_SHORT, order.name)
    was_over = {name for name, course in before.courses.items() if course.state == "finished"}
    for name, course in courses.items():
        if name in reported or (course.state == "finished" and name not in was_over):
            for text in _of_step(course, attempt(order, route, name), new):
                folding.tell(text, f"{order.name} {name}")
    for report in new:
        if report.state == "scrapped" and 0 < (report.scrap or 0) < order.terms.quantity:
            folding.tell(WHOLLY_ANEW, f"{order.name} {report.step}")
    if order.promised is not None and (timed := [report for report in new if report.timed]):
        _of_work_passed_over(folding, order, courses, was_over, timed[-1])


def tell_of_early_starts(folding: Folding, orders: Iterable[OrderRecord]) -> None:
    """Once all the reports of a file are in, as they may finish the parts too."""
    for order in (order for order in orders if order.links and not order.outcome):
        route, reported = folding.routes.of(order), {report.step for report in order.reports}
        passed = (link for link in order.links if route and reported & {*route.linked_steps(link.step)})
        parts = filter(None, (folding.find(link.after) for link in passed))
        if any(not part.outcome and not folding.standing(part).is_finished for part in parts):
            folding.tell(AHEAD_OF_ITS_PARTS, order.name)


def _of_step(course: Course, reports: Sequence[Progress], new: Sequence[Progress]) -> Iterator[str]:
    counts = [report for report in reports if report.done is not None]
    if any((b.done or 0) < (a.done or 0) and b.timed and b.at > a.at and b in new for a, b in pairwise(counts)):
        yield FEWER_THAN_BEFORE
    if course.state != "finished":
        return
    heard = {word.arrival for word in course.account.words}
    later = (report for report in reports if report.at > course.stage.at and report.arrival not in heard)
    if any(report.state in ("started", "paused") and report.timed for report in later):
        yield AFTER_ITS_FINISH
    account = course.account
    pieces, quantity = (account.done or 0) + account.scrap, course.order.terms.quantity - account.lost
    finishes = [report for report in reports if report.state == "finished"]
    if pieces > FAR_TOO_MANY * quantity:
        yield TOO_MANY
    elif account.done and pieces < quantity - TOLERANCE:
        if not finishes:
            yield OVERTAKEN
        elif finishes[-1].done is not None:
            yield FINISHED_SHORT


def _of_work_passed_over(
    folding: Folding, order: OrderRecord, courses: Mapping[str, Course], was_over: set[str], report: Progress
) -> None:
    def work(steps: Sequence[Course]) -> int:
        return sum(step.task(step.stage.machine, report.at).seconds[step.stage.machine] for step in steps)

    def names(steps: Sequence[Course]) -> str:
        return ", ".join(course.step.name for course in steps)

    if not (
        over := [course for name, course in courses.items() if course.state == "finished" and name not in was_over]
    ):
        return
    needed, had, subject = work(over), sum(duration(c.stage.done) for c in over), f"{order.name} {report.step}"
    awaits_reports = folding.plant.planning.tracking == "reported"
    if awaits_reports and over[0].attempt[0].basis != "report":
        ready = max([order.release, *(courses[name].stage.at for name in was_over if courses[name].stages)])
        had = max(had, report.at - ready)
    unseen = [course for course in over if all(known.step != course.step.name for known in order.reports)]
    if needed - had >= max(SUSPICIOUS, needed / 2):
        hours = f"{(needed - had) / HOUR:,.1f}"
        folding.tell(f"The report on {subject} means that {hours} h of work ({names(over)}) took no time. {IF_WRONG}")
    elif awaits_reports and work(unseen) >= SUSPICIOUS:
        hours = f"{work(unseen) / HOUR:,.1f}"
        folding.tell(
            f"The report on {subject} ends {hours} h of work ({names(unseen)}) that nobody reported. {IF_WRONG}"
        )
