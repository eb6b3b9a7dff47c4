"""Verifies a plan and writes it up. There is no other way to a Document, so none is ever unverified."""

from collections.abc import Mapping
from typing import NamedTuple

from ...solvers.energy import EnergyReport, charges, energy_report
from ...solvers.least_bill import least_bill
from ...solvers.peaks import profile
from ...solvers.plan import Plan, Search
from ...solvers.problem import Problem
from ...solvers.reasons import reasons
from ...solvers.verifier import Verdict, verify
from ...solvers.verifier.floor import Floor
from ..document import FORMAT, Document, OrderEntry, SearchEntry, Summary
from ..state.advance import Publication
from ..state.situation import Found
from .changes import changes
from .entries import Entries
from .pricing import priced
from .stops import stops
from .warnings import warnings


class Reviewed(NamedTuple):
    publication: Publication
    document: Document
    verdict: Verdict


def review(found: Found, version: int, settled: bool, most_reasons: int | None = None) -> Reviewed:
    """Raises InvalidPlan."""
    situation, plan = found
    problem, plant = situation.problem, situation.problem.plant
    verdict = verify(problem, plan)
    why = reasons(verdict, most_reasons)
    entries = Entries(situation, plan, verdict)
    orders = entries.orders(why)
    costs = _costs(verdict.costs, [order for order in orders if order["order"] in situation.left_out])
    energy, operations = energy_report(verdict), entries.operations()
    baseline, blind = _baselines(problem, plan, energy) if settled else (None, None)
    least = least_bill(verdict.floor) if settled else None
    document = Document(
        format=FORMAT,
        version=version,
        settled=settled,
        now=entries.time(problem.now),
        plant=plant.name,
        timezone=plant.timezone,
        currency=plant.currency,
        language=plant.export.language,
        tracking=plant.planning.tracking,
        priced=priced(plant, [situation.shop.state.orders[order.name] for order in problem.orders]),
        held=[delivery.name for delivery in situation.shop.state.held.values()],
        causes=list(situation.shop.state.causes),
        warnings=warnings(situation, plan, verdict, settled),
        summary=_summary(orders, len(operations), energy, baseline, blind),
        costs=costs,
        changes=changes(situation, plan, verdict, orders),
        search=_search(plan.search),
        frozen_until=entries.time(problem.now + plant.seconds(plant.planning.freeze)),
        period=entries.periods([entries.period])[0],
        orders=orders,
        operations=operations,
        machines=entries.machines(),
        stops=stops(situation.shop, entries.time),
        resources=entries.resources(),
        loads=entries.loads(),
        peaks=[{**peak, "start": peak["start"] and entries.time(peak["start"])} for peak in energy.peaks],
        prices=entries.prices(),
        energy=vars(energy) | {"baseline_bill": baseline, "price_blind_bill": blind, "least_bill": least},
    )
    return Reviewed(Publication(plan, version, settled, verdict.off, why, profile(verdict)), document, verdict)


def _baselines(problem: Problem, plan: Plan, energy: EnergyReport) -> tuple[float, float]:
    """The bill of the same sequences run as early as possible, and the whole bill of a plan that ignores it."""
    if not energy.kwh:
        return 0.0, 0.0
    from ...solvers.baseline import baselines  # late, as the solvers take a second to load

    blind_problem, early, blind = baselines(problem, plan)
    return round(charges(Floor(blind_problem, early))[0], 4), round(sum(charges(Floor(blind_problem, blind))), 4)


def _costs(verified: Mapping[str, float], left_out: list[OrderEntry]) -> dict[str, float]:
    """The solver never sees an order that the planner rejected, but its revenue is lost all the same."""
    lost = sum(order["revenue"] for order in left_out if order["status"] == "rejected")
    return {kind: round(cost + lost * (kind in ("total", "lost_revenue")), 6) for kind, cost in verified.items()}


def _summary(
    orders: list[OrderEntry], operations: int, energy: EnergyReport, baseline: float | None, blind: float | None
) -> Summary:
    statuses = [order["status"] for order in orders]
    return Summary(
        accepted=statuses.count("accepted"),
        rejected=statuses.count("rejected"),
        waiting=statuses.count("waiting"),
        set_aside=statuses.count("set_aside"),
        operations=operations,
        late=sum(order["late_hours"] > 0 for order in orders),
        late_hours=round(sum(order["late_hours"] for order in orders), 4),
        revenue=round(sum(order["revenue"] for order in orders if order["status"] == "accepted"), 4),
        bill=round(energy.bill, 4),
        baseline_bill=baseline,
        whole_bill=round(energy.whole_bill, 4),
        price_blind_bill=blind,
    )


def _search(search: Search) -> SearchEntry:
    return SearchEntry(
        solver=search.solver,
        seed=search.seed,
        seconds=round(search.seconds, 3),
        iterations=search.iterations,
        proven_optimal=search.proven_optimal,
        lower_bound=search.lower_bound,
        progress=[[round(seconds, 3), round(cost, 2)] for seconds, cost in search.progress],
    )
