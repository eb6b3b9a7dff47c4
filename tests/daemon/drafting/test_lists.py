"""Routings, lists of operations and lists of machines."""

import io
import json
from datetime import UTC, datetime

import openpyxl
import pytest
from support.daemons import retakt
from support.shared import shared

from retakt.config.load import Declared, load_plant
from retakt.daemon.drafting.draft import bare_plant, draft
from retakt.daemon.drafting.survey import Choice
from retakt.daemon.reading import read_file
from retakt.daemon.site import SiteError

NOW = datetime(2027, 1, 4, tzinfo=UTC)
ROUTINGS = {
    "ours": "product,step,machine,time,setup\nShaft,Saw,S1,40 s,10\nShaft,Turn,L1,4,30\nShaft,Turn,L2,6,30\n",
    "German, out of order": "Artikel;AG;Arbeitsgang;Arbeitsplatz;Rüstzeit (h);Stückzeit (s)\n"
    "Shaft;0020;Turn;L1;0,5;240\nShaft;0020;Turn;L2;0,5;360\nShaft;0010;Saw;S1;10 min;40\n",
    "headings of its own": "Drawing Ref,Task,Asset Tag,Prep Minutes,Cycle Secs\n"
    "Shaft,Saw,S1,10,40\nShaft,Turn,L1,30,240\n,Turn,L2,30,360\n",
    "a rate": "Item,Operation,Work Center,Setup (min),pcs/h\n"
    "Shaft,Saw,S1,10,90\nShaft,Turn,L1,30,15\nShaft,Turn,L2,30,10\n",
}
OPERATIONS = """Job,Part Desc,Qty,Due Date,Op,Operation,Work Center,Setup (min),Run Time (min/pc),Op Status
J1,Shaft,10,2027-01-20,10,Saw,S1,10,1,done
J1,Shaft,10,2027-01-20,20,Turn,L1,30,4,open
J2,Shaft,30,2027-01-22,10,Saw,S1,10,1,open
J2,Shaft,30,2027-01-22,20,Turn,L2,30,6,open
J3,Pin,5,2026-11-02,10,Turn,L2,20,2,cancelled
"""


def drafted(choices={}, **files):  # noqa: B006
    contents = {f"{name}.csv": data if isinstance(data, bytes) else data.encode() for name, data in files.items()}
    result = draft(contents, bare_plant("Europe/Berlin"), NOW, choices)
    return result, Declared("", result.table).plant()


def route(plant, product):
    return [(step.name, step.setup, step.machines) for step in plant.products[product].steps]


@pytest.mark.parametrize("shape", ROUTINGS)
def test_a_routing_becomes_the_plant_exactly(shape):
    result, plant = drafted(routing=ROUTINGS[shape])
    assert route(plant, "Shaft") == [("Saw", 10, {"S1": 40 / 60}), ("Turn", 30, {"L1": 4, "L2": 6})]
    assert list(plant.machines) == ["L1", "L2", "S1"]
    assert not result.inbox


@pytest.mark.parametrize(
    "routing",
    [
        "Part,Work Center,Run Hrs\nShaft,S1,0.1\nShaft,L1/L2,0.2\n",
        "Part,Seq,Machine,Alt Machine,Run Hrs\nShaft,20,L1,L2,0.2\nShaft,10,S1,-,0.1\n",
    ],
)
def test_a_routing_may_name_no_steps_and_several_machines_in_a_row(routing):
    _, plant = drafted(routing=routing)
    assert [step.machines for step in plant.products["Shaft"].steps] == [{"S1": 6}, {"L1": 12, "L2": 12}]


def test_a_list_of_operations_gives_routes_and_goes_into_the_inbox():
    result, plant = drafted(jobs=OPERATIONS)
    assert route(plant, "Shaft") == [("Saw", 10, {"S1": 1}), ("Turn", 30, {"L1": 4, "L2": 6})]
    assert route(plant, "Pin") == [("Turn", 20, {"L2": 2})]
    assert result.inbox == {"jobs.csv": OPERATIONS.encode()}
    orders = [row for row in read_file("jobs.csv", OPERATIONS.encode(), plant).rows if row.kind == "order"]
    assert [(row.order, row.product) for row in orders if row.status == "open"] == [("J1", "Shaft"), ("J2", "Shaft")]


def test_planned_dates_do_not_make_a_list_of_operations_a_log():
    steps = (5, "Saw,S1,1"), (6, "Turn,L1,4")
    rows = "".join(f"J1,Shaft,10,{step},2027-01-0{day} 08:00,2027-01-0{day} 12:00\n" for day, step in steps)
    result, plant = drafted(jobs=f"Order,Part,Qty,Operation,Machine,Cycle Time,Start,End\n{rows}")
    assert route(plant, "Shaft") == [("Saw", 0, {"S1": 1}), ("Turn", 0, {"L1": 4})]
    assert list(result.inbox) == ["jobs.csv"]


def test_of_a_workbook_only_the_orders_go_into_the_inbox():
    book = openpyxl.Workbook()
    sheets = {
        "Orders": [("Order", "Part", "Qty", "Due"), ("A1", "Shaft", 5, datetime(2027, 2, 1))],
        "Routing": [("Part", "Operation", "Work Center", "Run Time (min)"), ("Shaft", "Turn", "Lathes", 4)],
        "Machines": [("Machine", "Work Center", "Power (kW)"), ("L1", "Lathes", 11), ("L2", "Lathes", 7.5)],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        list(map(sheet.append, rows))
    book.save(data := io.BytesIO())
    result, plant = drafted(erp=data.getvalue())
    assert plant.groups == {"Lathes": ["L1", "L2"]}
    assert [machine.work_kw for machine in plant.machines.values()] == [11, 7.5]
    (order,) = read_file("erp.xlsx", result.inbox["erp.xlsx"], plant).rows
    assert (order.order, order.product, order.quantity) == ("A1", "Shaft", 5)


def test_what_the_user_says_of_a_column_holds_for_later_files_with_those_headings_only():
    orders = "Nr,Was,Wieviel\nA1,Shaft,5\n"
    said = {("orders.csv", ""): Choice(columns={"Nr": "order", "Was": "product", "Wieviel": "quantity"})}
    result, plant = drafted(routing=ROUTINGS["ours"], orders=orders)
    assert "orders.csv is not used" in result.missing[0]
    result, plant = drafted(said, routing=ROUTINGS["ours"], orders=orders)
    assert read_file("tomorrow.csv", orders.replace("5", "7").encode(), plant).rows[0].quantity == 7
    assert read_file("other.csv", b"order,Wieviel\nA2,9\n", plant).warnings


def test_a_route_with_a_bad_row_is_left_out_whole_and_told():
    result, plant = drafted(routing=ROUTINGS["ours"] + "Pin,Turn,L1,2,0\nPin,Grind,G1,quick,0\n")
    assert list(plant.products) == ["Shaft"]
    assert "row 6" in result.missing[0]


@pytest.mark.parametrize("content", ["", "a,b\n1,2\n", "order,product\nA1,Shaft\n", "%PDF"])
def test_files_that_show_no_machine_make_no_plant(content):
    with pytest.raises(SiteError, match="no machine"):
        drafted(file=content)


@pytest.mark.slow
def test_the_command_gives_a_site_that_plans_its_open_orders(tmp_path, kernels):
    (tmp_path / "jobs.csv").write_text(OPERATIONS)
    site = tmp_path / "site"
    done = retakt("init", site, "--from", tmp_path / "jobs.csv", "--excel", "--timezone", "Asia/Shanghai")
    assert "Still missing" in done.stdout
    assert load_plant(site / "plant.xlsx").timezone == "Asia/Shanghai"
    assert retakt("run", site, "--once", "--now", "2027-01-04T08:00", "--iterations", 100).returncode == 0
    plan = json.loads((site / "outbox" / "schedule.json").read_text())
    assert {order["order"] for order in plan["orders"]} == {"J1", "J2"}
    assert retakt("init", tmp_path / "other", "--from", tmp_path / "lost.csv").returncode == 2
    assert not (tmp_path / "other").exists()


@pytest.mark.slow
def test_a_real_shops_log_gives_a_site_that_plans_every_part(tmp_path, kernels):
    log, site = shared("data", "shop", "Production_Data.csv"), tmp_path / "site"
    parts = sorted({line.split(",")[7] for line in log.read_text().splitlines()[1:]})
    assert retakt("init", site, "--from", log).returncode == 0
    (site / "inbox" / "new.csv").write_text("order,product,quantity\n" + "".join(f"{p},{p},10\n" for p in parts))
    assert retakt("run", site, "--once", "--iterations", 100, "--threads", 1).returncode == 0
    plan = json.loads((site / "outbox" / "schedule.json").read_text())
    assert sorted({operation["order"] for operation in plan["operations"]}) == parts
