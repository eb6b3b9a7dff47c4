"""The repair and `auto` on crews, tools, networks, ovens and power, in cases that can be checked by hand."""

from dataclasses import replace

import pytest
from support.problems import at, cooling, dated, op, order, paced, problem, state, task
from support.solving import problem_from, solved

from benchmarks import coupled
from retakt.solvers.problem import Link, ShiftChange, Unplannable
from retakt.solvers.solve import misfit, repair
from retakt.solvers.timeline import DAY, HOUR
from retakt.solvers.verifier import verify

SOON = {"objective": {"makespan": 1}}
ONE = {"crew": {"count": 1}}
OVEN = {"oven": {"capacity": 10}}


def hours_of(shop, plan):
    verify(shop, plan)
    return {f"{o.order}/{o.step}": tuple((t - at(0)) / HOUR for span in o.work for t in span) for o in plan.operations}


def mended(shop):
    return hours_of(shop, repair(shop))


def best(shop):
    return hours_of(shop, solved(shop, "auto"))


def planned(name, machine, start, end, frozen=False, **rules):
    """An order of one step, with a place in the current plan."""
    place = op(f"{name}/s", machine, start, end)
    return order(name, task("s", {machine: end - start}, current=place, frozen=frozen, **rules))


def test_a_sick_setter_moves_frozen_setups_and_nothing_else():
    setup = paced("s", "lathe", 1, 1, setup=1, setup_needs={"crew": 1}, frozen=True, current=op("A/s", "lathe", 1, 3))
    shop = problem(order("A", setup), planned("B", "saw", 1, 2, frozen=True), resources=ONE, **SOON)
    assert best(shop) == {"A/s": (1, 3), "B/s": (1, 2)}
    assert best(replace(shop, count_changes={"crew": dated((0, 4, -1))})) == {"A/s": (4, 6), "B/s": (1, 2)}


def test_work_pauses_only_while_its_crew_is_short():
    shop = problem(planned("A", "saw", 0, 3, needs={"crew": 1}), resources=ONE)
    assert mended(replace(shop, count_changes={"crew": dated((1, 2, -1))})) == {"A/s": (0, 1, 2, 4)}


def cast(name, started=None, **more):
    steps = task("cast", {"bed": 1}, holds={"mould": "strip"}, started=started), task("strip", {"crane": 1}, wait=HOUR)
    return order(name, *steps, **more)


def test_a_broken_mould_leaves_the_other_to_the_piece_that_is_in_it():
    shop = problem(cast("B"), cast("A", op("A/cast", "bed", -1, 1)), resources={"mould": {"count": 2}}, **SOON)
    assert best(shop)["B/cast"] == (1, 2)
    assert best(replace(shop, count_changes={"mould": dated((0, 99, -1))}))["B/cast"] == (3, 4)


@pytest.mark.parametrize("same_order", [False, True])
def test_orders_that_take_two_tools_the_other_way_round_do_not_deadlock(same_order):
    def crossed(name, first, second):
        take = task("take", {"bench": 1}, holds={first: "join"}, current=op(f"{name}/take", "bench", ord(name) - 65, 9))
        return order(name, take, task("join", {"press": 1}, holds={second: "join"}))

    tools = {"jig": {"count": 1}, "die": {"count": 1}}
    shop = problem(crossed("A", "jig", "die"), crossed("B", "die", "jig"), resources=tools, same_order=same_order)
    assert mended(shop) == {"A/take": (0, 1), "A/join": (1, 2), "B/take": (2, 3), "B/join": (3, 4)}


def test_an_extra_shift_brings_its_machines_and_its_crew():
    late = order("A", task("s", {"saw": 2}, needs={"crew": 1}), release=17, due=17, late_cost=1)
    shop = problem(late, machines={"saw": {"calendar": "day"}}, resources={"crew": {"count": {"day": 1}}})
    assert best(shop) == {"A/s": (32, 34)}
    assert best(replace(shop, shift_changes={"day": (ShiftChange(at(18), at(22), True),)})) == {"A/s": (18, 20)}


def test_a_late_component_delays_its_frozen_assembly():
    gear = order("gear", task("s", {"hobber": 2}, started=op("gear/s", "hobber", -1, 3)))
    box = planned("box", "bench", 1, 2, frozen=True, links=(Link("gear"),))
    assert mended(problem(box, gear))["box/s"] == (3, 4)


def test_nothing_joins_the_load_in_an_oven_that_has_failed():
    inside = [order(n, task("s", {"oven": 3}, size=2, started=op(f"{n}/s", "oven", -1, 0, 2, 4))) for n in "AB"]
    waiting = [planned(name, "oven", 2, 5, size=5) for name in "CD"]
    found = mended(problem(*inside, *waiting, machines=OVEN, states={"oven": state(0, 2)}))
    assert found == {"A/s": (-1, 0, 2, 4), "B/s": (-1, 0, 2, 4), "C/s": (4, 7), "D/s": (4, 7)}


def test_long_work_shares_a_load():
    jobs = {"A": (4, 6), "B": (1, 4), "C": (4, 4), "D": (1, 6)}
    orders = [order(name, task("s", {"oven": hours}, size=size)) for name, (hours, size) in jobs.items()]
    assert solved(problem(*orders, machines=OVEN, **SOON), "auto").cost == pytest.approx(5)


def test_a_curtailment_call_delays_starts_even_in_the_freeze_and_lets_light_work_run():
    shop = problem(planned("A", "furnace", 1, 3, frozen=True, kw=300), planned("B", "saw", 2, 3, frozen=True, kw=20))
    found = mended(replace(shop, caps=dated((2, 4, 20))))
    assert found["B/s"] == (2, 3)
    assert found["A/s"][0] == pytest.approx(4 - 1 / 60)  # a minute of it fits the last quarter-hour


def test_a_pin_takes_the_crew_from_other_work():
    pinned = order("B", task("s", {"lathe": 1}, needs={"crew": 1}, pinned_start=at(1)))
    shop = problem(planned("A", "saw", 0, 2, needs={"crew": 1}, run="whole"), pinned, resources=ONE, **SOON)
    assert best(shop) == {"A/s": (2, 4), "B/s": (1, 2)}


@pytest.mark.parametrize(("paid_kw", "cost"), [(0, 2 + 100), (200, 1)])
def test_heavy_work_is_staggered_unless_the_peak_is_paid_for(paid_kw, cost):
    heats = [order(m, task("heat", {m: 1}, kw=100), deadline=2) for m in "AB"]
    shop = problem(*heats, tariff={"demand": [{"price": 1}]}, **SOON)
    assert solved(replace(shop, peaks={(1, "2027-01"): paid_kw}), "auto").cost == pytest.approx(cost)


def test_a_step_of_no_time_waits_for_no_shift_and_its_holding_is_metered():
    steps = task("cut", {"saw": 1}), task("stamp", {"press": 0}, pinned_start=at(3), kw=40, cooling=cooling(0, 9, 40))
    shop = problem(order("A", *steps), machines={"press": {"calendar": "day"}}, tariff={"demand": [{"price": 1}]})
    assert mended(shop)["A/stamp"] == (3, 3)


def test_a_step_takes_the_speed_in_force_at_its_start():
    orders = planned("A", "saw", 0, 2), planned("B", "saw", 2, 4), planned("C", "saw", 4, 6)
    shop = problem(*orders, states={"saw": state(slow=dated((1, 3, 0.5)))})
    assert mended(shop) == {"A/s": (0, 2), "B/s": (2, 6), "C/s": (6, 8)}


def test_finished_work_may_be_on_a_machine_that_has_gone():
    shop = problem(order("A", task("form", {"press": 1})))
    cut = task("cut", {"saw": 1}, started=op("A/cut", "saw", -2, -1))
    shop = replace(shop, orders=(shop.orders[0]._replace(tasks=(cut, *shop.orders[0].tasks)),))
    assert best(shop)["A/form"] == (0, 1)


def test_one_sequence_follows_the_reports_where_they_contradict_the_plan():
    """B began first and was planned first, but A has overtaken it on the press, where B's step has no place."""
    first = order("B", task("cut", {"saw": 1}, started=op("B/cut", "kiln", -3, -2)), task("form", {"press": 1}))
    first = first._replace(tasks=(*first.tasks, task("pack", {"bench": 1}, current=op("B/pack", "bench", 1, 2))))
    pack = task("pack", {"bench": 1}, current=op("A/pack", "bench", 2, 3))
    second = order("A", task("form", {"press": 1}, started=op("A/form", "press", -1, 0)), pack)
    found = mended(problem(first, second, machines={"kiln": {"unlimited": True}}, same_order=True))
    assert found["A/pack"] < found["B/pack"]


def test_a_step_that_was_reported_as_taking_no_time_comes_before_one_that_began_with_it():
    def begun(name, *hours):
        return order(
            name, task("cut", {"saw": 1}, started=op(f"{name}/cut", "saw", *hours)), task("form", {"press": 1})
        )

    assert mended(problem(begun("A", -2, -1), begun("B", -2, -2), same_order=True))["B/form"] == (0, 1)


@pytest.mark.parametrize(
    ("hours", "down", "reason"),
    [(1, (0, 52 * 365 * 24 + 600), "mill, which is down until 2079-01-16"), (4_711_000, (), "needs 4,711,000 hours")],
)
def test_an_order_that_fits_nowhere_gets_the_true_reason(hours, down, reason):
    orders = order("A", task("cut", {"mill": hours}, run="whole")), order("B", task("cut", {"saw": 1}))
    with pytest.raises(Unplannable) as refusal:
        repair(problem(*orders, states={"mill": state(*down)}))
    assert refusal.value.reasons.keys() == {"A"}
    assert reason in refusal.value.reasons["A"]


def test_a_crew_that_is_away_for_good_sets_aside_only_the_orders_that_need_it():
    shop = problem(order("A", task("cut", {"saw": 1}, needs={"crew": 1})), planned("B", "saw", 5, 6), resources=ONE)
    with pytest.raises(Unplannable) as refusal:
        repair(replace(shop, count_changes={"crew": ((at(0), at(0) + 52 * 365 * DAY, -1),)}))
    assert refusal.value.reasons.keys() == {"A"}
    assert "crew" in refusal.value.reasons["A"]


def test_the_precast_method_honours_moulds(tmp_path):
    shop = problem_from(coupled.moulds(12, 1), tmp_path)
    assert solved(shop, "ga-ts-precast", iterations=300).cost < repair(shop).cost


def test_the_methods_refuse_loads_and_links():
    assert "does not form loads" in misfit("ga-vns", problem(planned("A", "oven", 0, 1), machines=OVEN))
    linked = problem(planned("A", "saw", 0, 1), planned("B", "saw", 1, 2, links=(Link("A"),)))
    assert "cannot keep links" in misfit("ga-ts", linked)
