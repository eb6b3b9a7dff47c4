import json

import pytest
from support.daemons import retakt
from support.sites import PLANT, Workshop, brief

POWERED = PLANT.replace("saw]", "saw]\nwork_kw = 100")


def hourly(*prices, first=8):
    return [{"from": f"{h:02}:00", "until": f"{h + 1:02}:00", "price": p} for h, p in enumerate(prices, first)]


def test_work_goes_to_the_cheap_hour_and_the_saving_has_its_baseline(shop):
    shop.write_plant(POWERED + "[tariff]\nprice = 1\nsurcharge = 0.1\n")
    shop.order("A", due="14:00")
    shop.drop(*hourly(0.5, 0.4, 0.1, 0.4))
    plan = shop.run("08:00")
    assert plan.place("A", "cut") == "saw 10:00-11:00"
    assert (plan["summary"]["bill"], plan["summary"]["baseline_bill"]) == pytest.approx((20, 60))
    assert (plan["energy"]["peak_kw"], plan["energy"]["by_band"]["market"]["kwh"]) == (100, 100)
    assert plan["warnings"] == []


def test_a_later_price_file_overrides_only_where_it_reaches(shop):
    shop.write_plant(POWERED + "[tariff]\nprice = 1\n")
    shop.drop(*hourly(0.5, 0.4, 0.3))
    shop.run("08:00")
    shop.drop({"from": "09:30", "until": "12:00", "price": 0.2})
    prices = [(brief(p["start"]), p["price"]) for p in shop.run("08:00")["prices"][1:]]
    assert prices == [("08:00", 0.5), ("09:00", 0.4), ("09:30", 0.2), ("12:00", 1)]


def test_a_plan_warns_when_it_runs_past_known_prices_with_no_tariff(shop):
    shop.order("A")
    shop.drop(*hourly(0.5))
    assert shop.run("08:00")["warnings"][0].startswith("The plan runs past the known prices from 09:00")


def test_a_clock_behind_the_stored_plan_counts_as_that_plans_time(shop):
    shop.run("10:00")
    assert brief(shop.run("08:00")["now"]) == "10:00"


@pytest.mark.slow
def test_the_night_the_clocks_go_forward_is_the_same_in_any_computer_zone(tmp_path, kernels):
    plans = []
    for zone in ("Asia/Tokyo", "America/New_York"):
        shop = Workshop(tmp_path / zone, PLANT.replace("UTC", "Europe/Berlin"))
        shop.order("A", quantity=2)
        done = retakt("run", shop.root, "--once", "--now", "2027-03-28T01:30", "--iterations", 100, TZ=zone)
        assert done.returncode == 0, done.stderr
        plans.append(json.dumps(shop.plan() | {"search": None}))
        assert shop.plan().operation("A", "cut")["work"] == [["2027-03-28T01:30:00+01:00", "2027-03-28T04:30:00+02:00"]]
    assert plans[0] == plans[1]


def test_no_calendar_and_one_that_is_always_open_give_the_same_plans(tmp_path, kernels):
    plant = PLANT.replace("saw = 60 }", 'saw = 60 }, run = "whole"')
    always = '[calendars.always]\nshifts = [{ from = "00:00", to = "24:00" }]\n'
    with_calendar = plant.replace("saw]", 'saw]\ncalendar = "always"').replace("press]", 'press]\ncalendar = "always"')
    results = []
    for name, text in (("none", plant), ("always", with_calendar + always)):
        shop = Workshop(tmp_path / name, text)
        shop.order("A", quantity=30)
        shop.order("B", quantity=7)
        first = shop.run("20:00")
        shop.machine("saw", "down", until="23:50")
        results.append([(plan["operations"], plan["costs"]) for plan in (first, shop.run("23:00"))])
    assert results[0] == results[1]
