"""Each rule, with a plan that keeps it and plans that do not."""

from dataclasses import replace

import pytest
from support.problems import at, cooling, op, order, plan, problem, state, task
from support.verdicts import passes, refuses

from retakt.solvers.verifier import InvalidPlan, appraise, verify

CUT, BEND = task("cut", {"saw": 2}), task("bend", {"press": 1})
ON_DAYS = {"saw": {"calendar": "day"}}
KILN = {"kiln": {"unlimited": True}}


def test_each_step_is_done_once_on_one_of_its_machines():
    shop, cut, bend = problem(order("A", CUT, BEND)), op("A/cut", "saw", 0, 2), op("A/bend", "press", 2, 3)
    passes(shop, cut, bend)
    refuses("A/bend is missing", shop, cut)
    refuses("listed twice", shop, cut, bend, bend)
    refuses("B/cut is no step", shop, cut, bend, op("B/cut", "saw", 2, 4))
    refuses("cannot run on saw", shop, cut, op("A/bend", "saw", 2, 3))


@pytest.mark.parametrize("hours", [(), (2, 0), (0, 1, 1, 2), (3, 4, 0, 1), (0, 2, 3, 3)])
def test_stretches_are_in_order_and_apart(hours):
    refuses("stretches", problem(order("A", CUT)), op("A/cut", "saw", *hours))


def test_a_step_waits_for_now_its_release_and_the_step_before():
    shop = problem(order("A", CUT, BEND, release=2), now=1)
    passes(shop, op("A/cut", "saw", 2, 4), op("A/bend", "press", 4, 5))
    refuses("its release", shop, op("A/cut", "saw", 1, 3), op("A/bend", "press", 4, 5))
    refuses("the step before", shop, op("A/cut", "saw", 2, 4), op("A/bend", "press", 3, 4))
    refuses("in the past", problem(order("A", CUT._replace(run="whole")), now=1), op("A/cut", "saw", 0, 2))


def test_a_machine_does_one_thing_at_a_time_unless_it_is_unlimited():
    orders, together = (order("A", CUT), order("B", CUT)), (op("A/cut", "saw", 0, 2), op("B/cut", "saw", 1, 3))
    refuses("before A/cut on saw ends", problem(*orders), *together)
    passes(problem(*orders, machines={"saw": {"unlimited": True, "changeover": {"steel>steel": 1}}}), *together)


def test_changeovers_count_from_the_family_at_now():
    shop = problem(
        order("A", CUT),
        order("B", CUT, family="brass"),
        machines={"saw": {"changeover": {"default": 1, "steel>brass": 3}}},
        states={"saw": state(family="brass")},
    )
    passes(shop, op("A/cut", "saw", 0, 3), op("B/cut", "saw", 3, 8))
    passes(shop, op("B/cut", "saw", 0, 2), op("A/cut", "saw", 2, 5))
    refuses("works 7200 s, not 10800 s", shop, op("A/cut", "saw", 0, 2), op("B/cut", "saw", 3, 8))


def test_pausable_work_takes_every_open_moment_and_no_other():
    shop = problem(order("A", CUT), machines=ON_DAYS, states={"saw": state(9, 10)})
    passes(shop, op("A/cut", "saw", 15, 16, 32, 33))
    passes(shop, op("A/cut", "saw", 8, 9, 10, 11))
    refuses("open hours", shop, op("A/cut", "saw", 15, 17))
    refuses("open hours", shop, op("A/cut", "saw", 10, 11, 12, 13))
    refuses("is down", shop, op("A/cut", "saw", 8, 10))


def test_whole_work_starts_in_a_shift_and_ends_within_its_overtime():
    shop = problem(order("A", task("cut", {"saw": 3}, run="whole")), machines=ON_DAYS)
    passes(shop, op("A/cut", "saw", 15, 18))
    refuses("fit a shift", shop, op("A/cut", "saw", 15.5, 18.5))
    refuses("fit a shift", shop, op("A/cut", "saw", 7, 10))
    refuses("may not pause", shop, op("A/cut", "saw", 15, 16, 32, 34))
    short = problem(order("A", task("cut", {"saw": 1}, run="whole")), machines=ON_DAYS)
    refuses("fit a shift", short, op("A/cut", "saw", 16, 17))


def test_unattended_work_runs_at_any_hour_but_not_through_downtime():
    shop = problem(order("A", CUT._replace(run="unattended")), machines=ON_DAYS, states={"saw": state(3, 4)})
    passes(shop, op("A/cut", "saw", 1, 3))
    refuses("is down", shop, op("A/cut", "saw", 2, 4))
    refuses("may not pause", shop, op("A/cut", "saw", 2, 3, 4, 5))


def test_at_once_waits_only_for_downtime_or_after_started_work():
    cure, cut = task("cure", {"kiln": 4}, run="unattended", at_once=True), op("A/cut", "saw", 0, 2)
    route, delayed = order("A", CUT, cure), op("A/cure", "kiln", 5, 9)
    passes(problem(route, machines=KILN), cut, op("A/cure", "kiln", 2, 6))
    refuses("at once", problem(route, machines=KILN), cut, delayed)
    passes(problem(route, machines=KILN, states={"kiln": state(4, 5)}), cut, delayed)
    passes(problem(order("A", CUT._replace(started=cut), cure), machines=KILN, now=1), cut, delayed)
    passes(problem(order("A", cure), machines=KILN), delayed)


def test_a_cooled_piece_is_reheated_or_held():
    shop = problem(order("A", CUT._replace(cooling=cooling(1, 3, 5))))
    passes(shop, op("A/cut", "saw", 1, 3))
    passes(shop, op("A/cut", "saw", 2, 7, heat="reheat"))
    passes(shop, op("A/cut", "saw", 2, 4, heat="hold"))
    refuses("neither", shop, op("A/cut", "saw", 2, 4))
    refuses("works", shop, op("A/cut", "saw", 2, 4, heat="reheat"))
    refuses("has not cooled", shop, op("A/cut", "saw", 1, 3, heat="hold"))


def test_holding_cannot_begin_after_the_limit():
    hot, held = CUT._replace(cooling=cooling(1, 3, 5)), op("A/cut", "saw", 3, 5, heat="hold")
    passes(problem(order("A", hot), now=1), held)
    refuses("cold already", problem(order("A", hot), now=2), held)
    passes(problem(order("A", hot._replace(current=held)), now=2), held)


def test_only_an_undecided_option_is_rejected_and_it_is_accepted_only_within_its_deadline():
    option = problem(order("A", CUT, rejectable=True, deadline=3))
    passes(option, rejected=["A"])
    passes(option, op("A/cut", "saw", 1, 3))
    refuses("after its deadline", option, op("A/cut", "saw", 2, 4))
    refuses("no step of an accepted order", option, op("A/cut", "saw", 1, 3), rejected=["A"])
    refuses("rejected twice", option, rejected=["A", "A"])
    firm = problem(order("A", CUT, deadline=3))
    refuses("may not be rejected", firm, rejected=["A"])
    assert passes(firm, op("A/cut", "saw", 2, 4)).past_deadline == {"A": 3600}


def test_a_promise_lies_in_its_window_until_it_binds():
    cut, shop = op("A/cut", "saw", 0, 2), problem(order("A", CUT, due=4, due_latest=6))
    passes(shop, cut, A=6)
    refuses("outside its window", shop, cut, A=3)
    refuses("outside its window", shop, cut, A=7)
    passes(problem(order("A", CUT)), cut, A=1000)
    bound = problem(order("A", CUT, due=4, due_latest=6, promised=9))
    passes(bound, cut, A=9)
    refuses("settled promise", bound, cut, A=5)
    with pytest.raises(InvalidPlan, match="no promise"):
        appraise(shop, replace(plan(shop, cut), promises={}))


def test_started_work_is_repeated_whatever_it_contradicts_and_the_rest_follows_it():
    long, short = op("A/cut", "saw", 1, 10), op("B/cut", "saw", 2, 9)
    started = order("A", CUT._replace(started=long)), order("B", CUT._replace(started=short))
    shop = problem(*started, order("C", CUT), machines=ON_DAYS, now=3)
    passes(shop, long, short, op("C/cut", "saw", 10, 12))
    refuses("before A/cut on saw ends", shop, long, short, op("C/cut", "saw", 9, 11))
    refuses("has started", shop, op("A/cut", "saw", 1, 3), short, op("C/cut", "saw", 10, 12))


def test_a_pin_is_never_anticipated_and_is_reported_when_missed():
    shop = problem(order("A", CUT._replace(pinned_start=at(2))))
    assert passes(shop, op("A/cut", "saw", 2, 4)).missed_pins == ()
    assert passes(shop, op("A/cut", "saw", 3, 5)).missed_pins == (("A", "cut"),)
    refuses("before its pin", shop, op("A/cut", "saw", 1, 3))


def test_same_order_forbids_overtaking_unless_it_has_happened():
    cuts = op("A/cut", "saw", 0, 2), op("B/cut", "saw", 2, 4)
    overtaking = op("B/bend", "press", 4, 5), op("A/bend", "press", 5, 6)
    orders = order("A", CUT, BEND), order("B", CUT, BEND)
    passes(problem(*orders), *cuts, *overtaking)
    passes(problem(*orders, same_order=True), *cuts, op("A/bend", "press", 2, 3), op("B/bend", "press", 4, 5))
    refuses("different sequences", problem(*orders, same_order=True), *cuts, *overtaking)
    first, second = (CUT._replace(started=cut) for cut in cuts)
    both_cut = problem(order("A", first, BEND), order("B", second, BEND), same_order=True, now=4)
    refuses("different sequences", both_cut, *cuts, *overtaking)
    ahead = order("B", second, BEND._replace(started=overtaking[0]))
    passes(problem(order("A", first, BEND), ahead, same_order=True, now=4.5), *cuts, *overtaking)


def frozen(step, place):
    return step._replace(current=place, frozen=True)


PLACE, LATER = op("A/cut", "saw", 14, 16), op("A/cut", "saw", 34, 36)
FROZEN = frozen(task("cut", {"saw": 2, "shear": 2}), PLACE)


def test_frozen_work_keeps_its_machine_and_start():
    shop = problem(order("A", FROZEN))
    passes(shop, PLACE)
    refuses("frozen", shop, LATER)
    refuses("frozen", shop, op("A/cut", "shear", 14, 16))


@pytest.mark.parametrize(
    "shop",
    [
        problem(order("A", FROZEN), states={"saw": state(15, 17)}),
        problem(order("A", FROZEN), now=15),
        problem(order("A", FROZEN, release=15)),
        problem(order("A", FROZEN._replace(pinned_start=at(34)))),
        problem(order("A", frozen(CUT, op("A/cut", "gone", 14, 16)))),
        problem(order("A", frozen(CUT, op("A/cut", "saw", 6, 8))), machines=ON_DAYS),
    ],
    ids=["down", "now", "release", "pin", "machine removed", "closed"],
)
def test_frozen_work_moves_when_its_place_is_gone(shop):
    passes(shop, LATER)


def test_frozen_work_moves_when_pushed_by_its_neighbours_but_not_by_a_newcomer():
    was, delayed = op("B/cut", "saw", 12, 14), op("B/cut", "saw", 13, 15)
    passes(problem(order("A", FROZEN), order("B", CUT._replace(current=was))), delayed, LATER)
    refuses("frozen", problem(order("A", FROZEN), order("B", CUT._replace(current=was))), was, LATER)
    refuses("frozen", problem(order("A", FROZEN), order("B", CUT)), delayed, LATER)
    passes(problem(order("A", FROZEN), order("B", CUT._replace(started=delayed)), now=13.5), delayed, LATER)
    bend = op("A/bend", "press", 13, 14)
    route = problem(order("A", BEND._replace(current=bend), FROZEN))
    passes(route, op("A/bend", "press", 0, 1), LATER)
    refuses("frozen", route, bend, LATER)


def test_frozen_work_moves_when_it_has_outgrown_its_place():
    def grown(hours):
        return problem(order("A", frozen(task("cut", {"saw": hours}, run="whole"), PLACE)), machines=ON_DAYS)

    passes(grown(5), op("A/cut", "saw", 32, 37))
    refuses("frozen", grown(4), op("A/cut", "saw", 32, 36))


def test_frozen_work_moves_when_its_at_once_follower_could_not_start():
    route, delayed = order("A", FROZEN, task("cure", {"kiln": 1}, at_once=True)), op("A/cure", "kiln", 36, 37)
    passes(problem(route, machines={"kiln": {"unlimited": True, "calendar": "day"}}), LATER, delayed)
    refuses("frozen", problem(route, machines=KILN), LATER, delayed)


def test_a_plan_must_know_its_cost():
    shop = problem(order("A", CUT, due=1, late_cost=7))
    late = plan(shop, op("A/cut", "saw", 0, 2))
    assert verify(shop, replace(late, cost=7.005)).costs["total"] == 7
    for claim in (7.02, float("nan")):
        with pytest.raises(InvalidPlan, match=r"but costs 7\.00"):
            verify(shop, replace(late, cost=claim))
