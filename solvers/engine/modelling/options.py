"""The machines that each task may use, with its times and needs there."""

from collections.abc import Collection, Mapping
from functools import cache

import numpy as np

from ....config.plant import Run
from ...problem import Problem, Times
from ..tables import LONGEST_HORIZON, NEED, NEVER, OPTION, PACE, SPEED, Table
from .calendars import Calendars
from .changeovers import Changeovers
from .routes import Network
from .sequence import machines_closed_to


class Options:
    """`allowed` has each task's machines. In `rows`, the tasks' options are followed by one for each machine's head."""

    def __init__(self, network: Network, calendars: Calendars, changeovers: Changeovers, locked: list[int]) -> None:
        self.problem, self._steps = network.problem, network.steps
        closed = machines_closed_to(self.problem, locked)
        self.allowed: list[Collection[str]] = [task.seconds for _, task in self._steps]
        for i in range(len(self._steps)) if closed else network.started_before:
            self.allowed[i] = self._allowed(network, i, closed.get(self._steps[i][0].name))
        self.counts = np.fromiter(map(len, self.allowed), np.int64)
        self.speeds = {name: _speeds(self.problem, name, calendars.horizon) for name in self.problem.plant.machines}
        self.rows = self._rows(calendars, changeovers)

    def _allowed(self, network: Network, i: int, closed: set[str] | None) -> Collection[str]:
        """An at-once step that is already waiting for a repair does not go elsewhere: it would not be at once."""
        task = self._steps[i][1]
        if task.at_once and task.current and task.current.machine in task.seconds and not network.before[i]:
            ends = [earlier.started.end for earlier in network.started_before.get(i, ()) if earlier.started]
            if ends and max(ends) + task.wait < self.problem.now:
                return [task.current.machine]
        return (closed and [name for name in task.seconds if name not in closed]) or task.seconds

    def _rows(self, calendars: Calendars, changeovers: Changeovers) -> Table:
        machines, states = self.problem.plant.machines, self.problem.machines
        ids = {name: m for m, name in enumerate(machines)}

        sorts: list[tuple[bool, int, int, int, int, int, float]] = []
        lane_of = cache(calendars.lane)

        @cache
        def sort_of(name: str, run: Run, kw: float | None, family: str | None) -> int:
            """Many options differ only in their seconds."""
            lane, setup = lane_of(name, run), changeovers.setup(name, family)
            power = machines[name].work_kw if kw is None else kw
            sorts.append((run == "pausable", 0, ids[name], lane, changeovers.family(family), setup, power))
            return len(sorts) - 1

        @cache
        def sorts_of(run: Run, kw: float | None, family: str | None, *names: str) -> list[int]:
            return [sort_of(name, run, kw, family) for name in names]

        speed_now = {name: speeds[0][1] for name, speeds in self.speeds.items()}
        any_slow = any(speed != 1 for speed in speed_now.values())
        picks, seconds = list[int](), list[int]()
        for (order, task), names in zip(self._steps, self.allowed, strict=True):
            picks += sorts_of(task.run, task.kw, order.family, *names)
            is_as_listed = names is task.seconds and not any_slow
            seconds += task.seconds.values() if is_as_listed else [task.work(name, speed_now[name]) for name in names]
        picks += [sort_of(name, "pausable", None, states[name].family) for name in machines]
        rows = np.array(sorts, OPTION).take(picks)
        rows["seconds"][: len(seconds)] = np.minimum(np.array(seconds, float), 2 * LONGEST_HORIZON)
        return rows

    def any_of(self, marked: Table) -> Table:
        """For each task, whether one of its options is marked."""
        return (
            np.bincount(
                np.repeat(np.arange(len(self.counts)), self.counts), marked[: self.counts.sum()], len(self.counts)
            )
            > 0
        )

    def have_needs(self) -> Table:
        """For each task, whether it needs a crew or a tool on any of its machines."""
        if not self.problem.plant.resources:
            return np.zeros(len(self._steps), bool)
        needy = {name for name, spec in self.problem.plant.machines.items() if spec.needs or spec.setup_needs}
        pairs = zip(self._steps, self.allowed, strict=True)
        return np.array([bool(t.needs or t.setup_needs or needy.intersection(names)) for (_, t), names in pairs], bool)

    def paces_and_needs(self, traced: Table) -> tuple[Table, Table]:
        paces, needs = np.zeros(len(self.rows), PACE), list[tuple[int, float, float]]()
        kinds: dict[tuple[str, str], int] = {}
        firsts = (np.cumsum(self.counts) - self.counts).tolist()
        for i in np.flatnonzero(traced).tolist():
            order, task = self._steps[i]
            kind = kinds.setdefault((order.family, task.run), len(kinds))
            for row, name in enumerate(self.allowed[i], firsts[i]):
                spec, times = self.problem.plant.machines[name], task.times.get(name) or Times(task.seconds[name])
                setup_needs, first = {**spec.setup_needs, **task.setup_needs}, len(needs)
                needs += self._needs(setup_needs, {**spec.needs, **task.needs})
                paces[row] = (
                    bool(setup_needs),
                    times.loads,
                    kind,
                    first,
                    len(needs),
                    times.work,
                    times.setup,
                    times.piece,
                )
        return paces, np.array(needs, NEED)

    def _needs(self, setup: Mapping[str, float], run: Mapping[str, float]) -> list[tuple[int, float, float]]:
        resources = enumerate(self.problem.plant.resources)
        return [(r, setup.get(name, 0), run.get(name, 0)) for r, name in resources if setup.get(name) or run.get(name)]

    def speed_table(self) -> Table:
        return np.array([row for speeds in self.speeds.values() for row in speeds], SPEED)


def _speeds(problem: Problem, machine: str, horizon: int) -> list[tuple[int, float]]:
    """Each speed, with the time until which it holds."""
    state = problem.machines[machine]
    edges = sorted({edge - problem.now for *span, _ in state.slow for edge in span})
    changes = [edge for edge in edges if 0 < edge <= horizon]
    return [
        (end, state.speed(problem.now + start)) for start, end in zip([0, *changes], [*changes, NEVER], strict=True)
    ]
