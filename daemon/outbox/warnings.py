"""What a planner should know about a plan, beyond its times and costs."""

from collections.abc import Iterator

from ...config.names import listed
from ...config.spelling import codec_of
from ...solvers.engine.cache import is_ready
from ...solvers.plan import Plan
from ...solvers.problem import Problem
from ...solvers.timeline import DAY, subtract, union
from ...solvers.verifier import Verdict
from ..state.notices import current
from ..state.situation import Situation
from ..state.wording import spoken
from .misfits import kept_off, oversized_pieces
from .missed_pins import missed_pins

PREPARING = "The fast search is still being prepared, which happens once and takes up to a minute. Better plans follow."
MAX_WARNINGS = 50


def warnings(situation: Situation, plan: Plan, verdict: Verdict, settled: bool) -> list[str]:
    found = [
        *([PREPARING] if not settled and (plan.search.never_began or not is_ready()) else []),
        *(notice.text for notice in reversed(current(situation.shop.state.notices, situation.shop.now))),
        *_held(situation),
        *situation.warnings,
        *verdict.warnings,
        *_awaited_reports(situation),
        *_displaced(situation),
        *_tools_left_out(situation),
        *_long_breakdowns(situation),
        *missed_pins(situation, verdict),
        *kept_off(verdict),
        *oversized_pieces(verdict),
        *_unknown_prices(situation.problem, plan),
        *plan.search.notes,
        *_left_out(situation),
        *_unwritable(situation),
    ]
    more = [f"There are {len(found) - MAX_WARNINGS:,} more warnings."] * (len(found) > MAX_WARNINGS)
    return found[:MAX_WARNINGS] + more


def _unknown_prices(problem: Problem, plan: Plan) -> Iterator[str]:
    tariff, now = problem.plant.tariff, problem.now
    if problem.prices and not tariff.price and not tariff.bands:
        work = union((max(start, now), end) for op in plan.operations for start, end in op.work)
        if unpriced := subtract(work, union((start, end) for start, end, _ in problem.prices)):
            yield (
                f"The plan runs past the known prices from {spoken(unpriced[0][0], now, problem.plant.zone)}, where "
                "they are estimated from the known days. Drop a newer price file, or give tariff.price in plant.toml."
            )


def _held(situation: Situation) -> Iterator[str]:
    """Its notice says why, but that does not last as long."""
    state = situation.shop.state
    told = {notice.source for notice in current(state.notices, situation.shop.now)}
    for delivery in state.held.values():
        if delivery.name not in told:
            yield f"{delivery.name} would end most open orders, and still waits for the action confirm."


def _awaited_reports(situation: Situation) -> Iterator[str]:
    if overdue := sorted(" ".join(key) for key in situation.overdue):
        yield f"Overdue, with no report of the end: {listed(overdue)}."
    orders, yesterday = situation.shop.state.orders, situation.shop.now - DAY
    missed = (op for name, step in situation.slipped for op in orders[name].missed if op.step == step)
    if stuck := sorted(f"{op.order} {op.step}" for op in missed if op.start < yesterday):
        yield f"Due to start for over a day, with no report: {listed(stuck)}. If it is done, report that."


def _displaced(situation: Situation) -> Iterator[str]:
    open_orders = (situation.past.courses.get(order.name, {}) for order in situation.problem.orders)
    paused = (c for courses in open_orders for c in courses.values() if c.stages and c.stage.displaced)
    if steps := [f"{c.order.name} {c.step.name}" for c in paused if any(s.basis == "report" for s in c.attempt)]:
        yield f"Paused, as other work started on its machine: {listed(steps)}. If it had finished, report that."


def _tools_left_out(situation: Situation) -> Iterator[str]:
    for name in situation.left_out:
        courses = situation.past.courses.get(name, {})
        for course in (course for course in courses.values() if course.state != "void"):
            for tool, last in course.step.holds.items():
                if courses[last].state != "finished":
                    yield f"{name} is out of the plan, so its one of {tool} counts as free. If not, send that down."


def _long_breakdowns(situation: Situation) -> Iterator[str]:
    shop = situation.shop
    for machine, blocks in shop.blocks.items():
        if since := min((b.start for b in blocks if b.open_ended and b.start < shop.now - DAY), default=None):
            when = spoken(since, shop.now, shop.plant.zone)
            yield f"{machine} has been down since {when}, with no end given. Send up, or the stop with an until."


def _unwritable(situation: Situation) -> Iterator[str]:
    export, orders = situation.shop.plant.export, situation.shop.state.orders.values()
    if (codec := codec_of(export.encoding)) != "utf-8":
        texts = (text for o in orders for text in (o.name, o.terms.product, o.terms.customer, o.terms.notes) if text)
        if text := next((text for text in texts if text.encode(codec, "ignore").decode(codec) != text), None):
            yield f"{export.encoding} lacks letters of {text[:40]}, so the CSV files have codes. Set export.encoding."


def _left_out(situation: Situation) -> Iterator[str]:
    if waiting := [name for name, (status, _) in situation.left_out.items() if status == "waiting"]:
        yield f"Waiting for a route: {listed(waiting)}."
    for name, (status, reason) in situation.left_out.items():
        if status == "set_aside":
            yield f"{name} is set aside: {reason.rstrip('.')}."
