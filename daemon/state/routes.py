"""An order's route, from plant.toml or from a route file, in seconds."""

import math
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

from ...config.plant import UNIT_SECONDS, Plant, Product, Run
from ...config.plant import Step as DeclaredStep
from ...config.routing import rows_by_step
from ...config.rows import RouteRow
from ...solvers.problem import NOTHING, Cooling, Task, Times
from ...solvers.timeline import whole_seconds


class Rate(NamedTuple):
    """A step on one machine: seconds per order, per unit and for its setup, and the room in one load."""

    fixed: float
    each: float
    setup: float = 0.0
    capacity: float = math.inf


class Step(NamedTuple):
    """In a Route, `after` is spelled out, and names only steps that take time. The other rules are as in Task."""

    name: str
    times: Mapping[str, Rate]
    run: Run = "pausable"
    kw: float | None = None
    cooling: Cooling | None = None
    at_once: bool = False
    after: tuple[str, ...] | None = None
    wait: int = 0
    max_wait: int | None = None
    transfer: float | None = None
    size: float = 1.0
    needs: Mapping[str, float] = NOTHING
    setup_needs: Mapping[str, float] = NOTHING
    holds: Mapping[str, str] = NOTHING

    @property
    def takes_time(self) -> bool:
        return any(rate.fixed or rate.each or rate.setup for rate in self.times.values())

    def on(self, machine: str) -> "Step":
        """The step on this machine alone. One that is not listed takes the mean of the listed times."""
        if machine in self.times:
            return self._replace(times={machine: self.times[machine]})
        fixed, each, setup, _ = map(fmean, zip(*self.times.values(), strict=True))
        return self._replace(times={machine: Rate(fixed, each, setup)})

    def task(self, quantity: float, speeds: Mapping[str, float]) -> Task:
        """On each of its machines that has a speed. Its past, its pins and its links are the caller's to add."""
        size = self.size * quantity
        times = {
            machine: Times(
                work=(setup + fixed + each * quantity) / speed,
                setup=setup / speed,
                piece=each / speed,
                loads=math.ceil(size / capacity - 1e-9) or 1,
            )
            for machine, (fixed, each, setup, capacity) in self.times.items()
            if (speed := speeds.get(machine))
        }
        return Task(
            step=self.name,
            seconds={machine: time.loads * whole_seconds(time.work) for machine, time in times.items()},
            run=self.run,
            kw=self.kw,
            cooling=self.cooling,
            at_once=self.at_once,
            after=self.after,
            wait=self.wait,
            max_wait=self.max_wait,
            quantity=quantity,
            transfer=self.transfer if self.after and self.transfer and self.transfer < quantity else None,
            size=size,
            needs=self.needs,
            setup_needs=self.setup_needs,
            holds=self.holds,
            times=times,
        )


class Route(NamedTuple):
    family: str
    steps: Mapping[str, Step]  # those that take time, each after all that it waits for
    empty_steps: Mapping[str, tuple[str, ...]] = NOTHING  # the others, each with the nearest steps that wait for it

    def upstream(self, step: str) -> set[str]:
        """Every step that `step` waits for, directly or not."""
        found = {step}
        for name in reversed(list(self.steps)):
            if name in found:
                found.update(self.steps[name].after or ())
        return found - {step}

    def linked_steps(self, step: str | None) -> tuple[str, ...]:
        """The steps that a link binds, if it names `step` or none. A step that the route lacks is as none."""
        if step and step in self.steps:
            return (step,)
        if step and step in self.empty_steps:
            return self.empty_steps[step]
        return tuple(name for name, first in self.steps.items() if not first.after)


class Routes:
    """Makes routes for the machines of one plant."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant

    def from_plant(self, product: Product, name: str) -> Route:
        unit, steps = UNIT_SECONDS[self._plant.time_unit], []
        for step in product.steps:
            setups = step.setups
            rates = {at: Rate(step.fixed * unit, each * unit, setups[at] * unit) for at, each in step.machines.items()}
            steps.append(_step(step.name, self._on_machines(rates), step, unit))
        return _route(product.family or name, steps)

    def from_rows(self, rows: Sequence[RouteRow], name: str) -> Route:
        steps = []
        for step, choices in rows_by_step(rows).items():
            rates = {row.machine: Rate(row.fixed, row.time, row.setup) for row in choices}
            steps.append(self._with_known_resources(_step(step, self._on_machines(rates), choices[0], unit=1)))
        declared = self._plant.products.get(name)
        usual = (declared.family if declared else None) or name
        return _route(next((row.family for row in rows if row.family), usual), steps)

    def _with_known_resources(self, step: Step) -> Step:
        """The plant may have lost a crew or a tool since the rows were taken."""
        known = self._plant.resources
        if all(name in known for name in resources_of(step)):
            return step
        return step._replace(
            needs={name: amount for name, amount in step.needs.items() if name in known},
            setup_needs={name: amount for name, amount in step.setup_needs.items() if name in known},
            holds={name: last for name, last in step.holds.items() if name in known},
        )

    def _on_machines(self, listed: Mapping[str, Rate]) -> dict[str, Rate]:
        rates = self._plant.on_machines(listed)
        for machine, (fixed, each, setup, _) in rates.items():
            if spec := self._plant.machines.get(machine):
                speed = spec.efficiency
                rates[machine] = Rate(fixed / speed, each / speed, setup / speed, spec.capacity or math.inf)
        return rates


def resources_of(step: Step | RouteRow) -> tuple[str, ...]:
    return (*step.needs, *step.setup_needs, *step.holds)


def rows_of(product: Product, name: str, plant: Plant) -> list[RouteRow]:
    """A product of plant.toml, as a route file would give it."""
    unit, rows = UNIT_SECONDS[plant.time_unit], []
    for step in product.steps:
        rules = step.model_dump(exclude={"name", "machines", "setup"})
        for table, keys in ((rules, ("fixed", "wait", "max_wait")), (rules["cooling"], ("after", "reheat"))):
            for key in (key for key in keys if table and table[key]):
                table[key] *= unit
        rules |= {"product": name, "family": product.family, "step": step.name}
        rows += [
            RouteRow(machine=machine, time=time * unit, setup=step.setups[machine] * unit, **rules)
            for machine, time in step.machines.items()
        ]
    return rows


def _step(name: str, times: Mapping[str, Rate], rules: DeclaredStep | RouteRow, unit: int) -> Step:
    """`unit` is that of the durations in `rules`, in seconds."""

    def seconds(duration: float) -> int:
        return whole_seconds(duration * unit)

    cools = rules.cooling
    return Step(
        name=name,
        times=times,
        run=rules.run,
        kw=rules.kw,
        cooling=Cooling(seconds(cools.after), seconds(cools.reheat), cools.hold_kw) if cools else None,
        at_once=rules.at_once,
        after=rules.after,
        wait=seconds(rules.wait),
        max_wait=None if rules.max_wait is None else seconds(rules.max_wait),
        transfer=rules.transfer,
        size=rules.size,
        needs=rules.needs,
        setup_needs=rules.setup_needs,
        holds=rules.holds,
    )


def _route(family: str, listed: Sequence[Step]) -> Route:
    """Leaves out the steps of no time. Each passes on what it waits for, and the tools that it would take."""
    steps: dict[str, Step] = {}
    stands_for: dict[str, tuple[str, ...]] = {}
    passed: dict[str, list[Step]] = {}  # for each step, the empty ones directly before it
    waiting: dict[str, tuple[str, ...]] = {}
    previous: tuple[str, ...] = ()
    for step in listed:
        named = [name for name in (previous if step.after is None else step.after) if name in stands_for]
        after = tuple(dict.fromkeys(earlier for name in named for earlier in stands_for[name]))
        empty = list({before.name: before for name in named for before in passed.get(name, ())}.values())
        if step.takes_time:
            holds = step.holds
            for before in empty:
                waiting[before.name] += (step.name,)
                if len(waiting[before.name]) == 1:
                    holds = {**before.holds, **holds}
            steps[step.name], stands_for[step.name] = step._replace(after=after, holds=holds), (step.name,)
        else:
            stands_for[step.name], passed[step.name], waiting[step.name] = after, [*empty, step], ()
        previous = (step.name,)
    route = Route(family, steps, waiting)
    for name, step in steps.items():
        if step.holds:
            ends = {tool: _release(route, name, stands_for.get(last, ())) for tool, last in step.holds.items()}
            steps[name] = step._replace(holds={tool: last for tool, last in ends.items() if last})
    return route


def _release(route: Route, taker: str, candidates: Sequence[str]) -> str | None:
    """The last of `candidates` that is `taker`, or waits for it."""
    later = (name for name in reversed(list(route.steps)) if name in candidates)
    return next((name for name in later if name == taker or taker in route.upstream(name)), None)
