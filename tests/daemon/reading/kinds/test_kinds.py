"""Headings, and what the rows of each kind mean."""

import pytest
from support.files import at, plant, refusal, rows
from support.shared import shared

from retakt.config.rows import ActionRow, MachineRow, OrderRow, ProgressRow
from retakt.daemon.reading import read_file

EXPORTS = {
    "Odoo": ("Reference,Product,Quantity To Produce,Scheduled Date,Deadline,State", "Confirmed", "Done"),
    "ERPNext": (
        "Id,Item To Manufacture,Qty To Manufacture,Planned Start Date,Planned End Date,Status",
        "Not Started", "Completed",
    ),
    "SAP": (
        "Order,Material Number,Order quantity (GMEIN),Basic start date,Basic finish date,System Status",
        "REL  PRT  PCNF PRC", "REL  CNF  DLV  TECO",
    ),
    "Kingdee": ("单据编号,物料编码,数量,计划开工时间,计划完工时间,单据状态", "已审核", "结案"),
    "Yonyou": ("生产订单号,存货编码,生产订单数量,计划开工时间,计划完工时间,状态", "审核", "关闭"),
    "German": ("Auftragsnummer,Artikelnummer,Menge,Starttermin,Liefertermin,Status", "freigegeben", "erledigt"),
}  # fmt: skip


@pytest.mark.parametrize("system", EXPORTS)
def test_erp_exports(system):
    header, is_open, is_done = EXPORTS[system]
    text = f"{header}\nM1,FLANGE,30,2027-01-04,2027-01-15,{is_open}\nM0,long gone,0,,9999-12-31,{is_done}\n"
    release, due = at("2027-01-04T00:00+01:00"), at("2027-01-16T00:00+01:00")
    assert rows(text) == [
        OrderRow(order="M1", product="flange", quantity=30, release=release, due=due),
        OrderRow(order="M0", status="done"),
    ]


def test_the_odoo_workbook_adds_no_work():
    data = shared("data", "shop", "Manufacturing Order (mrp.production).xlsx").read_bytes()
    assert [row.status for row in rows(data)] == ["done"] * 17


def test_deadline_is_a_due_date_only_for_odoo():
    assert rows("order,Deadline\nA1,2027-01-15\n")[0].due is None
    assert rows("Reference,Product,Deadline,State\nA1,[0042] Flansch,2027-01-15,Draft\n")[0].deadline is None


def test_the_plant_can_say_what_headings_and_statuses_mean():
    spelling = {
        "columns": {"Los": "order", "ORDER": "ignore", "Qty made": "ignore"},
        "statuses": {"Parked": "cancelled"},
    }
    found = rows("los,Order,Qty made,status\nL1,S9,3,parked\n", spelling=spelling)
    assert found == [OrderRow(order="L1", status="cancelled")]


def test_our_own_heading_goes_before_a_synonym():
    assert rows("Id,order,Material,product\n17,A1,steel,flange\n") == [OrderRow(order="A1", product="flange")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("order,quantiy\nA1,5\n", "this looks like quantity"),
        ("order,Termin,Fälligkeit\nA1,2027-01-15,2027-01-16\n", "could each be due"),
        ("order,due,due\nA1,2027-01-15,2027-01-16\n", "could each be due"),
        ("colour,size\nred,5\n", "import.columns"),
        ("order,state,at\nA1,finished,2027-01-15 10:00\n", "need a column step"),
        ("order,step,machine,start,end\nA1,cut,press,2027-01-15,2027-01-16\n", "need a column"),
        ("order,product\nA1,flang\n", 'unknown product "flang". Did you mean flange?'),
        ("order,product\nA1,42\n", "Did you mean 0042?"),
        ("order,product\nA1,anchor\n", "send its route first"),
        ("order,status\nA1,parked\n", "import.statuses"),
        ("order,optional\nA1,maybe\n", "yes, no"),
        ("order,quantity\nA1,0\n", "above 0"),
        ("order,quantity\nA1,5\nA1,6\n", 'row 3, column order: "A1" is in row 2 too'),
        ("order,due,due_latest\nA1,2027-01-15,2027-01-14\n", "due_latest is before due"),
        ("machine,state\npres,down\n", "Did you mean press?"),
        ("machine,state\npress,dwon\n", "Did you mean down?"),
        ("machine,state\npress,slow\n", "needs a speed"),
        ("machine,state,speed\npress,slow,50\n", "out of range"),
        ("machine,state,from,until\npress,down,2027-01-15,2027-01-15\n", "until is not after from"),
        ("action,order\npromise,A1\n", "column at"),
        ('[{"order": "A1", "order": "A2"}]', "twice"),
        ('[{"order": "A1"}, {"quantity": 5}]', "item 2, column order: the cell is empty"),
    ],
)
def test_refusals_name_cause_and_remedy(text, message):
    assert message in str(refusal(text))


def test_a_refusal_lists_every_fault_up_to_a_cap():
    few = refusal("order,product,quantity\nA1,nut,x\nA2,flange,1\n,flange,1\n")
    assert {(f.place, f.column) for f in few.faults} == {
        ("row 2", "product"),
        ("row 2", "quantity"),
        ("row 4", "order"),
    }
    many = refusal("order,quantity\n" + "A,x\n" * 1000)
    assert len(many.faults) == 50
    assert str(many).endswith("more faults than these 50.")


def test_an_order_may_wait_for_its_route_or_use_one_sent_earlier():
    text = b"order,product\nA1,\nA2,Bolt\nA3,special\nA3,special\n"
    found = read_file("file", text, plant(), products=["bolt"], routed=["A3"]).rows
    assert [(row.order, row.product) for row in found] == [("A1", None), ("A2", "bolt"), ("A3", None)]


def test_machine_states():
    assert rows("Maschine;Zustand;von;speed\nSÄGE  1;Störung;15.01.2027 10:05;\nPress;SLOW;;80 %\n") == [
        MachineRow(machine="Säge 1", state="down", since=at("2027-01-15T10:05+01:00")),
        MachineRow(machine="press", state="slow", speed=0.8),
    ]


def test_progress_with_the_orders_own_columns_does_not_close_the_order():
    assert rows("order,product,quantity,operation,status\nA1,flange,5,cut,Done\n") == [
        ProgressRow(order="A1", step="cut", state="finished")
    ]


def test_actions():
    assert rows("action,order,step,at\npin,A1,cut,2027-01-15\nPromise,A1,,2027-01-15\nreschedule,,,\n") == [
        ActionRow(action="pin", order="A1", step="cut", at=at("2027-01-15T00:00+01:00")),
        ActionRow(action="promise", order="A1", at=at("2027-01-16T00:00+01:00")),
        ActionRow(action="reschedule"),
    ]


def test_what_one_row_says_of_a_step_or_route_holds_for_the_others():
    found = rows(
        "product,order,step,machine,time,fixed,family\n"
        "bolt,,cut,press,1,10,\nBOLT,,Cut,Säge 1,2,,\nbolt,,bend,press,3,,Steel\n,A7,weld,press,4,,\n"
    )
    assert [(r.product, r.order, r.step, r.fixed, r.family) for r in found] == [
        ("bolt", None, "cut", 600, "steel"),
        ("bolt", None, "cut", 600, "steel"),
        ("bolt", None, "bend", 0, "steel"),
        (None, "A7", "weld", 0, None),
    ]


def test_each_machine_may_have_its_own_fixed_time():
    found = rows("product,step,machine,time,fixed\nbolt,cut,press,1,5\nbolt,cut,Säge 1,1,0\n")
    assert [row.fixed for row in found] == [300, 0]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("b,cut,press,1,,\nb,bend,press,1,,\nb,cut,Säge 1,1,,", "other steps between"),
        ("b,cut,press,1,,\nb,cut,press,2,,", "another time"),
        ("b,cut,press,1,5,whole\nb,cut,Säge 1,1,6,unattended", "another run"),
        ("b,cut,press,41,500,whole", "fits no shift"),
        (",cut,press,1,,", "column product: the cell is empty"),
    ],
)
def test_refuses_routes_that_contradict_themselves(lines, message):
    assert message in str(refusal(f"product,step,machine,time,fixed,run\n{lines}\n"))
