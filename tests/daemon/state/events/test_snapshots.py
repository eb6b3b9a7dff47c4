"""Files that list all open orders, or all planned stops."""

import pytest
from support.sites import PLANT, brief

SNAPSHOTS = '[import]\nsnapshot = ["open_orders*", "stops*"]\nbad_rows = "set_aside"\n'


@pytest.fixture
def erp(shop):
    shop.write_plant(PLANT + SNAPSHOTS)
    return shop


def export(shop, *names, name="open_orders.csv"):
    shop.drop(*({"order": order, "product": "bolt", "release": "20 08:00"} for order in names), name=name)


def test_an_order_that_a_snapshot_no_longer_lists_is_done_but_only_if_one_had_listed_it(erp):
    export(erp, "A", "B")
    erp.order("by hand", release="20 08:00")
    erp.run("08:00")
    export(erp, "B", "A-2", name="Open_Orders 2027-01-05.csv")
    plan = erp.run("05 08:00")
    assert plan.names == ["A-2", "B", "by hand"]
    assert "order A no longer in Open_Orders 2027-01-05.csv" in plan["causes"]
    export(erp, "A", "B", "A-2")
    plan = erp.run("06 08:00")
    assert ("A" in plan.names, plan.tells("A is open again")) == (True, True)


def test_a_snapshot_that_would_end_most_orders_waits_for_confirm(erp):
    names = [f"A{n:02}" for n in range(14)]
    export(erp, *names)
    erp.run("08:00")
    export(erp, "A00", "new")
    plan = erp.run("09:00", refused=1)
    assert (plan.names, plan.tells("leaves out 13 of the 14 open orders")) == (names, True)
    assert erp.run("06 09:00").tells("still waits for the action confirm")
    erp.act("confirm")
    plan = erp.run("06 09:10")
    assert (plan.names, plan["warnings"]) == (["A00", "new"], [])


def test_a_whole_export_takes_the_place_of_one_that_waits(erp):
    names = [f"A{n:02}" for n in range(14)]
    export(erp, *names)
    erp.run("08:00")
    export(erp, "A00")
    erp.run("09:00", refused=1)
    export(erp, *names)
    assert erp.run("09:10")["warnings"] == []
    erp.act("confirm")
    assert erp.run("09:20", refused=1).names == names
    assert "no snapshot is waiting" in erp.errors()


def test_an_order_that_is_still_listed_after_its_assumed_end_has_its_last_step_planned_again(erp):
    for now in ("08:00", "05 08:00", "06 08:00"):
        erp.drop({"order": "A", "product": "bolt"}, name="open_orders.csv")
        plan = erp.run(now)
    assert (plan.place("A", "cut"), plan.place("A", "form")) == ("saw 08:00-09:00", "press 06 08:00-06 09:00")
    assert plan.tells("A had finished by the plan, but is still listed as open")
    assert brief(plan.promises["A"]) == "10:00"


def test_a_snapshot_of_stops_calls_off_those_that_it_no_longer_lists(erp):
    erp.order("A", release="09:00", quantity=3)
    stop = {"machine": "saw", "state": "maintenance"}
    erp.drop(stop | {"from": "09:00", "until": "12:00"}, name="stops.csv")
    erp.run("06:00")
    erp.drop(stop | {"from": "13:00", "until": "16:00"}, name="stops.csv")
    plan = erp.run("06:10")
    assert [brief(stop["start"]) for stop in plan.machine("saw")["downtime"]] == ["13:00"]
    assert brief(plan.operation("A", "cut")["end"]) <= "13:00"


def test_good_rows_are_taken_and_the_bad_ones_can_be_corrected_and_dropped_again(erp):
    export(erp, "A", "B", "C")
    erp.run("08:00")
    rows = [{"order": "A", "quantity": 2}, {"order": "B", "quantity": "many"}]
    erp.drop(*(row | {"product": "bolt", "release": "20 08:00"} for row in rows), name="open_orders.csv")
    plan = erp.run("09:00", refused=1)
    assert [(order["order"], order["quantity"]) for order in plan["orders"]] == [("A", 2), ("B", 1)]
    assert plan.tells("1 row set aside")
    (bad_rows,) = erp.site.rejected.glob("*.csv")
    heading, row = bad_rows.read_text(encoding="utf-8-sig").splitlines()
    assert ("many" in row, "not a number" in row) == (True, True)
    (erp.site.inbox / bad_rows.name).write_text(f"{heading}\n{row.replace('many', '5', 1)}\n", encoding="utf-8")
    plan = erp.run("09:10")
    assert [(order["order"], order["quantity"]) for order in plan["orders"]] == [("A", 2), ("B", 5)]


def test_rows_that_only_the_state_shows_to_be_bad_are_set_aside_too(erp):
    erp.order("A")
    erp.run("08:00")
    erp.drop(*({"order": name, "step": "cut", "state": "finished"} for name in ("A", "nobody")))
    assert erp.run("08:30", refused=1).place("A", "cut") == "saw 08:00-08:30"
    assert 'there is no order "nobody"' in erp.errors()


def test_the_rows_of_one_route_stand_or_fall_together(erp):
    steps = [("nut", "cut", "saw"), ("nut", "tap", "lathe"), ("pin", "cut", "saw")]
    erp.drop(*({"product": product, "step": step, "machine": machine, "time": 5} for product, step, machine in steps))
    erp.order("P", product="pin")
    assert erp.run("08:00", refused=1).place("P", "cut") == "saw 08:00-08:05"
    (bad_rows,) = erp.site.rejected.glob("*.csv")
    assert [line[:7] for line in bad_rows.read_text(encoding="utf-8-sig").splitlines()[1:]] == ["nut,cut", "nut,tap"]


def test_an_order_that_came_in_by_a_correction_is_ended_by_the_next_snapshot(erp):
    rows = [{"order": name, "quantity": quantity} for name, quantity in (("A", 1), ("B", "x"), ("C", "x"))]
    erp.drop(*(row | {"product": "bolt", "release": "20 08:00"} for row in rows), name="open_orders.csv")
    erp.run("08:00", refused=1)
    erp.order("B", release="20 08:00")
    erp.run("09:00")
    export(erp, "A", name="open_orders 2.csv")
    plan = erp.run("10:00")
    assert (plan.names, plan["warnings"]) == (["A"], [])


def test_a_snapshot_that_ends_most_of_a_small_book_is_taken_and_told(erp):
    export(erp, *"ABCD")
    erp.run("08:00")
    export(erp, "A")
    assert erp.run("09:00").tells("It ends 3 of the 4 open orders")
