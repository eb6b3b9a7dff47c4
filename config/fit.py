"""Work that no plan could ever place: too long for a shift, short of a crew or a tool, or too much for the cap."""

import math
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from .plant import DAYS, UNIT_SECONDS, Plant, Run

DAY, WEEK = 24 * 60, 7 * 24 * 60  # minutes


class Work(NamedTuple):
    """A step on one machine. `seconds` includes `setup`; `kw` and the needs are the step's own."""

    run: Run
    seconds: float
    setup: float
    kw: float | None
    needs: Mapping[str, float]
    setup_needs: Mapping[str, float]
    holds: Mapping[str, str]


class Misfit(NamedTuple):
    key: str  # of the step
    cause: str
    remedy: str


class Fit:
    """Judges by the plant's usual week, and in the work's favour: a crew counts in all months if it does in one."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self._longest_whole_step = cache(plant.longest_whole_step)
        self._longest_stretch = cache(self._find_longest_stretch)

    def misfit(self, work: Mapping[str, Work], subject: str) -> Misfit | None:
        """Why it fits none of its machines, told for the first. The `subject` is what takes so long: "one unit"."""
        first = None
        for machine, here in work.items():
            found = self._shift(machine, here, subject) or self._crews(machine, here) or self._cap(machine, here)
            if found is None:
                return None
            first = first or found
        return first

    def _shift(self, machine: str, work: Work, subject: str) -> Misfit | None:
        if work.run != "whole" or work.seconds <= (limit := self._longest_whole_step(machine)) + 1e-6:
            return None
        cause = (
            f"this whole step fits no shift: {subject} takes {self._said(work.seconds)} on {machine}, whose longest "
            f"shift and overtime last {self._said(limit)}"
        )
        return Misfit("run", cause, "allow more overtime, or make it pausable or unattended")

    def _crews(self, machine: str, work: Work) -> Misfit | None:
        spec = self.plant.machines[machine]
        needs, setup_needs = {**spec.needs, **work.needs}, {**spec.setup_needs, **work.setup_needs}
        parts = [
            ("needs", needs, work.seconds - work.setup * bool(setup_needs)),
            ("setup_needs", setup_needs, work.setup),
        ]
        for key, wanted, seconds in parts:
            amounts = {name: wanted.get(name, 0) + (name in work.holds) for name in (*wanted, *work.holds)}
            asked = tuple((name, amount) for name, amount in amounts.items() if amount and name in self.plant.resources)
            if not asked or not seconds:
                continue
            calendar = None if work.run == "unattended" else spec.calendar
            longest = self._longest_stretch(calendar, work.run == "whole", asked)
            words = " and ".join(f"{amount:g} {name}" for name, amount in asked)
            if not longest:
                when = f" while {machine} is open" if calendar else ""
                cause = f"this step needs {words} on {machine}, but there are never so many{when}"
                return Misfit(key if wanted else "holds", cause, "raise the count under [resources], or ask for fewer")
            if work.run != "pausable" and seconds > longest + 1e-6:
                cause = (
                    f"this step needs {words} for {self._said(seconds)} on {machine} without a pause, but they "
                    f"stay for at most {self._said(longest)}"
                )
                return Misfit(key, cause, "lengthen their shifts, or make it pausable")
        return None

    def _cap(self, machine: str, work: Work) -> Misfit | None:
        """At best, short work lies half in one interval and half in the next, and its start-up in the first alone."""
        spec, power = self.plant.machines[machine], self.plant.power
        kw = spec.work_kw if work.kw is None else work.kw
        if power.max_kw is None or not kw or not work.seconds:
            return None
        working, starting = (
            kw * min(1, work.seconds / 120 / power.interval),
            (spec.startup_kwh or 0) * 60 / power.interval,
        )
        if (load := power.base_kw + max(working, starting)) <= power.max_kw + 1e-6:
            return None
        what = f"this step draws {kw:g} kW on {machine}" if working >= starting else f"{machine} must start up for it"
        cause = f"{what}, which takes the site to {load:g} kW, above the cap of {power.max_kw:g} kW"
        return Misfit("kw", cause, "correct that power, or power.max_kw or power.base_kw")

    def _find_longest_stretch(
        self, calendar: str | None, overtime: bool, asked: tuple[tuple[str, float], ...]
    ) -> float:
        """Seconds from a moment at which `calendar` is open, for which all that is `asked` for stays."""
        teams = {name: self.plant.resources[name].teams for name, _ in asked}
        hours = {name: list(self._hours(name)) for name in (calendar, *(c for team in teams.values() for c in team))}
        edges = sorted({0, 3 * WEEK, *(edge for spans in hours.values() for span in spans for edge in span)})
        extra = self.plant.seconds(self.plant.calendars[calendar].overtime) / 60 if calendar and overtime else 0
        longest, since, closes = 0.0, None, 0.0
        for start, end in pairwise(edges):
            is_open = {name for name, spans in hours.items() if any(a <= start < b for a, b in spans)}
            if any(sum(n for c, n in teams[name].items() if c in is_open) < amount - 1e-6 for name, amount in asked):
                since = None
                continue
            if calendar in is_open:
                since, closes = start if since is None or closes < start else since, end + extra
            if since is not None:
                longest = max(longest, min(end, closes) - since)
        return math.inf if longest >= WEEK else 60 * longest

    def _hours(self, calendar: str | None) -> Iterator[tuple[int, int]]:
        """In minutes, over three weeks."""
        if calendar is None:
            yield 0, 3 * WEEK
            return
        for shift in self.plant.calendars[calendar].shifts:
            opens, closes = shift.minutes
            yield from ((day * DAY + opens, day * DAY + closes) for day in range(21) if DAYS[day % 7] in shift.days)

    def _said(self, seconds: float) -> str:
        return f"{seconds / UNIT_SECONDS[self.plant.time_unit]:g} {self.plant.time_unit}"
