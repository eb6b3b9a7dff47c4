"""`retakt compare`."""

import json
import sys
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ...solvers.settings import Settings
from ...solvers.solve import SOLVERS, misfit
from ..outbox.schedule_json import review
from ..planning.options import Options
from ..planning.solving import searched
from ..service.site_copy import copy_of
from ..site import Site
from ..state.situation import Situation, situation
from ..state.wording import counted
from .arguments import given_solver, given_time
from .console import progress
from .waiting import in_the_inbox, take_all

ROW = "{:<14}{:>14}{:>14}{:>8}{:>12}{:>10}{:>9}  {}"


class Result(NamedTuple):
    """The figures are None if the solver does not fit, and `misfit` then says why."""

    solver: str
    cost: float | None = None
    bill: float | None = None
    late_orders: int | None = None
    late_hours: float | None = None
    rejected: int | None = None
    seconds: float | None = None
    proven_optimal: bool = False
    misfit: str | None = None


def print_comparison(site: Site, solvers: list[str] | None, options: Options, now: str | None, as_json: bool) -> None:
    names = [given_solver(name) for name in dict.fromkeys(solvers or SOLVERS)]
    at_hand = _open_orders(site, now)
    settings, results = options.settings(at_hand.problem.plant), []
    with progress("Starting") as stage:
        for place, name in enumerate(names, 1):
            stage(f"{name}, {place} of {len(names)}")
            results.append(_result(at_hand, replace(settings, solver=name, cold=True)))
    if as_json:
        print(json.dumps([result._asdict() for result in results], indent=1))
        return
    print(f"{counted(len(at_hand.problem.orders), 'open order')}, and up to {settings.seconds:g} s for each solver.")
    print(*_lines(results), sep="\n")


def _open_orders(site: Site, now: str | None) -> Situation:
    """Changing the plan is free here, or the solver that made the current one would win."""
    with copy_of(site, given_time(site, now)) as what_if:
        _, refused = take_all(what_if, in_the_inbox(site))
    for path in refused:
        print(f"{path} is left out, as it would be refused. `retakt check` says why.", file=sys.stderr)
    objective = what_if.plant.objective.model_copy(update={"move": 0, "reassign": 0})
    return situation(what_if.plant.model_copy(update={"objective": objective}), what_if.state, what_if.now)


def _result(at_hand: Situation, settings: Settings) -> Result:
    if why := misfit(settings.solver, at_hand.problem):
        return Result(settings.solver, misfit=why)
    plan = review(searched(at_hand, settings), version=1, settled=False).document
    summary, search = plan["summary"], plan["search"]
    figures = summary["bill"], summary["late"], summary["late_hours"], summary["rejected"], search["seconds"]
    return Result(settings.solver, plan["costs"]["total"], *figures, search["proven_optimal"])


def _lines(results: list[Result]) -> Iterator[str]:
    yield ROW.format("solver", "cost", "bill", "late", "late hours", "rejected", "seconds", "").rstrip()
    for r in sorted((result for result in results if not result.misfit), key=lambda result: result.cost or 0):
        figures = f"{r.cost:,.2f}", f"{r.bill:,.2f}", r.late_orders, f"{r.late_hours:,.1f}", r.rejected
        yield ROW.format(r.solver, *figures, f"{r.seconds:.1f}", "proven optimal" * r.proven_optimal).rstrip()
    yield from (f"Not run: {result.misfit}." for result in results if result.misfit)
