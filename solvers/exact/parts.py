"""How long each step and each part of it works, and how that lies in the calendar."""

from itertools import pairwise

from ortools.sat.python.cp_model import Domain

from ...config.plant import Run
from ..plan import Span
from .algebra import Term, span_of
from .grid import Curve
from .model import Model, Part, Step


def work_has_its_length(model: Model) -> None:
    for step in model.steps:
        for machine, leads in step.leads.items():
            changeover, own = _changeover(model, step, machine), _own_work(model, step, machine, leads)
            setup = model.when(leads, model.paced(step, machine, step.task.setup))
            if members := step.members.get(machine):
                own = model.largest(own, *(_own_work(model, m, machine, joins) for m, joins in members.items()))
                setups = (model.when(joins, model.paced(m, machine, m.task.setup)) for m, joins in members.items())
                setup = model.largest(setup, *setups)
            step.work[machine], step.setup[machine] = own + changeover, setup + changeover
            last_lot = model.when(leads, model.time_of(step.task.transfer, step, machine)) if step.task.transfer else 0
            apart = step.setup[machine] if step.parts[0].kind == "setup" else 0
            lengths = {"setup": apart, "run": step.work[machine] - apart - last_lot, "last lot": last_lot}
            for part in step.parts:
                part.work[machine] = lengths[part.kind]


def _own_work(model: Model, step: Step, machine: str, counts: Term) -> Term:
    reheat = model.ticks(step.task.cooling.reheat) if step.task.cooling else 0
    work = model.when(counts, model.paced(step, machine, step.task.work))
    return work + (reheat * model.all_of(counts, step.heat["reheat"]) if reheat else 0)


def _changeover(model: Model, step: Step, machine: str) -> Term:
    total = 0
    for other, literal in step.follows.get(machine, {}).items():
        family = other.order.family if other else model.problem.machines[machine].family
        if seconds := model.plant.changeover(machine, family, step.order.family):
            total += model.ticks(seconds) * literal
    return total


def work_follows_the_calendar(model: Model) -> None:
    for step in model.steps:
        length, work = step.end.tick - step.start.tick, sum(step.work.values())
        has_mates = any(model.plant.machines[machine].capacity for machine in step.on)
        may_pause = has_mates or any(can_pause(model, step, machine) for machine in step.on)
        model.require(length >= work if may_pause else length == work, step.accepted)
        for machine in step.on:
            if may_pause or len(step.parts) > 1:
                _parts_follow_each_other(model, step, machine)
            starts = model.grid.hours[machine].starts(step.task.run)
            if step.task.run != "pausable" and model.grid.has_stops(starts):
                works = _works(model, step, machine, step.work[machine])
                lies_in(model, step.start.tick, starts, works)
                model.require(step.end.tick <= step.start.level(latest_end(model, machine, step.task.run)), works)


def can_pause(model: Model, step: Step, machine: str) -> bool:
    return step.task.transfer is not None or any(model.grid.has_stops(part.hours[machine]) for part in step.parts)


def _works(model: Model, step: Step, machine: str, work: Term) -> Term:
    """True just if the step leads on `machine`, and `work` is above 0."""
    if work is step.work[machine] and step.task.seconds[machine]:
        return step.leads[machine]
    works = model.only_if(work >= 1)
    model.require(work <= 0, ~works)
    return works


def _parts_follow_each_other(model: Model, step: Step, machine: str) -> None:
    """A part begins at its first open moment, and ends with work. One with no work lies where the last ended."""
    leads = step.leads[machine]
    for previous, part in pairwise([None, *step.parts]):
        assert part
        work, hours = step.work[machine] if len(step.parts) == 1 else part.work[machine], part.hours[machine]
        works, is_open = _works(model, step, machine, work), model.grid.is_within(hours)
        model.require(part.end.area(is_open) - part.start.area(is_open) == work, works)
        model.require(part.end.tick == part.start.tick, leads, ~works)
        if model.grid.has_stops(hours):
            lies_in(model, part.start.tick, hours, works)
            lies_in(model, part.end.tick - 1, hours, works)
        if previous:
            since = model.moment(_earliest(model, step, previous, part))
            model.require(part.start.tick >= since.tick, leads)
            model.require(part.start.area(is_open) == since.area(is_open), works)
            model.require(part.start.tick == previous.end.tick, leads, ~works)
            # The step starts with its first moment of work, whichever part has it.
            is_first = model.only_if(previous.end.tick <= step.start.tick)
            model.require(previous.end.tick > step.start.tick, ~is_first)
            model.require(part.start.tick == step.start.tick, leads, is_first)


def _earliest(model: Model, step: Step, previous: Part, part: Part) -> Term:
    if part.kind != "last lot":
        return previous.end.tick
    ends = [model.grid.at(done.end) for done in model.grid.started_before(step.order, step.task)]
    ends += [earlier.end.tick for earlier in step.before]
    return model.largest(previous.end.tick, *(end + model.ticks(step.task.wait) for end in ends))


def lies_in(model: Model, tick: Term, spans: list[Span], condition: Term) -> None:
    ticks = Domain.from_intervals([[model.grid.at(start), model.grid.at(end) - 1] for start, end in spans])
    model.cp.add_linear_expression_in_domain(tick, ticks).only_enforce_if(condition)


def latest_end(model: Model, machine: str, run: Run) -> Curve:
    """For each start, the tick by which one stretch must have ended."""
    grid, hours = model.grid, model.grid.hours[machine]

    def limit(start: int) -> int:
        ends = [grid.end + grid.tick, *(since for since, until in hours.down if until > start)]
        ends += [closes + hours.overtime for _, closes in hours.shifts if closes > start and run == "whole"]
        return grid.at(min(ends))

    return grid.curve(limit, [*hours.shifts, *hours.down])


def longest_hold(model: Model, step: Step, machine: str) -> int:
    """The most ticks from its start to its end."""
    return step.end.high - step.start.low if can_pause(model, step, machine) else span_of(step.work[machine])[1]
