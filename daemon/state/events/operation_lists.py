"""An ERP's list of operations gives each order's route anew, but may leave out the steps that are over."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from ....config.routing import rows_by_step
from ....config.rows import ProgressRow, RouteRow
from ..model import OrderRecord, Progress
from .folding import Folding, Standing

LOST = (
    "{} is not finished, but no longer listed, and so no longer planned. If the list was filtered, drop the whole one."
)
PASSED = "{} is no longer listed, and so taken as finished. If the list was filtered, drop the whole one."
NOT_BEGUN = (
    "{} is listed as open, but an earlier list had it finished, and it stays so. To redo it, report it scrapped."
)


def whole_route(folding: Folding, order: OrderRecord, listed: Sequence[RouteRow]) -> tuple[OrderRecord, list[RouteRow]]:
    """The listed route with the steps that it has passed, and the order with word of those."""
    of_product = folding.routes.rows(order.terms.product or "") if order.reports else ()
    known = order.route or [row.model_copy(update={"order": order.name, "product": None}) for row in of_product]
    if not known or order.outcome not in (None, "finished"):
        return order, list(listed)
    earlier, today = rows_by_step(known), rows_by_step(_under_known_names(listed, known))
    order = _listed_again(folding, order, today)
    if missing := [step for step in earlier if step not in today]:
        standing = folding.standing(order)
        first = next((place for place, step in enumerate(earlier) if step in today), 0)
        passed = list(earlier)[:first]
        order = _past(folding, order, [step for step in passed if not _is_over(standing, step)])
        kept = [step for step in missing if step in passed or _is_over(standing, step)]
        for step in (step for step in missing if step not in kept):
            folding.tell(LOST, f"{order.name} {step}")
        today = {step: today.get(step) or earlier[step] for step in _merged(list(earlier), list(today), kept)}
    return order, [row for rows in today.values() for row in rows]


def tell_of_reversals(folding: Folding, routes: Sequence[RouteRow], reports: Sequence[ProgressRow]) -> None:
    """An export that lags behind the floor's terminals is no news, but one that contradicts an earlier export is."""
    told = {(row.order, row.step) for row in reports if row.state or row.done or row.left is not None}
    with_progress = {row.order for row in reports}
    for name, step in dict.fromkeys((row.order, row.step) for row in routes if row.order in with_progress):
        order = folding.find(name)
        said = [report for report in order.reports if report.step == step] if order and (name, step) not in told else []
        if said and said[-1].state == "finished" and not said[-1].timed:
            folding.tell(NOT_BEGUN, f"{name} {step}")


def _under_known_names(listed: Sequence[RouteRow], known: Sequence[RouteRow]) -> list[RouteRow]:
    """A step's name has its number added only while another of that name is listed too."""
    by_number = {(row.number, _bare(row.step)): row.step for row in known if row.number is not None}
    names = {row.step: by_number.get((row.number or "", _bare(row.step)), row.step) for row in listed}
    if all(new == old for new, old in names.items()) or len(set(names.values())) < len(names):
        return list(listed)

    def renamed(row: RouteRow) -> RouteRow:
        after = row.after and tuple(names.get(step, step) for step in row.after)
        holds = {tool: names.get(step, step) for tool, step in row.holds.items()}
        return row.model_copy(update={"step": names[row.step], "after": after, "holds": holds})

    return list(map(renamed, listed))


def _bare(step: str) -> str:
    return re.sub(r" \([^()]*\)$", "", step)


def _listed_again(folding: Folding, order: OrderRecord, steps: Mapping[str, object]) -> OrderRecord:
    if not (wrong := [report for report in order.reports if report.unlisted and report.step in steps]):
        return order
    folding.doubt(min(report.at for report in wrong))
    return replace(order, reports=tuple(report for report in order.reports if report not in wrong), outcome=None)


def _past(folding: Folding, order: OrderRecord, steps: Sequence[str]) -> OrderRecord:
    if not steps:
        return order
    folding.state = replace(folding.state, arrivals=folding.state.arrivals + 1)
    over = Progress("", "finished", folding.now, timed=False, arrival=folding.state.arrivals, unlisted=True)
    for step in steps:
        folding.tell(PASSED, f"{order.name} {step}")
    return replace(order, reports=(*order.reports, *(over._replace(step=step) for step in steps)))


def _is_over(standing: Standing, step: str) -> bool:
    course = standing.courses.get(step)
    return course is not None and course.state == "finished" and course.stage.basis != "plan"


def _merged(earlier: list[str], today: list[str], kept: Collection[str]) -> list[str]:
    """Each kept step follows the one that it followed."""
    steps, place = list(today), 0
    for step in earlier:
        if step in kept:
            steps.insert(place, step)
        if step in steps:
            place = steps.index(step) + 1
    return steps
