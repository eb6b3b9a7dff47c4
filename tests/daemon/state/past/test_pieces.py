"""Pieces done and scrapped, pauses, and reports that nobody expected."""

import pytest
from support.sites import PLANT, REPORTED


@pytest.fixture(params=[PLANT, REPORTED], ids=["assumed", "reported"])
def lot(shop, request):
    """Ten pieces at six minutes, whose cutting started at 08:00."""
    shop.write_plant(request.param.replace("= 60", "= 6"))
    shop.order("A", quantity=10, due="10:00")
    shop.report("A", "cut", "started")
    shop.run("08:00")
    return shop


@pytest.mark.parametrize(
    ("report", "end"),
    [
        ({"done": 2}, "09:18"),
        ({"done": 7, "scrap": 1}, "08:42"),
        ({"remaining": 100}, "10:10"),
        ({"done": 2, "remaining": 5}, "08:35"),
        ({"remaining pieces": 4}, "08:54"),
    ],
)
def test_the_work_left_counts_from_the_report(lot, report, end):
    lot.report("A", "cut", at="08:30", **report)
    assert lot.run("08:32").place("A", "cut") == f"saw 08:00-{end}"


def test_pieces_are_totals_so_far_in_whatever_order_they_come(lot):
    lot.report("A", "cut", at="08:40", done=5)
    lot.run("08:41")
    lot.report("A", "cut", at="08:20", done=3)
    lot.report("A", "cut", at="08:40", done=5)
    plan = lot.run("08:45")
    assert (plan.place("A", "cut"), plan.operation("A", "cut")["done"]) == ("saw 08:00-09:10", 5)


def test_later_steps_work_on_what_was_not_scrapped_and_the_order_is_short(lot):
    lot.report("A", "cut", done=6, scrap=4)
    plan = lot.run("09:00")
    assert plan.operation("A", "cut")["state"] == "finished"
    assert (plan.place("A", "form"), plan.operation("A", "form")["quantity"]) == ("press 09:00-09:36", 6)
    assert plan.order("A")["short"]
    assert lot.sheet("promises.csv")[0]["short"] == "yes"


def test_an_order_whose_pieces_were_all_scrapped_is_set_aside_with_the_remedy(lot):
    lot.report("A", "cut", done=0, scrap=10)
    assert lot.run("09:00").tells("all its pieces were scrapped before form; report the step scrapped")


def test_the_rest_of_a_paused_step_is_planned_like_any_other(lot):
    lot.report("A", "cut", "paused", done=4)
    lot.order("RUSH", quantity=5, due="09:00", late_cost=1000)
    plan = lot.run("08:30")
    assert plan.place("RUSH", "cut") == "saw 08:30-09:00"
    assert plan.place("A", "cut") == "saw 08:00-08:30 09:00-09:36"
    lot.report("A", "cut", "started", at="09:10")
    assert lot.run("09:15").place("A", "cut") == "saw 08:00-08:30 09:10-09:46"


def test_a_second_start_a_minute_later_does_not_finish_the_first(lot):
    lot.order("B", quantity=10)
    lot.report("B", "cut", "started", at="08:01")
    assert lot.run("08:05").place("A", "cut") == "saw 08:00-08:01 09:01-10:00"


def test_a_machine_that_is_not_listed_is_taken_with_the_mean_time_and_a_warning(lot):
    lot.report("A", "form", "started", machine="saw")
    plan = lot.run("09:00")
    assert plan.place("A", "form") == "saw 09:00-14:30"
    assert plan.tells("saw is not listed for the step form")


def test_a_finish_before_the_reported_start_is_taken_and_told(lot):
    lot.report("A", "form", "started", at="09:10")
    lot.run("09:15")
    lot.report("A", "form", "finished", at="09:05")
    plan = lot.run("09:20")
    assert (plan.names, plan.tells("A form was reported at work after its finish")) == ([], True)


def test_a_report_that_passes_over_hours_of_work_is_taken_and_told(lot):
    lot.order("B", quantity=30)
    lot.run("08:05")
    lot.report("B", "form", "finished")
    plan = lot.run("08:10")
    assert plan.names == ["A"]
    assert plan.tells("h of work (cut, form) took no time")


def test_a_row_with_no_state_and_no_pieces_reports_nothing(lot):
    lot.drop({"order": "A", "step": "form", "state": "", "done": 0})
    assert lot.run("08:30").operation("A", "cut")["state"] == "running"


def test_one_file_with_a_row_per_operation_gives_orders_routes_and_progress(shop):
    export = (
        "Order,Item,Quantity,Due date,Operation,Work centre,Setup time (min),Run time (min),Confirmed quantity,Status\n"
        "J1,Bracket,10,2027-01-08,0020,press,15,6,{done},{status}\n"
        "J1,Bracket,10,2027-01-08,0010,saw,0,3,10,finished\n"
        "J2,Plate,4,2027-01-09,0010,saw,10,5,0,open\n"
    )
    shop.write_plant(REPORTED)
    for now, done, status, end in (
        ("08:00", 4, "started", "08:36"),
        ("08:20", 4, "started", "08:36"),
        ("08:30", 8, "started", "08:42"),
    ):
        (shop.site.inbox / "operations.csv").write_text(export.format(done=done, status=status), encoding="utf-8")
        plan = shop.run(now)
        first, second = (op for op in plan["operations"] if op["order"] == "J1")
        assert (first["state"], second["state"], second["end"][11:16]) == ("finished", "running", end)
        assert (plan.order("J2")["quantity"], plan.order("J2")["due"][:10]) == (4, "2027-01-10")
    (shop.site.inbox / "operations.csv").write_text(export.format(done=10, status="finished"), encoding="utf-8")
    assert shop.run("09:00").names == ["J2"]


@pytest.mark.parametrize(
    ("report", "words"),
    [
        ({"done": 2}, "A cut has fewer pieces done than it had before"),
        ({"done": 100}, "A cut has far more pieces reported than were ordered"),
        ({"done": 7, "state": "finished"}, "A cut was reported finished with only some of its pieces"),
    ],
)
def test_a_count_that_looks_wrong_is_taken_and_told(lot, report, words):
    lot.report("A", "cut", done=5)
    assert lot.run("08:30")["warnings"] == []
    lot.report("A", "cut", **report)
    assert lot.run("08:50").tells(words)


def test_an_order_that_leaves_the_plan_short_is_told(lot):
    lot.report("A", "cut", done=7, scrap=3, at="09:00")
    lot.report("A", "form", done=7)
    plan = lot.run("09:45")
    assert (plan.names, plan.tells("A has finished short")) == ([], True)


@pytest.mark.parametrize("column", [{"made": 5}, {"left": 5}])
def test_pieces_that_both_the_floor_and_the_export_count_are_taken_off_once(lot, column):
    promise = lot.plan().promises["A"]
    lot.report("A", "cut", at="08:30", done=5)
    lot.order("A", quantity=10, due="10:00", **column)
    plan = lot.run("08:30")
    assert (plan.place("A", "cut"), plan.place("A", "form")) == ("saw 08:00-09:00", "press 09:00-10:00")
    assert plan.promises["A"] == promise


def test_a_part_delivery_leaves_the_promise_as_it_is(shop):
    shop.order("A", quantity=4, release="12:00")
    promise = shop.run("08:00").promises["A"]
    shop.order("A", quantity=4, release="12:00", made=3)
    plan = shop.run("08:10")
    assert (plan.order("A")["quantity"], plan.promises["A"]) == (1, promise)


@pytest.mark.parametrize(
    ("corrected_at", "quantity", "more"), [("09:10", 10, ""), ("09:15", 10, ""), ("09:15", 12, " 09:15-09:27")]
)
def test_a_quantity_that_was_too_low_for_a_while_has_nothing_made_twice(lot, corrected_at, quantity, more):
    lot.report("A", "cut", "finished", at="09:00")
    lot.run("09:00")
    lot.order("A", quantity=5, due="10:00")
    lot.run("09:10")
    lot.order("A", quantity=quantity, due="10:00")
    assert lot.run(corrected_at).place("A", "cut") == f"saw 08:00-09:00{more}"


def test_a_lower_quantity_that_ends_an_order_is_told(shop):
    shop.order("A", quantity=3)
    shop.run("08:00")
    shop.order("A", quantity=1)
    assert shop.run("12:30").tells("A now has no more pieces than it has made")


def test_some_scrap_beside_the_state_scrapped_is_told_to_mean_all(lot):
    lot.report("A", "cut", "scrapped", scrap=2)
    assert lot.run("08:30").tells("A cut was reported scrapped, so all its pieces are made again")
