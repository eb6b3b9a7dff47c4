"""The runs keep a plan's rules, their habits come from what was reported, and the odds reach the planner."""

import json
import re
from random import Random

import numpy as np
import pytest
from support.commands import command
from support.sites import PLANT, REPORTED, Workshop, epoch, iso

from benchmarks import coupled, factory
from benchmarks.office import office
from retakt.daemon.planning.odds.habits import Habits
from retakt.daemon.planning.odds.runs import Runs
from retakt.daemon.planning.odds.track_record import TrackRecord
from retakt.daemon.service import queries
from retakt.daemon.site import Site
from retakt.daemon.store.odds import Forecast

HOUR = 3600


def played(desk, ratios, rate=0.0, stuck=()):
    """Each order's ends in the runs. `ratios` is by machine, and other machines keep their times."""
    desk.replan()
    ratios = {None: np.ones(1)} | {machine: np.array(own, float) for machine, own in ratios.items()}
    habits = Habits(ratios, dict.fromkeys(desk.live.plant.machines, rate), np.array([5.0 * HOUR]))
    return dict(Runs(desk.floor, habits, dict.fromkeys(desk.floor.ends), set(stuck)).ends())


def clocks(tmp_path, plant, rows, ratios, **more):
    """The different ends that each order has, in hours from Monday's midnight."""
    with office(Workshop(tmp_path, plant).site, epoch("08:00")) as desk:
        desk.take(rows)
        ends = played(desk, ratios, **more)
    return {name: sorted({round((end - epoch("00:00")) / HOUR, 2) for end in own}) for name, own in ends.items()}


def bolts(*names, **terms):
    return [{"order": name, "product": "bolt", "due": iso("20:00")} | terms for name in names]


@pytest.mark.parametrize("case", [coupled.works(18, 1), coupled.moulds(8, 1), factory.factory(15, 1)])
def test_with_no_surprises_every_run_is_the_plan(tmp_path, case, kernels):
    with office(Site(case.write(tmp_path)), epoch("05:00")) as desk:
        desk.take(case.orders)
        for now in ("05:00", "13:10"):
            desk.clock.catch_up(epoch(now))
            ends = played(desk, {})
            assert len(ends) > 5
            assert {name: set(own.round()) for name, own in ends.items()} == {n: {desk.floor.ends[n]} for n in ends}


def test_a_delay_goes_down_the_route_and_the_queue_and_past_the_end_of_the_shift(tmp_path):
    plant = PLANT.replace("[machines.press]", '[machines.press]\ncalendar = "day"').replace(", spare = 600", "")
    plant += '[calendars.day]\nshifts = [{ from = "08:00", to = "11:00" }]\n'
    ends = clocks(tmp_path, plant, bolts("A", "B"), {"saw": [0.5, 1.5]})
    assert sorted(ends.values()) == [[10, 10.5], [11, 32.5, 33]]


def test_work_that_cannot_pause_waits_for_a_shift_that_has_room_for_it(tmp_path):
    plant = PLANT.replace("[machines.press]", '[machines.press]\ncalendar = "day"')
    plant = plant.replace(", spare = 600 }", ' }, run = "whole"')
    plant += '[calendars.day]\nshifts = [{ from = "08:00", to = "10:00" }]\novertime = 20\n'
    assert clocks(tmp_path, plant, bolts("A"), {"saw": [1.25, 1.5]}) == {"A": [10.25, 33]}


TWO_LINES = """
timezone = "UTC"
[resources.crew]
count = COUNT
[machines.saw]
needs = { crew = 1 }
[machines.press]
needs = { crew = 1 }
[products.bolt]
steps = [{ name = "cut", machines = { saw = 60 } }]
[products.nut]
steps = [{ name = "form", machines = { press = 60 } }]
"""
BOLT_THEN_NUT = [*bolts("A", due=iso("09:00")), *bolts("B", product="nut", release=iso("09:00"))]


@pytest.mark.parametrize(
    ("crew", "link", "end"), [("1", [], 11), ("2", [], 10), ("2", [{"order": "B", "after": "A"}], 11)]
)
def test_a_delay_reaches_another_machine_only_by_a_crew_or_a_link(tmp_path, crew, link, end):
    assert clocks(tmp_path, TWO_LINES.replace("COUNT", crew), BOLT_THEN_NUT + link, {"saw": [2]})["B"] == [end]


def test_a_route_file_whose_crew_has_left_the_plant_is_played_without_it(tmp_path):
    shop = Workshop(tmp_path, PLANT + "[resources.crew]\ncount = 1\n")
    shop.drop({"product": "pin", "step": "file", "machine": "saw", "time": 60, "needs": "crew"})
    shop.order("A", product="pin", release="09:00", due="10:00")
    shop.run("08:00")
    shop.write_plant(PLANT + "[resources.team]\ncount = 1\n")
    shop.run("08:10")
    with office(shop.site, epoch("08:10")) as desk:
        assert set(played(desk, {})["A"].round()) == {epoch("10:00")}


def test_a_load_waits_for_its_last_member(tmp_path):
    plant = PLANT.replace("[machines.press]", "[machines.press]\ncapacity = 2")
    plant = plant.replace("press = 60, spare = 600 }", "press = 0 }, fixed = 120")
    assert clocks(tmp_path, plant, bolts("A", "B", due=iso("12:00")), {"saw": [1.5]}) == {"A": [13], "B": [13]}


def test_breakdowns_come_as_often_as_the_habits_say_and_one_with_no_end_may_outlast_its_guess(tmp_path):
    with office(Workshop(tmp_path).site, epoch("08:00")) as desk:
        desk.take(bolts("A"))
        # The saw is at risk for its hour, and the press from now to its end.
        assert (played(desk, {}, rate=0.1 / HOUR)["A"] > epoch("10:00")).mean() == pytest.approx(0.28, abs=0.08)
        desk.take([{"machine": "saw", "state": "down"}])
        assert set(played(desk, {}, stuck=["saw"])["A"]) == {epoch("15:00")}


def test_status_names_an_order_at_risk_before_it_is_late_and_says_that_the_odds_are_by_default(shop):
    shop.order("tight", due="10:00")
    shop.order("easy", due="2027-01-08")
    assert shop.run("08:00")["summary"]["late"] == 0
    odds, printed = queries.odds(shop.site), command("status", shop.root)
    assert 0.2 < odds.chances["tight"] < 0.6 < 0.95 < odds.chances["easy"]
    assert (odds.version, odds.at_risk, odds.measured) == (1, ["tight"], False)
    assert re.search(r"At risk: tight, with a chance of \d\d% of keeping its promise, 2027-01-04 10:00", printed)
    assert "Too few steps have been reported" in printed
    assert json.loads(command("status", shop.root, "--json"))["odds"]["chances"] == odds.chances


def test_a_floor_that_is_always_slow_is_no_longer_trusted(tmp_path):
    shop, chances = Workshop(tmp_path, REPORTED), []
    with office(shop.site, epoch("08:00")) as desk:
        for day in range(4, 17):
            desk.clock.catch_up(epoch(f"{day:02} 08:00"))
            desk.take(bolts(f"A{day}", due=iso(f"{day:02} 10:45")))
            desk.replan()
            odds = desk.odds()
            assert odds.measured == (day > 13)
            chances.append(odds.chances[f"A{day}"])
            desk.clock.catch_up(epoch(f"{day:02} 12:00"))
            turns = ("cut", "started", "08:00"), ("cut", "finished", "09:30"), ("form", "started", "09:30")
            reports = [*turns, ("form", "finished", "11:00")]
            desk.take(
                [{"order": f"A{day}", "step": s, "state": e, "at": iso(f"{day:02} {at}")} for s, e, at in reports]
            )
            desk.take([{"machine": "spare", "state": "down", "until": iso(f"{day:02} 14:00")}])
            desk.replan()
    assert chances[0] > 0.85 > chances[9] > 0.2 > chances[10]
    for fact in ("as in 24 reported steps", "stops for 2 h every 3 days, as in 12 breakdowns", "12 earlier odds"):
        assert fact in odds.basis


@pytest.mark.parametrize("truth", [0.4, 0.97])
def test_the_odds_and_the_safe_date_follow_the_track_record(truth):
    chance, forecast = Random(1), Forecast("new", 0, 10 * HOUR, 0.9, 9 * HOUR, HOUR, 2, 0.3, False, chance=0.8)
    ends = [9 * HOUR if chance.random() < truth else 40 * HOUR for _ in range(1500)]
    record = TrackRecord([forecast._replace(order=f"A{i // 3}", ended=end) for i, end in enumerate(ends)])
    assert record.chances([forecast]) == [pytest.approx(truth, abs=0.04)]
    assert (record.safe_date(forecast, 0.9) >= 39.9 * HOUR) == (truth < 0.9)


def test_a_quote_gives_a_later_date_for_more_confidence_and_never_one_before_the_promise(shop):
    def safe_date(confidence, *more):
        asked = "--product", "bolt", "--order", "N", "--now", iso("08:00"), "--seconds", 0, *more
        return json.loads(command("quote", shop.root, *asked, "--confidence", confidence, "--json"))["safe_dates"]["N"]

    shop.run("08:00")
    assert iso("10:00") < safe_date(0.7) < safe_date(0.9) < safe_date(0.99) < iso("16:00")
    assert safe_date(0.9, "--due", "2027-01-08").startswith(iso("09 00:00"))
    assert "give a share from 0.5" in command("quote", shop.root, "--product", "bolt", "--confidence", 90, exits=2)
