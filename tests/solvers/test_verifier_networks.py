"""Networks of steps, links, waits, transfer lots, ovens, speeds and extra shifts."""

from dataclasses import replace

from support.problems import at, cooling, dated, op, order, paced, problem, state, task
from support.verdicts import passes, refuses

from retakt.solvers.problem import Link, ShiftChange

HOUR = 3600
CUT, BEND = task("cut", {"saw": 2}), task("bend", {"press": 1})
CUTTING = op("A/cut", "saw", 0, 2)


def test_a_step_waits_for_just_the_steps_in_its_after_and_an_order_ends_with_its_last_operation():
    weld = task("weld", {"torch": 1}, after=("cut", "bend"))
    shop = problem(order("A", CUT, BEND._replace(after=()), weld))
    passes(shop, CUTTING, op("A/bend", "press", 0, 1), op("A/weld", "torch", 2, 3))
    refuses("hands over", shop, CUTTING, op("A/bend", "press", 0, 1), op("A/weld", "torch", 1, 2))
    forked = problem(order("A", CUT, BEND._replace(after=()), deadline=1.5))
    assert passes(forked, CUTTING, op("A/bend", "press", 0, 1)).past_deadline == {"A": HOUR / 2}


def test_a_linked_step_waits_for_the_end_of_the_other_order():
    shop = problem(order("B", BEND._replace(links=(Link("A"),), wait=HOUR)), order("A", CUT))
    passes(shop, CUTTING, op("B/bend", "press", 3, 4))
    refuses("before A ends", shop, CUTTING, op("B/bend", "press", 1, 2))
    refuses("wait is over", shop, CUTTING, op("B/bend", "press", 2, 3))
    ended = problem(order("B", BEND._replace(links=(Link("A", at(2)),), wait=HOUR)), now=2)
    refuses("wait is over", ended, op("B/bend", "press", 2, 3))


def test_an_order_that_an_accepted_one_waits_for_is_not_rejected_even_past_its_deadline():
    part, whole = order("A", CUT, rejectable=True, deadline=1), order("B", BEND._replace(links=(Link("A"),)))
    bend = op("B/bend", "press", 2, 3)
    passes(problem(part, whole), CUTTING, bend)
    refuses("but B waits for it", problem(part, whole), bend, rejected=["A"])
    options = problem(part, whole._replace(rejectable=True))
    passes(options, rejected=["A", "B"])
    refuses("after its deadline", options, CUTTING, bend)


def test_cooling_and_max_wait_count_from_the_handover_and_not_from_the_end_of_the_wait():
    shop = problem(order("A", CUT, BEND._replace(wait=2 * HOUR, max_wait=3 * HOUR, cooling=cooling(1, 1, 0))))
    refuses("neither", shop, CUTTING, op("A/bend", "press", 4, 5))
    assert passes(shop, CUTTING, op("A/bend", "press", 5, 7, heat="reheat")).overrun == 0
    late = passes(shop, CUTTING, op("A/bend", "press", 6, 8, heat="reheat"))
    assert (late.past_max_wait, late.overrun) == ({("A", "bend"): HOUR}, HOUR)
    assert late.warnings == ("A waits 1 h longer for its step bend than max_wait allows.",)


def test_a_first_step_has_no_wait():
    assert passes(problem(order("A", CUT._replace(wait=HOUR, max_wait=0))), CUTTING).overrun == 0


def test_a_transfer_lot_lets_a_step_start_early_but_not_run_ahead():
    shop = problem(order("A", paced("cut", "saw", 10, 1), paced("bend", "press", 10, 0.5, transfer=2)))
    cut = op("A/cut", "saw", 0, 10)
    passes(shop, cut, op("A/bend", "press", 2, 6, 10, 11))
    passes(shop, cut, op("A/bend", "press", 6, 11))
    refuses("hands over", shop, cut, op("A/bend", "press", 1.5, 5.5, 10, 11))
    refuses("runs ahead", shop, cut, op("A/bend", "press", 2, 7))
    refuses("nothing that it needs is short", shop, cut, op("A/bend", "press", 2, 6, 11, 12))
    refuses("nothing that it needs is short", shop, cut, op("A/bend", "press", 2, 5, 9, 11))


def baked(name, hours, size, family="steel", **more):
    return order(name, task("bake", {"oven": hours}, size=size, **more), family=family)


OVEN = {"oven": {"capacity": 10, "work_kw": 5, "changeover": {"default": 1}}}


def test_a_load_lasts_as_long_as_its_longest_member_and_draws_its_highest_power_once():
    orders = baked("A", 2, 4, kw=8), baked("B", 3, 6)
    shop = problem(*orders, machines=OVEN, states={"oven": state(family="brass")}, tariff={"price": 1})
    verdict = passes(shop, op("A/bake", "oven", 0, 4), op("B/bake", "oven", 0, 4))
    assert verdict.bill == 32
    assert [[step.order.name for step in load] for load in verdict.loads] == [["A", "B"]]
    refuses("not 14400 s", shop, op("A/bake", "oven", 0, 3), op("B/bake", "oven", 0, 3))
    refuses("work together", shop, op("A/bake", "oven", 0, 4), op("B/bake", "oven", 0, 5))
    refuses("before A/bake on oven ends", shop, op("A/bake", "oven", 0, 3), op("B/bake", "oven", 1, 4))


def test_a_load_is_of_one_family_and_one_run_and_fits():
    together = op("A/bake", "oven", 0, 2), op("B/bake", "oven", 0, 2)
    refuses("takes 11 of", problem(baked("A", 2, 5), baked("B", 2, 6), machines=OVEN), *together)
    refuses("mixes", problem(baked("A", 2, 1), baked("B", 2, 1, "brass"), machines=OVEN), *together)
    refuses("mixes", problem(baked("A", 2, 1), baked("B", 2, 1, run="whole"), machines=OVEN), *together)
    passes(problem(baked("A", 2, 15), machines=OVEN), together[0])


def test_nothing_joins_a_load_that_has_started():
    begun = op("A/bake", "oven", 0, 2)
    shop = problem(baked("A", 2, 1, started=begun), baked("B", 1, 1), machines=OVEN, now=1)
    refuses("before A/bake on oven ends", shop, begun, op("B/bake", "oven", 1, 2))


def test_a_step_takes_the_speed_in_force_at_its_start():
    shop = problem(order("A", CUT), states={"saw": state(slow=dated((1, 5, 0.5)))})
    passes(shop, CUTTING)
    passes(shop, op("A/cut", "saw", 4, 8))
    refuses("not 14400 s", shop, op("A/cut", "saw", 1, 3))


def test_an_operation_of_no_time_waits_for_no_shift_and_starts_nothing_up():
    machines = {"press": {"calendar": "day", "startup_kwh": 5}}
    shop = problem(order("A", CUT, task("bend", {"press": 0})), machines=machines, tariff={"price": 1})
    assert passes(shop, CUTTING, op("A/bend", "press", 2, 2)).bill == 0
    refuses("works 0 s", problem(order("A", CUT)), op("A/cut", "saw", 2, 2))


def test_finished_work_may_name_a_machine_that_is_gone():
    done = op("A/cut", "old saw", 0, 2)
    passes(problem(order("A", CUT._replace(started=done), BEND), now=2), done, op("A/bend", "press", 2, 3))


def test_extra_and_closed_shifts_are_laid_over_the_calendar_in_turn():
    shop = problem(order("A", CUT), machines={"saw": {"calendar": "day"}})
    evening = replace(
        shop, shift_changes={"day": (ShiftChange(at(16), at(20), True), ShiftChange(at(17), at(18), False))}
    )
    passes(evening, op("A/cut", "saw", 16, 17, 18, 19))
    refuses("outside its open hours", shop, op("A/cut", "saw", 16, 17, 18, 19))
    reopened = replace(evening, machines={"saw": state(shift_changes=(ShiftChange(at(17), at(18), True),))})
    passes(reopened, op("A/cut", "saw", 16, 18))
