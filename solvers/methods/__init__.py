"""Five published methods, each a search strategy over the engine. A method is imported when it is first used."""

from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from pydantic import ValidationError

from ...config.mistakes import Mistake, explained, unknown
from ...config.plant import Machine, Plant
from ..budget import Budget
from ..engine.incumbent import Incumbent
from ..engine.repair import repaired
from ..problem import MachineState, Order, Problem, Task
from ..settings import Settings
from . import fit
from .parameters import Ehts, GaTs, GaTsPrecast, GaVns, IgaTs, Parameters

if TYPE_CHECKING:
    from .trials import Trials


class Method(NamedTuple):
    parameters: type[Parameters]
    needs: tuple[Callable[[Problem], str | None], ...]


IN_LINE = fit.one_machine_a_step, fit.one_sequence_will_do
METHODS = {
    "ehts": Method(Ehts, IN_LINE),
    "ga-ts": Method(GaTs, (fit.may_overtake,)),
    "ga-vns": Method(GaVns, (fit.one_step_each,)),
    "iga-ts": Method(IgaTs, (fit.may_overtake, fit.flows_one_way)),
    "ga-ts-precast": Method(GaTsPrecast, IN_LINE),
}
# Enough for a method to reach each of its kernels on a toy shop, with a population of two.
WARM_UP_ITERATIONS = 200
WARM_UP = {"population": 2, "crossover": 1, "mutation": 1, "tabu_iterations": 1, "tabu_share": 1}


def misfit(name: str, problem: Problem) -> str | None:
    for need in (fit.plain_routes, fit.no_ovens, *METHODS[name].needs):
        if obstacle := need(problem):
            return f"{name} {obstacle}: choose auto, which plans any shop"
    return "; ".join(map(str, _mistakes(name, problem.plant))) or None


def improve(name: str, best: Incumbent, budget: Budget, warm: bool) -> "Trials":
    """Runs the method until its own rule or the budget stops it. If `warm`, the incumbent is among its first plans."""
    budget.wait_for(partial(_compile, name))
    return _run(name, METHODS[name].parameters(**best.model.problem.plant.solvers.get(name, {})), best, budget, warm)


def _mistakes(name: str, plant: Plant) -> list[Mistake]:
    model, tables = METHODS[name].parameters, [*METHODS, "auto", "exact"]
    strays = (table for table in plant.solvers if table not in tables)
    mistakes = [Mistake(("solvers", table), unknown("solver", table, METHODS)) for table in strays]
    try:
        model.model_validate(plant.solvers.get(name, {}))
    except ValidationError as invalid:
        for error in invalid.errors():
            key = error["loc"] = ("solvers", name, error["loc"][0])
            is_stray = error["type"] == "extra_forbidden"
            mistakes.append(
                Mistake(key, unknown("key", str(key[-1]), model.model_fields)) if is_stray else explained(error)
            )
    return mistakes


def _run(name: str, parameters: Parameters, best: Incumbent, budget: Budget, warm: bool) -> "Trials":
    from .trials import Trials

    trials = Trials(best, budget, warm)
    if len(trials.jobs) and not budget.stopped:
        with trials.until(1):
            import_module(f".{name.replace('-', '_')}", __name__).search(trials, parameters)
    return trials


@cache
def _compile(name: str) -> None:
    plant = Plant(timezone="UTC", machines={"m": Machine()})
    orders = tuple(Order(order, "f", (Task("s", {"m": 1}),), 0, 0) for order in "abc")
    model = METHODS[name].parameters
    parameters = model.model_validate({key: value for key, value in WARM_UP.items() if key in model.model_fields})
    budget = Budget(Settings(iterations=WARM_UP_ITERATIONS))
    toy = repaired(Problem(plant, 10**9, orders, {"m": MachineState()}))
    _run(name, parameters, Incumbent(toy, budget), budget, warm=False)
