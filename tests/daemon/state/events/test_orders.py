"""Orders sent, changed, cancelled and repeated; what binds; and a planner's last word."""

import pytest
from support.sites import PLANT, brief

from retakt.daemon.service import queries

HOPELESS = {"optional": "yes", "revenue": 500, "due": "09:00", "deadline": "09:30"}


def test_a_settled_promise_stays_until_the_order_comes_with_other_terms(shop):
    shop.order("A")
    assert brief(shop.run("08:00").order("A")["promise"]) == "10:00"
    shop.machine("saw", "down", until="09:30")
    shop.order("A")
    assert brief(shop.run("08:30").order("A")["promise"]) == "10:00"
    shop.order("A", revenue=10, customer="Acme")
    assert brief(shop.run("08:35").order("A")["promise"]) == "10:00"
    shop.order("A", deadline="05 12:00")
    assert brief(shop.run("08:40").order("A")["promise"]) == "11:00"
    assert len(shop.query("SELECT * FROM promises")) == 2


def test_an_order_changed_while_it_runs_has_all_its_pieces_made(shop):
    shop.order("A")
    shop.run("08:00")
    shop.order("A", quantity=2)
    plan = shop.run("08:30")
    assert [plan.place("A", step) for step in ("cut", "form")] == ["saw 08:00-10:00", "press 10:00-12:00"]
    assert plan["causes"] == ["order A changed"]


@pytest.mark.parametrize(
    ("reported", "ends"), [(False, [("drill", "09:00")]), (True, [("cut", "09:00"), ("drill", "09:00")])]
)
def test_an_order_given_another_product_keeps_only_the_work_that_was_reported(shop, reported, ends):
    shop.write_plant(PLANT + '[products.nut]\nsteps = [{ name = "drill", machines = { spare = 30 } }]\n')
    shop.order("A")
    if reported:
        shop.report("A", "cut", "started")
    shop.run("08:00")
    shop.order("A", product="nut")
    plan = shop.run("08:30")
    assert sorted((op["step"], brief(op["end"])) for op in plan["operations"]) == ends


def test_an_order_cancelled_while_it_runs_frees_its_machine_and_can_be_sent_again(shop):
    shop.order("A", due="10:00")
    shop.order("B", due="10:00", late_cost=50)
    shop.run("08:00")
    shop.drop({"order": "A", "status": "cancelled"}, {"order": "never seen", "status": "done"})
    plan = shop.run("08:30")
    assert plan.order("A") is None
    assert plan.place("B", "cut") == "saw 08:30-09:30"
    shop.order("A", due="10:00")
    assert shop.run("09:00").place("A", "cut") == "saw 09:30-10:30"


def test_an_hourly_export_revives_neither_finished_nor_rejected_orders(shop):
    def export():
        shop.drop({"order": "A", "product": "bolt"}, {"order": "B", "product": "bolt"} | HOPELESS)

    export()
    assert shop.run("08:00").order("B")["status"] == "rejected"
    for now in ("11:00", "12:00"):
        export()
        assert shop.run(now)["orders"] == []
    assert shop.query("SELECT count(*) FROM events") == [(2,)]
    shop.order("B", **HOPELESS | {"due": "15:00", "deadline": "16:00"})
    assert shop.run("13:00").order("B")["status"] == "accepted"


def test_a_finished_id_is_a_new_job_only_with_another_product_or_a_later_release(shop):
    shop.order("A")
    shop.run("08:00")
    shop.run("11:00")
    shop.order("A", due="15:00")
    assert shop.run("11:30")["orders"] == []
    shop.order("A", release="13:00")
    assert shop.run("12:00").place("A", "cut") == "saw 13:00-14:00"


def test_an_accepted_option_is_kept_past_its_deadline(shop):
    shop.order("A", optional="yes", revenue=600, due="10:00", deadline="12:00")
    shop.run("08:00")
    shop.machine("saw", "down", until="11:00")
    plan = shop.run("08:00")
    assert (plan.order("A")["status"], plan.order("A")["past_deadline"]) == ("accepted", True)
    assert plan["costs"]["lateness"] == 3 * 600 / 2


def test_a_planner_overrules_a_rejection_and_an_acceptance(shop):
    shop.order("A", **HOPELESS)
    assert "deadline" in shop.run("08:00").order("A")["reason"]
    assert [order.order for order in queries.rejected_orders(shop.site)] == ["A"]
    shop.act("accept", "A")
    assert shop.run("08:10").order("A")["past_deadline"]
    assert queries.rejected_orders(shop.site) == []
    shop.act("reject", "A")
    plan = shop.run("08:10")
    assert (plan.order("A")["reason"], plan["operations"]) == ("rejected by the planner", [])
    assert plan["costs"]["total"] == plan["costs"]["lost_revenue"] == 500
    assert shop.run("08:20")["orders"] == []
    assert [status for (status,) in shop.query("SELECT status FROM promises")] == ["rejected", "accepted", "rejected"]


def test_a_planner_sets_a_promise_even_outside_the_window(shop):
    shop.order("A", due="09:00")
    assert shop.run("08:00").order("A")["late_hours"] == 1
    shop.act("promise", "A", at="12:00")
    plan = shop.run("08:00")
    assert brief(plan.order("A")["promise"]) == "12:00"
    assert plan["changes"]["no_longer_late"] == ["A"]
    assert shop.query("SELECT count(*) FROM promises") == [(2,)]


@pytest.mark.parametrize(
    ("pin", "place"),
    [
        ({"machine": "spare"}, "spare 09:00-19:00"),
        ({"at": "13:00"}, "press 13:00-14:00"),
        ({"machine": "spare", "at": "10:00"}, "spare 10:00-20:00"),
    ],
)
def test_a_pin_holds_until_it_is_released(shop, pin, place):
    shop.order("A", due="10:00")
    shop.run("08:00")
    shop.act("pin", "A", step="form", **pin)
    for now in ("08:10", "08:20"):
        plan = shop.run(now)
        assert (plan.place("A", "form"), plan.operation("A", "form")["pinned"]) == (place, True)
    shop.act("release", "A")
    assert shop.run("08:30").place("A", "form") == "press 09:00-10:00"


def test_a_bare_pin_keeps_a_step_where_it_is(shop):
    shop.order("A", release="09:00", late_cost=1)
    shop.run("08:00")
    shop.act("pin", "A", step="cut")
    shop.order("rush", release="09:00", due="11:00", late_cost=1000)
    assert shop.run("08:30").place("A", "cut") == "saw 09:00-10:00"


def test_a_pin_outranks_the_freeze(shop):
    shop.write_plant(PLANT + "[planning]\nfreeze = 600\n")
    shop.order("A", due="10:00")
    shop.order("B", due="11:00")
    shop.run("08:00")
    shop.order("rush", due="08:00", late_cost=1000)
    assert shop.run("08:00").place("rush", "cut") == "saw 10:00-11:00"
    shop.act("pin", "rush", step="cut", at="08:00")
    assert shop.run("08:00").place("rush", "cut") == "saw 08:00-09:00"


def test_a_pin_that_a_breakdown_makes_impossible_is_reported_and_planning_goes_on(shop):
    shop.order("A")
    shop.act("pin", "A", step="cut", machine="saw", at="09:00")
    shop.run("08:00")
    shop.machine("saw", "down", until="11:00")
    plan = shop.run("08:30")
    assert plan["warnings"] == ["The pin of A cut at 09:00 cannot be kept: saw is down. It starts at 11:00."]
    assert "that time has passed" in shop.run("10:00")["warnings"][0]
    assert shop.run("11:30")["warnings"] == []


@pytest.mark.parametrize(
    ("action", "more", "words"),
    [
        ("pin", {"step": "cut", "at": "12:00"}, "A cut has already started"),
        ("pin", {"step": "form", "machine": "saw"}, "saw cannot do form. Choose from press, spare."),
        ("reject", {}, "A is not optional"),
    ],
)
def test_an_action_that_cannot_be_done_is_refused(shop, action, more, words):
    shop.order("A")
    shop.run("08:00")
    shop.act(action, "A", **more)
    shop.run("08:30", refused=1)
    assert words in shop.errors()


def test_an_order_without_a_product_waits_visibly_for_its_route(shop):
    shop.drop({"order": "X", "quantity": 2})
    plan = shop.run("08:00")
    assert (plan.order("X")["status"], plan["warnings"]) == ("waiting", ["Waiting for a route: X."])
    shop.drop({"order": "X", "step": "weld", "machine": "spare", "time": 10, "fixed": 5})
    assert shop.run("08:10").place("X", "weld") == "spare 08:10-08:35"


def test_routes_may_come_before_their_orders_or_after_them_in_one_batch(shop):
    shop.drop({"order": "X", "step": "weld", "machine": "spare", "time": 10})
    assert shop.run("08:00")["orders"] == []
    shop.drop({"order": "X", "product": "one-off"}, {"order": "N", "product": "nut"})
    shop.drop({"product": "nut", "step": "drill", "machine": "press", "time": 30})
    plan = shop.run("08:00")
    assert (plan.place("X", "weld"), plan.place("N", "drill")) == ("spare 08:00-08:10", "press 08:00-08:30")
    assert queries.products(shop.site) == ["bolt", "nut"]


def test_a_step_of_no_time_is_left_out(shop):
    shop.write_plant(PLANT.replace("saw = 60", "saw = 0"))
    shop.order("A")
    assert [op["step"] for op in shop.run("08:00")["operations"]] == ["form"]


def test_an_order_that_fits_nowhere_is_set_aside_and_the_rest_are_planned(shop):
    short_shift = '[calendars.day]\nshifts = [{ from = "08:00", to = "12:00" }]\n'
    plant = PLANT.replace("saw = 60 }", 'saw = 60 }, run = "whole"').replace("saw]", 'saw]\ncalendar = "day"')
    shop.write_plant(plant + short_shift)
    shop.order("huge", quantity=5)
    shop.order("A")
    plan = shop.run("08:00")
    assert [order["status"] for order in plan["orders"]] == ["set_aside", "accepted"]
    assert plan["warnings"][0].startswith("huge is set aside: ")
    shop.order("huge", quantity=3)
    assert shop.run("08:00").order("huge")["status"] == "accepted"


def test_an_absurd_quantity_is_set_aside_too(shop):
    shop.order("absurd", quantity=900_000_000)
    shop.order("A")
    assert [order["status"] for order in shop.run("08:00")["orders"]] == ["set_aside", "accepted"]
