"""Machine states, on time, late, out of order and repeated."""

import pytest
from support.sites import PLANT, brief

DAY_SHIFT = '[calendars.day]\nshifts = [{ from = "08:00", to = "12:00" }]\n'


def with_cutting(run):
    return (
        PLANT.replace("saw = 60 }", f'saw = 60 }}, run = "{run}"').replace("saw]", 'saw]\ncalendar = "day"') + DAY_SHIFT
    )


def two_orders(shop):
    shop.order("A", due="10:00")
    shop.order("B", due="11:00")
    plan = shop.run("08:00")
    assert [plan.place(order, "cut") for order in "AB"] == ["saw 08:00-09:00", "saw 09:00-10:00"]


def test_a_breakdown_pauses_the_running_step_and_says_so(shop):
    two_orders(shop)
    shop.machine("saw", "down", until="09:30")
    plan = shop.run("08:30")
    assert plan.place("A", "cut") == "saw 08:00-08:30 09:30-10:00"
    assert plan.place("B", "cut") == "saw 10:00-11:00"
    assert plan["causes"] == ["saw down until 09:30"]
    assert [plan["changes"][key] for key in ("since", "moved", "newly_late")] == [1, 3, ["A", "B"]]
    assert plan["changes"]["cost"] == 2 * 100 + 3 * 1
    assert "saw, down until 09:30" in plan.order("A")["reason"]


@pytest.mark.parametrize(
    ("run", "place"),
    [
        ("pausable", "saw 08:00-08:30 11:45-12:00 05 08:00-05 08:15"),
        ("whole", "saw 08:00-08:30 05 08:00-05 08:30"),
        ("unattended", "saw 08:00-08:30 11:45-12:15"),
    ],
)
def test_the_rest_resumes_as_its_way_of_running_allows(shop, run, place):
    shop.write_plant(with_cutting(run))
    two_orders(shop)
    shop.machine("saw", "down", until="11:45")
    assert shop.run("08:30").place("A", "cut") == place
    assert shop.run("11:50").place("A", "cut") == place


def test_a_breakdown_with_no_end_lasts_four_hours_at_a_time_until_an_up(shop):
    two_orders(shop)
    shop.machine("saw", "down")
    assert shop.run("08:30").place("A", "cut") == "saw 08:00-08:30 12:30-13:00"
    plan = shop.run("14:00")
    assert plan.place("A", "cut") == "saw 08:00-08:30 16:30-17:00"
    assert not plan.operation("B", "cut")["started"]
    assert plan.machine("saw")["downtime"][0]["open_ended"]
    shop.machine("saw", "up")
    assert shop.run("15:00").place("A", "cut") == "saw 08:00-08:30 15:00-15:30"


def test_an_early_repair_reported_late_counts_from_when_it_happened(shop):
    two_orders(shop)
    shop.machine("saw", "down", until="12:00")
    shop.run("08:30")
    shop.machine("saw", "up", "09:00")
    plan = shop.run("09:15")
    assert plan.place("A", "cut") == "saw 08:00-08:30 09:00-09:30"
    assert plan.place("A", "form") == "press 09:30-10:30"


def test_a_late_report_takes_back_what_was_only_assumed(shop):
    two_orders(shop)
    assert shop.run("09:20").operation("B", "cut")["started"]
    shop.machine("saw", "down", "08:45", until="09:30")
    plan = shop.run("09:25")
    assert plan.place("A", "cut") == "saw 08:00-08:45 09:30-09:45"
    assert plan.place("A", "form") == "press 09:45-10:45"
    assert plan.place("B", "cut") == "saw 09:45-10:45"


def test_a_late_report_brings_back_an_order_taken_to_be_finished(shop):
    two_orders(shop)
    assert shop.run("13:00")["orders"] == []
    shop.machine("press", "down", "10:30", until="14:00")
    plan = shop.run("13:10")
    assert plan.order("A") is None
    assert plan.place("B", "form") == "press 10:00-10:30 14:00-14:30"
    assert brief(plan.order("B")["promise"]) == "11:00"


def test_an_up_may_come_before_its_down(shop):
    two_orders(shop)
    shop.machine("saw", "up", "08:20")
    shop.run("08:30")
    shop.machine("saw", "down", "08:10")
    assert shop.run("08:40").place("A", "cut") == "saw 08:00-08:10 08:20-09:10"


def test_a_repeated_report_changes_nothing_but_a_second_bare_down_is_a_new_breakdown(shop):
    two_orders(shop)
    for now in ("08:30", "08:40"):
        shop.drop(
            {"machine": "saw", "state": "down", "from": "08:10"}, {"machine": "saw", "state": "up", "from": "08:20"}
        )
        assert shop.run(now).place("A", "cut") == "saw 08:00-08:10 08:20-09:10"
    assert shop.query("SELECT changed FROM files WHERE id > 2") == [(2,), (0,)]
    shop.machine("saw", "down")
    assert shop.run("08:50").place("A", "cut") == "saw 08:00-08:10 08:20-08:50 12:50-13:10"


def test_a_breakdown_of_long_ago_sent_again_stays_over(shop):
    for now in ("08:00", "2027-02-02T08:00", "2027-03-01T08:00"):
        shop.drop(
            {"machine": "saw", "state": "down", "from": "06:00"}, {"machine": "saw", "state": "up", "from": "07:00"}
        )
        shop.run(now)
    shop.machine("saw", "down", "06:00")
    shop.order("A")
    assert shop.run("2027-03-01T08:00").operation("A", "cut")["start"].startswith("2027-03-01T08:00")


def test_a_later_report_gives_an_open_breakdown_its_end(shop):
    two_orders(shop)
    shop.machine("saw", "down", "08:30")
    shop.run("08:30")
    shop.machine("saw", "down", "08:30", until="09:00")
    assert shop.run("08:45").place("A", "cut") == "saw 08:00-08:30 09:00-09:30"


def test_a_slow_machine_slows_only_what_has_not_started_until_an_up(shop):
    two_orders(shop)
    shop.machine("saw", "slow", speed=0.5)
    plan = shop.run("08:30")
    assert [plan.place(order, "cut") for order in "AB"] == ["saw 08:00-09:00", "saw 09:00-11:00"]
    assert plan.machine("saw")["speed"] == 0.5
    shop.machine("saw", "up")
    assert shop.run("08:45").place("B", "cut") == "saw 09:00-10:00"


def test_a_machine_keeps_its_family_through_finished_orders_and_gets_it_back_when_work_is_taken_back(shop):
    nuts = '[products.nut]\nsteps = [{ name = "cut", machines = { saw = 30 } }]\n'
    shop.write_plant(PLANT.replace("saw]", "saw]\nchangeover = { default = 15 }") + nuts)
    shop.order("A", due="10:00")
    shop.order("N", product="nut", release="11:00")
    assert shop.run("08:00").operation("N", "cut")["changeover_seconds"] == 900
    assert shop.run("10:30").machine("saw")["family"] == "bolt"
    assert shop.run("12:00").machine("saw")["family"] == "nut"
    shop.machine("saw", "down", "10:45", until="13:00")
    plan = shop.run("12:10")
    assert plan.machine("saw")["family"] == "bolt"
    assert plan.place("N", "cut") == "saw 13:00-13:45"


def test_a_machine_stays_on_through_any_number_of_plans(shop):
    shop.write_plant(PLANT.replace("saw]", "saw]\nidle_kw = 1\nstartup_kwh = 50") + "[tariff]\nprice = 0.1\n")
    shop.order("A")
    shop.order("B", release="12:00")
    assert not shop.run("08:00").machine("saw")["on"]
    assert all(shop.run(now).machine("saw")["on"] for now in ("08:30", "09:00", "10:30", "11:00", "11:00", "12:30"))
    assert not shop.run("13:00").machine("saw")["on"]
