"""Plays a plan through a few hundred times at once, with times that are off and machines that break down.

The floor keeps the plan's machines, loads and sequences, and starts nothing before its planned time.
"""

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from ....solvers.timeline import duration
from ....solvers.verifier.floor import Floor, Placed
from .habits import Habits
from .hours import Hours, OpenHours, Times
from .waits import Wait, waits

RUNS = 300
# Orders that end after so many loads get no odds.
MOST_LOADS = 5_000


class Runs:
    """`stuck` are the machines that are down with no known end."""

    def __init__(self, floor: Floor, habits: Habits, products: Mapping[str, str | None], stuck: set[str]) -> None:
        self._floor, self._habits, self._products = floor, habits, products
        self._random, self._hours = np.random.default_rng(1), Hours(floor)
        self._now = np.full(RUNS, float(floor.now))
        self._repaired = {machine: self._now + self._draw(habits.repairs) for machine in sorted(stuck)}
        self._last_end: dict[str, Times] = {}
        self._times: dict[Placed, tuple[Times, Times]] = {}

    def ends(self, give_way: Callable[[], object] = bool) -> Iterator[tuple[str, Times]]:
        """Of each order in each run."""
        floor = self._floor
        waiting = waits(floor, self._hours.counts)
        to_do = (load for load in floor.loads if load.work_left or not load.task.started)
        for load in sorted(to_do, key=lambda load: (not load.task.started, load.start, load.end))[:MOST_LOADS]:
            give_way()
            times = self._play(load, waiting.get(load, []))
            self._times |= dict.fromkeys(load.members, times)
        for name, route in floor.routes.items():
            left = [step for step in route if step.work_left or not step.task.started]
            if left and all(step in self._times for step in left):
                yield name, np.max([self._times[step][1] for step in left], axis=0)

    def _play(self, load: Placed, waiting: list[Wait]) -> tuple[Times, Times]:
        task, machine, needs = load.task, load.machine, self._floor.needs(load)
        ready = self._repaired.get(machine, self._now)
        if not task.started:
            ready = np.maximum(ready, load.order.release if task.at_once and load.before else load.start)
            for wait in waiting:
                ready = np.maximum(ready, self._moment(wait))
        if not (work := duration(load.operation.work)):
            return ready, ready
        pauses = task.run == "pausable"
        start = ready
        if not task.started:
            opening = self._hours.of(machine, task.run, needs.setup if load.setup else needs.run)
            start = opening.first_start(ready, unbroken=0 if pauses else work)
        hours = self._hours.of(machine, task.run, needs.run) if pauses else self._hours.always
        # Pauses that the plan has for a crew or for pieces last as long in every run.
        since, until = hours.worked_by(np.array([load.start, load.end]))
        begun = hours.worked_by(start)
        ended = begun + np.maximum(1, until - since + work * (self._ratios(load, work) - 1))
        if task.transfer is not None:
            last_lot = task.time_of(task.transfer, machine, load.speed)
            for earlier in load.before:
                ended = np.maximum(ended, hours.worked_by(self._moment(Wait(earlier, task.wait))) + last_lot)
        end = hours.reached(ended + self._lost(machine, hours, start, hours.reached(ended)))
        if machine in self._floor.queues:
            self._last_end[machine] = end
        return np.full(RUNS, float(load.start)) if task.started else start, end

    def _moment(self, wait: Wait) -> Times:
        start, end = self._times.get(wait.step) or np.array([[wait.step.start], [wait.step.end]], float)
        return (start if wait.from_start else end) + wait.lag

    def _ratios(self, load: Placed, work: int) -> Times:
        """Work that is running takes longer than it has taken so far."""
        ratios = self._habits.ratios_of(self._products[load.order.name], load.task.step, load.machine)
        if load.task.started:
            longer = ratios[ratios > 1 - duration(load.work_left) / work]
            ratios = longer if len(longer) else np.ones(1)
        return self._draw(ratios)

    def _lost(self, machine: str, hours: OpenHours, start: Times, end: Times) -> Times:
        """The open seconds that breakdowns take, also one that began while the machine stood idle."""
        repair, luck = self._draw(self._habits.repairs), self._random.random(RUNS)
        exposed = np.maximum(1, end - np.maximum(start - repair, self._last_end.get(machine, self._now)))
        expected = self._habits.rates[machine] * exposed
        hit = np.flatnonzero(luck < expected)
        fails = end[hit] - exposed[hit] * luck[hit] / np.minimum(1, expected[hit])
        lost = np.zeros(RUNS)
        lost[hit] = hours.worked_by(fails + repair[hit]) - hours.worked_by(np.maximum(fails, start[hit]))
        return np.maximum(0, lost) * np.maximum(1, expected)

    def _draw(self, values: Times) -> Times:
        return values[(self._random.random(RUNS) * len(values)).astype(np.intp)]
