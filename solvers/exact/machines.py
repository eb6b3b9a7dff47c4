"""The rules of machines: one thing at a time, changeovers and the common sequence."""

from itertools import combinations, pairwise

from .algebra import Term
from .model import Model, Step
from .parts import longest_hold


def machines_have_a_sequence(model: Model) -> None:
    """A circuit through each machine's steps, only where a changeover or the cost of a gap depends on it."""
    for name, queue in model.queues.items():
        machine = model.plant.machines[name]
        if queue and (machine.changeover or (model.grid.counts_power and (machine.idle_kw or machine.startup_kwh))):
            nodes = {step: node for node, step in enumerate([None, *queue])}
            arcs = [(0, 0, model.all_of(*(~step.leads[name] for step in queue)))]
            for step in queue:
                follows = step.follows[name] = {other: model.flag() for other in nodes if other is not step}
                arcs += [(nodes[other], nodes[step], literal) for other, literal in follows.items()]
                arcs += [(nodes[step], 0, model.flag()), (nodes[step], nodes[step], ~step.leads[name])]
                for other in filter(None, follows):
                    model.require(other.end.tick <= step.start.tick, follows[other])
            model.cp.add_circuit(arcs)


def machines_do_one_thing_at_a_time(model: Model) -> None:
    for machine, queue in model.queues.items():
        free = model.free_from(machine)
        for step in queue:
            model.require(step.start.tick >= free, step.on[machine])
        model.cp.add_no_overlap([_hold(model, step, machine) for step in queue])


def _hold(model: Model, step: Step, machine: str) -> Term:
    least = model.ticks(min(step.task.work(machine, speed) for speed in model.problem.machines[machine].speeds))
    return model.interval(
        step.start.tick, step.end.tick, step.leads[machine], least, longest_hold(model, step, machine)
    )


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
                    apart = [a.on[machine], b.on[machine]]
                    if model.plant.machines[machine].capacity:
                        apart.append(~model.only_if(a.start.tick == b.start.tick))
                    model.require(a.end.tick <= b.start.tick, leads, *apart)
                    model.require(b.end.tick <= a.start.tick, ~leads, *apart)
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
