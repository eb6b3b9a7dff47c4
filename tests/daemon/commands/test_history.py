"""`retakt history` and actuals.csv count only what was reported."""

import json

import pytest
from support.commands import command
from support.sites import PLANT


@pytest.fixture
def week(shop):
    """Three orders were cut in 90 minutes each, a quarter of an hour late. A fourth was only assumed."""
    for day, due in (("04", "12:00"), ("05", "12:00"), ("06", "10:00")):
        name = f"A{day}"
        shop.order(name, due=f"{day} {due}")
        shop.run(f"{day} 08:00")
        shop.report(name, "cut", "started", at=f"{day} 08:15")
        shop.report(name, "cut", "finished", at=f"{day} 09:45")
        shop.report(name, "form", "finished", at=f"{day} 10:45")
        shop.run(f"{day} 11:00")
    shop.order("assumed")
    shop.machine("spare", "down", until="07 10:00")
    shop.run("07 08:00")
    shop.run("08 08:00")
    return shop


def test_actuals_has_the_reported_times_beside_the_planned_ones(week):
    rows = week.sheet("actuals.csv")
    assert {row["order"] for row in rows} == {"A04", "A05", "A06"}
    cut, form = rows[:2]
    assert [cut[column][11:16] for column in ("start", "end", "planned_start")] == ["08:15", "09:45", "08:00"]
    assert (cut["work_hours"], cut["planned_hours"]) == ("1.5", "1")
    assert (form["start"], form["work_hours"]) == ("", "")
    assert [form[column][11:16] for column in ("first_promise", "order_end")] == ["12:00", "10:45"]


def test_history_gives_delivery_adherence_downtime_and_times(week):
    printed = command("history", week.root)
    assert "Delivery on time: 67% (2 of 3)" in printed
    assert "Not counted: 1 order with an end that is only assumed" in printed
    assert "Plan adherence: 100% (3 of 3)" in printed
    assert "spare 2.0 h down" in printed
    steps = json.loads(command("history", week.root, "--json"))["steps"]
    assert [(step["step"], step["runs"], step["ratio"]) for step in steps] == [("cut", 3, 1.5)]


def test_corrected_times_can_be_dropped_and_are_not_corrected_twice(week, tmp_path):
    command("history", week.root, "--routes", week.site.inbox / "times.csv")
    week.order("next")
    plan = week.run("11 08:00")
    assert (plan.place("next", "cut"), plan.place("next", "form")) == (
        "saw 11 08:00-11 09:30",
        "press 11 09:30-11 10:30",
    )
    assert "was not written" in command("history", week.root, "--routes", tmp_path / "again.csv")


def test_a_site_with_no_reports_has_measured_nothing(shop):
    shop.order("A")
    shop.run("08:00")
    shop.run("12:00")
    assert command("history", shop.root).count("not measured") == 3
    assert shop.sheet("actuals.csv") == []


def test_each_week_has_its_own_deliveries_downtime_bill_and_peak(shop):
    shop.write_plant(PLANT.replace("[machines.saw]", "[machines.saw]\nwork_kw = 40") + "[tariff]\nprice = 0.25\n")
    shop.order("A", due="09:00")
    shop.run("08:00")
    shop.report("A", "cut", "started", at="08:00")
    shop.report("A", "cut", "finished", at="09:30")
    shop.report("A", "form", "finished", at="10:30")
    shop.drop({"from": "09:00", "until": "10:00", "price": 0.5})
    shop.machine("spare", "down", "10 22:00", until="11 03:00")
    shop.order("assumed")
    shop.run("11:00")
    shop.drop({"from": "11 00:00", "until": "17 00:00", "metered_kw": 10})
    shop.drop({"from": "17 00:00", "until": "18 00:00", "metered_kw": 999}, name="wrong.csv")
    shop.run("18 08:00")
    shop.act("undo", file="wrong.csv")
    shop.drop({"from": "17 00:00", "until": "18 00:00", "metered_kw": 20})
    shop.run("29 08:00")
    weeks = json.loads(command("history", shop.root, "--weeks", "12", "--json"))
    assert [week["monday"][-2:] for week in weeks] == ["04", "11", "18", "25"]
    power = [(week["kwh"], week["bill"], week["peak_kw"], week["metered"]) for week in weeks]
    assert power[:3] == [(60, 20, 40, False), (1920, 480, 20, True), (None, None, None, False)]
    assert [week["performance"]["delivery"]["measured"] for week in weeks] == [1, 0, 0, 0]
    assert [week["performance"]["downtime_hours"] for week in weeks[:2]] == [{"spare": {"down": h}} for h in (2, 3)]
    assert "0% (0 of 1)" in command("history", shop.root, "--weeks", "4")


def test_a_promise_on_a_mistyped_date_that_is_soon_corrected_does_not_count(shop):
    for now, due in (("08:00", "2026-01-05T12:00"), ("08:05", "05 12:00")):
        shop.order("A", due=due)
        shop.run(now)
    shop.report("A", "form", "finished")
    shop.run("10:00")
    assert "Delivery on time: 100%" in command("history", shop.root)


def test_the_outbox_and_corrected_times_suit_a_german_excel(week):
    week.write_plant(PLANT + '[export]\nseparator = ";"\ndecimal = ","\nencoding = "Windows-1252"\n')
    week.order("Ä1", customer="Dvořák")
    assert week.run("11 08:00").tells("Windows-1252 lacks letters of Dvořák")
    assert "A04;bolt;cut;saw;1;" in (text := (week.site.outbox / "actuals.csv").read_text("cp1252"))
    assert ";1,5;" in text
    command("history", week.root, "--routes", times := week.site.inbox / "times.csv")
    assert "bolt;" in times.read_text("cp1252")
    week.order("next")
    assert week.run("12 08:00").place("next", "cut") == "saw 12 08:00-12 09:30"
