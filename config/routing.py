"""Checks of one route, whether it stands in plant.toml or comes in a file."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

from .fit import Fit, Work
from .mistakes import unknown
from .plant import UNIT_SECONDS, Plant, Step
from .rows import RouteRow

WITHOUT_RULES = {"product", "order", "step", "number", "machine", "time", "fixed", "setup", "family"}


class Flaw(NamedTuple):
    """`step` is a place in the route, from 0. The message gives cause and remedy."""

    step: int
    key: str
    message: str


def circle(waits_for: Mapping[str, Iterable[str]]) -> str | None:
    """Steps or orders that wait for each other, in words: "A waits for B, which waits for A"."""
    try:
        TopologicalSorter(waits_for).prepare()
    except CycleError as error:
        first, *others = reversed(error.args[1])
        return f"{first} waits for {', which waits for '.join(others)}"
    return None


def rows_by_step(rows: Iterable[RouteRow]) -> dict[str, list[RouteRow]]:
    by_step: dict[str, list[RouteRow]] = {}
    for row in rows:
        by_step.setdefault(row.step, []).append(row)
    return by_step


class RouteChecker:
    def __init__(self, plant: Plant) -> None:
        self.plant, self.fit = plant, Fit(plant)

    def flaws(self, steps: Sequence[Step]) -> Iterator[Flaw]:
        """Machines that the plant lacks are passed over."""
        names = [step.name for step in steps]
        after = {step.name: names[i - 1 : i] if step.after is None else step.after for i, step in enumerate(steps)}
        for i, step in enumerate(steps):
            checks = (
                self._after(step, names[:i], after),
                self._resources(step),
                self._holds(step, names[i:], after),
                self._handover(step, bool(after[step.name])),
                self._fit(step),
            )
            yield from (Flaw(i, key, message) for check in checks for key, message in check)

    def flaws_of_rows(self, rows: Sequence[RouteRow]) -> Iterator[Flaw]:
        """For the rows of one route. A flaw's `step` is the place of that step's first row."""
        has_limits = self.plant.resources or self.plant.power.max_kw is not None
        if not has_limits and all(row.model_fields_set <= WITHOUT_RULES for row in rows):
            return  # as most are, and a file may hold thousands
        by_step = list(rows_by_step(rows).values())
        for flaw in self.flaws([self._as_step(choices) for choices in by_step]):
            yield flaw._replace(step=rows.index(by_step[flaw.step][0]))

    def _as_step(self, choices: Sequence[RouteRow]) -> Step:
        """Near enough for the checks, which look at one unit, and need no more of a setup than the shortest."""
        unit, setup = UNIT_SECONDS[self.plant.time_unit], min(row.setup for row in choices)
        times = {row.machine: (row.time + row.fixed + row.setup - setup) / unit for row in choices}
        rules: dict[str, Any] = dict(vars(choices[0]))
        rules |= {"name": choices[0].step, "machines": times, "fixed": 0, "setup": setup / unit}
        return Step.model_construct(**rules)

    def _machines(self, step: Step) -> dict[str, float]:
        times = self.plant.on_machines(step.machines)
        return {machine: time for machine, time in times.items() if machine in self.plant.machines}

    def _after(self, step: Step, earlier: list[str], after: Mapping[str, Sequence[str]]) -> Iterator[tuple[str, str]]:
        for name in step.after or ():
            if name not in after:
                yield "after", unknown(f'step "{name}"', name, earlier, "" if earlier else "this is the first step")
            elif name not in earlier and (found := circle(after)):
                yield "after", f"this closes a circle: {found}; take one of these waits away"
            elif name not in earlier:
                yield "after", f"{name} is listed later; move it above {step.name}"

    def _resources(self, step: Step) -> Iterator[tuple[str, str]]:
        known = self.plant.resources
        for key, names in (("needs", step.needs), ("setup_needs", step.setup_needs), ("holds", step.holds)):
            yield from ((key, unknown_resource(name, known)) for name in names if name not in known)

    def _holds(self, step: Step, rest: list[str], after: Mapping[str, Sequence[str]]) -> Iterator[tuple[str, str]]:
        downstream = {step.name}
        for name in rest if step.holds else ():
            if not downstream.isdisjoint(after[name]):
                downstream.add(name)
        for last in step.holds.values():
            if last not in after:
                yield "holds", unknown(f'step "{last}"', last, rest)
            elif last not in downstream:
                yield (
                    "holds",
                    f"{last} may end before {step.name} starts; name {step.name}, or a step that waits for it",
                )

    def _handover(self, step: Step, follows: bool) -> Iterator[tuple[str, str]]:
        machines = {name: self.plant.machines[name] for name in self._machines(step)}
        if step.at_once and (busy := [name for name, machine in machines.items() if not machine.unlimited]):
            advice = "remove at_once, or use a machine with unlimited = true"
            yield "at_once", f"{busy[0]} may be busy, as it is not unlimited; {advice}"
        if step.max_wait is not None and step.max_wait < step.wait:
            yield "max_wait", "this is shorter than its wait, so it cannot be kept; correct one of the two"
        if step.wait and not (step.fixed or any(step.setups.values()) or any(step.machines.values())):
            yield "wait", "a step of no time is left out, and its wait with it; give the wait to the step that follows"
        if step.transfer is None:
            return
        if not follows:
            yield "transfer", "no step comes before this one; give transfer to the step that receives the pieces"
        elif step.run != "pausable":
            yield "transfer", f'a step must be able to pause for its pieces; remove this, or run = "{step.run}"'
        elif ovens := [name for name, machine in machines.items() if machine.capacity]:
            yield "transfer", f"{ovens[0]} takes all the pieces of a load at once; remove this"

    def _fit(self, step: Step) -> Iterator[tuple[str, str]]:
        work, setups = {}, self.plant.on_machines(step.setups)
        for machine, time in self._machines(step).items():
            unit = UNIT_SECONDS[self.plant.time_unit] / self.plant.machines[machine].efficiency
            seconds, setup = (setups[machine] + step.fixed + time) * unit, setups[machine] * unit
            work[machine] = Work(step.run, seconds, setup, step.kw, step.needs, step.setup_needs, step.holds)
        if misfit := self.fit.misfit(work, "one unit"):
            yield misfit.key, f"{misfit.cause}; {misfit.remedy}"


def unknown_resource(name: str, known: Collection[str]) -> str:
    return unknown(f'resource "{name}"', name, known, f"add [resources.{name}] with its count")
