"""The rules of machines: one thing at a time, changeovers, calendars and the common sequence."""

from itertools import combinations, pairwise

from ortools.sat.python.cp_model import Domain

from ...config.plant import Run
from ..timeline import within
from .algebra import Term, span_of
from .grid import Curve, covers
from .model import Model, Step


def machines_have_a_sequence(model: Model) -> None:
    """A circuit through each machine's steps, only where a changeover or the cost of a gap depends on it."""
    for name, queue in model.queues.items():
        machine = model.plant.machines[name]
        if queue and (machine.changeover or (model.grid.priced and (machine.idle_kw or machine.startup_kwh))):
            nodes = {step: node for node, step in enumerate([None, *queue])}
            arcs = [(0, 0, model.all_of(*(~step.on[name] for step in queue)))]
            for step in queue:
                follows = step.follows[name] = {other: model.flag() for other in nodes if other is not step}
                arcs += [(nodes[other], nodes[step], literal) for other, literal in follows.items()]
                arcs += [(nodes[step], 0, model.flag()), (nodes[step], nodes[step], ~step.on[name])]
                for other in filter(None, follows):
                    model.require(other.end.tick <= step.start.tick, follows[other])
            model.cp.add_circuit(arcs)


def work_has_its_length(model: Model) -> None:
    for step in model.steps:
        reheat = model.ticks(step.task.cooling.reheat) if step.task.cooling else 0
        for machine, chosen in step.on.items():
            work = model.ticks(step.task.seconds[machine]) * chosen + _changeover(model, step, machine)
            step.work[machine] = work + (reheat * model.all_of(chosen, step.heat["reheat"]) if reheat else 0)


def _changeover(model: Model, step: Step, machine: str) -> Term:
    total = 0
    for other, literal in step.follows.get(machine, {}).items():
        family = other.order.family if other else model.problem.machines[machine].family
        if seconds := model.plant.changeover(machine, family, step.order.family):
            total += model.ticks(seconds) * literal
    return total


def machines_do_one_thing_at_a_time(model: Model) -> None:
    for machine, queue in model.queues.items():
        free = model.free_from(machine)
        for step in queue:
            model.require(step.start.tick >= free, step.on[machine])
        model.cp.add_no_overlap([_interval(model, step, machine) for step in queue])


def _interval(model: Model, step: Step, machine: str) -> Term:
    """With times of its own: with optional intervals sharing theirs, CP-SAT 9.15 was seen to prove a wrong optimum."""
    start, end, chosen = step.start.tick, step.end.tick, step.on[machine]
    least = model.ticks(step.task.seconds[machine])
    pauses = step.task.run == "pausable" and _has_stops(model, machine, "pausable")
    most = max(least, step.end.high - step.start.low if pauses else span_of(step.work[machine])[1])
    held = model.integer(least, most)
    if len(step.on) > 1 or step.order.rejectable:
        start, end = model.integer(step.start.low, step.start.high), model.integer(step.end.low, step.start.high + most)
        model.require(start == step.start.tick, chosen)
        model.require(end == step.end.tick, chosen)
    return model.cp.new_optional_interval_var(start, held, end, chosen, "")


def work_follows_the_calendar(model: Model) -> None:
    for step in model.steps:
        run, length, work = step.task.run, step.end.tick - step.start.tick, sum(step.work.values())
        stops = [machine for machine in step.on if _has_stops(model, machine, run)]
        model.require(length >= work if stops and run == "pausable" else length == work, step.accepted)
        for machine, chosen in step.on.items():
            if machine in stops:
                (_pauses if run == "pausable" else _fits_in_one_stretch)(model, step, machine)
            elif stops:
                model.require(length == step.work[machine], chosen)


def _has_stops(model: Model, machine: str, run: Run) -> bool:
    period = model.grid.now, model.grid.end + model.grid.tick
    return within(model.grid.hours[machine].starts(run), *period) != [period]


def _may_start(model: Model, step: Step, machine: str, tick: Term) -> None:
    spans = model.grid.hours[machine].starts(step.task.run)
    ticks = Domain.from_intervals([[model.grid.at(start), model.grid.at(end) - 1] for start, end in spans])
    model.cp.add_linear_expression_in_domain(tick, ticks).only_enforce_if(step.on[machine])


def _pauses(model: Model, step: Step, machine: str) -> None:
    spans = model.grid.hours[machine].open
    is_open = model.grid.curve(lambda moment: int(covers(spans, moment)), spans)
    model.require(step.end.area(is_open) - step.start.area(is_open) == step.work[machine], step.on[machine])
    _may_start(model, step, machine, step.start.tick)
    _may_start(model, step, machine, step.end.tick - 1)


def _fits_in_one_stretch(model: Model, step: Step, machine: str) -> None:
    _may_start(model, step, machine, step.start.tick)
    model.require(step.end.tick <= step.start.level(latest_end(model, machine, step.task.run)), step.on[machine])


def latest_end(model: Model, machine: str, run: Run) -> Curve:
    """For each start, the tick by which one stretch must have ended."""
    grid, hours = model.grid, model.grid.hours[machine]

    def limit(start: int) -> int:
        ends = [grid.end + grid.tick, *(since for since, until in hours.down if until > start)]
        ends += [closes + hours.overtime for _, closes in hours.shifts if closes > start and run == "whole"]
        return grid.at(min(ends))

    return grid.curve(limit, [*hours.shifts, *hours.down])


def orders_keep_one_sequence(model: Model, with_started_work: bool) -> None:
    if not model.plant.same_order:
        return
    rank = {name: model.integer(0, len(model.routes)) for name in model.routes}
    for first, second in combinations(model.routes, 2):
        leads = model.only_if(rank[first] < rank[second])
        model.require(rank[first] > rank[second], ~leads)
        for a in model.routes[first]:
            for b in model.routes[second]:
                for machine in (machine for machine in a.on if machine in b.on and machine in model.queues):
                    model.require(a.end.tick <= b.start.tick, leads, a.on[machine], b.on[machine])
                    model.require(b.end.tick <= a.start.tick, ~leads, a.on[machine], b.on[machine])
    if not with_started_work:
        model.limits.add("Started work is out of the common sequence, so only the rest was held to one.")
        return
    for machine, queue in model.queues.items():
        begun = [operation.order for operation in sorted(model.started[machine], key=lambda operation: operation.start)]
        for first, second in pairwise(begun):
            if first != second:
                model.require(rank[first] < rank[second])
        for step in queue:
            if begun and step.order.name != begun[-1]:
                model.require(rank[begun[-1]] < rank[step.order.name], step.on[machine])
