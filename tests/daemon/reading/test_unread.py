"""What is not read, or is read by a guess, is told where it may matter."""

import pytest
from support.files import read, rows, told, xlsx

ORDER = "order,product,quantity,due,{}\nA1,flange,30,2027-01-15,{}\n"
ROUTE = "product,step,machine,time,setup,{}\npin,cut,press,2,10,{}\n"
STOP = "machine,state,from,until,{}\npress,down,2027-01-12 08:00,2027-01-12 10:00,{}\n"
REPORT = "order,step,state,at,{}\nA1,cut,started,2027-01-04 07:00,{}\n"
METER = "from,until,metered_kw,{}\n2027-01-03 08:00,2027-01-03 08:15,4,{}\n"
PRICE = "from,until,price,{}\n2027-01-05 08:00,2027-01-05 09:00,0.1,{}\n"


@pytest.mark.parametrize(
    ("table", "heading", "telling", "neutral"),
    [
        (ORDER, "Qty Shipped", "10", "0"),
        (ORDER, "Balance", "10", ""),
        (ORDER, "Stage", "Closed", "Open"),
        (ROUTE, "Cavities", "4", "1"),
        (ROUTE, "Efficiency", "80%", "100%"),
        (ROUTE, "Alt Machine", "Säge 1", ""),
        (ROUTE, "Load/unload time", "1", "0"),
        (STOP, "Repeat", "weekly", "never"),
        (REPORT, "% Complete", "50", "0"),
        (METER, "Multiplier", "200", "1"),
        (PRICE, "Consumption (kWh)", "50", ""),
    ],
)
def test_a_column_that_changes_what_the_others_mean(table, heading, telling, neutral):
    assert f'"{heading}" is not read' in told(table.format(heading, telling))
    assert told(table.format(heading, neutral)) == ""
    assert told(table.format(heading, telling), spelling={"columns": {heading: "ignore"}}) == ""


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("order,product,quantity,Month,Day\nA1,flange,3,1,15", '"Month" is not read'),
        ("order,product,quantity\nA1,flange,1.200", "import.decimal"),
        ("order,product,quantity\n15.01.2027,,\nA1,flange,3", "a column due"),
        ("order,quantity\nItem: flange,\nA1,3", "a column product"),
        ("order,product,quantity\nA1,flange,3\nCompleted orders,,\nA2,flange,3", "a column status"),
        ("order,product,quantity,Completed\nA1,flange,3,1", "If it is a tick"),
        ("product,step,machine,Run Rate\npin,cut,press,120", "pcs/h"),
        ("product,step,machine,Run Hrs/M\npin,cut,press,2", "h/1000 pcs"),
        ("Part,Order,Operation,Machine,Time\npin,2,mill,press,2\npin,1,cut,press,1", '"Order" = "number"'),
        ("Job,Qty,Due,Seq,Work Center,Run Hrs\nJ,100,2027-01-15,10,press,4", "or for the whole order"),
        ("Job,Qty,Due,Seq,Work Center,Est Hours\nJ,100,2027-01-15,10,press,4", "or for the whole order"),
        ("machine,state,date\npress,maintenance,2027-01-12", "has no end"),
        ("machine,state,speed\npress,down,0.5", "a speed has no effect"),
        ("action,order,at\nrush,A1,2027-01-05 10:00", "the action rush takes no at"),
        ("Order,Op,Yield,Posting date\nA,10,20,2027-01-02\nA,10,25,2027-01-03", "not added up"),
        ("from,until,price (mills/kWh)\n2027-01-05 08:00,2027-01-05 09:00,8", "the plant's currency"),
    ],
)
def test_doubts(text, words):
    assert words in told(text + "\n")


@pytest.mark.parametrize(
    ("text", "name", "value"),
    [
        ("order,Model,quantity\nA1,FLANGE,3", "product", "flange"),
        ("product,step,Where,time\npin,cut,press,1", "machine", "press"),
        ("machine,Reason,from,until\npress,Wartung,2027-01-12 08:00,2027-01-12 09:00", "state", "maintenance"),
        ("MATNR;VORNR;ARBPL;BMSCH;VGW02;VGE02\npin;0010;press;100;1,25;H", "time", 45),
    ],
)
def test_a_column_that_is_needed_is_guessed(text, name, value):
    reading = read(text + "\n")
    assert getattr(reading.rows[0], name) == value
    assert f"is read as {name}, which is a guess" in reading.warnings[0]


def test_ticks_end_orders_and_steps():
    text = "order,quantity,Closed,Cancelled\nA,1,no,no\nB,1,x,\nC,1,1,TRUE\n"
    assert [row.status for row in rows(text)] == ["open", "done", "cancelled"]
    text = "JobNum,RunQty,OprSeq,ResourceID,ProdStandard,StdFormat,OpComplete,DueDate\n"
    _, first, second, report = rows(text + "7,9,10,press,80,PH,True,1/15/27\n7,9,20,press,2,MP,False,1/15/27\n")
    assert (first.time, second.time, report.step, report.state) == (45, 120, "10", "finished")


@pytest.mark.parametrize(
    "text",
    [
        "product,Pos,step,machine,time\npin,20,b,press,2\npin,10,a,press,1",
        "product,#,step,machine,time\npin,2,b,press,2\npin,1,a,press,1",
        "product,step,machine,time\npin,OP20,press,2\npin,OP10,press,1",
        "product,step,machine,time\npin,20 Milling,press,2\npin,10 Sawing,press,1",
        "product,step,machine,time\npin,5 axis,press,1\npin,3 roll,press,2",
        "order,quantity,Pos,step,machine,time\nA,5,20,b,press,2\nA,5,10,a,press,1",
    ],
)
def test_the_order_of_steps(text):
    found = rows(text + "\n")
    assert [row.time for row in found if row.kind == "route"] == [60, 120]
    assert len({row.order for row in found}) == 1


def test_a_count_of_rows_splits_no_step():
    assert [row.step for row in rows("No,product,step,machine,time\n1,pin,a,press,1\n2,pin,a,Säge 1,2\n")] == ["a", "a"]


def test_an_item_beside_the_material_is_a_line():
    text = "Sales Order,Item,Material,Order Qty\n45,10,flange,1\n45,20,flange,2\n"
    assert [row.order for row in rows(text)] == ["45/10", "45/20"]


def test_a_header_of_two_lines():
    lines = [["Order", "Quantity", None, "Dates", None], [None, "Ordered", "Open", "Start", "Due"]]
    [row] = rows(xlsx(Sheet=[*lines, ["A1", 120, 100, "2027-01-05", "2027-01-15 10:00"]]))
    assert (row.quantity, row.release.day, row.due.day) == (100, 5, 15)


def test_a_last_line_heads_no_group():
    assert [row.order for row in rows("order,product\nA1,flange\nRush job,\n")] == ["A1", "Rush job"]


@pytest.mark.parametrize(
    ("text", "heading", "cell"),
    [
        ("product,step,machine,time\npin,cut,press,2", "Sales Order", "4711"),
        ("product,step,machine,time\npin,cut,press,2", "Line No", "10000"),
        ("order,product\nA1,flange", "Number", "7"),
    ],
)
def test_a_column_of_no_account_changes_nothing(text, heading, cell):
    assert rows(text.replace("\n", f",{heading}\n") + f",{cell}\n") == rows(text + "\n")


def test_a_sheet_of_settings_refuses_no_workbook():
    others = {"Settings": [["Customer", "Value", "Unit"], ["Acme", 5, "kg"]]}
    assert len(rows(xlsx(Orders=[["order", "quantity"], ["A1", 5]], **others))) == 1
