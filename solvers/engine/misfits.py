"""Which orders fit nowhere, and why."""

from datetime import datetime

from ..obstacles import Fit, why_never
from ..problem import Order, Problem, Task
from ..timeline import DAY, HOUR, duration, subtract, within
from .modelling.model import Model
from .tables import Table

YEAR = 365 * DAY


def too_long(problem: Problem, horizon: int) -> dict[str, str]:
    """The orders with a step that no machine could do within the horizon, even without a break."""
    return {
        order.name: _needs_too_long(task)
        for order in problem.orders
        for task in order.tasks
        if not task.started and min(task.seconds.values()) > horizon
    }


def culprits(model: Model, broken: Table) -> dict[str, str]:
    """The steps that found no time although what they wait for did. Those that only queue behind them are blameless.

    One without a cause of its own may merely lack a crew that another keeps, so it is blamed only if no other is.
    """
    ops, horizon = model.shop.ops, model.shop.state.horizon
    blamed = [i for i in broken if all(ops[j].end <= horizon for j in (ops[i].before, *model.network.before[i]))]
    steps = [model.steps[i] for i in sorted(blamed, key=lambda i: ops[i].start)]
    causes = {order.name: cause for order, task in steps if (cause := _cause(model.problem, order, task, horizon))}
    return causes or {
        order.name: _finds_no_time(task) for order, task in steps[: 1 if model.shop.state.traced else None]
    }


def _cause(problem: Problem, order: Order, task: Task, horizon: int) -> str | None:
    end, machines = problem.now + horizon, " or ".join(task.seconds)
    stops = [within(problem.machines[name].down, end - 1, end + 1000 * YEAR)[:1] for name in task.seconds]
    if all(stop and stop[0][0] < end for stop in stops):
        day = datetime.fromtimestamp(min(stop[0][1] for stop in stops), problem.plant.zone)
        return (
            f"step {task.step} needs {machines}, which is down until {day:%Y-%m-%d}: end that stop, or correct its date"
        )
    if never := why_never(Fit(problem.plant), order.tasks):
        return never
    hours = {name: _open_seconds(problem, task, name, end) for name in task.seconds}
    if not any(hours.values()):
        return f"step {task.step} needs {machines}, which is never open: give it a shift, or end its closure"
    if all(task.work(name, problem.machines[name].speed(problem.now)) > open_ for name, open_ in hours.items()):
        return _needs_too_long(task)
    return None


def _open_seconds(problem: Problem, task: Task, machine: str, end: int) -> int:
    period = problem.now, end
    shifts = [period] if task.run == "unattended" else problem.shifts(machine, period)
    return duration(subtract(shifts, problem.machines[machine].down))


def _needs_too_long(task: Task) -> str:
    machine = min(task.seconds, key=task.seconds.__getitem__)
    return (
        f"step {task.step} needs {task.seconds[machine] / HOUR:,.0f} hours on {machine}, more than any plan can hold: "
        "check the order's quantity, the step's time and the machine's speed"
    )


def _finds_no_time(task: Task) -> str:
    machines = " or ".join(task.seconds)
    if task.run == "pausable":
        return (
            f"step {task.step} finds no time on {machines} at which its crew, its tools and the power are all there: "
            "check their counts, absences and the cap"
        )
    return (
        f"step {task.step} finds no open time long enough on {machines}: "
        "split the order, lengthen a shift or its overtime, or let the step pause"
    )
