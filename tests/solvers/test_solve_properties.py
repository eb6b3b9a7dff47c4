"""What holds for every solver on random shops, through random disruptions."""

from contextlib import suppress
from dataclasses import replace
from inspect import Signature, signature
from random import Random

import pytest
from pytest import approx
from support.problems import problem
from support.random_shops import disrupted, random_plant, random_problem
from support.solving import solved

from retakt.solvers.auto.recovery.match_up import matched_up
from retakt.solvers.baseline import baselines
from retakt.solvers.energy import energy_report
from retakt.solvers.engine import repair as first_plans
from retakt.solvers.engine.readout import read_plan
from retakt.solvers.least_bill import least_bill
from retakt.solvers.reasons import reasons
from retakt.solvers.solve import SOLVERS, misfit, repair
from retakt.solvers.timeline import HOUR, duration, within
from retakt.solvers.verifier import InvalidPlan, appraise, verify
from retakt.solvers.verifier.hours import machine_hours

every_solver = pytest.mark.parametrize("solver", SOLVERS)


class Unsuited(Exception):
    """The random shop does not suit the test."""


def assume(condition):
    if not condition:
        raise Unsuited


def on_random_shops(examples, *more_seeds):
    """The first seeds that suit the test. Hypothesis would draw others after each edit of the source."""

    def decorate(test):
        def run(**arguments):
            suited = 0
            for seed in (*more_seeds, *range(100 * examples)):
                print(f"seed {seed}")
                with suppress(Unsuited):
                    test(chance=Random(seed), **arguments)
                    suited += 1
                if suited == examples + len(more_seeds):
                    return
            pytest.fail(f"only {suited} shops suited")

        others = [parameter for name, parameter in signature(test).parameters.items() if name != "chance"]
        run.__signature__ = Signature(others)
        return run

    return decorate


def shop_for(solver, chance, most_orders=4):
    """A random shop, cut down to one route or one step where the solver's encoding asks for that."""
    shop = random_problem(chance, most_orders)
    route = shop.orders[0].tasks
    one_route = replace(shop, orders=tuple(order._replace(tasks=route) for order in shop.orders))
    one_step = replace(shop, orders=tuple(order._replace(tasks=order.tasks[:1]) for order in shop.orders))
    in_line = replace(one_route, plant=shop.plant.model_copy(update={"same_order": True}))
    fitting = [simpler for simpler in (shop, one_route, in_line, one_step) if not misfit(solver, simpler)]
    assume(fitting)
    return fitting[0]


def replans(chance, shop, solver, count):
    for _ in range(count):
        plan = solved(shop, "auto" if misfit(solver, shop) else solver)
        yield shop, plan
        shop = disrupted(chance, shop, plan)


def standing(shop, plan):
    """Lower is better: pins first, then deadlines, then cost."""
    verdict = appraise(shop, plan)
    pins = {(order.name, task.step): task.pinned_start for order in shop.orders for task in order.tasks}
    misses = [op.start - pins[op[:2]] for op in plan.operations if op[:2] in verdict.missed_pins]
    return len(misses), sum(misses), sum(verdict.past_deadline.values()), verdict.costs["total"]


def is_better(first, second):
    return first < (*second[:-1], second[-1] - 0.01)


@pytest.mark.slow
@on_random_shops(60, 99637)
def test_auto_verifies_and_beats_the_repair_and_its_reports_add_up(chance):
    for shop, plan in replans(chance, random_problem(chance), "auto", 4):
        verdict, repaired = verify(shop, plan), repair(shop)
        verify(shop, repaired)
        assert not is_better(standing(shop, repaired), standing(shop, plan))
        report = energy_report(verdict)
        for shares in (report.by_band, report.by_machine, report.by_day, report.by_use):
            assert sum(share["cost"] for share in shares.values()) == approx(verdict.bill, abs=1e-3)
        ends = {operation.order: operation.end for operation in sorted(plan.operations, key=lambda op: op.start)}
        late = {name for name, promise in plan.promises.items() if ends[name] > promise}
        assert reasons(verdict).keys() == {*late, *verdict.past_deadline, *plan.rejected}
        same_orders, early, blind = baselines(shop, plan)
        verify(same_orders, blind)
        assert {op[:3] for op in early.operations} == {op[:3] for op in plan.operations}


@pytest.mark.parametrize("seed", [*range(30), 39, 78, 171, 181, 259])
def test_on_plants_with_every_rule_the_incremental_cost_is_the_verifiers(seed):
    chance = Random(seed)
    shop = random_plant(chance)
    for _ in range(3):
        plan = solved(shop, "auto", iterations=500)
        verdict = verify(shop, plan)
        assert verdict.costs["total"] == approx(plan.cost, abs=0.01)
        assert (least := least_bill(verdict.floor)) is None or least <= verdict.bill + 0.01
        assert plan.search.lower_bound is None or plan.search.lower_bound <= plan.cost + 0.01
        shop = disrupted(chance, shop, plan)


def small_plant(seed):
    """Only time costs, on machines that are always open, so that `exact` soon has a proof."""
    shop = random_plant(Random(seed), most_orders=3)
    machines = {name: machine.model_copy(update={"calendar": None}) for name, machine in shop.plant.machines.items()}
    objective = shop.plant.objective.model_copy(update={"energy": 0, "makespan": 3})
    power = shop.plant.power.model_copy(update={"max_kw": None})
    plant = shop.plant.model_copy(update={"machines": machines, "objective": objective, "power": power})
    return replace(shop, plant=plant, caps=())


@pytest.mark.parametrize("seed", range(8))
def test_on_small_plants_auto_is_as_good_as_exact(seed):
    pytest.importorskip("ortools")
    shop = small_plant(seed)
    plan = solved(shop, "auto", iterations=50_000)
    assert not is_better(standing(shop, solved(shop, "exact", plan, iterations=500)), standing(shop, plan))


@pytest.mark.slow
@on_random_shops(60)
def test_a_matched_up_plan_verifies(chance):
    shop = random_problem(chance)
    shop = disrupted(chance, shop, repair(shop))
    assume(not shop.plant.same_order)
    model = first_plans.repaired(shop)
    assume(matched := matched_up(model))
    plan = read_plan(model, matched)
    assert verify(shop, plan).costs["total"] == approx(plan.cost, abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("solver", [name for name in SOLVERS if name != "auto"])
@on_random_shops(5)
def test_every_other_solver_verifies_through_disruptions(solver, chance):
    for shop, plan in replans(chance, shop_for(solver, chance, 3), solver, 3):
        assert verify(shop, plan).costs["total"] == approx(plan.cost, abs=0.01)


@pytest.mark.slow
@every_solver
@on_random_shops(2)
def test_iterations_and_seed_give_the_same_plan(solver, chance):
    shop = shop_for(solver, chance)
    first, second = (solved(shop, solver, seed=7, threads=2) for _ in range(2))
    assert replace(first, search=None) == replace(second, search=None)


def shifted(shop, plan):
    """The plan with one operation at another quarter-hour within a day either way, or a second off; valid or not."""
    tasks = {(order.name, task.step): task for order in shop.orders for task in order.tasks}
    last_end = max((operation.end for operation in plan.operations), default=shop.now)
    hours = machine_hours(shop, (shop.now, last_end + 100 * HOUR))
    for i, old in enumerate(plan.operations):
        task, machine = tasks[old.order, old.step], hours[old.machine]
        others = plan.operations[:i] + plan.operations[i + 1 :]
        limited = not shop.plant.machines[old.machine].unlimited
        neighbours = [op for op in others if op.order == old.order or (limited and op.machine == old.machine)]
        since = max([old.start - 24 * HOUR, *(op.end for op in neighbours if op.start < old.start)])
        until = min([old.end + 24 * HOUR, *(op.start for op in neighbours if op.start > old.start)])
        quarters = range(since - since % 900, until, 900)
        for start in () if task.started or task.at_once else (old.start - 1, old.start + 1, *quarters):
            end = machine.end_of_work(task.run, start, duration(old.work))
            if end is not None and since <= start and end <= until:
                work = within(machine.open, start, end) if task.run == "pausable" else [(start, end)]
                yield replace(plan, operations=(*others, old._replace(work=tuple(work))))


@pytest.mark.slow
@on_random_shops(12)
def test_no_operation_of_a_settled_plan_can_be_shifted_for_a_lower_cost(chance):
    for shop, plan in replans(chance, random_problem(chance, 4), "auto", 2):
        settled = standing(shop, plan)
        for trial in shifted(shop, plan):
            try:
                assert not is_better(standing(shop, trial), settled), trial.operations[-1]
            except InvalidPlan:
                continue


@every_solver
def test_an_empty_shop_has_an_empty_plan(solver):
    shop = problem(machines={"saw": {}})
    plan = solved(shop, "auto" if misfit(solver, shop) else solver)
    assert (plan.operations, plan.cost) == ((), 0)


@every_solver
@on_random_shops(3)
def test_a_shop_with_everything_frozen_keeps_its_plan(solver, chance):
    shop = shop_for(solver, chance)
    plan = repair(shop)
    places = {operation[:2]: operation for operation in plan.operations}
    orders = tuple(
        order._replace(
            tasks=tuple(task._replace(current=places[order.name, task.step], frozen=True) for task in order.tasks),
            rejectable=False,
        )
        for order in shop.orders
        if order.name not in plan.rejected
    )
    again = solved(replace(shop, orders=orders), solver)
    assert {(*op[:3], op.start) for op in again.operations} == {(*op[:3], op.start) for op in plan.operations}


@every_solver
@on_random_shops(2)
def test_a_search_with_no_time_gives_a_valid_plan(solver, chance):
    shop = shop_for(solver, chance)
    assert solved(shop, solver, iterations=None, seconds=0.01).search.solver == solver
