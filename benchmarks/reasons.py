"""Are the reasons true? Each cause that they name is removed, and the orders that named it must be less late.

python -m benchmarks.reasons [CASE_FOLDER ...]
"""

import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from retakt.config.plant import Plant
from retakt.solvers.problem import Order, Problem, ShiftChange, Task, Times
from retakt.solvers.reasons import reasons
from retakt.solvers.settings import Settings
from retakt.solvers.solve import solve
from retakt.solvers.timeline import DAY, HOUR
from retakt.solvers.verifier import Verdict, verify

from .coupled import works
from .factory import factory
from .trial import problem_of

ITERATIONS = 3000
YEAR = 365 * DAY
Remedy = Callable[[Problem, str], Problem]


class Trial(NamedTuple):
    """The hours by which the orders that name a cause are late: with it, and without it."""

    remedy: str
    name: str
    orders: int
    before: float
    after: float


def lift_the_cap(problem: Problem, _: str) -> Problem:
    return replace(problem, caps=(), plant=_with(problem.plant, "power", max_kw=None))


def ignore_the_bill(problem: Problem, _: str) -> Problem:
    return replace(problem, plant=_with(problem.plant, "objective", energy=0))


def repair(problem: Problem, name: str) -> Problem:
    return replace(problem, machines={**problem.machines, name: problem.machines[name]._replace(down=())})


def bring_back(problem: Problem, name: str) -> Problem:
    return replace(problem, count_changes={**problem.count_changes, name: ()})


def add_many(problem: Problem, name: str) -> Problem:
    more = *problem.count_changes.get(name, ()), (problem.now, problem.now + YEAR, 20.0)
    return replace(problem, count_changes={**problem.count_changes, name: more})


def open_all_hours(problem: Problem, _: str) -> Problem:
    always = (ShiftChange(problem.now, problem.now + YEAR, True),)
    return replace(problem, shift_changes=dict.fromkeys(problem.plant.calendars, always))


def speed_up(problem: Problem, name: str) -> Problem:
    """A machine or a group works four times as fast. The name of a crew or a tool adds to that."""
    if name in problem.plant.resources:
        return add_many(problem, name)
    machines = problem.plant.groups.get(name, [name])

    def faster(task: Task) -> Task:
        seconds, times = dict(task.seconds), dict(task.times)
        for machine in seconds.keys() & machines:
            _, setup, piece, loads = times.get(machine) or Times(seconds[machine])
            each = -(-seconds[machine] // loads // 4)
            seconds[machine], times[machine] = loads * each, Times(each, setup / 4, piece / 4, loads)
        return task._replace(seconds=seconds, times=times)

    return _each_order(problem, lambda order: order._replace(tasks=tuple(map(faster, order.tasks))))


def release_now(problem: Problem, name: str) -> Problem:
    return _each_order(problem, lambda order: order._replace(release=problem.now) if order.name == name else order)


# By the last cause in a sentence. One that has no name is about the order itself.
REMEDIES: dict[str, Remedy] = {
    r"power cap": lift_the_cap,
    r"cheaper power|raise the peak": ignore_the_bill,
    r"for ([^,]+), down until": repair,
    r"for ([^,]+), with some away": bring_back,
    r"for ([^,]+?)(?:, in use| to come on shift)": add_many,
    r"the shifts leave|must fit one shift": open_all_hours,
    r"for ([^,]+), (?:which is overloaded|taken by)": speed_up,
    r"takes .* on ([^,]+), which leaves": speed_up,
    r"for ([^,]+), which is not released": release_now,
    r"^released": release_now,
}


def trials(problem: Problem, iterations: int = ITERATIONS, most: int = 3) -> Iterator[Trial]:
    """Of the causes that stand for the most lateness. Reasons that no remedy fits are one trial, named `none`."""
    verdict = _planned(problem, iterations)
    promises = {order.name: promise for order, _, promise in verdict.floor.deliveries}
    problem = _each_order(problem, lambda o: o._replace(promised=promises.get(o.name), rejectable=False))
    problem = replace(problem, orders=tuple(order for order in problem.orders if order.name in promises))
    late, naming = _lateness(verdict), defaultdict(list)
    for order, reason in reasons(verdict).items():
        if late.get(order) and not reason.startswith("has no due date"):
            fits = ((remedy, match) for words, remedy in REMEDIES.items() if (match := re.search(words, reason)))
            remedy, match = next(fits, (None, None))
            name = match[1] if match and match.groups() else order if remedy is release_now else ""
            naming[remedy, name if remedy else reason].append(order)
    for (remedy, name), orders in sorted(naming.items(), key=lambda item: -sum(map(late.__getitem__, item[1])))[:most]:
        after = _lateness(_planned(remedy(problem, name), iterations)) if remedy else late
        hours = (sum(lateness[order] for order in orders) / HOUR for lateness in (late, after))
        yield Trial(remedy.__name__ if remedy else "none", name, len(orders), *hours)


def shocked(problem: Problem, seed: int) -> Iterator[tuple[str, Problem]]:
    """As it is, and with each kind of disruption that its plant can have."""
    chance, plant, days = Random(seed), problem.plant, (problem.now, problem.now + 8 * DAY)
    yield "as it is", problem
    only = sorted({next(iter(t.seconds)) for o in problem.orders for t in o.tasks if len(t.seconds) == 1})
    machine = chance.choice(only or sorted(plant.machines))
    down = {machine: problem.machines[machine]._replace(down=(days,))}
    yield f"{machine} down", replace(problem, machines={**problem.machines, **down})
    if hungriest := max(spec.work_kw for spec in plant.machines.values()):
        yield "cap", replace(problem, caps=((*days, plant.power.base_kw + 0.9 * hungriest),))
    if plant.resources:
        crew = chance.choice(sorted(plant.resources))
        yield f"{crew} away", replace(problem, count_changes={crew: ((*days, -100),)})
    if parts := sorted({link.order for order in problem.orders for task in order.tasks for link in task.links}):
        part = chance.choice(parts)
        yield f"{part} late", _each_order(problem, lambda o: o._replace(release=days[1] + DAY) if o.name == part else o)


def _planned(problem: Problem, iterations: int) -> Verdict:
    return verify(problem, solve(problem, Settings("auto", iterations=iterations, threads=1)))


def _lateness(verdict: Verdict) -> dict[str, int]:
    return {order.name: max(0, end - promise) for order, end, promise in verdict.floor.deliveries}


def _each_order(problem: Problem, change: Callable[[Order], Order]) -> Problem:
    return replace(problem, orders=tuple(map(change, problem.orders)))


def _with(plant: Plant, table: str, **settings: Any) -> Plant:
    return plant.model_copy(update={table: getattr(plant, table).model_copy(update=settings)})


def main() -> None:
    with TemporaryDirectory() as scratch:
        cases = {f"{make.__name__}{seed}": make(30, seed) for make in (works, factory) for seed in (1, 2)}
        folders = [*map(Path, sys.argv[1:])] or [case.write(Path(scratch, name)) for name, case in cases.items()]
        for seed, folder in enumerate(folders):
            for shock, problem in shocked(problem_of(folder), seed):
                for remedy, name, orders, before, after in trials(problem):
                    result = f"named by {orders}: {before:.0f} h, then {after:.0f} h"
                    print(f"{folder.name}, {shock}: {remedy} {name}, {result}", flush=True)


if __name__ == "__main__":
    main()
