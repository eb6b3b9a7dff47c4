"""Started work pauses for what it lacks, and only for that."""

from dataclasses import replace

from support.problems import dated, op, order, paced, problem, task

from retakt.solvers.started import relaid

ONE = {"crew": {"count": 1}}


def running(name, machine, *hours, setup=0, **more):
    started = op(f"{name}/work", machine, *hours, setup=setup)
    return order(name, task("work", {machine: 1}, started=started, **{"needs": {"crew": 1}} | more))


def works(shop, *away):
    shop = relaid(replace(shop, count_changes={"crew": dated(*away)}))
    return [task.started for order in shop.orders for task in order.tasks]


def test_it_pauses_while_its_crew_is_away_and_no_longer_once_they_are_back():
    assert works(problem(running("A", "saw", 0, 3), resources=ONE, now=1), (2, 4, -1)) == [
        op("A/work", "saw", 0, 2, 4, 5)
    ]
    assert works(problem(running("A", "saw", 0, 2, 4, 5), resources=ONE, now=1)) == [op("A/work", "saw", 0, 3)]


def test_work_that_cannot_pause_goes_first_and_then_what_started_first():
    orders = running("A", "saw", 0.5, 2), running("B", "mill", 0, 2), running("C", "press", 0.75, 3, run="whole")
    assert works(problem(*orders, resources=ONE, now=1)) == [
        op("A/work", "saw", 0.5, 1, 4, 5),
        op("B/work", "mill", 0, 1, 3, 4),
        op("C/work", "press", 0.75, 3),
    ]


def test_only_the_setup_part_waits_for_a_setter():
    set_up = running("A", "saw", 0, 4, setup=2, needs={}, setup_needs={"crew": 1})
    paused = op("A/work", "saw", 0, 1, 2, 5, setup=2)
    assert works(problem(set_up, resources=ONE, now=1), (1, 2, -1), (3, 9, -1)) == [paused]


def test_a_load_pauses_together_and_needs_its_crew_once():
    load = running("A", "oven", 0, 3), running("B", "oven", 0, 3)
    shop = problem(*load, machines={"oven": {"capacity": 2}}, resources=ONE, now=1)
    assert works(shop, (1, 2, -1)) == [op(f"{name}/work", "oven", 0, 1, 2, 4) for name in "AB"]


def test_the_last_lot_waits_for_the_step_before():
    cut = paced("cut", "saw", 4, 1, started=op("A/cut", "saw", 0, 2, 7, 9))
    bend = paced("bend", "press", 4, 1, transfer=1, started=op("A/bend", "press", 1, 5))
    assert works(problem(order("A", cut, bend), now=2))[1] == op("A/bend", "press", 1, 4, 9, 10)


def test_work_whose_crew_never_comes_back_is_left_as_it_is():
    assert works(problem(running("A", "saw", 0, 3), resources=ONE, now=1), (2, 99999, -1)) == [
        op("A/work", "saw", 0, 3)
    ]
