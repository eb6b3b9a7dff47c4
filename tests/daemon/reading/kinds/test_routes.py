"""Routes, and lists of operations."""

import json

import pytest
from support.files import at, plant, read, refusal, rows, told

from retakt.config.plant import Cooling
from retakt.config.rows import OrderRow, ProgressRow, RouteRow
from retakt.daemon.reading import route_table

CREWS = {"resources": {"setters": {"count": 2}, "jigs": {"count": 3}}}


def route(headings, cells, title=""):
    return f"{title}product;step;machine;{headings}\npin;cut;press;{cells}\n"


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("setup (min);run time (pcs/h)", "30;80"),
        ("Setup Hrs;Pcs per hour", "0.5;80"),
        ("SetupHrs;RunHrs", "0.5;0.0125"),
        ("setup;UPH", "30;80"),
        ("setup;time", "30;80 pcs/h"),
        ("setup;time", "0:30;75 min/100 pcs"),
        ("setup;time;unit", "30;45;s/pc"),
        ("Rüstzeit (min);Stückzeit (min/100 Stk)", "30;75"),
        ("setup;Hours per 1000", "30;12.5"),
        ("setup;time per 100 (min)", "30;75"),
        ("setup;cycle time (mm:ss)", "30;00:45"),
        ("Setup (h);time;unit", "0.5;45;s"),
        ("Setup;Unit;Processing time;Unit", "0,5;H;45;S"),
        ("Unit;Setup;Unit;Processing time", "H;0,5;S;45"),
        ("Base Quantity;Unit;Setup;Unit;Machine time;Unit;Labor;Unit", "100;PC;30;MIN;1,25;H;9;S"),
        ("Setup Time;Run Time;Setup Time Unit of Meas. Code;Run Time Unit of Meas. Code;Lot Size",
 "30;1.25;MINUTES;HOURS;100"),
        ("准备时间;准备时间单位;加工时间;加工时间单位;基本批量", "0.5;时;90;秒;2"),
        ("EstSetHours;ProdStandard;StdFormat", "0.5;80;PH"),
        ("Setup;Time (In Mins);Batch Size;Fixed Time", "30;15;20;0"),
        ("setup;Std Time", "30;0.75"),
        ("setup;time\n;;;h;s", "0.5;45"),
    ],
)  # fmt: skip
def test_every_way_to_say_45_seconds_a_piece_and_half_an_hour_of_setup(headings, cells):
    reading = read(route(headings, cells))
    assert [(row.time, row.setup, row.fixed) for row in reading.rows] == [(45, 1800, 0)]
    assert reading.warnings == []


@pytest.mark.parametrize(
    ("title", "seconds"),
    [
        ("All times in hours", (7200, 3600)), ("Arbeitspläne (Zeiten in Sekunden)", (2, 1)), ("单位：秒", (2, 1)),
        ("Setup in h, run time in s", (2, 3600)), ("Times in min per 100 pcs", (1.2, 60)), (";;;h;s", (2, 3600)),
        ("Routes (Day 2), due in 14 days", (120, 60)), ("Lead time in days", (120, 60)),
    ],
)  # fmt: skip
def test_a_title_can_give_the_unit(title, seconds):
    [row] = rows(route("setup;time", "1;2", f"{title}\n"))
    assert (row.time, row.setup) == seconds


def test_a_footer_can_give_the_unit():
    assert rows(route("time", "2") + "All times in hours\n")[0].time == 7200


@pytest.mark.parametrize(
    "text",
    [
        route("time (weeks)", "1"), route("time (pcs/shift)", "1"), route("time (m/min)", "1"),
        route("time;unit", "1;furlong"), route("time;unit", "1;100/HOUR"), route("time", "1", "Times in shifts\n"),
        route("time (pcs/h)", "0"), route("time;setup (min/pc)", "1;1"),
    ],
)  # fmt: skip
def test_a_unit_that_is_not_understood_is_refused(text):
    assert refusal(text).faults[0].column


@pytest.mark.parametrize(
    ("headings", "cells", "time", "message"),
    [
        ("time (min)", "60:00", 3600, "minutes and seconds"),
        ("time (xyz)", "2", 120, "counts minutes"),
        ("time;Xyz", "2;30", 120, "no setup time"),
        ("time;Changeover", "2;30", 120, "read as setup"),
        ("time;lot size", "2;50", 120, "not divided"),
        ("time;setup;Queue time", "2;5;60", 120, "its time is not planned"),
        ("time;Size", "2;M8", 120, '"Size" is not read as size'),
        ("time;needs", "2;crane", 120, "not read as needs"),
        ("time;After", "2;deburr by hand", 120, "names no step"),
        ("time", "2\npin;cut;press;2", 120, "comes twice"),
    ],
)
def test_doubts_are_told(headings, cells, time, message):
    assert rows(route(headings, cells))[0].time == time
    assert message in told(route(headings, cells))


@pytest.mark.parametrize(
    ("heading", "mapping", "cell", "time"),
    [
        ("Xyz Hrs", "time", "0.5", 1800), ("Good per hour", "time", "120", 30), ("Xyz", "time (s/100 pcs)", "50", 0.5),
        ("time (weeks)", "time (d)", "1", 86400), ("time (min)", "time (h:mm)", "1:30", 5400),
    ],
)  # fmt: skip
def test_a_mapped_heading_keeps_its_unit_unless_the_mapping_states_one(heading, mapping, cell, time):
    reading = read(route(heading, cell), spelling={"columns": {heading: mapping}})
    assert (reading.rows[0].time, reading.warnings) == (time, [])


@pytest.mark.parametrize("columns", [("time (h/order)", "2"), ("Time (In Mins);Batch Size;Fixed Time", "120;5;1")])
def test_a_products_time_for_the_whole_order_is_fixed(columns):
    assert [(row.time, row.fixed) for row in rows(route(*columns))] == [(0, 7200)]


def test_steps_follow_their_numbers_and_two_of_one_name_stay_two():
    text = "Part No,Op No,Operation,Work Center,Run Time\n"
    text += "pin,100,Turning,press,3\npin,0020,Turning,press,2\n,10,Sawing,press,1\npin,20,Turning,Säge 1,2\n"
    assert [(row.step, row.time / 60) for row in rows(text)] == [
        ("Sawing", 1),
        ("Turning (0020)", 2),
        ("Turning (0020)", 2),
        ("Turning (100)", 3),
    ]
    assert [row.step for row in rows("product,step,machine,time\nb,20,press,1\nb,10,press,1\n")] == ["10", "20"]


EVERY_KEY = (
    "product,number,step,machine,time,setup,after,wait (h),max_wait,transfer,size,"
    "needs,setup_needs,holds,cooling_after\n"
    "pin,10,cut,press,1,5,,,,,,,Setters,jigs = 30,\n"
    "pin,10,cut,Säge 1,2,6,,,,,,,,,\n"
    "pin,20,bend,press,1,,none,,,,2,setters = 0.5; 2 jigs,,,\n"
    "pin,30,weld,press,1,,10; BEND,2,600,5,,,,,45\n"
)


def test_every_key_of_a_step():
    cut, other, bend, weld = rows(EVERY_KEY, **CREWS)
    assert (cut.setup, other.setup, other.setup_needs, other.holds) == (300, 360, {"setters": 1}, {"jigs": "weld"})
    assert (bend.after, bend.size, bend.needs) == ((), 2, {"setters": 0.5, "jigs": 2})
    assert (weld.after, weld.wait, weld.max_wait, weld.transfer) == (("cut", "bend"), 7200, 36000, 5)
    assert weld.cooling == Cooling(after=2700)


def test_routes_can_be_written_as_a_table_that_reads_back():
    found = rows(EVERY_KEY, **CREWS)
    assert rows(json.dumps(route_table(found, plant(time_unit="h"))), **CREWS) == found


def test_json_may_hold_lists_and_objects_as_plant_toml_does():
    step = {"product": "pin", "step": "cut", "machine": "press", "time": 1, "after": [], "needs": {"setters": 2}}
    [row] = rows(json.dumps([step | {"cooling": {"after": 1}}]), **CREWS)
    assert (row.after, row.needs, row.cooling) == ((), {"setters": 2}, Cooling(after=60))


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (("time;needs", "1;seters"), "Did you mean setters?"),
        (("time;needs", "1;setters = 3"), "column needs"),
        (("time;after", "1;paint"), 'no step "paint"'),
        (("time;after", "1;cut"), "column after"),
    ],
)
def test_refuses_steps_that_cannot_be_done(columns, message):
    assert message in str(refusal(route(*columns), **CREWS))


def test_a_group_stands_for_its_machines_and_a_former_name_for_todays():
    machines = {"l1": {"group": "Lathes"}, "l2": {"was": "old"}}
    found = rows("product,step,machine,time\npin,turn,lathes,1\npin,turn,OLD,1\n", machines=machines)
    assert [row.machine for row in found] == ["Lathes", "l2"]


def test_a_list_of_operations_gives_orders_routes_and_progress():
    reading = read(
        "Order,Item,Quantity,Due date,Op No,Work centre,Setup,Run time,Confirmed quantity,Scrap,Status,Actual start,"
        "Actual end\n"
        "J1,pin,50,2027-01-15,20,press,0,2,20,0,PCNF REL,2027-01-04 07:00,2027-01-04 07:40\n"
        "J1,pin,50,2027-01-15,10,press,5,1,48,2,CNF REL,,\n"
        "J1,pin,50,2027-01-15,30,press,0,3,0,0,REL,,\n"
        "J1,pin,50,2027-01-15,40,gone,0,3,0,0,DLT,,\n"
        "J0,old,0,,10,gone,0,1,0,0,cancelled,,\n"
    )
    by_kind = {kind: [row for row in reading.rows if row.kind == kind] for kind in reading.kinds}
    assert sorted(by_kind["order"], key=lambda row: row.order) == [
        OrderRow(order="J0", status="cancelled"),
        OrderRow(order="J1", product="pin", quantity=50, due=at("2027-01-16T00:00+01:00")),
    ]
    assert by_kind["route"] == [
        RouteRow(order="J1", step=step, machine="press", time=time, setup=setup)
        for step, time, setup in (("10", 60, 300), ("20", 120, 0), ("30", 180, 0))
    ]
    assert by_kind["progress"] == [
        ProgressRow(order="J1", step="10", machine="press", state="finished", done=48, scrap=2),
        ProgressRow(order="J1", step="20", machine="press", state="started", at=at("2027-01-04T07:00+01:00")),
        ProgressRow(order="J1", step="20", machine="press", done=20, at=at("2027-01-04T07:40+01:00")),
    ]
    assert reading.warnings == []


def test_planned_dates_of_steps_are_no_reports():
    order, *others = rows(
        "Job,Qty,Operation,Machine,Run Time,Start Date,End Date,Remaining Qty,Status\n"
        "J1,5,cut,press,1,2027-01-05,2027-01-06,5,Released\nJ1,5,bend,press,1,2027-01-06,2027-01-08,5,Released\n"
    )
    assert (order.release, order.due) == (at("2027-01-05T00:00+01:00"), at("2027-01-09T00:00+01:00"))
    assert [row.kind for row in others] == ["route", "route"]


def test_a_status_that_is_the_orders_starts_no_step():
    text = "Job,Qty,Operation,Machine,Run Time,Status\nJ1,5,cut,press,1,In progress\nJ1,5,bend,press,1,In progress\n"
    assert [row.kind for row in rows(text)] == ["order", "route", "route"]
    assert '"Status" = "status"' in told(text)


@pytest.mark.parametrize(
    ("headings", "time", "is_told"),
    [
        ("Operation Quantity,Processing time (min)", 120, True),
        ("Quantity,Processing time (min)", 24000, True),
        ("Quantity,Total time (min)", 120, False),
        ("Quantity,Expected Duration", 120, False),
        ("Quantity,Run time", 24000, False),
    ],
)
def test_an_orders_time_may_be_for_all_its_pieces(headings, time, is_told):
    reading = read(f"Order,Operation,Work center,{headings}\nJ1,0010,press,200,400\n")
    order, step = reading.rows
    assert (order.partial, step.time, bool(reading.warnings)) == (True, time, is_told)


def test_an_orders_route_with_no_terms_sends_no_order():
    assert [row.kind for row in rows("order,product,step,machine,time\nJ1,pin,cut,press,1\n")] == ["route"]
