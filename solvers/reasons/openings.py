"""When a step could work with the plant to itself: in its machine's and its crew's shifts, and outside any outage."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from ..plan import Span
from ..timeline import END, TOLERANCE, Dated, Level, duration, subtract, union, within
from ..verifier import Verdict
from ..verifier.floor import Placed
from ..verifier.hours import Hours, machine_hours
from ..verifier.site_load import SiteLoad
from .causes import AWAY, CAPPED, DOWN, WAS_DOWN, Cause


class Outage(NamedTuple):
    """Times in which a step cannot work, whatever else is planned, and the words for that."""

    words: str
    name: str
    spans: list[Span]


class Window(NamedTuple):
    """The `hours` in which a step can work, and the times in which it cannot be set up."""

    hours: Hours
    no_setup: list[Span]

    def first_fit(self, step: Placed, ready: int, seconds: int) -> Span:
        while fit := self.hours.first_fit(step.task.run, ready, seconds):
            if not (self.no_setup and within(self.no_setup, fit[0], fit[0] + 1)):
                return fit
            ready = _end_of(self.no_setup, fit[0])
        return ready, ready + seconds


class Opening(NamedTuple):
    """`usual` has the shifts alone, and `real` the outages too. `off_shift` is by crew."""

    usual: Window
    real: Window
    off_shift: Mapping[str, list[Span]]
    outages: list[Outage]
    setup_outages: list[Outage]


class Openings:
    def __init__(self, verdict: Verdict, period: Span) -> None:
        self.floor, self.site, self.period = verdict.floor, verdict.site, period
        self.problem = verdict.floor.problem
        self.machines = machine_hours(self.problem, period)
        self._of_step: dict[Placed, Opening] = {}
        self._of_kind: dict[object, Opening] = {}
        self._absences: dict[tuple[str, float], tuple[list[Span], list[Span]]] = {}

    def of(self, step: Placed) -> Opening:
        if step not in self._of_step:
            self._of_step[step] = self._of(step)
        return self._of_step[step]

    def _of(self, step: Placed) -> Opening:
        needs, is_new = self.floor.needs(step), not step.task.started
        setup = dict.fromkeys(step.task.holds, 1.0) if is_new and step.task.holds else {}
        if is_new and needs.setup and step.setup:
            setup |= needs.setup
        kw = least_kw(self.site, step) if self.site and self._room and is_new else 0.0
        capped = bisect_right(self._rooms, kw - TOLERANCE) if kw else 0
        kind = step.machine, tuple(needs.run.items()), tuple(setup.items()), capped
        if kind not in self._of_kind:
            self._of_kind[kind] = self._opening(step.machine, needs.run, setup, kw)
        return self._of_kind[kind]

    def working_time(self, step: Placed, start: int, end: int) -> int:
        """In the shifts of its machine and of those who run it, whether or not there is an outage."""
        return duration(within(self.of(step).usual.hours.starts(step.task.run), start, end)) if start < end else 0

    def lost(self, step: Placed, outages: Iterable[Outage], start: int, end: int) -> Iterator[tuple[Cause, int]]:
        """The working time that each outage takes. One that is within another is counted as well."""
        for words, name, spans in outages:
            for since, until in within(spans, start, end):
                if seconds := self.working_time(step, since, until):
                    over = _end_of(spans, since)
                    is_past = words == DOWN and over <= self.floor.now
                    yield Cause(WAS_DOWN if is_past else words, name, moment=over), seconds

    def _opening(self, machine: str, run: Mapping[str, float], setup: Mapping[str, float], kw: float) -> Opening:
        hours = self.machines.get(machine) or Hours(self.period, [self.period], 0, ())
        needs = [*run.items(), *setup.items()]
        off_shift = {name: self._absence(name, amount)[0] for name, amount in needs}
        capped = union((start, end) for start, end, room in self._room if kw and kw > room + TOLERANCE)
        stops = [Outage(DOWN, machine, list(hours.down)), Outage(CAPPED, machine, capped), *self._away(run)]
        outages, setup_outages = ([outage for outage in found if outage.spans] for found in (stops, self._away(setup)))

        def window(outages: list[Outage], setup_outages: list[Outage]) -> Window:
            no_work, no_setup = (
                union(span for spans in (*(self._absence(*n)[0] for n in crew.items()), *out) for span in spans)
                for crew, out in ((run, [o.spans for o in outages]), (setup, [o.spans for o in setup_outages]))
            )
            is_as_it_is = no_work == list(hours.down)
            return Window(hours if is_as_it_is else Hours(self.period, hours.shifts, hours.overtime, no_work), no_setup)

        usual = window([], [])
        real = window(outages, setup_outages) if outages or setup_outages else usual
        return Opening(usual, real, off_shift, outages, setup_outages)

    def _away(self, needs: Mapping[str, float]) -> list[Outage]:
        return [Outage(AWAY, name, self._absence(name, amount)[1]) for name, amount in needs.items()]

    def _absence(self, name: str, amount: float) -> tuple[list[Span], list[Span]]:
        """When too few are on shift, and when too many are away."""
        if name not in self.problem.plant.resources:
            return [], []
        if (name, amount) not in self._absences:
            changes = self.problem.count_changes.get(name, ())
            away = union((start, end) for start, end, n in changes if n < 0)
            short = self.problem.count(name, self.period).below(amount, *self.period)
            teams = self.problem.plant.resources[name].teams.items()
            rota = [(*span, n) for team, n in teams for span in self.problem.calendar_shifts(team, self.period)]
            off_shift = Level([*rota, *(c for c in changes if c[2] > 0)]).below(amount, *self.period) if away else short
            # An absence is one outage, though nights and weekends lie in it.
            lacking = [part for span in away for part in within(short, *span) if subtract([part], off_shift)]
            self._absences[name, amount] = union(off_shift), union(lacking)
        return self._absences[name, amount]

    @cached_property
    def _room(self) -> list[Dated]:
        """The kW that the cap leaves above the base load, if either is dated."""
        site, found, first = self.site, [], 0
        if site and self.problem.is_capped and (self.problem.caps or self.problem.base_load):
            for room, same in groupby(cap - base for cap, base in zip(site.cap_kw, site.base_kw, strict=True)):
                last = first + len(list(same))
                found.append((site.meter.start(first), site.meter.start(last), room))
                first = last
        return found

    @cached_property
    def _rooms(self) -> list[float]:
        return sorted({room for _, _, room in self._room})


def least_kw(site: SiteLoad, step: Placed) -> float:
    """What it adds to an interval at best: short work can lie half in one, and half in the next."""
    return site.floor.kw(step) * min(1, duration(step.operation.work) / 2 / site.meter.step)


def _end_of(spans: list[Span], moment: int) -> int:
    return spans[bisect_right(spans, moment, key=END)][1]
