"""What `auto` adds to the engine: special searches, lower bounds, and threads that share a large plan."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from support.problems import at, op, order, problem, seconds, state, task
from support.solving import problem_from, solved

from benchmarks import coupled, plants
from benchmarks.factory import factory
from benchmarks.public import TAILLARD, taillard
from retakt.solvers.auto import cycles, search
from retakt.solvers.auto.annealing.acceptance import Acceptance
from retakt.solvers.auto.annealing.chain import Chain
from retakt.solvers.auto.makespan.sweeps import NARROWING, Sweeper, makespan_of
from retakt.solvers.auto.recovery.match_up import matched_up
from retakt.solvers.auto.recovery.rescue import Rescuer
from retakt.solvers.engine import repair as first_plans
from retakt.solvers.engine.decoder import settle, strain, total
from retakt.solvers.engine.journal import aim
from retakt.solvers.engine.readout import read_plan
from retakt.solvers.engine.tables import CURRENT, NEVER, STAY
from retakt.solvers.settings import Settings
from retakt.solvers.solve import repair, solve
from retakt.solvers.verifier import verify


def in_mid_run(shop, plan, minutes):
    """Later, with what the plan had begun under way, and the machine that ends the plan down for half an hour."""
    now, places = shop.now + 60 * minutes, {op[:2]: op for op in plan.operations}

    def followed(name, step):
        place = places[name, step.step]
        return step._replace(current=place, started=place if place.start < now else None)

    orders = tuple(each._replace(tasks=tuple(followed(each.name, step) for step in each.tasks)) for each in shop.orders)
    machine = max(plan.operations, key=lambda op: op.end).machine
    free = max([now, *(op.end for op in plan.operations if op.machine == machine and op.start < now)])
    broken = shop.machines[machine]._replace(down=((free, free + 1800),))
    return replace(shop, now=now, orders=orders, machines={**shop.machines, machine: broken})


def test_it_finds_the_optima_of_a_flow_shop_and_a_hybrid_shop(tmp_path):
    line = problem_from(taillard("ta001"), tmp_path / "flow")
    assert solved(line, "auto", iterations=200_000).cost == pytest.approx(TAILLARD["ta001"].best)
    assert solved(problem_from(plants.workshop(), tmp_path), "auto", iterations=200_000).cost == pytest.approx(94)


@pytest.mark.parametrize("seed", range(10))
def test_a_beam_that_is_wide_enough_finds_the_best_sequence(seed):
    rng = np.random.default_rng(seed)
    times, free = rng.integers(0, 30, (4, 6)), rng.integers(0, 40, 4)
    sweeper = Sweeper(times, free, width=720 * NARROWING, random=seed)
    sweeper.work(10_000, 10**9)
    assert sweeper.is_done
    assert sweeper.makespan == min(makespan_of(times[:, jobs], free) for jobs in permutations(range(6)))
    assert sweeper.beam.sweep.limit == sweeper.makespan


@pytest.mark.parametrize("case", [taillard("ta011"), plants.flexible(10, 6, 1)], ids=["flow shop", "job shop"])
def test_the_special_searches_serve_a_replan_in_mid_run(tmp_path, monkeypatch, case):
    shop = problem_from(case, tmp_path)
    shop = in_mid_run(shop, repair(shop), minutes=20)
    monkeypatch.setattr(search.Annealing, "rounds", lambda *_: iter(()))
    assert solved(shop, "auto", iterations=20_000).cost < 0.97 * repair(shop).cost


def test_one_long_job_gives_its_cheap_hours_to_several_short_ones(monkeypatch):
    """The work fills every cheap hour in which a machine is up: 4 + 6 + 3 on one, and 6 + 3 on the other."""
    times = [3, 1, 2, 2, 2] + [1, 2, 3] * 2
    orders = [order(f"J{j}", task("s", {"a": hours, "b": hours}), deadline=30) for j, hours in enumerate(times)]
    machines, prices = {"a": {"work_kw": 1}, "b": {"work_kw": 2}}, [(2, 6, 1), (10, 16, 1), (20, 23, 1)]
    shop = problem(*orders, machines=machines, tariff={"price": 9}, prices=prices, states={"b": state(0, 8)})
    monkeypatch.setattr(search.Annealing, "rounds", lambda *_: iter(()))
    assert solved(shop, "auto", iterations=400_000).cost == pytest.approx(13 * 1 + 9 * 2)


def test_the_project_search_keeps_few_operators_busy(tmp_path, monkeypatch):
    shop = problem_from(coupled.crews(8, 6, 1), tmp_path)
    monkeypatch.setattr(search.Annealing, "rounds", lambda *_: iter(()))
    first, second = (solved(shop, "auto", iterations=5000, threads=2) for _ in range(2))
    assert first.operations == second.operations
    assert first.cost < 0.9 * repair(shop).cost


def test_the_project_search_passes_over_a_machine_whose_crew_is_never_large_enough():
    steps = [task(step, {"quick": 1, "a": 3, "b": 4}, run="whole") for step in "xyz"]
    machines = {"quick": {"needs": {"crew": 2}}, "a": {"needs": {"crew": 0.5}}, "b": {"needs": {"crew": 0.5}}}
    orders = order("A", *steps), order("B", *steps)
    shop = problem(*orders, machines=machines, resources={"crew": {"count": 2}}, objective={"makespan": 1})
    shop = replace(shop, count_changes={"crew": ((at(0), at(10**6), -1),)})
    assert solved(shop, "auto", iterations=20_000).cost == pytest.approx(12)


def test_it_stops_at_a_lower_bound():
    shop = problem(*(order(name, task("cut", {"saw": 2})) for name in "ABC"), objective={"makespan": 1})
    found = solved(shop, "auto", iterations=10**9).search
    assert (found.proven_optimal, found.lower_bound) == (True, pytest.approx(6))
    assert found.iterations < 10**6


def test_it_stops_when_asked_and_keeps_its_progress(tmp_path):
    shop, asks = problem_from(factory(20, 1), tmp_path), iter(range(50, -(10**6), -1))
    plan = solve(shop, Settings(iterations=10**12, threads=1), should_stop=lambda: next(asks) <= 0)
    assert verify(shop, plan).costs["total"] < repair(shop).cost


def test_threads_that_share_a_large_plan_give_the_same_plan_every_time(tmp_path):
    shop = problem_from(factory(120, 1), tmp_path)
    first, second = (solved(shop, "auto", iterations=30_000, threads=2) for _ in range(2))
    assert len(first.operations) > cycles.SHARED_ABOVE
    assert first.operations == second.operations
    assert first.cost < repair(shop).cost


def test_the_repair_is_the_same_before_the_kernels_are_compiled(tmp_path, monkeypatch, kernels):
    shop = problem_from(factory(10, 1), tmp_path)
    monkeypatch.setattr(first_plans, "MOST_TRIED_TASKS", 0)  # plain Python tries only one way for each order
    compiled = repair(shop)
    monkeypatch.undo()
    monkeypatch.setattr(first_plans, "is_ready", lambda _: False)
    assert repair(shop).operations == compiled.operations


def two_steps(name, hours, **more):
    return order(name, task("cut", {"saw": 1}), task("form", {"press": hours}), **more)


@pytest.mark.parametrize(("overtaking", "start"), [(False, 12), (True, 2)])
def test_a_ready_piece_overtakes_one_that_is_delayed(overtaking, start):
    late = order("late", task("heat", {"oven": 1}), task("form", {"press": 1}), due=2)
    shop = first_plans.repaired(problem(late, two_steps("ready", 1, due=3))).shop
    shop.state.reach = 10
    aim(shop, 0, seconds(10))
    assert settle(shop, STAY, overtaking=overtaking)
    assert shop.ops["start"][:4].tolist() == [seconds(hour) for hour in (10, 11, 0, start)]


def test_a_rescue_gets_a_dear_order_past_work_that_has_a_deadline():
    """Going first takes `firm` past its deadline, until that has passed `cheap` too."""
    shop = problem(
        two_steps("cheap", 4, due=5, late_cost=1),
        two_steps("firm", 4, due=9, deadline=9, late_cost=1),
        two_steps("dear", 4, due=10, late_cost=100),
    )
    chain = Chain(first_plans.repaired(shop).shop, seed=1, stream=0, keeps_best=False)
    chain.prepare(Acceptance(0.0))
    rescuer, costs = Rescuer(chain), [total(chain.shop, CURRENT)]
    for _ in range(20):
        rescuer.work(1000, NEVER)
        assert strain(chain.shop, CURRENT) == 0
        costs.append(total(chain.shop, CURRENT))
    assert costs == sorted(costs, reverse=True)
    assert (costs[0], costs[-1]) == pytest.approx((300, 8))


def full_saw(*down, count=4):
    """Orders that are cut for an hour, then formed for an hour, and all just on time. The second is cheap."""
    orders = (
        order(
            name,
            task("cut", {"saw": 1}, current=op(f"{name}/cut", "saw", hour, hour + 1)),
            task("form", {"press": 1}, current=op(f"{name}/form", "press", hour + 1, hour + 2)),
            due=hour + 2,
            late_cost=1 if hour == 1 else 100,
        )
        for hour, name in enumerate(map(str, range(count)))
    )
    return problem(*orders, states={"saw": state(*down)})


def ends(plan):
    return {operation.order: operation.end for operation in plan.operations if operation.step == "form"}


def test_matching_up_moves_only_the_order_that_a_breakdown_hits():
    model = first_plans.repaired(shop := full_saw(1, 2))
    matched = read_plan(model, matched_up(model))
    verify(shop, matched)
    assert ends(repair(shop)) == {"0": at(2), "1": at(4), "2": at(5), "3": at(6)}
    assert ends(matched) == {"0": at(2), "1": at(6), "2": at(4), "3": at(5)}


def test_the_first_plan_to_be_passed_on_is_the_cheaper_repair(kernels):
    passed = []
    solve(shop := full_saw(1, 2), Settings(iterations=1, threads=1), on_plan=passed.append)
    assert verify(shop, passed[0]).costs["total"] < repair(shop).cost / 10


def test_there_is_nothing_to_match_up_if_nothing_is_in_the_way():
    assert matched_up(first_plans.repaired(full_saw(10, 11))) is None


def test_a_short_replan_keeps_a_long_queue_on_time():
    """Pushing work later makes all 300 orders late."""
    plan = solved(full_saw(1, 2, count=300), "auto", iterations=200, threads=2)
    assert [name for name, end in ends(plan).items() if end > plan.promises[name]] == ["1"]


def test_the_first_plan_is_cheaper_than_either_repair_alone(kernels, tmp_path):
    shop = problem_from(factory(120, 1), tmp_path)
    shop, passed = in_mid_run(shop, repair(shop), minutes=600), []
    shop = replace(shop, orders=(*shop.orders, order("rush", task("cut", {"saw1": 3}), due=20, late_cost=100)))
    solve(shop, Settings(iterations=0, threads=1), on_plan=passed.append)
    model = first_plans.repaired(shop)
    repairs = [read_plan(model, found).cost for found in (model.shop, matched_up(model)) if found]
    assert verify(shop, passed[0]).costs["total"] < 0.99 * min(repairs)


def test_a_recovery_gives_the_same_plan_every_time(tmp_path):
    shop = problem_from(factory(120, 1), tmp_path)
    shop = in_mid_run(shop, repair(shop), minutes=600)
    shop = replace(shop, orders=(*shop.orders, order("rush", task("cut", {"saw1": 3}), due=20, late_cost=100)))
    first, second = (solved(shop, "auto", iterations=30_000, threads=2) for _ in range(2))
    assert first.operations == second.operations
    assert first.cost < repair(shop).cost


def test_matching_up_survives_a_pin_that_comes_before_the_step_ahead_of_it():
    cut = task("cut", {"saw": 1}, current=op("A/cut", "saw", 0, 1))
    trim = task("trim", {"saw": 1}, current=op("A/trim", "saw", 1, 2), pinned_start=at(0))
    plan = solved(problem(order("A", cut, trim, due=2)), "auto")
    assert [operation.start for operation in plan.operations] == [at(0), at(1)]


@pytest.mark.parametrize("seed", range(1, 7))
def test_a_replan_whose_first_descent_leaves_nothing_moved(seed):
    def planned(name, hour):
        cut, bend = op(f"{name}/cut", "saw", hour, hour + 1), op(f"{name}/bend", "press", hour + 1, hour + 2)
        steps = (task(place.step, {place.machine: 1}, current=place, settled=place) for place in (cut, bend))
        return order(name, *steps, promised=2, late_cost=10)

    unwanted = order("X", task("cut", {"saw": 1}), task("bend", {"press": 1}), due=0, late_cost=10, rejectable=True)
    shop = problem(planned("A", 0), planned("B", 1), planned("C", 2), unwanted, objective={"move": 1})
    plan = solve(shop, Settings(iterations=5000, threads=1, seed=seed))
    assert (plan.rejected, verify(shop, plan).costs["total"]) == (("X",), 30)
