"""A planner changes, hurries, holds and pins orders, and takes it back."""

import pytest
from support.sites import PLANT, Workshop, brief, epoch, iso

from retakt.daemon.inbox import requests
from retakt.daemon.planning.quote import quote
from retakt.daemon.service import queries
from retakt.daemon.service.site_copy import copy_of

DAY_SHIFT = PLANT.replace("[machines.saw]", '[machines.saw]\ncalendar = "day"') + (
    '[calendars.day]\nshifts = [{ from = "06:00", to = "14:00" }, { from = "14:00", to = "16:00" }]\n'
)


@pytest.fixture
def shop(tmp_path):
    """A, B and C are cut at 08:00, 09:00 and 10:00, and none has a minute to spare."""
    shop = Workshop(tmp_path, DAY_SHIFT)
    for name, due in (("A", "10:00"), ("B", "11:00"), ("C", "12:00")):
        shop.order(name, release="08:00", due=due)
    assert cuts(shop.run("07:00")) == {"A": "08:00", "B": "09:00", "C": "10:00"}
    return shop


def cuts(plan):
    return {op["order"]: brief(op["start"]) for op in plan["operations"] if op["step"] == "cut"}


def tried(shop, now, **row):
    with copy_of(shop.site, epoch(now)) as what_if:
        return quote(what_if, [row], seconds=0)


def test_a_change_holds_against_an_export_with_the_old_value_until_the_export_changes(shop):
    shop.act("change", "C", quantity=2, due="2027-01-08")
    plan = shop.run("07:05")
    assert plan["causes"] == ["C changed: quantity 2 due 2027-01-08"]
    assert (plan.order("C")["quantity"], brief(plan.order("C")["due"])) == (2, "09 00:00")
    assert plan.order("C")["overruled"] == ["quantity", "due"]

    shop.order("C", release="08:00", due="12:00", customer="Acme")
    plan = shop.run("07:10")
    assert (plan.order("C")["quantity"], plan.order("C")["customer"]) == (2, "Acme")
    assert plan.tells("C came with the quantity that the planner has changed, and keeps the planner's")

    shop.order("C", release="08:00", due="15:00", quantity=2)
    plan = shop.run("07:15")
    assert (brief(plan.order("C")["due"]), plan.order("C")["overruled"]) == ("15:00", [])
    assert plan.tells("C came with a new due date, so the planner's no longer holds")
    assert not plan.tells("new quantity")

    shop.order("C", release="08:00", due="15:00")
    assert shop.run("07:20").order("C")["quantity"] == 1


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ({"action": "change"}, "needs a quantity or a due date"),
        ({"action": "rush", "quantity": 3}, "changes no quantity"),
        ({"action": "change", "due": "2026-01-08"}, "Check the year"),
        ({"action": "hold", "at": "06:00"}, "06:00 has passed"),
    ],
)
def test_an_action_that_would_not_do_what_it_says_is_refused(shop, row, cause):
    shop.drop({"order": "C"} | row)
    shop.run("07:05", refused=1)
    assert cause in shop.errors()


def test_an_export_with_a_column_called_action_is_still_orders(shop):
    shop.order("D", quantity=1, action="hold")
    assert shop.run("07:05").order("D")["status"] == "accepted"


def test_a_rush_order_overtakes_rather_than_be_late_and_an_export_leaves_it_so(shop):
    for name, due in (("A", "10:00"), ("B", "11:00")):
        shop.order(name, release="08:00", due=due, late_cost=150)
    shop.machine("saw", "down", "08:00", until="09:00")
    assert cuts(shop.run("07:05"))["C"] == "11:00"
    shop.act("rush", "C")
    shop.order("C", release="08:00", due="12:00", notes="again")
    plan = shop.run("07:10")
    assert (plan.order("C")["late_hours"], plan.order("C")["urgency"]) == (0, "rush")


def test_a_new_order_and_its_rush_come_in_one_file(shop):
    new = {"order": "D", "product": "bolt", "release": iso("08:00"), "due": iso("10:00")}
    requests.send(shop.site, [new, {"action": "rush", "order": "D"}])
    assert cuts(shop.run("07:05"))["D"] == "08:00"


def test_an_order_that_is_put_first_goes_first_though_it_was_on_time(shop):
    assert cuts(tried(shop, "07:05", action="first", order="C").plan)["C"] == "08:00"
    shop.act("first", "C")
    plan = shop.run("07:05")
    assert (cuts(plan)["C"], plan.order("C")["past_deadline"], plan.order("C")["reason"]) == ("08:00", False, None)
    shop.act("normal", "C")
    assert cuts(shop.run("07:10"))["C"] == "10:00"


def test_a_held_order_frees_its_place_and_keeps_its_promise(shop):
    shop.act("hold", "A")
    plan = shop.run("07:05")
    assert (plan.order("A")["status"], plan.order("A")["held"], plan["changes"]["rejected"]) == ("set_aside", True, [])
    shop.order("A", release="08:00", due="10:00")
    assert shop.run("11:00").tells("A is set aside: the planner has put it on hold")
    shop.act("resume", "A")
    plan = shop.run("11:00")
    assert (cuts(plan)["A"], brief(plan.order("A")["promise"]), plan.order("A")["held"]) == ("11:00", "10:00", False)


def test_a_hold_until_a_time_lets_the_running_step_end_and_one_with_no_end_says_that_it_does_not(shop):
    shop.act("hold", "A", at="13:00")
    plan = shop.run("08:30")
    assert (plan.place("A", "cut"), plan.place("A", "form")) == ("saw 08:00-09:00", "press 13:00-14:00")
    shop.act("hold", "B")
    assert shop.run("09:30").tells("B is on hold, so its running step stops")


@pytest.mark.parametrize(
    ("step", "at", "why", "instead"),
    [
        ("cut", "17:00", "saw is closed then", "2027-01-05 06:00"),
        ("cut", "08:10", "that time has passed", "09:00"),
        ("cut", "08:45", "saw is busy with A", "09:00"),
        ("form", "09:30", "its step cut is not over by then", "10:00"),
    ],
)
def test_a_pin_that_cannot_be_kept_says_why_and_takes_the_earliest_time(shop, step, at, why, instead):
    found = tried(shop, "08:30", action="pin", order="C", step=step, at=iso(at))
    assert f"The pin of C {step} at {at} cannot be kept: {why}. It starts at {instead}." in found.warnings
    assert cuts(found.before) == {"A": "08:00", "B": "09:00", "C": "10:00"}


def test_undoing_a_pin_puts_back_what_it_moved_and_the_log_tells_all(tmp_path):
    shop = Workshop(tmp_path)
    shop.order("A", "B", "C", release="08:00", due="20:00")
    before = shop.run("07:00")
    last = max(cuts(before), key=cuts(before).get)
    pin = requests.send(
        shop.site, [{"action": "pin", "order": last, "step": "cut", "at": iso("08:00")}], role="planner"
    )
    assert shop.run("07:05")["changes"]["moved"] > 2
    shop.act("undo", file=pin)
    after = shop.run("07:10")
    assert after.places == before.places
    assert after["changes"]["moved"] > 2
    log = [(file.role, file.at, file.undone, file.said[0][:9]) for file in queries.files(shop.site, 2)]
    assert log == [("", epoch("07:10"), False, "Took back"), ("planner", epoch("07:05"), True, f"{last} cut pin")]


def test_a_breakdown_is_no_saving_when_a_rejected_order_drops_out(shop):
    shop.order("D", optional="yes", revenue=5000, due="07:30", deadline="07:30")
    plan = shop.run("07:05")
    assert (plan["changes"]["rejected"], plan["costs"]["lost_revenue"]) == (["D"], 5000)
    shop.machine("press", "down", "11:30", until="12:00")
    changes = shop.run("11:30")["changes"]
    assert (changes["cost"], changes["costs_before"]["total"], changes["costs_after"]["lateness"]) == (50, 0, 50)
    assert (changes["rejected"], changes["newly_late"], changes["much_later"]) == ([], ["C"], [])
    shop.machine("press", "down", "11:30", until="18:00")
    changes = shop.run("11:45")["changes"]
    assert (changes["cost"], changes["newly_late"], changes["much_later"]) == (600, [], ["C"])


def test_the_plan_with_which_the_shift_began_is_kept(shop, monkeypatch):
    monkeypatch.setattr("retakt.daemon.store.writer.SETTLED_PLANS_KEPT", 1)
    assert queries.shift_start(shop.site) == (epoch("06:00"), 1)
    version = shop.run("13:00")["version"]
    shop.run("14:10")
    shop.run("14:20")
    assert queries.shift_start(shop.site) == (epoch("14:00"), version)
    assert queries.plan(shop.site, version)
