"""Each cost, on plans small enough to add up by hand."""

import json
from dataclasses import asdict

from pytest import approx
from support.problems import NIGHT_IS_CHEAP, at, cooling, op, order, plan, problem, spans, state, task

from retakt.solvers.energy import charges, energy_report
from retakt.solvers.verifier import appraise
from retakt.solvers.verifier.floor import Floor

CUT = task("cut", {"saw": 2})
SAW = {"work_kw": 10, "idle_kw": 2, "startup_kwh": 5}


def charged(shop, *operations, **more):
    """The costs that are not zero."""
    costs = dict(appraise(shop, plan(shop, *operations, **more)).costs)
    assert costs.pop("total") == approx(sum(costs.values()))
    return {name: approx(cost) for name, cost in costs.items() if cost}


def test_an_empty_shop_costs_nothing():
    assert charged(problem(machines={"saw": SAW}, objective={"makespan": 1, "max_load": 1})) == {}


def test_work_pays_the_price_of_each_hour_times_the_weight():
    shop = problem(order("A", CUT), machines={"saw": {"work_kw": 10}}, tariff=NIGHT_IS_CHEAP, objective={"energy": 2})
    assert charged(shop, op("A/cut", "saw", 5, 7)) == {"energy": 2 * 10 * (1 + 3)}
    assert appraise(shop, plan(shop, op("A/cut", "saw", 5, 7))).bill == approx(40)


def test_a_price_series_overrides_the_bands_and_a_step_its_machine():
    shop = problem(order("A", CUT._replace(kw=4)), tariff=NIGHT_IS_CHEAP, prices=[(0, 1, -5)])
    assert charged(shop, op("A/cut", "saw", 0, 2)) == {"energy": 4 * (-5 + 1)}


def test_a_gap_is_idled_through_unless_a_start_up_is_allowed_and_cheaper():
    def gap(hours, saw):
        shop = problem(order("A", CUT), order("B", CUT), machines={"saw": saw}, tariff={"price": 1})
        verdict = appraise(shop, plan(shop, op("A/cut", "saw", 1, 3), op("B/cut", "saw", 3 + hours, 5 + hours)))
        return approx(verdict.bill), tuple(verdict.off["saw"])

    assert gap(2, SAW) == (5 + 40 + 4, ())
    assert gap(3, SAW) == (5 + 40 + 5, spans(3, 6))
    assert gap(3, {"work_kw": 10, "idle_kw": 2}) == (40 + 6, ())


def test_a_machine_that_is_on_has_a_gap_from_now():
    shop = problem(order("A", CUT), machines={"saw": SAW}, states={"saw": state(on=True)}, tariff={"price": 1})
    assert charged(shop, op("A/cut", "saw", 0, 2)) == {"energy": 20}
    assert charged(shop, op("A/cut", "saw", 1, 3)) == {"energy": 2 + 20}
    assert tuple(appraise(shop, plan(shop, op("A/cut", "saw", 4, 6))).off["saw"]) == spans(0, 4)


def test_an_unlimited_machine_draws_for_each_piece_and_has_no_gaps_or_load():
    machines = {"saw": SAW | {"unlimited": True}}
    shop = problem(order("A", CUT), order("B", CUT), machines=machines, tariff={"price": 1}, objective={"max_load": 1})
    assert charged(shop, op("A/cut", "saw", 0, 2), op("B/cut", "saw", 1, 3)) == {"energy": 40}


def test_holding_is_paid_from_the_limit_or_from_now():
    held = op("A/cut", "saw", 4, 6, heat="hold")
    hot = order("A", CUT._replace(cooling=cooling(1, 3, 5), current=held))
    assert charged(problem(hot, tariff={"price": 1}), held) == {"energy": 15}
    assert charged(problem(hot, tariff={"price": 1}, now=3), held) == {"energy": 5}


def test_lateness_and_earliness_count_from_the_promise_and_quoting_from_the_window():
    rates = {"late_cost": 10, "early_cost": 3, "quote_cost": 1}
    shop = problem(order("A", CUT, due=4, due_latest=8, **rates))
    assert charged(shop, op("A/cut", "saw", 7, 9), A=6) == {"lateness": 30, "quoting": 2}
    assert charged(shop, op("A/cut", "saw", 0, 2), A=4) == {"earliness": 6}
    assert charged(problem(order("A", CUT, due=4, promised=2, **rates)), op("A/cut", "saw", 0, 2)) == {}


def test_a_rejection_loses_its_revenue():
    assert charged(problem(order("A", CUT, rejectable=True, revenue=90)), rejected=["A"]) == {"lost_revenue": 90}


def test_overtime_is_paid_for_attended_work_only():
    def after_hours(run):
        shop = problem(order("A", CUT._replace(run=run)), machines={"saw": {"calendar": "day"}})
        return charged(shop, op("A/cut", "saw", 15.5, 17.5))

    assert after_hours("whole") == {"overtime": 15}
    assert after_hours("unattended") == {}


def test_started_work_counts_from_now():
    running = op("A/cut", "saw", 15, 20)
    shop = problem(
        order("A", CUT._replace(started=running, settled=op("A/cut", "saw", 8, 10))),
        now=17,
        machines={"saw": SAW | {"calendar": "day"}},
        states={"saw": state(on=True)},
        tariff={"price": 1},
        objective={"makespan": 1, "max_load": 2, "move": 1},
    )
    assert charged(shop, running) == {"energy": 30, "overtime": 30, "makespan": 3, "max_load": 6}


def test_the_busiest_machine_sets_the_load():
    shop = problem(order("A", CUT, task("bend", {"press": 3})), objective={"makespan": 1, "max_load": 10})
    assert charged(shop, op("A/cut", "saw", 1, 3), op("A/bend", "press", 3, 6)) == {"makespan": 6, "max_load": 30}


def test_changes_count_from_the_settled_plan():
    step = task("cut", {"saw": 2, "shear": 2}, settled=op("A/cut", "saw", 4, 6), current=op("A/cut", "saw", 9, 11))
    shop = problem(order("A", step), objective={"move": 2, "reassign": 5})
    assert charged(shop, op("A/cut", "saw", 4, 6)) == {}
    assert charged(shop, op("A/cut", "shear", 1, 3)) == {"changes": 2 * 3 + 5}


def test_the_energy_report_splits_the_bill_by_band_machine_plant_day_and_use():
    # Berlin is an hour ahead: night falls at 21 and Tuesday begins at 23.
    bend = task("bend", {"press": 1}, cooling=cooling(1, 1, 3))
    machines = {"saw": SAW, "press": {"work_kw": 7}}
    shop = problem(
        order("A", CUT, bend), order("B", CUT), machines=machines, tariff=NIGHT_IS_CHEAP, timezone="Europe/Berlin"
    )
    work = op("A/cut", "saw", 20, 22), op("B/cut", "saw", 22.5, 24.5), op("A/bend", "press", 24, 25, heat="hold")
    report = energy_report(appraise(shop, plan(shop, *work)))

    def pairs(shares):
        return {name: approx((share["kwh"], share["cost"])) for name, share in shares.items()}

    assert (report.bill, report.kwh, report.peak_kw) == approx((86, 56, 17))
    assert charges(Floor(shop, plan(shop, *work))) == approx((86, 0))
    assert pairs(report.by_band) == {"standard": (15, 45), "night": (41, 41)}
    assert pairs(report.by_machine) == {"saw": (46, 76), "press": (10, 10)}
    assert pairs(report.by_day) == {"2027-01-04": (31, 61), "2027-01-05": (25, 25)}
    assert pairs(report.by_use) == {"working": (47, 67), "idle": (1, 1), "startup": (5, 15), "holding": (3, 3)}
    curve = (20, 10), (22, 2), (22.5, 10), (23, 13), (24, 17), (24.5, 7), (25, 0)
    assert report.load == [(at(hours), kw) for hours, kw in curve]
    assert json.loads(json.dumps(asdict(report)))["peak_kw"] == 17
