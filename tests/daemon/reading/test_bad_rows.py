"""Rows set aside, and the file that hands them back."""

import io
import json
from datetime import date, datetime, timedelta

import openpyxl
import pytest
from support.files import at, read, refusal, saved, workbook

from retakt.daemon.reading import Fault, Refused

ASIDE = {"spelling": {"bad_rows": "set_aside"}}


@pytest.mark.parametrize(
    "text",
    [
        "order;product;quantity;due\nA1;flange;2,5;13/01/2027\nA2;flang;1.200;03/04/2027\n",
        "order,product,Due Date\nA1,flange,2027-01-08 0:00:00\nA2,flang,2027-01-15 0:00:00\n",
        "Quantities in thousands\norder,product,quantity\nA1,flange,1\n=A2,flang,2\n",
        "order,product,quantity\n,,dozen\nA1,flange,1\n-A2,flang,2\n",
        json.dumps([{"order": "A1"}, {"order": "A2", "product": "flang", "quantity": 1.125}]),
    ],
)
def test_a_corrected_row_is_read_as_it_would_have_been_in_its_file(text):
    first = read(text, **ASIDE)
    suffix, content = first.bad_rows_file()
    assert suffix == (".json" if text[0] == "[" else ".csv")
    assert b"Did you mean flange?" in content
    assert b"\n=" not in content
    again = read(
        content.replace(b"flang,", b"flange,").replace(b"flang;", b"flange;").replace(b'g",', b'ge",'), **ASIDE
    )
    assert first.rows + again.rows == read(text.replace("flange", "flang").replace("flang", "flange")).rows
    assert (first.is_correction, again.is_correction, again.warnings) == (False, True, [])


def test_a_workbook_comes_back_as_one_with_its_values_and_no_formula():
    lines = [["product", "step", "machine", "time", "setup"], ["a", "cut", "press", 1, 1]]
    orders = [["order", "product", "due", "deadline"], ["=1+1", "flang", date(2027, 1, 15), datetime(2027, 1, 16)]]
    book = workbook(Routes=[*lines, ["b", "cut", "pres", 1.5, timedelta(hours=30)]], Orders=orders)
    book["Routes"]["D3"].number_format, book["Orders"]["A2"].data_type = '0.0 "h"', "s"
    suffix, content = read(saved(book), **ASIDE).bad_rows_file()
    back = openpyxl.load_workbook(io.BytesIO(content))
    assert (suffix, back["Orders"]["A2"].data_type) == (".xlsx", "s")
    back["Routes"]["C2"], back["Orders"]["B2"] = "press", "flange"
    step, order = read(saved(back)).rows
    assert (step.time, step.setup, order.order) == (5400, 108_000, "=1+1")
    assert order.due == order.deadline == at("2027-01-16T00:00+01:00")


def test_rows_of_one_route_or_order_stand_or_fall_together():
    reading = read("product,step,machine,time\na,cut,press,1\nb,cut,press,1\nA,bend,press,x\n", **ASIDE)
    assert [row.product for row in reading.rows] == ["b"]
    assert [fault.place for fault in reading.set_aside] == ["row 2", "row 4"]
    reading = read("order,quantity,step,machine,time\nJ1,5,a,press,1\nJ1,5,b,press,1,5\nJ2,5,a,press,1\n", **ASIDE)
    assert ({row.order for row in reading.rows}, reading.set_aside_orders) == ({"J2"}, {"J1"})


def test_rows_that_the_site_finds_bad_join_them():
    reading = read("order,quantity\nA1,x\nA2,1\nA3,1\n", **ASIDE).without([Fault("row 3", "", "no", "Mend it.")])
    assert (reading.places, reading.set_aside_orders) == (["row 4"], {"A1", "A2"})
    assert reading.bad_rows_file()[1].decode("utf-8-sig").splitlines()[2] == "A2,1,no. Mend it."
    with pytest.raises(Refused):
        reading.without([Fault("row 4", "", "no", "Mend it.")])


def test_any_number_of_rows_is_set_aside_and_causes_do_not_pile_up():
    reading = read("order,product\nA,flange\n" + "".join(f"A{n},p{n}\n" for n in range(500)), **ASIDE)
    assert len(reading.set_aside) == 500
    again = read(reading.bad_rows_file()[1].replace(b"A0,p0", b"A0,flange"), **ASIDE).bad_rows_file()[1]
    assert (again.count(b"cause and remedy"), again.count(b"unknown product")) == (1, 499)


def test_a_bad_price_leaves_a_gap_that_its_correction_fills():
    text = (
        "from,price\n2027-01-15 00:00,0.1\n2027-01-15 01:00,O.2\n2027-01-15 02:00,0.3\nnoon,0.4\n2027-01-15 04:00,0.5\n"
    )
    reading = read(text, **ASIDE)
    assert [(row.since.hour, row.until.hour) for row in reading.rows] == [(0, 1), (2, 3), (4, 5)]
    content = reading.bad_rows_file()[1].replace(b"O.2,", b"0.2,").replace(b"noon,", b"2027-01-15 03:00,")
    assert [(row.since.hour, row.until.hour) for row in read(content).rows] == [(1, 2), (3, 4)]


@pytest.mark.parametrize(
    "text",
    [
        "order,quantity\nA1,x\n",
        "order,quantiy\nA1,5\n",
        "order,product,quantity\nA1,flange,5\nA2,flange",
        "from,price\n2027-01-15 00:00,12\n2027-01-15 01:00,85\n",
    ],
)
def test_some_files_are_still_refused_whole(text):
    assert refusal(text, **ASIDE).faults
