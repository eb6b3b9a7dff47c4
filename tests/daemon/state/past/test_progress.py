"""Progress reports win over the plan."""

import pytest
from support.sites import PLANT


def test_a_step_that_finishes_early_frees_its_machine(busy):
    busy.order("B", due="09:00")
    busy.report("A", "cut", "finished")
    plan = busy.run("08:30")
    assert plan.place("A", "cut") == "saw 08:00-08:30"
    assert plan.place("B", "cut") == "saw 08:30-09:30"


def test_a_step_that_finishes_late_delays_what_followed_it(busy):
    busy.report("A", "cut", "finished", at="09:20")
    plan = busy.run("09:30")
    assert plan.place("A", "cut") == "saw 08:00-09:20"
    assert plan.place("A", "form") == "press 09:20-10:20"
    assert plan.place("B", "cut") == "saw 09:20-10:20"


def test_what_was_reported_is_never_taken_back(busy):
    busy.report("A", "cut", "finished", at="09:20")
    busy.report("B", "cut", "started", at="09:25")
    busy.machine("saw", "down", "08:10", until="08:20")
    plan = busy.run("09:30")
    assert plan.operation("A", "cut")["end"].endswith("09:20:00+00:00")
    assert plan.place("B", "cut") == "saw 09:25-10:25"
    assert busy.run("09:40").place("B", "cut") == "saw 09:25-10:25"


def test_a_late_start_moves_the_end(busy):
    busy.report("A", "cut", "started")
    plan = busy.run("08:20")
    assert plan.place("A", "cut") == "saw 08:20-09:20"
    assert plan.place("B", "cut") == "saw 09:20-10:20"


def test_a_start_on_another_machine_takes_that_machines_time(busy):
    busy.report("A", "form", "started", at="09:00", machine="spare")
    assert busy.run("09:10").place("A", "form") == "spare 09:00-19:00"


def test_an_order_that_jumps_the_queue_pauses_the_one_assumed_to_be_running(busy):
    busy.report("B", "cut", "started", at="08:05")
    plan = busy.run("08:10")
    assert plan.place("B", "cut") == "saw 08:05-09:05"
    assert plan.place("A", "cut") == "saw 08:00-08:05 09:05-10:00"


def test_the_next_start_on_a_machine_ends_the_step_before_it(busy):
    busy.report("A", "cut", "started", at="08:00")
    busy.report("B", "cut", "started", at="08:50")
    plan = busy.run("08:55")
    assert [plan.place(order, "cut") for order in "AB"] == ["saw 08:00-08:50", "saw 08:50-09:50"]


def test_a_later_step_that_has_started_means_the_earlier_ones_are_over(busy):
    busy.report("A", "form", "started", at="08:40")
    plan = busy.run("08:45")
    assert plan.place("A", "cut") == "saw 08:00-08:40"
    assert plan.place("A", "form") == "press 08:40-09:40"


def test_finishing_the_last_step_closes_the_order_even_if_it_was_never_planned(shop):
    shop.order("A", "B")
    shop.report("A", "form", "finished")
    assert [order["order"] for order in shop.run("08:00")["orders"]] == ["B"]


def test_a_scrapped_step_is_done_again_with_those_after_it(busy):
    busy.report("A", "cut", "finished", at="09:00")
    busy.report("A", "form", "started", at="09:00")
    busy.report("A", "cut", "scrapped")
    plan = busy.run("09:30")
    assert plan.place("B", "cut") == "saw 09:00-10:00"
    assert plan.place("A", "cut") == "saw 10:00-11:00"
    assert plan.place("A", "form") == "press 11:00-12:00"
    assert busy.run("10:30").operation("A", "cut")["started"]
    assert busy.run("12:00")["orders"] == []


def test_scrap_found_after_the_order_was_finished_reopens_it(busy):
    assert busy.run("12:00")["orders"] == []
    busy.report("A", "form", "scrapped")
    plan = busy.run("12:30")
    assert plan.place("A", "cut") == "saw 08:00-09:00"
    assert plan.place("A", "form") == "press 12:30-13:30"


def test_reports_out_of_order_and_repeated_give_the_same_past(busy):
    for now in ("09:00", "09:10"):
        busy.report("A", "cut", "finished", at="08:50")
        busy.run(now)
        busy.report("A", "CUT", "started", at="08:10")
        assert busy.run(now).place("A", "cut") == "saw 08:10-08:50"
    assert busy.query("SELECT changed FROM files WHERE id > 2") == [(1,), (1,), (0,), (0,)]


def test_a_list_without_times_sent_again_moves_nothing(busy):
    for now in ("08:40", "08:55"):
        busy.report("A", "cut", "finished")
        assert busy.run(now).place("A", "cut") == "saw 08:00-08:40"


def test_a_report_wins_over_the_calendar_and_over_a_breakdown(shop):
    closed_till_noon = '[calendars.late]\nshifts = [{ from = "12:00", to = "20:00" }]\n'
    shop.write_plant(PLANT.replace("saw]", 'saw]\ncalendar = "late"') + closed_till_noon)
    shop.order("A")
    shop.machine("press", "down", until="18:00")
    shop.run("08:00")
    shop.report("A", "cut", "started")
    assert shop.run("09:00").place("A", "cut") == "saw 09:00-10:00"
    shop.report("A", "form", "started", machine="press")
    assert shop.run("10:30").place("A", "form") == "press 10:30-11:30"
    assert shop.run("11:00").place("A", "form") == "press 10:30-11:30"


def test_a_breakdown_pauses_a_reported_step_too(busy):
    busy.report("A", "cut", "started", at="08:10")
    busy.run("08:20")
    busy.machine("saw", "down", until="09:00")
    assert busy.run("08:40").place("A", "cut") == "saw 08:10-08:40 09:00-09:30"


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ({"state": "finished", "at": "11:00"}, "11:00 has not come yet"),
        ({"at": "2026-01-04T08:20"}, "more than 31 days ago. Check the year"),
        ({"order": "AA"}, 'there is no order "AA"'),
        ({"step": "from"}, 'A has no step "from". Did you mean form?'),
    ],
)
def test_a_report_that_cannot_be_true_is_refused_with_its_whole_file(busy, row, words):
    busy.report("A", "cut", "started", at="08:10")
    busy.run("08:15")
    busy.drop(
        {"order": "B", "step": "cut", "state": "started"}, {"order": "A", "step": "cut", "state": "started"} | row
    )
    plan = busy.run("08:30", refused=1)
    assert "row 3, column " in busy.errors()
    assert words in busy.errors()
    assert not plan.operation("B", "cut")["started"]
