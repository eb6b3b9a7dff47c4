"""Fees, estimated prices, the short night, and the peak so far."""

from collections import Counter
from datetime import datetime

import pytest
from support.problems import NIGHT_IS_CHEAP, at, dated, op, order, plan, problem, task
from support.verdicts import passes

from retakt.solvers.baseline import baselines
from retakt.solvers.energy import energy_report
from retakt.solvers.least_bill import least_bill
from retakt.solvers.peaks import interval_loads, peaks_so_far, profile
from retakt.solvers.timeline import PriceCurve
from retakt.solvers.verifier import appraise, verify


def curve(*series, now=0, **tariff):
    return PriceCurve(problem(tariff=tariff).plant, dated(*series), (at(-24), at(240)), at(now))


def test_fees_are_added_to_every_price_and_to_each_other():
    fees = [{"price": 0.5}, {"from": "17:00", "to": "23:00", "price": 10}]
    prices = curve((18, 19, 7), fees=fees, **NIGHT_IS_CHEAP)
    assert [prices.at(at(hour)) for hour in (12, 17, 18, 22, 23)] == [3.5, 13.5, 17.5, 11.5, 1.5]


TWO_DAYS = (-24, -18, 2), (-18, 0, 5), (0, 6, 1), (6, 24, 6)


def test_an_hour_past_the_known_prices_is_estimated_from_that_hour_of_the_known_days():
    prices = curve(*TWO_DAYS)
    assert [prices.at(at(hour)) for hour in (3, 27, 36, 123)] == [1, 2, 6, 2]
    assert [prices.bands[prices.index(at(hour))] for hour in (23, 24)] == ["market", "estimate"]
    assert curve(*TWO_DAYS, price=9).at(at(27)) == 9


def test_an_estimate_is_never_free_nor_below_all_that_is_known_to_come():
    assert curve(*TWO_DAYS, now=12).at(at(27)) == 6
    assert curve((0, 6, -1), (6, 12, 4)).per_kw(at(24), at(48)) == 24 * 4


def test_a_band_that_begins_in_the_skipped_hour_begins_at_the_jump():
    plant = problem(timezone="Europe/Berlin", tariff={"bands": [{"from": "02:30", "to": "05:00", "price": 1}]}).plant
    night = [int(datetime(2027, 3, 28, hour, tzinfo=plant.zone).timestamp()) for hour in (0, 12)]
    assert PriceCurve(plant, (), night).per_kw(*night) == 2


HEATING = problem(
    order("A", task("heat", {"furnace": 1}, kw=100)),
    machines={"furnace": {"startup_kwh": 7}},
    power={"interval": 60, "base_kw": 20},
    tariff={"demand": [{"price": 1}, {"price": 1, "from": "01:00", "to": "02:00", "period": "year"}]},
)


@pytest.mark.parametrize("replan", [0, 0.25, 0.6, 1, 2])
def test_interval_loads_add_up_wherever_a_replan_falls(replan):
    drawn, loads = profile(passes(HEATING, op("A/heat", "furnace", 0.25, 1.25))), Counter()
    for span in ((at(0), at(replan)), (at(replan), at(3))):
        loads.update(interval_loads(HEATING.plant, drawn, dated((2, 2.5, 60)), span))
    assert loads == pytest.approx({at(0): 102, at(1): 45, at(2): 40})


def test_the_peak_so_far_is_the_meters_where_it_reaches_and_starts_afresh_with_each_period():
    planned = {at(-24 * 4): 500, at(0): 102, at(1): 45}
    assert peaks_so_far(HEATING.plant, planned, (), at(3)) == {(1, "2027-01"): 102, (2, "2027"): 45}
    metered = dated((0, 0.5, 70), (0.5, 1, 90), (5, 6, 900))
    assert peaks_so_far(HEATING.plant, planned, metered, at(3))[1, "2027-01"] == 80
    assert peaks_so_far(HEATING.plant, planned, (), at(24 * 28)) == {(1, "2027-02"): 0, (2, "2027"): 45}


def test_the_report_has_the_whole_bill_and_the_load_by_interval():
    report = energy_report(passes(HEATING, op("A/heat", "furnace", 0.25, 1.25)))
    assert (report.bill, report.whole_bill) == (0, 82 + 25)
    assert report.site_load == [(at(0), 102, 20, None), (at(1), 45, 20, None), (at(2), 20, 20, None)]
    assert report.peaks[0]["operations"] == [("A", "heat", "furnace")]


def test_the_price_blind_bill_is_for_the_same_orders_however_they_were_planned_before(kernels):
    at_night = op("A/heat", "furnace", 22, 23)
    heat = task("heat", {"furnace": 1}, kw=10)
    orders = (
        order("A", heat._replace(current=at_night, settled=at_night), due=30),
        order("B", heat, rejectable=True, revenue=9),
    )
    shop = problem(*orders, now=12, tariff=NIGHT_IS_CHEAP, objective={"move": 5})
    same_orders, _, blind = baselines(shop, plan(shop, at_night, rejected=["B"]))
    assert verify(same_orders, blind).bill == pytest.approx(30)


def test_the_least_bill_gives_the_cheapest_open_hours_to_the_hungriest_work():
    def least(prices, **saw):
        orders = order("A", task("cut", {"saw": 2}, kw=1)), order("B", task("cut", {"saw": 1}, kw=10))
        shop = problem(*orders, machines={"saw": {"calendar": "day", **saw}}, tariff={"price": 5}, prices=prices)
        return least_bill(appraise(shop, plan(shop, op("A/cut", "saw", 8, 10), op("B/cut", "saw", 15, 16))).floor)

    closed, cheapest, cheap, after_the_end = (0, 8, 0), (9, 10, 1), (12, 13, 2), (16, 48, 0)
    assert least([closed, cheapest, cheap, after_the_end]) == pytest.approx(10 * 1 + 2 + 5)
    assert least([(9, 10, -1)]) == pytest.approx(-10 + 5 + 5)
    assert least([(9, 10, -1)], idle_kw=1) is None
