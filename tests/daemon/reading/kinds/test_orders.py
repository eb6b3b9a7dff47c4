"""Orders as ERP systems and planners list them."""

from datetime import date, datetime, time

import pytest
from support.files import at, read, refusal, rows, told, xlsx

from retakt.config.rows import LinkRow, OrderRow

END_OF_15TH = at("2027-01-16T00:00+01:00")


@pytest.mark.parametrize(
    "text",
    [
        "No.,Description,Source No.,Quantity,Ending Date-Time,Due Date\nA1,Ring,flange,30,1/14/2027 4:00 PM,1/15/2027",
        "Prod. Order No.,Item No.,Quantity,Finished Quantity,Remaining Quantity,Due Date\nA1,flange,40,10,30,1/15/2027",
        "Id,Item To Manufacture,Qty To Manufacture,Manufactured Qty,Planned End Date\nA1,flange,45,15,2027-01-15",
        "JobNum,PartNum,ProdQty,IUM,ReqDueDate\nA1,flange,30,EA,1/15/2027",
        "Order;Material;Target qty;Unit;Basic fin.\nA1;flange;30;PC;15.01.2027",
        "order,product,Open Qty,Ship Date\nA1,flange,30,2027-01-15",
        "order,product,quantity (1000 pcs),due\nA1,flange,0.03,2027-01-15",
        "order,product,Qty in hundreds,due\nA1,flange,0.3,2027-01-15",
        "Quantities in thousands\norder,product,quantity,due\nA1,flange,0.03,2027-01-15",
        "order,product,quantity,Unit of Measure,due\nA1,flange,2.5,Dozens,2027-01-15",
        "order,product,quantity,due\nA1,flange,2.5 doz,2027-01-15",
        "order,product,quantity,Due (dd/mm/yyyy)\nA1,flange,30,15/01/2027",
        "order,product,quantity,Basic finish date,Basic finish time\nA1,flange,30,2027-01-15,00:00:00",
    ],
)
def test_reads_without_a_doubt(text):
    reading = read(text + "\n")
    made = 10 if "Finished" in text else 15 if "Manufactured" in text else 0
    assert reading.rows == [OrderRow(order="A1", product="flange", quantity=30, due=END_OF_15TH, made=made)]
    assert reading.warnings == []


@pytest.mark.parametrize(
    ("heading", "cell", "column", "value"),
    [("Amount", "500", "quantity", 500), ("Dispatch", "2027-01-15", "due", END_OF_15TH)],
)
def test_a_heading_that_suggests_a_missing_column_is_read_and_told(heading, cell, column, value):
    text = f"order,{heading}\nA1,{cell}\n"
    assert getattr(rows(text)[0], column) == value
    assert f'import.columns = {{ "{heading}" = "{column}" }} (or "ignore")' in told(text)
    for meaning in (column, "ignore"):
        assert told(text, spelling={"columns": {heading: meaning}}) == ""


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("order,Xyz\nA1,500\n", '"Xyz" is not read, so every quantity is 1'),
        ("order,Qty scrapped\nA1,5\n", "every quantity is 1"),
        ("order,Created on\nA1,2027-01-15\n", '{ "Created on" = "due" }'),
        ("order,due,Xyz\nA1,,46402\n", "no due date"),
        ("order,quantity,\nA1,5,2027-01-15\n", "column 3 is not read"),
        ("order,quantity (boxes)\nA1,5\n", "is not understood"),
        ("order,quantity,unit\nA1,5,Pallet\n", '"Pallet" are taken as so many pieces'),
        ("order,product,quantity,unit\nA1,flange,5,kg\nA2,flange,5,t\n", '"kg" and "t"'),
        ("order,product,quantity,after\nA1,flange,5,A0\n", "in a file of their own"),
        ("order,quantity,Nr\nA1,5,1\nA1,5,2\n", '{ "Nr" = "line" }'),
        ("order,quantity\nA1,5\nA1,5\n", "counted once"),
        ("order,Due (CST)\nA1,2027-01-15 10:00\n", "taken for plant time"),
    ],
)
def test_what_may_matter_is_not_left_unread_in_silence(text, message):
    assert message in told(text)


def test_two_columns_that_suggest_one_are_refused_with_the_first_rows():
    refused = refusal("order,Dispatch,Wanted\nA1,2027-01-15,2027-01-16\n")
    assert "could each be due" in str(refused)
    assert refused.preview == ("", ["order", "Dispatch", "Wanted"], [["A1", "2027-01-15", "2027-01-16"]])


def test_an_order_with_nothing_left_is_done():
    assert rows("order,quantity,Remaining quantity\nA1,5,0\n")[0].status == "done"


def test_a_quantity_confirmed_to_the_customer_is_not_one_made():
    assert rows("order,quantity,Confirmed quantity\nA1,5,5\n") == [OrderRow(order="A1", quantity=5)]


@pytest.mark.parametrize(
    "line",
    [
        "Subtotal,,10,", "Total (1),,10,", "Week 2 Total,,10,", "Gesamtergebnis,,10,", "Zwischensumme,,10,",
        "合计,,10,", ",,10,", ",flange Total,10,", "Confirmed (2),,10,", "Week 1,,,", "KW2,,,", "Printed on Monday,,,",
        ",,,Page 1",
    ],
)  # fmt: skip
def test_totals_and_group_headings_are_skipped_and_counted(line):
    reading = read(f"order,product,quantity,due\nA1,flange,10,\n{line}\nA2,flange,5,\n")
    assert [row.order for row in reading.rows] == ["A1", "A2"]
    assert any(note.startswith("skipped 1 ") for note in reading.notes)
    assert reading.warnings == []


def test_what_only_resembles_a_total_or_a_heading_is_kept():
    text = "order,product,quantity\nA1,flange,10\nA2,,\nTotal 7,flange,3\nSUM-1,,4\n"
    assert [row.order for row in rows(text)] == ["A1", "A2", "Total 7", "SUM-1"]
    assert "the cell is empty" in str(refusal("order,product,quantity\nA1,flange,10\n,,7\n"))
    assert '"Rush"' in told("order,product,quantity\nRush,,\nA1,flange,10\n")


def test_lines_of_one_order_stay_apart_and_keep_their_ids():
    text = "order,Pos,quantity\nSO-7,1,100\nSO-7,2,100\nSO-8,1,5\n"
    assert [row.order for row in rows(text)] == ["SO-7/1", "SO-7/2", "SO-8"]
    assert rows("order,line,quantity\nSO-7,2,100\n", orders=["SO-7/1", "SO-7/2"])[0].order == "SO-7/2"
    assert "Cancel the order of the plain id" in told(text, orders=["SO-7"])


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Basic finish date,Basic finish time", "2027-01-15,10:00"),
        ("Liefertermin,Uhrzeit", "15.01.2027,10:00 Uhr"),
        ("Due Time,Due Date", "10:00 AM,1/15/2027"),
        ("Due Date,Due Time", "20270115,100000"),
        ("due,Time zone", "2027-01-15 09:00,UTC"),
        ("Ship date,Ship time,TZ", "2027-01-15,04:00,America/New_York"),
    ],
)
def test_a_moment_in_several_columns(headings, cells):
    assert rows(f"order,{headings}\nA1,{cells}\n")[0].due == at("2027-01-15T10:00+01:00")


def test_a_moment_in_two_cells_of_a_workbook():
    lines = [["order", "due date", "due time"], ["A1", datetime(2027, 1, 15), time(10)], ["A2", date(2027, 1, 15)]]
    assert [row.due for row in rows(xlsx(Orders=lines))] == [at("2027-01-15T10:00+01:00"), END_OF_15TH]


@pytest.mark.parametrize(
    ("headings", "cells", "monday_after"),
    [
        ("KW", "3", "2027-01-25"), ("Lieferwoche", "03/2027", "2027-01-25"), ("due", "2027-W03", "2027-01-25"),
        ("Termin", "KW 3", "2027-01-25"), ("week", "52", "2026-12-28"), ("week;year", "3;2028", "2028-01-24"),
    ],
)  # fmt: skip
def test_a_calendar_week_is_due_at_its_end(headings, cells, monday_after):
    assert rows(f"order;{headings}\nA1;{cells}\n")[0].due == at(f"{monday_after}T00:00+01:00")


@pytest.mark.parametrize(
    ("heading", "cells", "are_dates"),
    [
        ("计划完工时间", ["2027/1/15 0:00:00", "2027/1/8 0:00:00"], True),
        ("Due Date", ["1/15/2027 12:00:00 AM", "1/18/2027 12:00:00 AM"], True),
        ("due", ["2027-01-15 00:00", "2027-01-08 00:00"], False),
        ("Due Date", ["2027-01-15T00:00", "2027-01-08T00:00"], False),
        ("Due Date", ["2027-01-15 00:00+01:00", "2027-01-08 00:00+01:00"], False),
        ("Due Date", ["2027-01-15 00:00", "2027-01-08 10:00"], False),
        ("Due Date", ["2027-01-15 00:00"], False),
    ],
)
def test_an_erps_column_of_midnights_means_dates(heading, cells, are_dates):
    reading = read(f"order,{heading}\n" + "".join(f"A{number},{cell}\n" for number, cell in enumerate(cells)))
    assert reading.rows[0].due == (END_OF_15TH if are_dates else at("2027-01-15T00:00+01:00"))
    assert any("end of its day" in note for note in reading.notes) == are_dates


def test_customer_priority_notes_and_parent_are_kept():
    [row] = rows('Job,Customer,Priority,Notes,Parent order\nJ1,Ashby,1,"RAL 7035\nmatt",J0\n')
    assert (row.customer, row.priority, row.notes, row.parent) == ("Ashby", "1", "RAL 7035 matt", "J0")


def test_says_how_each_column_was_read():
    reading = read("Job,Qty (1000 pcs),Due Date,Due Time,Colour\nJ1,2,2027-01-15,10:00,red\n")
    assert [column[1:] for column in reading.columns] == [
        ("Job", "order", ""),
        ("Qty (1000 pcs)", "quantity", "times 1,000"),
        ("Due Date", "due", ""),
        ("Due Time", "due", "its clock"),
        ("Colour", None, ""),
    ]


def test_an_empty_list_is_still_one_of_orders():
    assert read("order,product\n").kinds == {"order"}


def test_sheets_of_one_kind_are_told_and_can_be_chosen():
    data = xlsx(Open=[["order"], ["A1"]], Done=[["order"], ["Z1"]])
    assert 'import.sheets = ["Open"]' in told(data)
    reading = read(data, spelling={"sheets": ["op*"]})
    assert (reading.rows, reading.warnings) == ([OrderRow(order="A1")], [])
    assert len(rows(data, spelling={"sheets": ["Other"]})) == 2


def test_links():
    assert rows("order,after,step\nBOX,GEAR; SHAFT,\nBOX,LID,close\n") == [
        LinkRow(order="BOX", after="GEAR"),
        LinkRow(order="BOX", after="SHAFT"),
        LinkRow(order="BOX", after="LID", step="close"),
    ]
    assert "wait for itself" in str(refusal("order,after\nA1,A1\n"))


def test_a_layout_holds_only_for_tables_with_all_its_headings():
    layouts = {
        "short": {"Beleg": "order", "Wert": "revenue"},
        "long": {"Beleg": "order", "Wert": "quantity", "X": "ignore"},
    }
    spelling = {"layouts": layouts, "columns": {"Wert": "priority"}}
    assert rows("Title\nbeleg;Wert;X\nA1;5,5;1\n", spelling=spelling) == [OrderRow(order="A1", quantity=5.5)]
    assert rows("Beleg,Wert\nA1,5\n", spelling=spelling) == [OrderRow(order="A1", revenue=5)]
    assert rows("order,Wert\nA1,5\n", spelling=spelling) == [OrderRow(order="A1", priority="5")]
