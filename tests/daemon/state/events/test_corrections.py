"""Stops, routes and machines that are corrected, and years that are mistyped."""

import pytest
from support.sites import PLANT, brief

NEXT_YEAR = "2028-01-04T12:00"


def test_the_same_stop_sent_with_another_end_is_a_correction(shop):
    shop.order("A")
    shop.machine("saw", "down", "08:00", until=NEXT_YEAR)
    assert shop.run("08:00").tells("saw is down for 365 days")
    shop.machine("saw", "down", "08:00", until="12:00")
    plan = shop.run("08:10")
    assert [brief(stop["end"]) for stop in plan.machine("saw")["downtime"]] == ["12:00"]
    assert plan.tells("send the action requote")
    shop.act("requote")
    plan = shop.run("08:20")
    assert (plan.place("A", "cut"), brief(plan.promises["A"])) == ("saw 12:00-13:00", "14:00")


def test_an_order_held_up_for_decades_names_the_stop(shop):
    shop.order("A")
    shop.machine("saw", "down", until="2079-01-04T12:00")
    plan = shop.run("08:00")
    assert plan.tells("2079")
    assert "pause" not in " ".join(plan["warnings"])


def test_a_planned_stop_can_be_called_off_and_an_up_says_that_it_does_not(shop):
    shop.order("A")
    shop.machine("press", "maintenance", "09:00", until="15:00")
    shop.run("08:00")
    shop.machine("press", "up")
    assert shop.run("08:05").tells("its maintenance from 09:00 stays. The action call_off removes that")
    shop.act("call_off", machine="press", at="10:00")
    shop.run("08:10", refused=1)
    assert "It has: maintenance 09:00" in shop.errors()
    shop.act("call_off", machine="press", at="09:00")
    assert shop.run("08:15").machine("press")["downtime"] == []


@pytest.mark.parametrize("until", ["12:00", "2026-01-04T12:00"])
def test_a_stop_from_last_year_is_refused(shop, until):
    shop.machine("saw", "down", "2026-01-04T07:30", until=until)
    shop.run("08:00", refused=1)
    assert "Check the year" in shop.errors()


def test_a_step_takes_the_speed_in_force_at_its_start(shop):
    shop.order("A")
    shop.machine("press", "slow", "08:30", until="05 12:00", speed=0.5)
    assert shop.run("08:00").place("A", "form") == "press 09:00-11:00"
    assert shop.run("10:30").place("A", "form") == "press 09:00-11:00"


def test_an_order_under_way_keeps_the_route_that_it_started_on(shop):
    shop.order("A")
    shop.order("B", release="12:00")
    shop.run("08:00")
    steps = (("form", "press"), ("cut", "saw"))
    shop.drop(*({"product": "bolt", "step": step, "machine": machine, "time": 10} for step, machine in steps))
    assert shop.run("08:30").tells("A had started, and so keeps the route it started on")
    plan = shop.run("09:05")
    assert [plan.place("A", step) for step in ("cut", "form")] == ["saw 08:00-09:00", "press 09:00-10:00"]
    assert plan.operation("B", "form")["end"] <= plan.operation("B", "cut")["start"]


def test_a_renamed_step_is_not_done_twice(shop):
    shop.order("A")
    shop.report("A", "cut", "started")
    shop.run("08:00")
    shop.write_plant(PLANT.replace('"cut"', '"sawing"'))
    assert list(shop.run("08:30").places) == [("A", "cut"), ("A", "form")]
    shop.report("A", "cut", "finished")
    assert shop.run("08:40").place("A", "cut") == "saw 08:00-08:40"


def test_of_a_route_file_and_the_plant_the_later_holds(shop):
    shop.drop({"product": "bolt", "step": "cut", "machine": "saw", "time": 1})
    assert shop.run("08:00").tells("The route of bolt now holds in place of the plant's")
    shop.write_plant(PLANT.replace("saw = 60", "saw = 30"))
    shop.order("A")
    plan = shop.run("08:10")
    assert (plan.place("A", "cut"), plan.tells("so it holds again")) == ("saw 08:10-08:40", True)


def test_a_renamed_machine_keeps_its_work_stops_pins_and_routes(shop):
    shop.drop({"product": "pin", "step": "cut", "machine": "saw", "time": 5})
    shop.order("A", due="10:00")
    shop.order("P", product="pin")
    shop.act("pin", "P", step="cut", machine="saw", at="11:00")
    shop.machine("saw", "maintenance", "05 07:00", until="05 15:00")
    shop.run("08:00")
    shop.write_plant(PLANT.replace("saw", "bandsaw").replace("bandsaw]", 'bandsaw]\nwas = "saw"'))
    plan = shop.run("08:30")
    assert (plan.place("A", "cut"), plan.place("P", "cut")) == ("bandsaw 08:00-09:00", "bandsaw 11:00-11:05")
    assert len(plan.machine("bandsaw")["downtime"]) == 1
    assert plan.tells("saw is now bandsaw")


def test_a_machine_can_go_once_its_steps_are_finished_and_what_goes_with_it_is_told(shop):
    shop.order("A")
    shop.machine("saw", "maintenance", "05 07:00", until="05 15:00")
    shop.run("08:00")
    shop.write_plant(PLANT.replace("saw", "bandsaw"))
    plan = shop.run("09:30")
    assert plan.place("A", "form") == "press 09:00-10:00"
    assert plan.tells('saw is gone, and with it its stops. If it was only renamed, give the new one was = "saw"')


def test_a_pin_in_time_of_a_step_that_starts_at_once_is_told_and_stops_no_plan(shop):
    curing = '{ name = "cure", machines = { kiln = 60 }, run = "unattended", at_once = true }]'
    shop.write_plant(PLANT.replace("} }]", f"}} }}, {curing}") + "[machines.kiln]\nunlimited = true\n")
    shop.order("A")
    shop.act("pin", "A", step="cure", at="15:00")
    plan = shop.run("08:00")
    assert (plan.place("A", "cure"), plan.tells("Pin that one")) == ("kiln 10:00-11:00", True)


def test_a_short_row_tells_which_terms_it_takes_away(shop):
    shop.order("A", quantity=3, revenue=50, release="12:00", due="20:00")
    shop.run("08:00")
    shop.order("A", quantity=1, revenue=50, release="12:00", due="21:00")
    assert not shop.run("08:05").tells("came without")
    shop.order("A", due="22:00")
    assert shop.run("08:10").tells("A came without these terms, and has lost them: release, revenue.")


def test_a_stop_that_is_corrected_with_another_start_tells_that_the_first_stays(shop):
    shop.machine("saw", "down", "08:00", until="16:00")
    shop.machine("saw", "down", "16:00", until="17:00")
    assert not shop.run("08:30").tells("also has a stop")
    shop.machine("saw", "down", "08:15", until="10:00")
    assert shop.run("08:35").tells("saw also has a stop from 08:00, which stays")


def test_a_repair_that_is_dated_before_its_breakdown_is_told_to_end_nothing(shop):
    shop.machine("saw", "down", "08:00")
    shop.run("08:30")
    shop.machine("saw", "up", "07:00")
    assert shop.run("08:35").tells("saw was not stopped at 07:00, and its down from 08:00 stays")
