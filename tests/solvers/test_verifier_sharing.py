"""Crews, tools, the power cap and demand charges."""

from dataclasses import replace

import pytest
from support.problems import at, dated, op, order, paced, problem, task
from support.verdicts import passes, refuses

ONE = {"crew": {"count": 1}}
CUT, BEND = task("cut", {"saw": 2}, needs={"crew": 1}), task("bend", {"press": 1}, needs={"crew": 1})
CUTTING = op("A/cut", "saw", 0, 2)


def test_uses_together_are_within_the_count():
    begun = order("A", CUT._replace(started=CUTTING))
    shop = problem(begun, order("B", BEND), resources=ONE, now=1)
    assert passes(shop, CUTTING, op("B/bend", "press", 2, 3)).usage["crew"].used.over(at(1), at(4)) == list(
        dated((1, 3, 1), (3, 4, 0))
    )
    refuses("B/bend on press needs more crew", shop, CUTTING, op("B/bend", "press", 1, 2))
    passes(replace(shop, count_changes={"crew": dated((1, 2, 1))}), CUTTING, op("B/bend", "press", 1, 2))


def test_a_steps_needs_override_its_machines_name_by_name():
    machines = {name: {"needs": {"crew": 1}} for name in ("saw", "press")}
    halves = (order(name, step._replace(needs={"crew": 0.5})) for name, step in (("A", CUT), ("B", BEND)))
    passes(problem(*halves, machines=machines, resources=ONE), CUTTING, op("B/bend", "press", 0, 1))


def test_people_work_by_their_calendar_and_no_overtime():
    whole = order("A", CUT._replace(run="whole"))
    shop = problem(whole, machines={"saw": {"calendar": "day"}}, resources={"crew": {"count": {"day": 1}}})
    passes(shop, op("A/cut", "saw", 14, 16))
    refuses("needs more crew", shop, op("A/cut", "saw", 15, 17))


def test_pausable_work_pauses_while_and_only_while_something_is_short():
    shop = replace(problem(order("A", CUT), resources=ONE), count_changes={"crew": dated((1, 3, -1))})
    passes(shop, op("A/cut", "saw", 0, 1, 3, 4))
    refuses("needs more crew", shop, CUTTING)
    refuses("nothing that it needs is short", shop, op("A/cut", "saw", 0, 1, 4, 5))
    taken = problem(order("A", CUT), order("B", BEND), resources=ONE)
    passes(taken, op("A/cut", "saw", 0, 1, 2, 3), op("B/bend", "press", 1, 2))


def test_the_setup_part_uses_setup_needs_and_the_rest_needs():
    cut = paced("cut", "saw", 2, 1, setup=1, needs={"crew": 1}, setup_needs={"setters": 1})
    shop = problem(order("A", cut), resources=ONE | {"setters": {"count": 1}})
    usage = passes(shop, op("A/cut", "saw", 0, 3, setup=1)).usage
    assert [booking[1:] for booking in usage["setters"].bookings] == [("setup", at(0), at(1), 1)]
    assert [booking[1:] for booking in usage["crew"].bookings] == [("work", at(1), at(3), 1)]
    refuses("is set up for 0 s", shop, op("A/cut", "saw", 0, 3))
    passes(replace(shop, count_changes={"crew": dated((0, 2, -1))}), op("A/cut", "saw", 0, 1, 2, 4, setup=1))


def test_a_tool_is_held_through_waits_until_its_step_ends():
    first, second = task("cut", {"saw": 2}, holds={"jig": "bend"}), task("bend", {"press": 1})
    begun = order("A", first._replace(started=CUTTING), second)
    shop = problem(begun, order("B", first, second), resources={"jig": {"count": 1}}, now=2)
    bends = op("A/bend", "press", 4, 5), op("B/bend", "press", 7, 8)
    passes(shop, CUTTING, op("B/cut", "saw", 5, 7), *bends)
    refuses("B/cut on saw needs more jig", shop, CUTTING, op("B/cut", "saw", 2, 4), *bends)


def test_a_load_uses_its_highest_needs_once():
    orders = (order(name, task("bake", {"oven": 1}, needs={"crew": n})) for name, n in (("A", 0.5), ("B", 1)))
    shop = problem(*orders, machines={"oven": {"capacity": 2}}, resources=ONE)
    assert passes(shop, op("A/bake", "oven", 0, 1), op("B/bake", "oven", 0, 1)).usage["crew"].used.at(at(0)) == 1


def test_a_shortage_from_started_work_alone_is_a_warning():
    bend = op("B/bend", "press", 0.5, 1.5)
    shop = problem(
        order("A", CUT._replace(started=CUTTING)), order("B", BEND._replace(started=bend)), resources=ONE, now=1
    )
    [warning] = passes(shop, CUTTING, bend).warnings
    assert warning.startswith("Work that has started (A, B) needs 2 crew from 01:00 to 01:30, but the count is then 1.")


HEAT = task("heat", {"furnace": 1}, kw=100)
HOURLY = {"interval": 60, "base_kw": 20}


def test_the_cap_is_on_the_mean_of_an_interval_with_base_load_and_start_ups():
    shop = problem(order("A", HEAT), power=HOURLY | {"max_kw": 70})
    assert passes(shop, op("A/heat", "furnace", 0.5, 1.5)).site.kw == [70, 70]
    refuses("draws 95 kW, above the cap of 70 kW", shop, op("A/heat", "furnace", 0.25, 1.25))
    cold = problem(order("A", HEAT), power=HOURLY | {"max_kw": 70}, machines={"furnace": {"startup_kwh": 1}})
    refuses("draws 71 kW", cold, op("A/heat", "furnace", 0.5, 1.5))


def test_the_cap_of_an_interval_is_the_one_at_its_start():
    shop = replace(problem(order("A", HEAT), power=HOURLY), caps=dated((0.5, 1.5, 50)))
    passes(shop, op("A/heat", "furnace", 0, 1))
    refuses("cap of 50", shop, op("A/heat", "furnace", 1.5, 2.5))


def test_intervals_follow_the_local_clock():
    shop = problem(order("A", HEAT), power=HOURLY, timezone="Asia/Kolkata")
    assert passes(shop, op("A/heat", "furnace", 0.5, 1.5)).site.kw == [20, 120, 20]


def test_a_cap_broken_by_started_work_or_the_base_load_alone_is_a_warning():
    begun = op("A/heat", "furnace", 0, 2)
    shop = problem(order("A", HEAT._replace(started=begun)), power=HOURLY, now=1)
    assert passes(replace(shop, caps=dated((1, 2, 50))), begun).warnings == (
        "The site draws 120 kW from 01:00, above the cap of 50 kW: work that has started (A) is not paused for it.",
    )
    [warning] = passes(replace(shop, caps=dated((17, 19, 10))), begun).warnings
    assert warning.endswith("cap of 10 kW: the base load alone is above it. It is also broken in 1 later interval.")


@pytest.mark.parametrize(
    ("charge", "known", "cost"),
    [
        ({}, {}, 100),
        ({"floor_kw": 90}, {}, 30),
        ({}, {"peaks": {(1, "2027-01"): 110}}, 10),
        ({}, {"peaks": {(1, "2026-12"): 110}}, 100),
        ({}, {"base_load": dated((500, 501, 80))}, 40),
        ({}, {"base_load": dated((900, 901, 80))}, 100),
        ({"period": "year"}, {"base_load": dated((900, 901, 80))}, 40),
        ({"from": "08:00", "to": "20:00"}, {}, 0),
    ],
)
def test_demand_is_charged_above_what_is_paid_for_anyway(charge, known, cost):
    tariff = {"demand": [{"price": 3} | charge]}
    shop = problem(order("A", HEAT), power=HOURLY, tariff=tariff, objective={"energy": 2})
    costs = passes(replace(shop, **known), op("A/heat", "furnace", 0, 1)).costs
    assert costs["demand"] == costs["total"] == 2 * 3 * cost


def test_each_period_has_its_own_peak_and_names_what_sets_it():
    shop = problem(order("A", HEAT), order("B", HEAT._replace(kw=40)), power=HOURLY, tariff={"demand": [{"price": 1}]})
    february = 28 * 24
    peaks = passes(shop, op("A/heat", "furnace", 3, 4), op("B/heat", "furnace", february, february + 1)).peaks
    assert [(p.period, p.kw, p.start, p.cost, [s.order.name for s in p.steps]) for p in peaks] == [
        ("2027-01", 120, at(3), 100, ["A"]),
        ("2027-02", 60, at(february), 40, ["B"]),
    ]
