"""When a machine and its crews are there. Each question is answered for all the runs at once."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ....config.plant import Run
from ....solvers.plan import Span
from ....solvers.timeline import DAY, FOREVER, subtract, union
from ....solvers.verifier.floor import Floor
from ....solvers.verifier.hours import machine_hours

Times = NDArray[np.float64]  # one for each run

BEYOND_THE_PLAN = 60 * DAY


class OpenHours:
    """Each of the `spans` may be overrun until its entry in `limits`, by work that cannot pause."""

    def __init__(self, spans: Sequence[Span], limits: Sequence[int]) -> None:
        self._starts, self._ends = np.array(spans, float).T
        self._limits = np.array(limits, float)
        self._by_end = np.cumsum(self._ends - self._starts)
        self._edges = np.array(spans, float).ravel()
        self._by_edge = np.column_stack([self._by_end - (self._ends - self._starts), self._by_end]).ravel()

    def worked_by(self, moments: Times) -> Times:
        """The open seconds so far."""
        return np.interp(moments, self._edges, self._by_edge)

    def reached(self, worked: Times) -> Times:
        """When so many open seconds have passed."""
        span = self._by_end.searchsorted(worked - 1e-3)
        return self._ends[span] - (self._by_end[span] - worked)

    def first_start(self, ready: Times, unbroken: int = 0) -> Times:
        """With room for so many `unbroken` seconds."""
        starts, latest = self._starts, self._ends - 1
        if unbroken:
            latest = np.minimum(latest, self._limits - unbroken)
            starts, latest = starts[latest >= starts], latest[latest >= starts]
        return np.maximum(ready, starts[latest.searchsorted(ready)])


class Hours:
    """Long after the plan's end, all is taken to be open, so that every run ends."""

    def __init__(self, floor: Floor) -> None:
        problem = floor.problem
        self._period = floor.now, floor.last_end + BEYOND_THE_PLAN
        self._machines = machine_hours(problem, self._period)
        self.counts = {name: problem.count(name, self._period) for name in floor.plant.resources}
        self._known: dict[object, OpenHours] = {}
        self.always = OpenHours([(floor.now, FOREVER)], [FOREVER])

    def of(self, machine: str, run: Run, needs: Mapping[str, float]) -> OpenHours:
        hours = self._machines[machine]
        if (key := (hours, run, *needs.items())) not in self._known:
            away = union(span for name, n in needs.items() for span in self.counts[name].below(n, *self._period))
            spans, stops = subtract(hours.starts(run), away), {start for start, _ in (*away, *hours.down)}
            limits = [end + hours.overtime * (run == "whole" and end not in stops) for _, end in spans]
            self._known[key] = OpenHours([*spans, (self._period[1], FOREVER)], [*limits, FOREVER])
        return self._known[key]
