"""Orders that are sent, changed, ended and linked. A change is judged against what is known of the order."""

from collections.abc import Sequence
from dataclasses import fields, replace
from datetime import datetime
from math import isclose
from operator import attrgetter
from typing import Any

from ....config.fit import Fit
from ....config.rows import LinkRow, OrderRow
from ....solvers.obstacles import why_never
from ....solvers.timeline import DAY
from ..links import informed
from ..model import LOOK_BACK, Link, OrderRecord, Outcome, Terms
from ..situation import priority_factor
from ..times import epoch
from .folding import Folding, Standing
from .overrules import overruling, weighed

PROMISED_FOR = ("product", "quantity", "release", "due", "due_latest", "deadline")
TERMS_OF = attrgetter(*(field.name for field in fields(Terms)))
ONLY_SHOWN = ("customer", "priority", "notes", "parent")
# An order's own route may come this long before the order, if its id has been used before.
ROUTE_AHEAD = 7 * DAY
ORDERS_NAMED_AS_UNFIT = 5
# Terms that change this soon were a slip, and the promise that was made on them is not held against the plant.
CORRECTED_WITHIN = DAY

STAYS_FINISHED = (
    "{} came again, but had finished, and stays so. To make it again, send it under a new id, or report its first "
    "step scrapped."
)
STAYS_DONE = "{} came as open, but had been sent as done, and stays so. If that was wrong, undo the file that said so."
CUT_SHORT = (
    "{} now has no more pieces than it has made, and so counts as finished. If that is wrong, correct its quantity."
)
TAKEN_AS_FINISHED = "{} came with other terms, but had finished by the plan. If it has not, report how far it has come."


def take(folding: Folding, rows: Sequence[OrderRow]) -> None:
    latest = {row.order: row for row in rows}
    for row in latest.values():
        if row.status == "open":
            _sent(folding, row)
        else:
            end(folding, row.order, row.status, row)
    _tell_of_loose_links(folding, [row for row in folding.news if isinstance(row, OrderRow)])
    _tell_of_unfit_orders(folding, [row for row in folding.news if isinstance(row, OrderRow) and row.status == "open"])


def end(folding: Folding, name: str, outcome: Outcome, *rows: OrderRow) -> bool:
    """Takes the order out of the plan, for good unless it is sent again. Returns whether that is news."""
    order, now = folding.find_or_expect(name), folding.now
    if order.outcome == "unsent":
        if not order.withdrawals:
            folding.tell(f"{{}} came as {outcome}, but no such order is known. Check the id, if it should be.", name)
            folding.update(replace(order, withdrawals=(now,)))
        return False
    if order.outcome == outcome or (outcome == "unlisted" and order.outcome not in (None, "finished")):
        return False
    if order.outcome in (None, "finished") and folding.standing(order).is_known_finished:
        return False
    return folding.update(replace(withdrawn(order, now), outcome=outcome), *rows)


def withdrawn(order: OrderRecord, now: int) -> OrderRecord:
    plan = tuple(booking for booking in order.plan if booking.op.start < now)
    return replace(order, plan=plan, withdrawals=(*order.withdrawals, now))


def take_links(folding: Folding, rows: Sequence[LinkRow]) -> None:
    for row in rows:
        if _link(folding, row.order, row.after, row.step, row):
            awaited = folding.find(row.after)
            if awaited is None or awaited.outcome == "unsent":
                folding.tell("The link to {} binds nothing until that order is sent.", row.after)


def amended(folding: Folding, order: OrderRecord, terms: Terms) -> OrderRecord:
    """By a planner."""
    if terms == order.terms:
        return order
    after = _sent_again(folding, order, terms)
    if terms.due != order.terms.due and terms.due and terms.deadline and terms.deadline < terms.due:
        folding.tell("{} is now due after its deadline, which still holds.", order.name)
    return replace(after, overruled=overruling(order, after.terms))


def _sent(folding: Folding, row: OrderRow) -> None:
    order = folding.find(row.order)
    terms = _terms(row, order)
    if order and row.made and terms.made != order.terms.made and _is_under_way(folding, order, terms):
        # Its steps count their own pieces, so those that the export has as made would be taken off twice.
        whole = round(terms.quantity + terms.made - order.terms.made, 9)
        terms = replace(terms, quantity=max(whole, terms.quantity), made=order.terms.made)
    if order and order.overruled:
        terms, overruled = weighed(folding, order, terms)
        folding.update(order := replace(order, overruled=overruled))
    if order is None or order.outcome == "unsent":
        after = _new(folding, row.order, terms, order)
    elif terms == order.terms and order.outcome in (None, "finished", "rejected"):
        return
    else:
        after = _sent_again(folding, order, terms)
        if after.job == order.job and not row.partial:
            _tell_of_lost_terms(folding, row, order.terms, after.terms)
    if folding.update(after, row) and terms.parent != (earlier := order.terms.parent if order else None):
        if earlier and (parent := folding.find(earlier)):
            folding.update(replace(parent, links=tuple(link for link in parent.links if link[:2] != (row.order, None))))
        if terms.parent:
            _link(folding, terms.parent, row.order, None)
    elif terms.parent and after.job != (order.job if order else 0):
        _link(folding, terms.parent, row.order, None)


def _is_under_way(folding: Folding, order: OrderRecord, terms: Terms) -> bool:
    is_same_job = terms.product == order.terms.product and (order.closed_at or folding.now) >= folding.now - LOOK_BACK
    return is_same_job and folding.standing(order).start is not None


def _new(folding: Folding, name: str, terms: Terms, before: OrderRecord | None) -> OrderRecord:
    if before is None:
        return OrderRecord(name, folding.now, terms)
    order = OrderRecord(name, folding.now, terms, before.job, before.route, before.routed_at, links=before.links)
    return _with_fresh_links(folding, order)


def _sent_again(folding: Folding, order: OrderRecord, terms: Terms) -> OrderRecord:
    standing, changed = folding.standing(order), _differences(order.terms, terms)
    is_over = order.outcome in ("done", "unlisted") or (order.outcome in (None, "finished") and standing.is_finished)
    ended = (order.closed_at or 0) if order.outcome in ("done", "unlisted") else standing.end
    is_known_over = order.outcome == "done" or (is_over and standing.is_known_finished)
    is_postponed = "release" in changed and standing.start is not None and (terms.release or 0) > standing.start
    is_other_product = "product" in changed and terms.product is not None
    is_long_ago = ended < folding.now - LOOK_BACK and bool(changed - {*ONLY_SHOWN})
    if is_over and (is_other_product or is_long_ago or (is_postponed and not is_known_over)):
        return _another_job(folding, order, terms, standing, ended)
    if is_known_over:
        if order.outcome == "done" or changed - {*ONLY_SHOWN}:
            folding.tell(STAYS_DONE if order.outcome == "done" else STAYS_FINISHED, order.name)
            return order
        return replace(order, terms=terms)
    if order.outcome == "unlisted":
        folding.tell("{} is open again, after a snapshot had left it out.", order.name)
    elif is_over and terms.quantity <= order.terms.quantity:
        if changed - {*ONLY_SHOWN}:
            folding.tell(TAKEN_AS_FINISHED, order.name)
        return replace(order, terms=terms)
    elif is_over:
        folding.tell("{} had finished by the plan, but now has more pieces, which are planned.", order.name)
    after = _changed(folding, order, terms, standing, is_postponed)
    if terms.quantity < order.terms.quantity and folding.standing(after).is_finished:
        folding.tell(CUT_SHORT, order.name)
    return after


def _another_job(folding: Folding, order: OrderRecord, terms: Terms, standing: Standing, ended: int) -> OrderRecord:
    past = {step: tuple(course.stages) for step, course in standing.courses.items() if course.stages}
    earlier = replace(order, past=past or order.past, plan=(), settled=(), outcome=order.outcome or "finished")
    folding.state = replace(folding.state, superseded=(*folding.state.superseded, earlier))
    route_is_for_it = order.routed_at >= max(ended, folding.now - ROUTE_AHEAD)
    is_postponed = terms.product == order.terms.product and ended >= folding.now - LOOK_BACK
    if route_is_for_it or is_postponed:
        return _new(folding, order.name, terms, replace(order, job=order.job + 1))
    return OrderRecord(order.name, folding.now, terms, order.job + 1)


def _changed(folding: Folding, order: OrderRecord, terms: Terms, standing: Standing, is_postponed: bool) -> OrderRecord:
    now, changed, was = folding.now, _differences(order.terms, terms), order
    has_another_route = "product" in changed and not order.route
    order = replace(order, terms=terms, outcome=None)
    if standing.start is not None and (has_another_route or (is_postponed and not order.reports)):
        folding.doubt(standing.start)
        order = _without_assumptions(order)
    elif "quantity" in changed and standing.start is not None and now not in dict(order.earlier_quantities):
        order = replace(order, earlier_quantities=(*order.earlier_quantities, (now, was.terms.quantity)))
    if isclose(terms.quantity + terms.made, was.terms.quantity + was.terms.made):
        changed -= {"quantity", "made"}
    if is_postponed and order.reports:
        folding.doubt(standing.start or now)
        folding.tell("{} has a later release now, but was reported as started, so that work stays.", order.name)
    if was.outcome in ("cancelled", "rejected") and standing.start is None:
        order = replace(order, taken_at=now)
    if was.outcome:
        order = _with_fresh_links(folding, order)
    if was.decision == "rejected":
        if not changed - {*ONLY_SHOWN} and was.outcome != "cancelled":
            return replace(was, terms=terms)
    elif not changed & {*PROMISED_FOR} and (was.outcome != "cancelled" or was.by_planner):
        return order
    if now < was.taken_at + CORRECTED_WITHIN or (was.first_promise or now) < was.taken_at:
        order = replace(order, first_promise=None)
    if was.by_planner:
        word = "rejection" if was.promised is None else "promise"
        folding.tell(f"{{}} came with other terms, so the planner's {word} no longer holds.", order.name)
    return replace(order, decision=None, promised=None, by_planner=False, promise_limit=None, reason="")


def _without_assumptions(order: OrderRecord) -> OrderRecord:
    """What the reports show is derived again. Until then, it says where the reported steps ran."""
    known = {
        step: tuple(replace(stage, booking=None) for stage in stages)
        for step, stages in order.past.items()
        if stages[-1].basis != "plan" or any(report.step == step for report in order.reports)
    }
    return replace(order, past=known, plan=(), settled=(), missed=(), earlier_quantities=())


def _link(folding: Folding, name: str, after: str, step: str | None, *rows: LinkRow) -> bool:
    order = folding.find_or_expect(name)
    if any(link[:2] == (after, step) for link in order.links):
        return False
    linked = _with_fresh_links(folding, replace(order, links=(*order.links, Link(after, step))))
    route, courses = folding.routes.of(order), folding.standing(order).courses
    bound = route.linked_steps(step) if route else ()
    if bound and all(name in courses and courses[name].state != "void" for name in bound):
        folding.tell("{} has started already, so its new link holds nothing up.", name)
    return folding.update(linked, *rows)


def _with_fresh_links(folding: Folding, order: OrderRecord) -> OrderRecord:
    awaited = (folding.find(link.after) for link in order.links)
    return informed(order, {other.name: other for other in awaited if other and other.outcome})


def _terms(row: OrderRow, order: OrderRecord | None) -> Terms:
    if row.partial and order and order.outcome != "unsent":
        given = {name: value for name in ("product", *ONLY_SHOWN) if (value := getattr(row, name))}
        given |= {name: epoch(value) for name in ("due", "due_latest", "deadline") if (value := getattr(row, name))}
        given |= {} if row.uncounted else {"quantity": row.quantity, "made": row.made}
        return replace(order.terms, **given)
    stored: list[Any] = [epoch(value) if isinstance(value, datetime) else value for value in TERMS_OF(row)]
    return Terms(*stored)


def _differences(old: Terms, new: Terms) -> set[str]:
    return {field.name for field in fields(Terms) if getattr(old, field.name) != getattr(new, field.name)}


def _tell_of_lost_terms(folding: Folding, row: OrderRow, old: Terms, new: Terms) -> None:
    """A row of id and new date looks like an edit of one term, but replaces them all."""
    emptied = (_differences(old, new) - _differences(new, Terms())) - row.model_fields_set - {"made", "notes"}
    if lost := ", ".join(field.name for field in fields(Terms) if field.name in emptied):
        remedy = "A row replaces the whole order: to keep a term, send it again."
        folding.tell(f"{{}} came without these terms, and has lost them: {lost}. {remedy}", row.order)


def _tell_of_loose_links(folding: Folding, rows: Sequence[OrderRow]) -> None:
    for name in dict.fromkeys(row.parent for row in rows if row.parent and row.status == "open"):
        if folding.find_or_expect(name).outcome == "unsent":
            folding.tell("The parent {} is not known, so nothing waits for its parts until it is sent.", name)
    if cancelled := {row.order for row in rows if row.status == "cancelled"}:
        for order in folding.state.orders.values():
            if not order.outcome and any(link.after in cancelled for link in order.links):
                folding.tell("{} waited for an order that is now cancelled, and is planned without it.", order.name)


def _tell_of_unfit_orders(folding: Folding, rows: Sequence[OrderRow]) -> None:
    plant = folding.plant
    for priority in {row.priority for row in rows if row.priority and plant.objective.priorities}:
        if priority_factor(plant, priority) is None:
            folding.tell("The priority {} is not in objective.priorities, so it is only shown.", priority)
    if not (plant.resources or plant.power.max_kw is not None):
        return
    fit, speeds, told = Fit(plant), dict.fromkeys(plant.machines, 1.0), 0
    for row in {(row.product or row.order, row.quantity): row for row in rows}.values():
        route = folding.routes.of(folding.state.orders[row.order])
        tasks = (step.task(row.quantity, speeds) for step in route.steps.values()) if route else ()
        if told < ORDERS_NAMED_AS_UNFIT and (why := why_never(fit, (task for task in tasks if task.seconds))):
            folding.tell(f"{row.order} can never be made. {why.rstrip('.')}.")
            told += 1
